/* What the models' closed-form equilibria have in common. */
#include "named.h"

size_t pp_most_equilibria(const pp_model *model) { return ((size_t)1 << model->species_count) + 2; }

/* Without cancellation, and right when a is 0, where the other root is not finite. */
void pp_quadratic_roots(double a, double b, double c, double *roots) {
  const double q = -(b + copysign(sqrt(b * b - 4 * a * c), b)) / 2;
  roots[0] = c / q;
  roots[1] = q / a;
}

typedef double equation[MOST_ENUMERATED + 1];

/* Gauss-Jordan. An entry that cancels to rounding counts as 0, whatever the units. Returns the
 * rank; the right-hand sides are column `size`. */
static size_t eliminate(equation *rows, size_t size) {
  size_t rank = 0;
  for (size_t column = 0; column < size; column++) {
    size_t best = rank;
    for (size_t i = rank; i < size; i++)
      if (fabs(rows[i][column]) > fabs(rows[best][column])) best = i;
    if (rows[best][column] == 0) continue;
    equation pivot;
    memcpy(pivot, rows[best], sizeof pivot);
    memmove(rows[best], rows[rank], sizeof pivot);
    memcpy(rows[rank], pivot, sizeof pivot);
    for (size_t i = 0; i < size; i++) {
      const double multiple = rows[i][column] / pivot[column];
      for (size_t j = column; i != rank && j <= size; j++) {
        const double rest = rows[i][j] - multiple * pivot[j];
        rows[i][j] = fabs(rest) < 1e-14 * fabs(rows[i][j]) ? 0 : rest;
      }
    }
    rank++;
  }
  return rank;
}

/* For each set of species that are present, r + A x = 0 over that set. */
size_t pp_linear_equilibria(size_t n, const double *p, double *states, bool *complete) {
  size_t count = 0;
  for (size_t set = 0; set < (size_t)1 << n; set++) {
    size_t present[MOST_ENUMERATED];
    size_t size = 0;
    for (size_t i = 0; i < n; i++)
      if (set >> i & 1) present[size++] = i;
    equation rows[MOST_ENUMERATED] = {0};
    for (size_t i = 0; i < size; i++) {
      for (size_t j = 0; j < size; j++) rows[i][j] = p[n + present[i] * n + present[j]];
      rows[i][size] = -p[present[i]];
    }
    const size_t rank = eliminate(rows, size);
    if (rank < size) {
      bool solvable = true;
      for (size_t i = rank; i < size; i++) solvable &= rows[i][size] == 0;
      *complete &= !solvable;
      continue;
    }
    double *state = memset(states + n * count++, 0, n * sizeof *states);
    for (size_t i = 0; i < size; i++) state[present[i]] = rows[i][size] / rows[i][i];
  }
  return count;
}
