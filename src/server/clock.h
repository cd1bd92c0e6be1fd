/* The clocks of the server, in seconds. */
#ifndef PREDPREY_CLOCK_H
#define PREDPREY_CLOCK_H

#include <time.h>

static inline double clock_seconds(clockid_t clock) {
  struct timespec now = {0};
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Seconds, on a clock that only goes forwards. */
static inline double clock_now(void) { return clock_seconds(CLOCK_MONOTONIC); }

#endif
