#include "averaging.h"

static bool is_near_border(const pp_sampler *s, size_t column, size_t row) {
  const pp_grid *grid = s->grid;
  for (ptrdiff_t dy = -1; dy <= 1; dy++)
    for (ptrdiff_t dx = -1; dx <= 1; dx++)
      if (s->sides[pp_grid_at(grid, pp_grid_fold(grid, 0, (ptrdiff_t)column + dx),
                              pp_grid_fold(grid, 1, (ptrdiff_t)row + dy))] !=
          s->sides[pp_grid_at(grid, column, row)])
        return true;
  return false;
}

static double wrap(const pp_region *region, size_t axis, double x) {
  const double min = region->min[axis];
  const double max = region->max[axis];
  if (x < min) return region->periodic ? x + (max - min) : 2 * min - x;
  return x > max ? 2 * max - x : x;
}

/* Of something in a cell, about the cell's point and in units of the cell. */
typedef struct {
  double amount;
  double first[2], second[2]; /* along each axis */
} moments;

static void add_mass(moments *m, double mass, double across, double up) {
  m->amount += mass;
  m->first[0] += mass * across;
  m->first[1] += mass * up;
  m->second[0] += mass * (across * across);
  m->second[1] += mass * (up * up);
}

/* What a point's cell holds. */
typedef struct {
  double centre[2], own_side;
  moments beyond;  /* the part of it that lies beyond a border */
  double spot[2];  /* the nearest there */
  double distance; /* to it, in cells */
  moments starts[PP_MAX_SPECIES];
} cell;

/* `across` and `up` are from the centre, in cells. */
static double visit_in(const pp_sampler *s, cell *c, double across, double up, double weight) {
  const pp_grid *grid = s->grid;
  const double spot[] = {wrap(grid->region, 0, c->centre[0] + across * grid->h[0]),
                         wrap(grid->region, 1, c->centre[1] + up * grid->h[1])};
  const double side = pp_sample_place(s, spot);
  for (size_t i = 0; weight > 0 && i < s->k->n; i++) {
    pp_note_start_fault(s, i, spot);
    add_mass(&c->starts[i], weight * s->values[s->k->starts[i]], across, up);
  }
  if (side == c->own_side || weight == 0) return side;
  add_mass(&c->beyond, weight, across, up);
  if (hypot(across, up) < c->distance) {
    c->distance = hypot(across, up);
    memcpy(c->spot, spot, sizeof spot);
  }
  return side;
}

/* Halves a part of a cell on a line for as long as a border lies in it. */
static void measure_part(const pp_sampler *s, cell *c, double from, double to, double from_side,
                         double to_side) {
  const double middle = (from + to) / 2;
  const bool whole = (from_side == to_side && to - from < 0.05) || to - from < 1e-9;
  const double side = visit_in(s, c, middle, 0, whole ? to - from : 0);
  if (whole || s->context->halt != PP_RUNNING) return;
  measure_part(s, c, from, middle, from_side, side);
  measure_part(s, c, middle, to, side, to_side);
}

/* In two dimensions by a sheared lattice, in which no two spots share an x or a y. */
static void measure_cell(const pp_sampler *s, cell *c) {
  enum { ACROSS = 16, SPOTS = ACROSS * ACROSS };
  if (!s->grid->cells[1])
    measure_part(s, c, -0.5, 0.5, visit_in(s, c, -0.5, 0, 0), visit_in(s, c, 0.5, 0, 0));
  for (int k = 0; s->grid->cells[1] && k < SPOTS; k++) {
    const int turned = k % ACROSS * ACROSS + k / ACROSS;
    visit_in(s, c, (k + 0.5) / (double)SPOTS - 0.5, (turned + 0.5) / (double)SPOTS - 0.5,
             1.0 / (double)SPOTS);
  }
}

typedef struct {
  const pp_sampler *s;
  pp_lean lean;
  const double *planes;
  double *start;
  pp_border_mix mix;
  double *added; /* to the start, once all cells have been seen */
} averaging;

/* One of the two or four points next to a cell's own. */
typedef struct {
  size_t at, axis;
  double step;   /* 1 or -1 */
  double weight; /* the size of the cell, as a multiple of this point's: walls have half cells */
} neighbour;

static neighbour neighbour_of(const pp_grid *grid, size_t column, size_t row, size_t which) {
  const size_t axis = which / 2;
  const ptrdiff_t step = which % 2 ? 1 : -1;
  const size_t from = axis ? row : column;
  const size_t to = pp_grid_fold(grid, axis, (ptrdiff_t)from + step);
  return (neighbour){axis ? pp_grid_at(grid, column, to) : pp_grid_at(grid, to, row), axis,
                     (double)step,
                     pp_grid_weight(grid, axis, from) / pp_grid_weight(grid, axis, to)};
}

/* What is in a cut cell goes to its point and that point's neighbours, so that its amount, centre
 * and spread are kept. A whole cell would likewise give each neighbour a 24th of `own`, the value
 * at its point. Between points on one side of a border that cancels, so only what differs from it
 * is handed on. */
static double handed_on(const averaging *a, const cell *c, const moments *m, double own,
                        neighbour to) {
  const double as_whole = a->s->sides[to.at] != c->own_side ? own / 24 : 0;
  if (c->beyond.amount == 0) return as_whole;
  return as_whole + (m->second[to.axis] - own / 12 + to.step * m->first[to.axis]) / 2;
}

static void share_out_start(const averaging *a, const cell *c, size_t column, size_t row,
                            size_t i) {
  const pp_grid *grid = a->s->grid;
  const size_t at = pp_grid_at(grid, column, row);
  const double own = a->start[i * grid->size + at];
  double *added = a->added + i * grid->size;
  if (c->beyond.amount > 0) added[at] += c->starts[i].amount - own;
  for (size_t k = 0; k < 2 * grid->region->dimensions; k++) {
    const neighbour to = neighbour_of(grid, column, row, k);
    const double given = handed_on(a, c, &c->starts[i], own, to);
    added[at] -= given;
    added[to.at] += given * to.weight;
  }
}

/* The same for a function that is 1/2 on the cell's own side of the border and -1/2 beyond. A
 * neighbour whose cell is whole has no coefficients beyond the border yet, and takes this cell's.
 * If the cell is cut, the sampler must be at its spot. */
static void share_out_sides(const averaging *a, const cell *c, size_t column, size_t row) {
  const pp_sampler *s = a->s;
  const pp_grid *grid = s->grid;
  const size_t at = pp_grid_at(grid, column, row);
  moments own_side = {0};
  for (size_t axis = 0; axis < 2; axis++) {
    own_side.first[axis] = -c->beyond.first[axis];
    own_side.second[axis] = 0.5 / 12 - c->beyond.second[axis];
  }
  for (size_t k = 0; k < 2 * grid->region->dimensions; k++) {
    const neighbour to = neighbour_of(grid, column, row, k);
    const bool across = s->sides[to.at] != c->own_side;
    const double given = handed_on(a, c, &own_side, 0.5, to);
    if (given == 0) continue;
    a->mix.correction[at] += given;
    a->mix.correction[to.at] += (across ? given : -given) * to.weight;
    for (size_t j = 0; a->mix.share[to.at] == 0 && j < s->k->space_nodes.count; j++)
      a->mix.beyond[j * grid->size + to.at] =
          across ? a->planes[j * grid->size + at] : s->values[s->k->space_nodes.nodes[j]];
  }
}

static bool is_shown(const pp_sampler *s, size_t axis, size_t index) {
  return !index || index * (s->k->request->points[axis] - 1) % s->grid->cells[axis] == 0;
}

/* Where a ring closes, the formulas may have a border that they do not state. */
static void average_point(const averaging *a, size_t column, size_t row) {
  const pp_sampler *s = a->s;
  const pp_kinetics *k = s->k;
  const pp_grid *grid = s->grid;
  const size_t at = pp_grid_at(grid, column, row);
  const bool near = s->sides && is_near_border(s, column, row);
  const bool seam = grid->region->periodic && (!column || (!row && grid->cells[1]));
  if (!near && !seam) return;
  cell c = {.own_side = near ? s->sides[at] : 0, .distance = INFINITY};
  pp_grid_place(grid, column, row, c.centre);
  if (near) measure_cell(s, &c);
  const bool cut = c.beyond.amount > 0;
  for (size_t i = 0; near && i < k->n; i++)
    if (k->bordered[i] && k->request->diffusion[i] > 0) share_out_start(a, &c, column, row, i);
  if (cut) pp_sample_place(s, c.spot);
  if (near && a->mix.beyond) share_out_sides(a, &c, column, row);
  if (!cut && !seam) return;
  pp_grid_place(grid, column ? column : grid->cells[0], row ? row : grid->cells[1], c.centre);
  pp_sample_place(s, c.centre);
  for (size_t i = 0; seam && i < k->n; i++) {
    pp_note_start_fault(s, i, c.centre);
    if ((!cut || !k->bordered[i]) && k->request->diffusion[i] > 0)
      a->added[i * grid->size + at] +=
          (s->values[k->starts[i]] - a->start[i * grid->size + at]) / 2;
  }
  if (cut) pp_sample_place(s, c.spot);
  const bool shown = is_shown(s, 0, column) && is_shown(s, 1, row);
  for (size_t i = 0; cut && !shown && i < k->n; i++) {
    const double own = a->start[i * grid->size + at];
    if (k->bordered[i] && k->request->diffusion[i] == 0)
      a->added[i * grid->size + at] = pp_leaning(a->lean, own, s->values[k->starts[i]]) - own;
  }
  if (!a->mix.beyond) return;
  a->mix.share[at] = (cut ? c.beyond.amount : 0.5) * (shown ? -1 : 1);
  for (size_t j = 0; j < k->space_nodes.count; j++)
    a->mix.beyond[j * grid->size + at] = s->values[k->space_nodes.nodes[j]];
}

/* A start with a slope at a wall has a kink in its mirror image, so a grid misjudges how much there
 * is by h^2 slope / 12 (Euler and Maclaurin). This adds that to the wall's half cell, for the
 * species that spread it by the first frame. */
static void mend_wall(const averaging *a, size_t axis, size_t along, bool far) {
  const pp_sampler *s = a->s;
  enum { FINER = 64 };
  const pp_kinetics *k = s->k;
  const pp_grid *grid = s->grid;
  const size_t wall = far ? grid->cells[axis] : 0;
  const size_t inner = far ? wall - 1 : 1;
  const double h = grid->h[axis];
  const double first_frame = (k->problem->t1 - k->problem->t0) / (double)k->request->frames;
  double place[2];
  pp_vector near[3];
  pp_grid_place(grid, axis ? along : wall, axis ? wall : along, place);
  for (size_t step = 0; step < 3; step++) {
    pp_sample_place(s, place);
    for (size_t i = 0; i < k->n; i++) near[step][i] = s->values[k->starts[i]];
    place[axis] += (far ? -h : h) / (double)FINER;
  }
  for (size_t i = 0; i < k->n; i++) {
    const size_t at =
        i * grid->size + (axis ? pp_grid_at(grid, along, wall) : pp_grid_at(grid, wall, along));
    const size_t next =
        i * grid->size + (axis ? pp_grid_at(grid, along, inner) : pp_grid_at(grid, inner, along));
    const double rise = a->start[next] - a->start[at];
    const double slope =
        (4 * (near[1][i] - near[0][i]) - (near[2][i] - near[0][i])) * (double)FINER / 2;
    if (k->request->diffusion[i] * first_frame > h * h / 4 && slope / rise > 0)
      a->added[at] += copysign(pp_min(fabs(slope) / 6, fabs(rise) / 3), rise);
  }
}

void pp_average(const pp_sampler *s, pp_lean lean, const double *planes, double *start,
                pp_border_mix mix) {
  const pp_grid *grid = s->grid;
  const averaging a = {s, lean, planes, start, mix, pp_grid_planes(s->context, grid, s->k->n)};
  if (!a.added) return;
  for (size_t row = 0; row < grid->count[1]; row++)
    for (size_t column = 0; column < grid->count[0] && s->context->halt == PP_RUNNING; column++)
      average_point(&a, column, row);
  for (size_t axis = 0; !grid->region->periodic && axis < grid->region->dimensions; axis++)
    for (size_t k = 0; k < 2 * grid->count[!axis]; k++) mend_wall(&a, axis, k / 2, k % 2);
  for (size_t at = 0; at < s->k->n * grid->size; at++) start[at] += a.added[at];
  pp_free(s->context, a.added);
}
