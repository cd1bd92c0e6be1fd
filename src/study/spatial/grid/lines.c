/* The equation is (1 - c d) new = (1 + a d) old, with c = m - a. As its coefficients are constant,
 * 1 - c d is (1 - p S)(1 - p / S) / (1 - p)^2 for the shift S, and each factor is one sweep. */
#include "lines.h"

#include "underflow.h"
#include "vector.h"

/* A sweep waits for each result, so it takes several lines at a time. */
enum { QUADS = 2, LANES = QUADS * PP_QUAD };

typedef struct {
  const pp_grid *grid;
  size_t axis;
  double a;
  size_t planes;
  double *plane[PP_MAX_SPECIES];
  double pole[PP_MAX_SPECIES];
  pp_isa isa;
} solve;

/* Lanes beyond the last line repeat it. */
typedef struct {
  double *line[LANES];
  pp_quad pole[QUADS];
  double largest_pole;
  size_t step;
  bool adjacent; /* the lines are neighbours in memory */
} bundle;

typedef struct {
  pp_quad q[QUADS];
} lanes;

#define EACH_QUAD _Pragma("GCC unroll 2") for (size_t q = 0; q < QUADS; q++)

PP_INLINE lanes load(const bundle *b, bool adjacent, size_t index) {
  const size_t at = index * b->step;
  lanes v;
  EACH_QUAD {
    double *const *line = b->line + q * PP_QUAD;
    v.q[q] = adjacent ? *(const pp_quad *)(b->line[0] + q * PP_QUAD + at)
                      : (pp_quad){line[0][at], line[1][at], line[2][at], line[3][at]};
  }
  return v;
}

PP_INLINE void store(const bundle *b, bool adjacent, size_t index, lanes v) {
  const size_t at = index * b->step;
  EACH_QUAD {
    if (adjacent) {
      *(pp_quad *)(b->line[0] + q * PP_QUAD + at) = v.q[q];
      continue;
    }
#pragma GCC unroll 4
    for (size_t lane = 0; lane < PP_QUAD; lane++) b->line[q * PP_QUAD + lane][at] = v.q[q][lane];
  }
}

/* What a sweep would hold at `from` if it had come from infinitely far in this direction. */
PP_INLINE lanes look_back(const solve *s, const bundle *b, bool adjacent, size_t from,
                          ptrdiff_t direction) {
  const size_t period = s->grid->cells[s->axis] * (s->grid->region->periodic ? 1 : 2);
  lanes sum = {0};
  lanes power;
  EACH_QUAD power.q[q] = pp_spread(1);
  double left = 1;
  size_t k = 0;
  for (; k < period && left > 1e-18; k++) {
    const size_t index = pp_grid_fold(s->grid, s->axis, (ptrdiff_t)from + direction * (ptrdiff_t)k);
    const lanes v = load(b, adjacent, index);
    EACH_QUAD sum.q[q] += power.q[q] * v.q[q];
    EACH_QUAD power.q[q] *= b->pole[q];
    left *= b->largest_pole;
  }
  if (k == period) EACH_QUAD sum.q[q] /= 1 - power.q[q];
  return sum;
}

/* An alternating or slowly fading tail would end in subnormal numbers. */
PP_INLINE pp_quad carry(pp_quad pole, pp_quad held) {
  return (pp_quad)((pp_mask)(pole * held) & ~(pp_quad_abs(held) < PP_FLUSH_TO_ZERO));
}

PP_INLINE void sweep(const solve *s, const bundle *whole, bool adjacent) {
  const bundle own = *whole;
  const bundle *b = &own;
  const size_t last = s->grid->count[s->axis] - 1;
  lanes held = look_back(s, b, adjacent, 0, -1);
  store(b, adjacent, 0, held);
  for (size_t k = 1; k <= last; k++) {
    const lanes v = load(b, adjacent, k);
    EACH_QUAD held.q[q] = v.q[q] + carry(b->pole[q], held.q[q]);
    store(b, adjacent, k, held);
  }
  if (s->grid->region->periodic) {
    held = look_back(s, b, adjacent, last, 1);
  } else { /* the result is even about the wall */
    const lanes v = load(b, adjacent, last - 1);
    EACH_QUAD held.q[q] = (held.q[q] + b->pole[q] * v.q[q]) / ((1 - b->pole[q]) * (1 + b->pole[q]));
  }
  store(b, adjacent, last, held);
  for (size_t k = last; k-- > 0;) {
    const lanes v = load(b, adjacent, k);
    EACH_QUAD held.q[q] = v.q[q] + carry(b->pole[q], held.q[q]);
    store(b, adjacent, k, held);
  }
  const lanes beyond = load(b, adjacent, pp_grid_fold(s->grid, s->axis, (ptrdiff_t)last + 1));
  lanes before = load(b, adjacent, pp_grid_fold(s->grid, s->axis, -1));
  const double a = s->a;
  for (size_t k = 0; k <= last; k++) {
    const lanes after = k < last ? load(b, adjacent, k + 1) : beyond;
    lanes v;
    EACH_QUAD v.q[q] = (1 - b->pole[q]) * (1 - b->pole[q]) *
                       (held.q[q] + a * (before.q[q] + after.q[q] - 2 * held.q[q]));
    store(b, adjacent, k, v);
    before = held;
    held = after;
  }
}

PP_INLINE void solve_bundle(const solve *s, const bundle *b) {
  if (b->adjacent)
    sweep(s, b, true);
  else
    sweep(s, b, false);
}
PP_COMPILE_VARIANTS(solve_bundle, (const solve *s, const bundle *b), (s, b))

static void solve_band(void *data, size_t band) {
  static __typeof__(solve_bundle_portable) *const VARIANTS[] = PP_VARIANTS(solve_bundle);
  const solve *s = data;
  const pp_grid *grid = s->grid;
  const size_t each = grid->count[!s->axis];
  const size_t lines = s->planes * each;
  const size_t bundles = (lines + LANES - 1) / LANES;
  for (size_t k = band * bundles / grid->bands; k < (band + 1) * bundles / grid->bands; k++) {
    bundle b = {.step = s->axis ? grid->stride : 1};
    for (size_t lane = 0; lane < LANES; lane++) {
      const size_t line = k * LANES + lane < lines ? k * LANES + lane : lines - 1;
      b.line[lane] = s->plane[line / each] + (s->axis ? pp_grid_at(grid, line % each, 0)
                                                      : pp_grid_at(grid, 0, line % each));
      b.pole[lane / PP_QUAD][lane % PP_QUAD] = s->pole[line / each];
      b.largest_pole = pp_max(b.largest_pole, fabs(s->pole[line / each]));
    }
    b.adjacent = s->axis && k * LANES % each + LANES <= each;
    VARIANTS[s->isa](s, &b);
  }
}

void pp_solve_lines(const pp_context *context, const pp_grid *grid, size_t axis, const double *m,
                    double a, double *planes, size_t count) {
  solve s = {grid, axis, a, .isa = context->isa};
  for (size_t i = 0; i < count; i++) {
    if (m[i] == 0) continue;
    const double c = m[i] - a;
    s.plane[s.planes] = planes + i * grid->size;
    s.pole[s.planes++] = 2 * c / (1 + 2 * c + sqrt(1 + 4 * c));
  }
  if (grid->bands > 1 && grid->cells[1])
    pp_parallel(context, solve_band, &s, grid->bands);
  else
    for (size_t band = 0; band < grid->bands; band++) solve_band(&s, band);
}
