/* Starts a thread before main, as OpenBLAS does, with no signal blocked. */
#include <pthread.h>
#include <unistd.h>

static void *idle(void *unused) {
  for (;;) pause();
  return unused;
}

__attribute__((constructor)) static void start(void) {
  pthread_t thread;
  if (pthread_create(&thread, NULL, idle, NULL) == 0) pthread_setname_np(thread, "early");
}
