/* An even grid with points on its walls, and how values on it lie in memory.
 *
 * A plane has a value a point, by rows, with a margin at both ends of each row. A state has a plane
 * a species. Work goes by segments of a row, and a band of segments is a task for one thread. */
#ifndef PREDPREY_GRID_H
#define PREDPREY_GRID_H

#include <predprey/spatial.h>

enum { PP_MARGIN = 4, PP_WIDEST_SEGMENT = 128, PP_MOST_BANDS = 16 };

typedef struct {
  const pp_region *region;
  size_t cells[2]; /* 0 along y in one dimension */
  size_t count[2]; /* of the points held: on a ring the last is the first */
  double h[2];
  size_t stride, size; /* of a row, and of a plane */
  size_t width;        /* of a segment, a multiple of PP_QUAD */
  size_t bands;
} pp_grid;

typedef struct {
  size_t band, row, column;
  size_t at;   /* its first point, within a plane */
  size_t used; /* its points. Rounded up to whole quads, it stays within the margin */
} pp_segment;

/* `widest` bounds the width, and is at most PP_WIDEST_SEGMENT. */
pp_grid pp_grid_of(const pp_region *region, const size_t *cells, size_t widest);

static inline size_t pp_grid_at(const pp_grid *grid, size_t column, size_t row) {
  return row * grid->stride + PP_MARGIN + column;
}
static inline double pp_grid_points(const pp_grid *grid) {
  return (double)grid->count[0] * (double)grid->count[1];
}
void pp_grid_place(const pp_grid *grid, size_t column, size_t row, double *place);

/* The point that any index stands for: a wall is a mirror, and a ring repeats. */
size_t pp_grid_fold(const pp_grid *grid, size_t axis, ptrdiff_t index);
/* Fills the margins of these planes accordingly. */
void pp_grid_fill_margins(const pp_grid *grid, double *planes, size_t count);

/* Zeroed. NULL on a halt. */
double *pp_grid_planes(pp_context *context, const pp_grid *grid, size_t count);

/* The share of an axis that a point stands for. */
double pp_grid_weight(const pp_grid *grid, size_t axis, size_t index);
/* By the trapezoid rule, whose sum diffusion conserves. */
double pp_grid_mean(const pp_grid *grid, const double *plane);

typedef void pp_segment_task(void *argument, const pp_segment *segment);
/* Bands may run at the same time. A halt, also one by the host during the pass, leaves segments
 * out. */
void pp_each_segment(pp_context *context, const pp_grid *grid, pp_segment_task *task,
                     void *argument);

#endif
