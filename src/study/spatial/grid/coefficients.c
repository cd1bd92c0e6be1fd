#include "coefficients.h"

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
      .ground = pp_grid_planes(context, grid, grounds + k->n + (sided ? grounds + 2 : 0))};
  const pp_sampler s = {context,
                        k,
                        grid,
                        &terrain->fault,
                        pp_kinetics_values(context, k),
                        bordered ? pp_grid_planes(context, grid, 1) : NULL};
  if (context->halt != PP_RUNNING || !terrain->ground) return false;
  terrain->start = terrain->ground + grounds * grid->size;
  if (sided) {
    terrain->mix.beyond = terrain->start + k->n * grid->size;
    terrain->mix.share = terrain->mix.beyond + grounds * grid->size;
    terrain->mix.correction = terrain->mix.share + grid->size;
  }
  for (size_t row = 0; row < grid->count[1]; row++)
    for (size_t column = 0; column < grid->count[0] && context->halt == PP_RUNNING; column++)
      sample_point(&s, terrain, column, row);
  if (sided) memcpy(terrain->mix.beyond, terrain->ground, grounds * grid->size * sizeof(double));
  if (lean) pp_average(&s, lean, terrain->ground, terrain->start, terrain->mix);
  pp_free(context, s.values);
  pp_free(context, s.sides);
  return context->halt == PP_RUNNING;
}

void pp_terrain_free(pp_context *context, pp_terrain *terrain) {
  pp_free(context, terrain->ground);
}
