#include "discretisation.h"

#include "generated.h"
#include "noise.h"

enum { ROW_BYTES = 256 << 10 }; /* the most that a band's rows should take */

static size_t most_roots(const pp_kinetics *k) {
  return k->jacobian.roots.count > k->jumps.roots.count ? k->jacobian.roots.count
                                                        : k->jumps.roots.count;
}

static bool init_band(pp_discretisation *discretisation, pp_band *band) {
  const pp_kinetics *k = discretisation->kinetics;
  const size_t width = discretisation->grid.width;
  band->rows = pp_alloc_zeroed(discretisation->context, k->tape.count + most_roots(k),
                               width * sizeof(double));
  band->scalars = pp_kinetics_values(discretisation->context, k);
  band->results = pp_alloc(discretisation->context, most_roots(k), sizeof *band->results);
  band->t = NAN;
  if (band->rows) band->copies = band->rows + k->tape.count * width;
  return band->rows && band->scalars && band->results;
}

bool pp_discretisation_init(pp_context *context, const pp_kinetics *k, const size_t *cells,
                            pp_lean lean, pp_discretisation *discretisation) {
  const double widest = (double)ROW_BYTES / sizeof(double) / (double)k->tape.count;
  *discretisation = (pp_discretisation){
      context, k, .lean = lean,
      .grid = pp_grid_of(&k->request->region, cells,
                         (size_t)pp_min(pp_max(widest, 16), PP_WIDEST_SEGMENT))};
  const pp_grid *grid = &discretisation->grid;
  if (!pp_coefficients_sample(context, k, grid, lean, &discretisation->coefficients)) return false;
  for (size_t i = 0; i < k->n; i++) {
    discretisation->diffusion[i] = k->uniform ? 0 : k->request->diffusion[i];
    discretisation->floors[i] = -INFINITY;
    discretisation->resolves_borders[i] = true;
    if (i < pp_proper_species(k->problem->model) &&
        !pp_add_noise(context, k->request, i, grid,
                      discretisation->coefficients.start + i * grid->size))
      return false;
  }
  pp_grid_fill_margins(grid, discretisation->coefficients.start, k->n);
  for (size_t b = 0; b < grid->bands; b++)
    if (!init_band(discretisation, &discretisation->bands[b])) return false;
  return true;
}

void pp_discretisation_free(pp_discretisation *discretisation) {
  pp_coefficients_free(discretisation->context, &discretisation->coefficients);
  for (pp_band *band = discretisation->bands;
       band < discretisation->bands + discretisation->grid.bands; band++) {
    pp_free(discretisation->context, band->rows);
    pp_free(discretisation->context, band->scalars);
    pp_free(discretisation->context, (void *)band->results);
  }
}

double pp_discretisation_bytes(const pp_kinetics *k, double points, size_t states) {
  return points * sizeof(double) * (double)(k->n * (1 + states) + 2 * k->space_nodes.count + 3);
}

static void set_time(const pp_discretisation *discretisation, pp_band *band, double t) {
  const pp_kinetics *k = discretisation->kinetics;
  const bool first = isnan(band->t);
  if (band->t == t || (!first && !k->problem->model->time_dependent)) return;
  band->t = band->scalars[k->time] = t;
  pp_program_run(&k->of_time, band->scalars);
  for (const pp_ref *ref = k->time_nodes.nodes; ref < k->time_nodes.nodes + k->time_nodes.count;
       ref++)
    for (size_t q = 0; (first || k->tape.nodes[*ref].inputs) && q < discretisation->grid.width;
         q += PP_QUAD)
      *(pp_quad *)(band->rows + *ref * discretisation->grid.width + q) =
          pp_spread(band->scalars[*ref]);
}

#define AS_SEGMENT(name, value)                                                                    \
  case name:                                                                                       \
    _Pragma("GCC unroll 4") for (size_t q = 0; q < quads; q++) {                                   \
      const pp_quad a = left[q];                                                                   \
      const pp_quad b = right[q];                                                                  \
      const pp_quad c = choice[q];                                                                 \
      (void)b, (void)c;                                                                            \
      result[q] = value;                                                                           \
    }                                                                                              \
    break;

/* `holds` as 1 or 0, and NaN where a or b is. */
PP_INLINE pp_quad truth(pp_mask holds, pp_quad a, pp_quad b) {
  return pp_pick((a < b) | (a >= b), pp_pick(holds, pp_spread(1), pp_spread(0)), pp_spread(NAN));
}

PP_INLINE pp_quad exp_in_tails(pp_quad a) {
  const pp_mask nothing = a < -PP_EXP_RANGE;
  return pp_pick(nothing, pp_spread(0),
                 pp_quad_scaled_exp(pp_spread(1), pp_pick(nothing, pp_spread(0), a)));
}

/* Like pp_run_quads, but with comparisons, choices and exp in vectors too. A model that has those
 * at every point takes 40% longer without. */
PP_INLINE void run_segment(const pp_discretisation *discretisation, const pp_row_program *formulas,
                           const double *state, const double *planes, const pp_segment *segment) {
  const pp_kinetics *k = discretisation->kinetics;
  const size_t width = discretisation->grid.width;
  const size_t quads = (segment->used + PP_QUAD - 1) / PP_QUAD;
  double *rows = discretisation->bands[segment->band].rows;
  for (size_t j = 0; j < k->n + formulas->space_count; j++) {
    const bool species = j < k->n;
    const pp_quad *from =
        (const pp_quad *)(segment->at + (species
                                             ? state + j * discretisation->grid.size
                                             : planes + (j - k->n) * discretisation->grid.size));
    pp_quad *to = (pp_quad *)(rows + (species ? j : k->space_nodes.nodes[j - k->n]) * width);
    const pp_quad least = pp_spread(species ? discretisation->floors[j] : -INFINITY);
#pragma GCC unroll 4
    for (size_t q = 0; q < quads; q++) to[q] = pp_quad_max(least, from[q]);
  }
  const pp_instruction *end = formulas->program.instructions + formulas->program.length;
  for (const pp_instruction *at = formulas->program.instructions; at < end; at++) {
    const pp_quad *left = (const pp_quad *)(rows + at->a * width);
    const pp_quad *right = (const pp_quad *)(rows + at->b * width);
    const pp_quad *choice = (const pp_quad *)(rows + at->c * width);
    pp_quad *result = (pp_quad *)(rows + at->result * width);
    switch (at->operation) {
      ARITHMETIC(AS_SEGMENT)
      AS_SEGMENT(OP_TIMES, pp_pick((a == 0) | (b == 0), pp_spread(0), a * b))
      AS_SEGMENT(OP_SELECT, pp_pick(c != c, c, pp_pick(c != 0, a, b)))
      AS_SEGMENT(OP_LESS, truth(a < b, a, b))
      AS_SEGMENT(OP_AT_MOST, truth(a <= b, a, b))
      AS_SEGMENT(OP_EXP, exp_in_tails(a))
    default: pp_run_function(at, width, segment->used, rows);
    }
  }
}
PP_COMPILE_VARIANTS(run_segment,
                    (const pp_discretisation *discretisation, const pp_row_program *formulas,
                     const double *state, const double *planes, const pp_segment *segment),
                    (discretisation, formulas, state, planes, segment))

/* Near a border the formulas are evaluated twice, with the coefficients of either side, and mixed.
 */
double *const *pp_evaluate_rows(pp_discretisation *discretisation, const pp_row_program *formulas,
                                double t, const double *state, const pp_segment *segment,
                                bool writable) {
  static __typeof__(run_segment_portable) *const VARIANTS[] = PP_VARIANTS(run_segment);
  const pp_isa isa = discretisation->context->isa;
  const pp_coefficients *coefficients = &discretisation->coefficients;
  const size_t width = discretisation->grid.width;
  pp_band *band = &discretisation->bands[segment->band];
  const bool mixes = coefficients->mix.share && formulas->space_count;
  const double *share = mixes ? coefficients->mix.share + segment->at : NULL;
  const double *correction = mixes ? coefficients->mix.correction + segment->at : NULL;
  const bool sided = mixes && (pp_row_peak(isa, correction, segment->used) > 0 ||
                               pp_row_peak(isa, share, segment->used) > 0);
  set_time(discretisation, band, t);
  VARIANTS[isa](discretisation, formulas, state, coefficients->planes, segment);
  for (size_t r = 0; r < formulas->roots.count; r++) {
    band->results[r] = band->rows + formulas->roots.nodes[r] * width;
    if (sided || writable)
      band->results[r] = memcpy(band->copies + r * width, band->results[r], width * sizeof(double));
  }
  if (sided) VARIANTS[isa](discretisation, formulas, state, coefficients->mix.beyond, segment);
  for (size_t r = 0; sided && r < formulas->roots.count; r++) {
    const double *beyond = band->rows + formulas->roots.nodes[r] * width;
    double *own = band->results[r];
    const bool spreads = discretisation->diffusion[formulas->owners[r]] > 0;
    const bool corrects = discretisation->resolves_borders[formulas->owners[r]] &&
                          formulas != &discretisation->kinetics->jumps;
    for (size_t p = 0; p < segment->used; p++) {
      const double weight = fabs(share[p]) + (corrects ? correction[p] : 0);
      if (spreads && weight != 0) own[p] += weight * (beyond[p] - own[p]);
      if (!spreads && share[p] > 0) own[p] = pp_leaning(discretisation->lean, own[p], beyond[p]);
    }
  }
  return band->results;
}

/* A segment costs about as much as this many more points. */
enum { OVERHEAD = 24 };

double pp_discretisation_work(const pp_discretisation *discretisation, double operations) {
  const pp_grid *grid = &discretisation->grid;
  return ceil(pp_spatial_work(pp_grid_points(grid) * (1 + (double)OVERHEAD / (double)grid->width) *
                              operations));
}

double pp_discretisation_cost(const pp_discretisation *discretisation,
                              const pp_row_program *formulas) {
  const bool sided = discretisation->coefficients.mix.share && discretisation->grid.cells[1];
  const double of_time =
      40 * (double)discretisation->kinetics->of_time.length / pp_grid_points(&discretisation->grid);
  return formulas->cost * (sided ? 2 : 1) + of_time;
}

typedef struct {
  pp_discretisation *discretisation;
  const pp_jump *jump;
  size_t first; /* of its right sides, among the roots */
  double t;
  double *state;
} firing;

static void fire(void *data, const pp_segment *segment) {
  const firing *f = data;
  const pp_kinetics *k = f->discretisation->kinetics;
  double *const *sides =
      pp_evaluate_rows(f->discretisation, &k->jumps, f->t, f->state, segment, false) + f->first;
  for (size_t a = 0; a < f->jump->assignment_count; a++) {
    const size_t i = f->jump->assignments[a].variable;
    double *row = f->state + i * f->discretisation->grid.size + segment->at;
    for (size_t p = 0; p < segment->used; p++)
      row[p] = fabs(sides[a][p]) < PP_FULL_PRECISION || (k->may_die_out[i] && sides[a][p] < 0)
                   ? 0
                   : sides[a][p];
  }
}

void pp_discretisation_jump(pp_discretisation *discretisation, pp_due_jumps due, double t,
                            double *state) {
  const pp_kinetics *k = discretisation->kinetics;
  for (const pp_jump *jump; (jump = pp_next_due_jump(&due));) {
    firing f = {discretisation, jump, 0, t, state};
    for (const pp_jump *earlier = due.jumps; earlier < jump; earlier++)
      f.first += earlier->assignment_count;
    if (pp_discretisation_spend(discretisation,
                                20 + pp_discretisation_cost(discretisation, &k->jumps)))
      pp_each_segment(discretisation->context, &discretisation->grid, fire, &f);
  }
  pp_grid_fill_margins(&discretisation->grid, state, k->n);
}

void pp_discretisation_peaks(const pp_discretisation *discretisation, const double *state,
                             double *peaks) {
  for (size_t i = 0; i < discretisation->kinetics->n; i++)
    peaks[i] = pp_row_peak(discretisation->context->isa, state + i * discretisation->grid.size,
                           discretisation->grid.size);
}

pp_spatial_fault pp_discretisation_fault(pp_discretisation *discretisation,
                                         const pp_row_program *formulas, double t,
                                         const double *state) {
  const pp_kinetics *k = discretisation->kinetics;
  const pp_grid *grid = &discretisation->grid;
  double *values = pp_kinetics_values(discretisation->context, k);
  pp_spatial_fault fault = {0};
  for (size_t p = 0; values && !fault.why && p < grid->count[0] * grid->count[1] &&
                     pp_spend(discretisation->context, (int64_t)k->tape.count);
       p++) {
    const size_t at = pp_grid_at(grid, p % grid->count[0], p / grid->count[0]);
    for (size_t i = 0; i < k->n; i++)
      values[i] = pp_max(discretisation->floors[i], state[i * grid->size + at]);
    pp_grid_place(grid, p % grid->count[0], p / grid->count[0], fault.place);
    memcpy(values + k->x, fault.place, sizeof fault.place);
    values[k->time] = t;
    pp_tape_evaluate(&k->tape, k->tape.count, values);
    for (size_t r = 0; !fault.why && r < formulas->roots.count; r++)
      fault.why = pp_tape_fault(&k->tape, values, formulas->roots.nodes[r]);
  }
  pp_free(discretisation->context, values);
  return fault;
}
