/* The field is a mean of random values on a coarse grid, weighted by a bell curve. That grid is
 * mirrored or repeated like any other, so the field meets the boundary condition. */
#include "noise.h"

#include "vector.h"

enum { BUMPS_ON_A_LINE = 64, BUMPS_A_SIDE = 32, NODES = 12 };
#define BELL_WIDTH 0.6

size_t pp_noise_bumps(const pp_region *region, size_t axis) {
  if (region->dimensions == 1) return axis ? 0 : BUMPS_ON_A_LINE;
  const double ratio =
      (region->max[axis] - region->min[axis]) / (region->max[!axis] - region->min[!axis]);
  return (size_t)pp_max(round((double)BUMPS_A_SIDE * pp_min(ratio, 1)), 2);
}

/* The finaliser of SplitMix64. */
static uint64_t scramble(uint64_t bits) {
  bits += 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31;
}

/* The mean around a share of an axis of the coarse grid, for `width` neighbouring lines whose
 * points are `step` apart. */
static void average(const pp_grid *coarse, size_t axis, double share, const double *values,
                    size_t width, size_t step, double *out) {
  const double place = share * (double)coarse->cells[axis];
  const ptrdiff_t first = (ptrdiff_t)place - NODES / 2 + 1;
  double total = 0;
  for (size_t k = 0; k < width; k++) out[k] = 0;
  for (ptrdiff_t node = first; node < first + NODES; node++) {
    const double distance = ((double)node - place) / BELL_WIDTH;
    const double weight = exp(-distance * distance / 2);
    const double *line = values + pp_grid_fold(coarse, axis, node) * step;
    total += weight;
    for (size_t k = 0; k < width; k++) out[k] += weight * line[k];
  }
  for (size_t k = 0; k < width; k++) out[k] /= total;
}

bool pp_add_noise(pp_context *context, const pp_spatial_request *request, size_t species,
                  const pp_grid *grid, double *plane) {
  if (request->noise == 0) return true;
  const size_t bumps[] = {pp_noise_bumps(grid->region, 0), pp_noise_bumps(grid->region, 1)};
  const pp_grid coarse = pp_grid_of(grid->region, bumps, PP_WIDEST_SEGMENT);
  const size_t columns = grid->count[0];
  const size_t rows = coarse.count[1];
  double *smooth = pp_alloc(context, rows + 1, columns * sizeof *smooth);
  if (!smooth) return false;
  double *field = smooth + rows * columns;
  double random[(BUMPS_A_SIDE + 1) * (BUMPS_A_SIDE + 1)]; /* by columns */
  const uint64_t stream = scramble(scramble(request->seed) + species);
  for (size_t k = 0; k < coarse.count[0] * rows; k++)
    random[k] = (double)(scramble(stream + k) >> 11) * 0x1p-52 - 1;
  for (size_t i = 0; i < columns; i++) {
    double column[BUMPS_A_SIDE + 1];
    average(&coarse, 0, (double)i / (double)grid->cells[0], random, rows, rows, column);
    for (size_t j = 0; j < rows; j++) smooth[j * columns + i] = column[j];
  }
  for (size_t j = 0; j < grid->count[1]; j++) {
    average(&coarse, 1, j ? (double)j / (double)grid->cells[1] : 0, smooth, columns, columns,
            field);
    for (size_t i = 0; i < columns; i++)
      plane[pp_grid_at(grid, i, j)] *= 1 + request->noise * field[i];
  }
  pp_free(context, smooth);
  return pp_spend(context, (int64_t)(40 * (columns + grid->count[1]) + 3 * grid->size));
}
