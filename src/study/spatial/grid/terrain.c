#include "terrain.h"

static void sample_point(const pp_sampler *s, pp_terrain *terrain, size_t column, size_t row) {
  const pp_kinetics *k = s->k;
  const size_t at = pp_grid_at(s->grid, column, row);
  double place[2];
  pp_grid_place(s->grid, column, row, place);
  const double side = pp_visit(s, place);
  if (s->sides) s->sides[at] = side;
  for (size_t j = 0; j < k->ground.count + k->n; j++)
    terrain->ground[j * s->grid->size + at] = s->values[k->ground.nodes[j]];
  for (size_t i = 0; i < k->n; i++) pp_note_fault(s, i, place);
}

bool pp_terrain_sample(pp_context *context, const pp_kinetics *k, const pp_grid *grid, pp_lean lean,
                       pp_terrain *terrain) {
  const size_t grounds = k->ground.count;
  const bool bordered = lean && k->borders.count;
  const bool sided = grounds && (bordered || (lean && grid->region->periodic));
  *terrain = (pp_terrain){
      .ground = pp_grid_planes(context, grid, grounds + k->n + (sided ? grounds + 1 : 0))};
  const pp_sampler s = {context,
                        k,
                        grid,
                        &terrain->fault,
                        pp_kinetics_values(context, k),
                        bordered ? pp_grid_planes(context, grid, 1) : NULL};
  if (context->halt != PP_RUNNING || !terrain->ground) return false;
  terrain->start = terrain->ground + grounds * grid->size;
  if (sided) terrain->beyond = terrain->start + k->n * grid->size;
  if (sided) terrain->share = terrain->beyond + grounds * grid->size;
  for (size_t row = 0; row < grid->count[1]; row++)
    for (size_t column = 0; column < grid->count[0] && context->halt == PP_RUNNING; column++)
      sample_point(&s, terrain, column, row);
  if (sided) memcpy(terrain->beyond, terrain->ground, grounds * grid->size * sizeof(double));
  if (lean) pp_average(&s, lean, terrain->start, terrain->beyond, terrain->share);
  pp_free(context, s.values);
  pp_free(context, s.sides);
  return context->halt == PP_RUNNING;
}

void pp_terrain_free(pp_context *context, pp_terrain *terrain) {
  pp_free(context, terrain->ground);
}

static pp_range range_around(const pp_grid *grid, const double *plane, const double *place) {
  const pp_region *region = grid->region;
  const ptrdiff_t column = (ptrdiff_t)((place[0] - region->min[0]) / grid->h[0]);
  const ptrdiff_t row = grid->cells[1] ? (ptrdiff_t)((place[1] - region->min[1]) / grid->h[1]) : 0;
  pp_range range = {INFINITY, -INFINITY};
  for (ptrdiff_t dy = -1; dy <= (grid->cells[1] ? 2 : -1); dy++) {
    const double *line = plane + pp_grid_at(grid, 0, pp_grid_fold(grid, 1, row + dy));
    for (ptrdiff_t dx = -1; dx <= 2; dx++) {
      const double value = line[pp_grid_fold(grid, 0, column + dx)];
      range = (pp_range){pp_min(value, range.low), pp_max(value, range.high)};
    }
  }
  return range;
}

bool pp_terrain_hides(pp_context *context, const pp_terrain *terrain, const pp_grid *grid,
                      const pp_probes *probes) {
  for (size_t p = 0; p < probes->count && pp_spend(context, 8 * (int64_t)probes->width); p++) {
    for (size_t j = 0; j < probes->width; j++) {
      const pp_range range =
          range_around(grid, terrain->ground + j * grid->size, probes->places[p]);
      const double allowed = 2 * pp_width(range) + 1e-9 * pp_largest(range) + 1e-100;
      if (range.low <= range.high &&
          pp_distance(range, probes->values[p * probes->width + j]) > allowed)
        return true;
    }
  }
  return false;
}
