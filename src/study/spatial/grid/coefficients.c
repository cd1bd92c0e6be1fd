#include "coefficients.h"

static void sample_point(const pp_sampler *s, pp_coefficients *coefficients, size_t column,
                         size_t row) {
  const pp_kinetics *k = s->k;
  const size_t at = pp_grid_at(s->grid, column, row);
  double place[2];
  pp_grid_place(s->grid, column, row, place);
  const double side = pp_sample_place(s, place);
  if (s->sides) s->sides[at] = side;
  for (size_t j = 0; j < k->space_nodes.count + k->n; j++)
    coefficients->planes[j * s->grid->size + at] = s->values[k->space_nodes.nodes[j]];
  for (size_t i = 0; i < k->n; i++) pp_note_start_fault(s, i, place);
}

bool pp_coefficients_sample(pp_context *context, const pp_kinetics *k, const pp_grid *grid,
                            pp_lean lean, pp_coefficients *coefficients) {
  const size_t space_count = k->space_nodes.count;
  const bool bordered = lean && k->borders.count;
  const bool sided = space_count && (bordered || (lean && grid->region->periodic));
  *coefficients = (pp_coefficients){
      .planes = pp_grid_planes(context, grid, space_count + k->n + (sided ? space_count + 2 : 0))};
  const pp_sampler s = {context,
                        k,
                        grid,
                        &coefficients->fault,
                        pp_kinetics_values(context, k),
                        bordered ? pp_grid_planes(context, grid, 1) : NULL};
  if (context->halt != PP_RUNNING || !coefficients->planes) return false;
  coefficients->start = coefficients->planes + space_count * grid->size;
  if (sided) {
    coefficients->mix.beyond = coefficients->start + k->n * grid->size;
    coefficients->mix.share = coefficients->mix.beyond + space_count * grid->size;
    coefficients->mix.correction = coefficients->mix.share + grid->size;
  }
  for (size_t row = 0; row < grid->count[1]; row++)
    for (size_t column = 0; column < grid->count[0] && context->halt == PP_RUNNING; column++)
      sample_point(&s, coefficients, column, row);
  if (sided)
    memcpy(coefficients->mix.beyond, coefficients->planes,
           space_count * grid->size * sizeof(double));
  if (lean) pp_average(&s, lean, coefficients->planes, coefficients->start, coefficients->mix);
  pp_free(context, s.values);
  pp_free(context, s.sides);
  return context->halt == PP_RUNNING;
}

void pp_coefficients_free(pp_context *context, pp_coefficients *coefficients) {
  pp_free(context, coefficients->planes);
}
