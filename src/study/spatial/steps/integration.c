#include "integration.h"

bool pp_march_start(pp_march *march) {
  pp_medium *medium = &march->medium;
  const pp_kinetics *k = medium->kinetics;
  /* States that lie a multiple of a page apart would evict each other from the cache. */
  const size_t size = (k->n * medium->grid.size | 511) + 1 + 56;
  march->block = pp_alloc_zeroed(medium->context, PP_MARCH_STATES * size, sizeof(double));
  if (!march->block) return false;
  march->t = k->problem->t0;
  march->state = medium->terrain.start;
  march->trial = march->block;
  march->spare = march->block + size;
  for (size_t s = 0; s < PP_SLOPES; s++) march->slopes[s] = march->block + (2 + s) * size;
  for (size_t i = 0; i < k->n; i++) {
    march->stencils[i] = pp_laplacian(&medium->grid, medium->diffusion[i], PP_MARGIN);
    /* Above 0, so that x / (x + y) is defined, but too far below PP_FAINTEST to seed any. */
    if (k->population[i]) medium->floors[i] = 1e-300;
  }
  return true;
}

void pp_march_slope(pp_march *march, double *const *rates, const double *state,
                    const pp_segment *segment, double *out) {
  const pp_medium *medium = &march->medium;
  for (size_t i = 0; i < medium->kinetics->n; i++) {
    const double *plane = state + i * medium->grid.size;
    double *slope = out + i * medium->grid.size + segment->at;
    pp_row_diffuse(medium->context->isa, &medium->grid, &march->stencils[i], plane, segment,
                   rates[i], slope);
    for (size_t p = 0; medium->kinetics->mortal[i] && p < segment->used; p++)
      slope[p] = plane[segment->at + p] <= 0 && slope[p] < 0 ? 0 : slope[p];
  }
}

void pp_march_measure(pp_march *march, const pp_segment *segment, size_t i, const double *error) {
  const pp_isa isa = march->medium.context->isa;
  const size_t at = i * march->medium.grid.size + segment->at;
  pp_sizes *sizes = &march->sizes[segment->band];
  double change[PP_WIDEST_SEGMENT];
  pp_row_mix(isa, &(pp_mixture){2, {1, -1}, {march->trial, march->state}}, at, segment->used,
             change);
  sizes->error[i] = pp_max(sizes->error[i], pp_row_peak(isa, error, segment->used));
  sizes->value[i] = pp_max(sizes->value[i], pp_row_peak(isa, march->trial + at, segment->used));
  sizes->change[i] = pp_max(sizes->change[i], pp_row_peak(isa, change, segment->used));
}

pp_sizes pp_march_sizes(pp_march *march) {
  pp_sizes all = {0};
  for (pp_sizes *band = march->sizes; band < march->sizes + march->medium.grid.bands; band++) {
    for (size_t i = 0; i < march->medium.kinetics->n; i++) {
      all.error[i] = pp_max(all.error[i], band->error[i]);
      all.value[i] = pp_max(all.value[i], band->value[i]);
      all.change[i] = pp_max(all.change[i], band->change[i]);
      band->error[i] = band->value[i] = band->change[i] = 0;
    }
  }
  return all;
}

double pp_march_cost(const pp_march *march, const pp_recipe *recipe) {
  const pp_medium *medium = &march->medium;
  return pp_medium_cost(medium, recipe) +
         (double)(medium->kinetics->n * (6 + 4 * medium->grid.region->dimensions));
}
