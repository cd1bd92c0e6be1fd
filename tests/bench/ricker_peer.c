/* Ricker's map for 1,000 growth rates, as one would write it by hand: one orbit after another, with
 * libm's exp and no check. Prints its best time in seconds. */
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { VALUES = 1000, GENERATIONS = 2000, KEPT = 50 };

double kept[VALUES][KEPT];

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(void) {
  double best = INFINITY;
  for (int turn = 0; turn < 9; turn++) {
    const double begun = now();
    for (int k = 0; k < VALUES; k++) {
      const double r = 1.5 + 2.0 * k / (VALUES - 1);
      double n = 10;
      for (int generation = KEPT - GENERATIONS; generation < KEPT; generation++) {
        n *= exp(r * (1 - n / 100));
        if (generation >= 0) kept[k][generation] = n;
      }
    }
    best = fmin(best, now() - begun);
  }
  printf("%g\n", best);
  return 0;
}
