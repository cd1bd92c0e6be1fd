/* What the models' closed-form equilibria have in common. */
#include "named.h"

#include "gauss_jordan.h"

size_t pp_most_equilibria(const pp_model *model) { return ((size_t)1 << model->species_count) + 2; }

/* Without cancellation, and right when a is 0, where the other root is not finite. */
void pp_quadratic_roots(double a, double b, double c, double *roots) {
  const double q = -(b + copysign(sqrt(b * b - 4 * a * c), b)) / 2;
  roots[0] = c / q;
  roots[1] = q / a;
}

/* About the rounding that elimination gathers over MOST_ENUMERATED rows. */
#define CANCELLATION 1e-14

/* For each set of species that are present, r + A x = 0 over that set. */
size_t pp_linear_equilibria(size_t n, const double *p, double *states, bool *complete) {
  size_t count = 0;
  for (size_t set = 0; set < (size_t)1 << n; set++) {
    size_t present[MOST_ENUMERATED];
    size_t size = 0;
    for (size_t i = 0; i < n; i++)
      if (set >> i & 1) present[size++] = i;
    double entries[MOST_ENUMERATED * (MOST_ENUMERATED + 1)];
    double *entry = entries;
    for (size_t i = 0; i < size; i++) {
      for (size_t j = 0; j < size; j++) *entry++ = p[n + present[i] * n + present[j]];
      *entry++ = -p[present[i]];
    }
    double solution[MOST_ENUMERATED];
    const pp_elimination result = pp_gauss_jordan((pp_linear_system){entries, size, size, 1},
                                                  PP_PARTIAL_PIVOTING, CANCELLATION, solution);
    if (result.rank < size) {
      if (result.solvable) *complete = false; /* there is a whole line of solutions */
      continue;
    }
    double *state = states + n * count++;
    memset(state, 0, n * sizeof *state);
    for (size_t i = 0; i < size; i++) state[present[i]] = solution[i];
  }
  return count;
}
