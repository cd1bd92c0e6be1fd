// The ceiling: libmicrohttpd sending the same prepared body, of the size given, to every request.
#include <arpa/inet.h>
#include <cstdio>
#include <microhttpd.h>
#include <string>
#include <unistd.h>

static MHD_Result answer(void *response, MHD_Connection *connection, const char *, const char *,
                         const char *, const char *, size_t *, void **state) {
  if (*state) return MHD_queue_response(connection, 200, static_cast<MHD_Response *>(response));
  *state = response; // an earlier answer would close the connection
  return MHD_YES;
}

int main(int, char **argv) {
  std::string body(std::stoul(argv[1]), '1');
  sockaddr_in loopback{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
  MHD_Daemon *daemon = MHD_start_daemon(
      MHD_USE_EPOLL_INTERNAL_THREAD, 0, nullptr, nullptr, answer,
      MHD_create_response_from_buffer(body.size(), body.data(), MHD_RESPMEM_PERSISTENT),
      MHD_OPTION_SOCK_ADDR, &loopback, MHD_OPTION_END);
  fprintf(stderr, "http://127.0.0.1:%d\n",
          MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_BIND_PORT)->port);
  pause();
}
