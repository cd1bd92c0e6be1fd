/* Gillespie's direct method on the default Lotka-Volterra problem, as one would write it by hand:
 * the rates compiled in, xoshiro256+ and libm's log. Prints its seconds an event. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

enum { RUNS = 100, STEPS = 200 };

static uint64_t s[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};
double rows[RUNS][STEPS + 1][2];

static double uniform(void) {
  const uint64_t bits = s[0] + s[3];
  const uint64_t shifted = s[1] << 17;
  s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= shifted;
  s[3] = s[3] << 45 | s[3] >> 19;
  return (double)(int64_t)(bits >> 11 | 1) * 0x1p-53;
}

static long simulate(double (*out)[2]) {
  double t = 0;
  double x = 5000;
  double y = 100;
  for (long events = 0, row = 0;; events++) {
    const double born = 2 * x;
    const double eaten = born + 0.001 * x * y;
    const double died = eaten + 10 * y;
    const double total = died + 0.002 * x * y;
    t -= log(uniform()) / total;
    for (; (double)row * (5.0 / STEPS) < t; row++) {
      out[row][0] = x, out[row][1] = y;
      if (row == STEPS) return events;
    }
    const double place = uniform() * total;
    if (place < born)
      x++;
    else if (place < eaten)
      x--;
    else if (place < died)
      y--;
    else
      y++;
  }
}

int main(void) {
  double best = INFINITY;
  for (int round = 0; round < 3; round++) {
    const clock_t start = clock();
    long events = 0;
    for (int run = 0; run < RUNS; run++) events += simulate(rows[run]);
    best = fmin(best, (double)(clock() - start) / CLOCKS_PER_SEC / (double)events);
  }
  printf("%g\n", best);
}
