#include "service.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

service current;

static void become_server(const char *arguments, int log) {
  char *argv[64] = {PREDPREY_BINARY, "--port", "0"};
  int argc = 3;
  for (char *word = strtok(strdup(arguments), " "); word; word = strtok(NULL, " ")) {
    if (word[0] >= 'A' && word[0] <= 'Z' && strchr(word, '='))
      putenv(word);
    else
      argv[argc++] = word;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(log, STDOUT_FILENO);
  dup2(log, STDERR_FILENO);
  execv(argv[0], argv);
  _exit(127);
}

service service_start(const char *arguments) {
  int ends[2];
  ck_assert_int_eq(pipe2(ends, O_CLOEXEC), 0);
  fcntl(ends[0], F_SETPIPE_SZ, 1 << 20);
  service server = {.pid = fork(), .log = ends[0]};
  ck_assert_int_ge(server.pid, 0);
  if (server.pid == 0) become_server(arguments, ends[1]);
  close(ends[1]);
  char line[512] = "";
  for (size_t k = 0; k + 1 < sizeof line && read(server.log, line + k, 1) == 1 && line[k] != '\n';)
    k++;
  const char *address = strstr(line, "http://127.0.0.1:");
  ck_assert_msg(address, "the server did not start: %s", line);
  server.port = (int)strtol(address + strlen("http://127.0.0.1:"), NULL, 10);
  return server;
}

char *service_stop(service *server) {
  kill(server->pid, SIGTERM);
  char *log = read_stream(fdopen(server->log, "r"), NULL);
  int status = 0;
  waitpid(server->pid, &status, 0);
  ck_assert_msg(WIFEXITED(status) && WEXITSTATUS(status) == 0, "the server ended with %d: %.3000s",
                status, log);
  return log;
}

void service_await_exit(service *server) {
  int status = 1;
  waitpid(server->pid, &status, 0);
  ck_assert_int_eq(status, 0);
}

static void start_shared(void) { current = service_start(UNHURRIED); }

/* Check ignores a failure in this kind of fixture, so the process itself must fail. */
static void stop_shared(void) {
  kill(current.pid, SIGTERM);
  fputs(read_stream(fdopen(current.log, "r"), NULL), stderr);
  int status = 0;
  waitpid(current.pid, &status, 0);
  if (status == 0) return;
  fprintf(stderr, "the shared server ended with status %d\n", status);
  _exit(1);
}

void use_shared_service(TCase *tests) {
  tcase_add_unchecked_fixture(tests, start_shared, stop_shared);
}
