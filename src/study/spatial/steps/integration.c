#include "integration.h"

bool pp_integration_start(pp_integration *integration) {
  pp_discretisation *discretisation = &integration->discretisation;
  const pp_kinetics *k = discretisation->kinetics;
  /* States that lie a multiple of a page apart would evict each other from the cache. */
  enum { PAGE = 512, STAGGER = 56 }; /* in doubles */
  const size_t size = (k->n * discretisation->grid.size / PAGE + 1) * PAGE + STAGGER;
  integration->block =
      pp_alloc_zeroed(discretisation->context, PP_INTEGRATION_STATES * size, sizeof(double));
  if (!integration->block) return false;
  integration->t = k->problem->t0;
  integration->state = discretisation->coefficients.start;
  integration->trial = integration->block;
  integration->spare = integration->block + size;
  for (size_t s = 0; s < PP_SLOPES; s++)
    integration->slopes[s] = integration->block + (2 + s) * size;
  for (size_t i = 0; i < k->n; i++) {
    integration->stencils[i] =
        pp_laplacian(&discretisation->grid, discretisation->diffusion[i], PP_MARGIN);
    /* Above 0, so that x / (x + y) is defined, but too far below PP_FULL_PRECISION to seed any. */
    if (k->population[i]) discretisation->floors[i] = PP_FLUSH_TO_ZERO;
  }
  return true;
}

void pp_integration_slope(pp_integration *integration, double *const *rates, const double *state,
                          const pp_segment *segment, double *out) {
  const pp_discretisation *discretisation = &integration->discretisation;
  for (size_t i = 0; i < discretisation->kinetics->n; i++) {
    const double *plane = state + i * discretisation->grid.size;
    double *slope = out + i * discretisation->grid.size + segment->at;
    pp_row_diffuse(discretisation->context->isa, &discretisation->grid, &integration->stencils[i],
                   plane, segment, rates[i], slope);
    for (size_t p = 0; discretisation->kinetics->may_die_out[i] && p < segment->used; p++)
      slope[p] = plane[segment->at + p] <= 0 && slope[p] < 0 ? 0 : slope[p];
  }
}

void pp_integration_measure(pp_integration *integration, const pp_segment *segment, size_t i,
                            const double *error) {
  const pp_isa isa = integration->discretisation.context->isa;
  const size_t at = i * integration->discretisation.grid.size + segment->at;
  pp_sizes *sizes = &integration->sizes[segment->band];
  double change[PP_WIDEST_SEGMENT];
  pp_row_mix(isa, &(pp_mixture){2, {1, -1}, {integration->trial, integration->state}}, at,
             segment->used, change);
  sizes->error[i] = pp_max(sizes->error[i], pp_row_peak(isa, error, segment->used));
  sizes->value[i] =
      pp_max(sizes->value[i], pp_row_peak(isa, integration->trial + at, segment->used));
  sizes->change[i] = pp_max(sizes->change[i], pp_row_peak(isa, change, segment->used));
}

pp_sizes pp_integration_sizes(pp_integration *integration) {
  pp_sizes all = {0};
  for (pp_sizes *band = integration->sizes;
       band < integration->sizes + integration->discretisation.grid.bands; band++) {
    for (size_t i = 0; i < integration->discretisation.kinetics->n; i++) {
      all.error[i] = pp_max(all.error[i], band->error[i]);
      all.value[i] = pp_max(all.value[i], band->value[i]);
      all.change[i] = pp_max(all.change[i], band->change[i]);
      band->error[i] = band->value[i] = band->change[i] = 0;
    }
  }
  return all;
}

double pp_integration_cost(const pp_integration *integration, const pp_row_program *formulas) {
  const pp_discretisation *discretisation = &integration->discretisation;
  return pp_discretisation_cost(discretisation, formulas) +
         (double)(discretisation->kinetics->n * (6 + 4 * discretisation->grid.region->dimensions));
}
