#include "rows.h"

#include "vector.h"

#define QUAD(pointer) (*(const pp_quad *)(pointer))

PP_INLINE void mix_terms(const pp_mixture *mixture, size_t count, size_t at, size_t used,
                         double *out) {
  const pp_mixture m = *mixture;
  for (size_t q = 0; q < used; q += PP_QUAD) {
    /* The first term is usually the largest, so it is added last. */
    pp_quad sum = m.weights[count - 1] * QUAD(m.terms[count - 1] + at + q);
#pragma GCC unroll 8
    for (size_t k = 2; k <= count; k++)
      sum += m.weights[count - k] * QUAD(m.terms[count - k] + at + q);
    *(pp_quad *)(out + q) = (pp_quad)((pp_mask)sum & ~(pp_quad_abs(sum) < PP_FULL_PRECISION));
  }
}

PP_INLINE void mix(const pp_mixture *mixture, size_t at, size_t used, double *out) {
  switch (mixture->count) {
  case 1: mix_terms(mixture, 1, at, used, out); break;
  case 2: mix_terms(mixture, 2, at, used, out); break;
  case 3: mix_terms(mixture, 3, at, used, out); break;
  case 4: mix_terms(mixture, 4, at, used, out); break;
  case 5: mix_terms(mixture, 5, at, used, out); break;
  case 6: mix_terms(mixture, 6, at, used, out); break;
  default: mix_terms(mixture, PP_MOST_TERMS, at, used, out);
  }
}
PP_COMPILE_VARIANTS(mix, (const pp_mixture *mixture, size_t at, size_t used, double *out),
                    (mixture, at, used, out))

void pp_row_mix(pp_isa isa, const pp_mixture *mixture, size_t at, size_t used, double *out) {
  static __typeof__(mix_portable) *const VARIANTS[] = PP_VARIANTS(mix);
  VARIANTS[isa](mixture, at, used, out);
}

/* Magnitudes are ordered as their bits are, with NaN above infinity. */
PP_INLINE void peak(const double *row, size_t used, double *result) {
  pp_mask most = {0};
  size_t k = 0;
  for (; k + PP_QUAD <= used; k += PP_QUAD) {
    const pp_mask bits = (pp_mask)pp_quad_abs(QUAD(row + k));
    most = (pp_mask)pp_pick(bits > most, (pp_quad)bits, (pp_quad)most);
  }
  uint64_t top = 0;
  for (size_t lane = 0; lane < PP_QUAD; lane++)
    top = (uint64_t)most[lane] > top ? (uint64_t)most[lane] : top;
  for (; k < used; k++) top = pp_bits(fabs(row[k])) > top ? pp_bits(fabs(row[k])) : top;
  *result = pp_min(pp_from_bits(top), INFINITY);
}
PP_COMPILE_VARIANTS(peak, (const double *row, size_t used, double *result), (row, used, result))

double pp_row_peak(pp_isa isa, const double *row, size_t used) {
  static __typeof__(peak_portable) *const VARIANTS[] = PP_VARIANTS(peak);
  double result = 0;
  VARIANTS[isa](row, used, &result);
  return result;
}

pp_stencil pp_laplacian(const pp_grid *grid, double diffusion, size_t reach) {
  static const double EIGHTH_ORDER[PP_MARGIN] = {8.0 / 5, -1.0 / 5, 8.0 / 315, -1.0 / 560};
  pp_stencil stencil = {.reach = diffusion > 0 ? reach : 0};
  for (size_t axis = 0; axis < grid->region->dimensions; axis++)
    for (size_t k = 0; k < stencil.reach; k++)
      stencil.weights[axis][k] =
          diffusion / grid->h[axis] / grid->h[axis] * (reach == 1 ? 1 : EIGHTH_ORDER[k]);
  return stencil;
}

double pp_stencil_radius(const pp_stencil *stencil) {
  double radius = 0;
  for (size_t k = 0; k < stencil->reach; k += 2)
    radius += 4 * (stencil->weights[0][k] + stencil->weights[1][k]);
  return radius;
}

typedef struct {
  pp_stencil stencil;
  bool planar;
  size_t used;
  const double *row, *base;
  const double *below[PP_MARGIN], *above[PP_MARGIN];
} neighbourhood;

/* Differences of near values are exact, so a uniform field stays uniform, and rounding adds no mass
 * however fast the diffusion. */
PP_INLINE void add_differences(const neighbourhood *around, size_t reach, bool planar,
                               double *out) {
  const neighbourhood n = *around;
  for (size_t q = 0; q < n.used; q += PP_QUAD) {
    const double *at = n.row + q;
    const pp_quad own = QUAD(at);
    pp_quad along = QUAD(n.base + q);
#pragma GCC unroll 4
    for (size_t k = 0; k < reach; k++) {
      along += n.stencil.weights[0][k] * ((QUAD(at - k - 1) - own) + (QUAD(at + k + 1) - own));
      if (planar)
        along +=
            n.stencil.weights[1][k] * ((QUAD(n.below[k] + q) - own) + (QUAD(n.above[k] + q) - own));
    }
    *(pp_quad *)(out + q) = along;
  }
}

PP_INLINE void diffuse(const neighbourhood *n, double *out) {
  if (n->stencil.reach == 0)
    add_differences(n, 0, false, out);
  else if (n->stencil.reach == 1)
    add_differences(n, 1, n->planar, out);
  else if (n->planar)
    add_differences(n, PP_MARGIN, true, out);
  else
    add_differences(n, PP_MARGIN, false, out);
}
PP_COMPILE_VARIANTS(diffuse, (const neighbourhood *n, double *out), (n, out))

void pp_row_diffuse(pp_isa isa, const pp_grid *grid, const pp_stencil *stencil, const double *plane,
                    const pp_segment *segment, const double *base, double *out) {
  static __typeof__(diffuse_portable) *const VARIANTS[] = PP_VARIANTS(diffuse);
  neighbourhood n = {*stencil, grid->cells[1], segment->used, plane + segment->at, .base = base};
  const bool inside = segment->row >= PP_MARGIN && segment->row + PP_MARGIN < grid->count[1];
  for (size_t k = 0; n.planar && k < stencil->reach; k++) {
    const ptrdiff_t row = (ptrdiff_t)segment->row;
    const ptrdiff_t away = (ptrdiff_t)k + 1;
    const size_t below = inside ? (size_t)(row - away) : pp_grid_fold(grid, 1, row - away);
    const size_t above = inside ? (size_t)(row + away) : pp_grid_fold(grid, 1, row + away);
    n.below[k] = plane + pp_grid_at(grid, segment->column, below);
    n.above[k] = plane + pp_grid_at(grid, segment->column, above);
  }
  VARIANTS[isa](&n, out);
}
