#include "grid.h"

#include "vector.h"

#include <stdatomic.h>

/* Waking another thread takes about as long as this many points. */
enum { BAND_POINTS = 6000 };
/* The costliest rates take some milliseconds for a segment. */
enum { SEGMENTS_BETWEEN_CHECKS = 16 };

static size_t in_quads(size_t count) { return (count + PP_QUAD - 1) / PP_QUAD * PP_QUAD; }

static size_t segments_a_row(const pp_grid *grid) {
  return (grid->count[0] + grid->width - 1) / grid->width;
}

pp_grid pp_grid_of(const pp_region *region, const size_t *cells, size_t widest) {
  pp_grid grid = {region, .count = {1, 1}, .width = in_quads(widest)};
  for (size_t axis = 0; axis < region->dimensions; axis++) {
    grid.cells[axis] = cells[axis];
    grid.count[axis] = cells[axis] + !region->periodic;
    grid.h[axis] = (region->max[axis] - region->min[axis]) / (double)cells[axis];
  }
  grid.stride = in_quads(grid.count[0]) + 2 * PP_MARGIN;
  grid.size = grid.stride * grid.count[1];
  const size_t parts = segments_a_row(&grid);
  grid.width = in_quads((grid.count[0] + parts - 1) / parts);
  for (grid.bands = 1; grid.bands < PP_MOST_BANDS &&
                       (double)(2 * grid.bands * BAND_POINTS) <= pp_grid_points(&grid);)
    grid.bands *= 2;
  return grid;
}

void pp_grid_place(const pp_grid *grid, size_t column, size_t row, double *place) {
  const pp_region *region = grid->region;
  place[0] = pp_grid_time(region->min[0], region->max[0], column, grid->cells[0]);
  place[1] = pp_grid_time(region->min[1], region->max[1], row, grid->cells[1]);
}

size_t pp_grid_fold(const pp_grid *grid, size_t axis, ptrdiff_t index) {
  if ((size_t)index < grid->count[axis]) return (size_t)index;
  const ptrdiff_t cells = (ptrdiff_t)grid->cells[axis];
  const ptrdiff_t period = grid->region->periodic ? cells : 2 * cells;
  if (!period) return 0;
  const ptrdiff_t rest = (index % period + period) % period;
  return (size_t)(rest <= cells ? rest : period - rest);
}

void pp_grid_fill_margins(const pp_grid *grid, double *planes, size_t count) {
  const size_t last = grid->count[0] - 1;
  size_t before[PP_MARGIN];
  size_t after[PP_MARGIN];
  for (size_t k = 0; k < PP_MARGIN; k++) {
    before[k] = PP_MARGIN + pp_grid_fold(grid, 0, (ptrdiff_t)k - PP_MARGIN);
    after[k] = PP_MARGIN + pp_grid_fold(grid, 0, (ptrdiff_t)(last + 1 + k));
  }
  for (double *row = planes; row < planes + count * grid->size; row += grid->stride) {
    for (size_t k = 0; k < PP_MARGIN; k++) {
      row[k] = row[before[k]];
      row[PP_MARGIN + last + 1 + k] = row[after[k]];
    }
  }
}

double *pp_grid_planes(pp_context *context, const pp_grid *grid, size_t count) {
  return pp_alloc_zeroed(context, count * grid->size, sizeof(double));
}

double pp_grid_weight(const pp_grid *grid, size_t axis, size_t index) {
  if (!grid->cells[axis]) return 1;
  const bool wall = !grid->region->periodic && (index == 0 || index == grid->cells[axis]);
  return (wall ? 0.5 : 1) / (double)grid->cells[axis];
}

/* Summed about the first value, so that an even field is its own mean. */
double pp_grid_mean(const pp_grid *grid, const double *plane) {
  const double first = plane[pp_grid_at(grid, 0, 0)];
  double mean = 0;
  for (size_t row = 0; row < grid->count[1]; row++) {
    double sum = 0;
    for (size_t column = 0; column < grid->count[0]; column++)
      sum += pp_grid_weight(grid, 0, column) * (plane[pp_grid_at(grid, column, row)] - first);
    mean += pp_grid_weight(grid, 1, row) * sum;
  }
  return first + mean;
}

typedef struct {
  const pp_context *context;
  const pp_grid *grid;
  pp_segment_task *task;
  void *argument;
  atomic_bool stopped;
} pass;

static void run_band(void *data, size_t band) {
  pass *p = data;
  const pp_grid *grid = p->grid;
  const size_t across = segments_a_row(grid);
  const size_t total = across * grid->count[1];
  for (size_t k = band * total / grid->bands; k < (band + 1) * total / grid->bands; k++) {
    if ((k + 1) % SEGMENTS_BETWEEN_CHECKS == 0 && !pp_host_allows(p->context)) p->stopped = true;
    if (p->stopped) return;
    pp_segment segment = {band, k / across, k % across * grid->width, 0, grid->width};
    segment.at = pp_grid_at(grid, segment.column, segment.row);
    if (segment.column + grid->width > grid->count[0])
      segment.used = grid->count[0] - segment.column;
    p->task(p->argument, &segment);
  }
}

void pp_each_segment(pp_context *context, const pp_grid *grid, pp_segment_task *task,
                     void *argument) {
  pass p = {context, grid, task, argument, context->halt != PP_RUNNING};
  if (grid->bands == 1)
    run_band(&p, 0);
  else
    pp_parallel(context, run_band, &p, grid->bands);
  if (p.stopped) pp_context_halt(context, PP_HALT_HOST);
}
