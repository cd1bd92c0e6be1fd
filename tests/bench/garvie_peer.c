/* Garvie's scheme on his one-dimensional sample, as one would write it in C. Takes the cells and
 * the steps, and prints the seconds, then u and v at x = 0, 1, ..., 200. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_CELLS = 20000 };

static double u[MOST_CELLS + 1], v[MOST_CELLS + 1];
static double below[MOST_CELLS + 1], above[MOST_CELLS + 1], inverse[MOST_CELLS + 1];

int main(int count, char **arguments) {
  const long cells = count == 3 ? strtol(arguments[1], NULL, 10) : 0;
  if (cells < 200 || cells % 200 || cells > MOST_CELLS) return 1;
  const long steps = strtol(arguments[2], NULL, 10);
  const clock_t began = clock();
  const double h = 200.0 / (double)cells;
  const double dt = 40.0 / (double)steps;
  const double m = dt / (h * h);
  for (long i = 0; i <= cells; i++) {
    u[i] = exp(-pow((double)i * h - 100, 2)) / 5;
    v[i] = 0.4;
    const double lower = i == cells ? 2 * m : i ? m : 0;
    inverse[i] = 1 / (1 + 2 * m - (i ? lower * above[i - 1] : 0));
    below[i] = lower * inverse[i];
    above[i] = (i ? m : 2 * m) * inverse[i];
  }
  for (long step = 0; step < steps; step++) {
    for (long i = 0; i <= cells; i++) {
      const double eaten = u[i] * v[i] / (u[i] + 0.3);
      u[i] = (u[i] + dt * (u[i] * (1 - u[i]) - eaten)) * inverse[i];
      v[i] = (v[i] + dt * (2 * eaten - 0.8 * v[i])) * inverse[i];
    }
    for (long i = 1; i <= cells; i++) {
      u[i] += below[i] * u[i - 1];
      v[i] += below[i] * v[i - 1];
    }
    for (long i = cells; i-- > 0;) {
      u[i] += above[i] * u[i + 1];
      v[i] += above[i] * v[i + 1];
    }
  }
  printf("%g\n", (double)(clock() - began) / CLOCKS_PER_SEC);
  for (long i = 0; i < 402; i++) printf("%.9g\n", (i < 201 ? u : v)[i % 201 * (cells / 200)]);
  return 0;
}
