#include "resample.h"

#include "rows.h"
#include "vector.h"

enum { NODES = 8, CHUNK = 256 };

/* A value is that of node 0, plus the weighted differences of the others from it. */
typedef struct {
  size_t count;
  size_t index[NODES];
  double weight[NODES];
} blend;

static blend blend_at(const pp_grid *grid, size_t axis, size_t point, size_t points) {
  static const int OFFSETS[NODES] = {0, 1, -1, 2, -2, 3, -3, 4};
  const size_t parts = points > 1 ? points - 1 : 1;
  const size_t cell = point * grid->cells[axis] / parts;
  const double share = (double)(point * grid->cells[axis] % parts) / (double)parts;
  blend b = {.count = share > 0 ? NODES : 1};
  for (size_t k = 0; k < b.count; k++) {
    b.index[k] = pp_grid_fold(grid, axis, (ptrdiff_t)cell + OFFSETS[k]);
    double above = 1;
    double below = 1;
    for (size_t other = 0; other < b.count; other++) {
      above *= other == k ? 1 : share - OFFSETS[other];
      below *= other == k ? 1 : OFFSETS[k] - OFFSETS[other];
    }
    b.weight[k] = above / below;
  }
  return b;
}

static double apply(const blend *b, const double *values, size_t step) {
  const double first = values[b->index[0] * step];
  double sum = 0;
  for (size_t k = 1; k < b->count; k++) sum += b->weight[k] * (values[b->index[k] * step] - first);
  return first + sum;
}

/* Along x first, for some of the columns at a time, so that the buffer does not grow with the
 * points. */
bool pp_resample(pp_context *context, const pp_grid *grid, const double *plane,
                 const size_t *points, double *out) {
  const size_t chunk = points[0] < CHUNK ? points[0] : CHUNK;
  double *columns = pp_alloc(context, grid->count[1], chunk * sizeof *columns);
  for (size_t first = 0; columns && first < points[0]; first += chunk) {
    const size_t width = points[0] - first < chunk ? points[0] - first : chunk;
    for (size_t i = 0; i < width; i++) {
      const blend b = blend_at(grid, 0, first + i, points[0]);
      for (size_t row = 0; row < grid->count[1]; row++)
        columns[row * chunk + i] = apply(&b, plane + pp_grid_at(grid, 0, row), 1);
    }
    for (size_t j = 0; j < points[1]; j++) {
      const blend b = blend_at(grid, 1, j, points[1]);
      for (size_t i = 0; i < width; i++)
        out[j * points[0] + first + i] = apply(&b, columns + i, chunk);
    }
  }
  pp_free(context, columns);
  return pp_spend(context, (int64_t)(points[0] * (16 + 2 * grid->count[1] + 2 * points[1]) +
                                     16 * points[1])) &&
         columns;
}

typedef struct {
  pp_isa isa;
  const pp_grid *grid;
  const double *plane;
  pp_stencil stencil;
  double peaks[PP_MOST_BANDS];
} differencing;

static void difference(void *data, const pp_segment *segment) {
  static const double ZEROS[PP_WIDEST_SEGMENT];
  differencing *d = data;
  double row[PP_WIDEST_SEGMENT];
  pp_row_diffuse(d->isa, d->grid, &d->stencil, d->plane, segment, ZEROS, row);
  d->peaks[segment->band] =
      pp_max(d->peaks[segment->band], pp_row_peak(d->isa, row, segment->used));
}

double pp_resampling_error(pp_context *context, const pp_grid *grid, const double *plane,
                           size_t axis) {
  static const double EIGHTH_DIFFERENCE[PP_MARGIN] = {-56, 28, -8, 1};
  differencing d = {context->isa, grid, plane, .stencil.reach = PP_MARGIN};
  memcpy(d.stencil.weights[axis], EIGHTH_DIFFERENCE, sizeof EIGHTH_DIFFERENCE);
  pp_each_segment(context, grid, difference, &d);
  /* The factor of Lagrange's remainder halfway between two points: (1/2 3/2 5/2 7/2)^2 / 8!. */
  return 35.0 / 32768 * pp_row_peak(context->isa, d.peaks, grid->bands);
}
