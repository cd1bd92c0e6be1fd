#include "discretisation.h"

#include "generated.h"
#include "noise.h"

enum { ROW_BYTES = 256 << 10 }; /* the most that a band's rows should take */

static size_t most_roots(const pp_kinetics *k) {
  return k->jacobian.roots.count > k->jumps.roots.count ? k->jacobian.roots.count
                                                        : k->jumps.roots.count;
}

static bool init_band(pp_medium *medium, pp_band *band) {
  const pp_kinetics *k = medium->kinetics;
  const size_t width = medium->grid.width;
  band->rows =
      pp_alloc_zeroed(medium->context, k->tape.count + most_roots(k), width * sizeof(double));
  band->scalars = pp_kinetics_values(medium->context, k);
  band->results = pp_alloc(medium->context, most_roots(k), sizeof *band->results);
  band->t = NAN;
  if (band->rows) band->copies = band->rows + k->tape.count * width;
  return band->rows && band->scalars && band->results;
}

bool pp_medium_init(pp_context *context, const pp_kinetics *k, const size_t *cells, pp_lean lean,
                    pp_medium *medium) {
  const double widest = (double)ROW_BYTES / sizeof(double) / (double)k->tape.count;
  *medium = (pp_medium){context, k, .lean = lean,
                        .grid = pp_grid_of(&k->request->region, cells,
                                           (size_t)pp_min(pp_max(widest, 16), PP_WIDEST_SEGMENT))};
  const pp_grid *grid = &medium->grid;
  if (!pp_terrain_sample(context, k, grid, lean, &medium->terrain)) return false;
  for (size_t i = 0; i < k->n; i++) {
    medium->diffusion[i] = k->uniform ? 0 : k->request->diffusion[i];
    medium->floors[i] = -INFINITY;
    medium->resolves_borders[i] = true;
    if (!pp_roughen(context, k->request, i, grid, medium->terrain.start + i * grid->size))
      return false;
  }
  pp_grid_fill_margins(grid, medium->terrain.start, k->n);
  for (size_t b = 0; b < grid->bands; b++)
    if (!init_band(medium, &medium->bands[b])) return false;
  return true;
}

void pp_medium_free(pp_medium *medium) {
  pp_terrain_free(medium->context, &medium->terrain);
  for (pp_band *band = medium->bands; band < medium->bands + medium->grid.bands; band++) {
    pp_free(medium->context, band->rows);
    pp_free(medium->context, band->scalars);
    pp_free(medium->context, (void *)band->results);
  }
}

double pp_medium_bytes(const pp_kinetics *k, double points, size_t states) {
  return points * sizeof(double) * (double)(k->n * (1 + states) + 2 * k->ground.count + 3);
}

static void set_time(const pp_medium *medium, pp_band *band, double t) {
  const pp_kinetics *k = medium->kinetics;
  const bool first = isnan(band->t);
  if (band->t == t || (!first && !k->problem->model->time_dependent)) return;
  band->t = band->scalars[k->time] = t;
  pp_code_run(&k->of_time, band->scalars);
  for (const pp_ref *ref = k->weather.nodes; ref < k->weather.nodes + k->weather.count; ref++)
    for (size_t q = 0; (first || k->tape.nodes[*ref].inputs) && q < medium->grid.width;
         q += PP_QUAD)
      *(pp_quad *)(band->rows + *ref * medium->grid.width + q) = pp_spread(band->scalars[*ref]);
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

PP_INLINE void run_segment(const pp_medium *medium, const pp_recipe *recipe, const double *state,
                           const double *ground, const pp_segment *segment) {
  const pp_kinetics *k = medium->kinetics;
  const size_t width = medium->grid.width;
  const size_t quads = (segment->used + PP_QUAD - 1) / PP_QUAD;
  double *rows = medium->bands[segment->band].rows;
  for (size_t j = 0; j < k->n + recipe->grounds; j++) {
    const bool species = j < k->n;
    const pp_quad *from =
        (const pp_quad *)(segment->at + (species ? state + j * medium->grid.size
                                                 : ground + (j - k->n) * medium->grid.size));
    pp_quad *to = (pp_quad *)(rows + (species ? j : k->ground.nodes[j - k->n]) * width);
    const pp_quad least = pp_spread(species ? medium->floors[j] : -INFINITY);
#pragma GCC unroll 4
    for (size_t q = 0; q < quads; q++) to[q] = pp_quad_max(least, from[q]);
  }
  const pp_instruction *end = recipe->code.instructions + recipe->code.length;
  for (const pp_instruction *at = recipe->code.instructions; at < end; at++) {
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
                    (const pp_medium *medium, const pp_recipe *recipe, const double *state,
                     const double *ground, const pp_segment *segment),
                    (medium, recipe, state, ground, segment))

double *const *pp_react(pp_medium *medium, const pp_recipe *recipe, double t, const double *state,
                        const pp_segment *segment, bool writable) {
  static __typeof__(run_segment_portable) *const VARIANTS[] = PP_VARIANTS(run_segment);
  const pp_isa isa = medium->context->isa;
  const pp_terrain *terrain = &medium->terrain;
  const size_t width = medium->grid.width;
  pp_band *band = &medium->bands[segment->band];
  const bool mixes = terrain->mix.share && recipe->grounds;
  const double *share = mixes ? terrain->mix.share + segment->at : NULL;
  const double *correction = mixes ? terrain->mix.correction + segment->at : NULL;
  const bool sided = mixes && (pp_row_peak(isa, correction, segment->used) > 0 ||
                               pp_row_peak(isa, share, segment->used) > 0);
  set_time(medium, band, t);
  VARIANTS[isa](medium, recipe, state, terrain->ground, segment);
  for (size_t r = 0; r < recipe->roots.count; r++) {
    band->results[r] = band->rows + recipe->roots.nodes[r] * width;
    if (sided || writable)
      band->results[r] = memcpy(band->copies + r * width, band->results[r], width * sizeof(double));
  }
  if (sided) VARIANTS[isa](medium, recipe, state, terrain->mix.beyond, segment);
  for (size_t r = 0; sided && r < recipe->roots.count; r++) {
    const double *beyond = band->rows + recipe->roots.nodes[r] * width;
    double *own = band->results[r];
    const bool spreads = medium->diffusion[recipe->owners[r]] > 0;
    const bool corrects =
        medium->resolves_borders[recipe->owners[r]] && recipe != &medium->kinetics->jumps;
    for (size_t p = 0; p < segment->used; p++) {
      const double weight = fabs(share[p]) + (corrects ? correction[p] : 0);
      if (spreads && weight != 0) own[p] += weight * (beyond[p] - own[p]);
      if (!spreads && share[p] > 0) own[p] = pp_leaning(medium->lean, own[p], beyond[p]);
    }
  }
  return band->results;
}

/* A segment costs about as much as this many more points. */
enum { OVERHEAD = 24 };

double pp_medium_work(const pp_medium *medium, double operations) {
  const pp_grid *grid = &medium->grid;
  return ceil(pp_spatial_work(pp_grid_points(grid) * (1 + (double)OVERHEAD / (double)grid->width) *
                              operations));
}

double pp_medium_cost(const pp_medium *medium, const pp_recipe *recipe) {
  const bool sided = medium->terrain.mix.share && medium->grid.cells[1];
  const double of_time =
      40 * (double)medium->kinetics->of_time.length / pp_grid_points(&medium->grid);
  return recipe->cost * (sided ? 2 : 1) + of_time;
}

typedef struct {
  pp_medium *medium;
  const pp_jump *jump;
  size_t first; /* of its right sides, among the roots */
  double t;
  double *state;
} firing;

static void fire(void *data, const pp_segment *segment) {
  const firing *f = data;
  const pp_kinetics *k = f->medium->kinetics;
  double *const *sides = pp_react(f->medium, &k->jumps, f->t, f->state, segment, false) + f->first;
  for (size_t a = 0; a < f->jump->assignment_count; a++) {
    const size_t i = f->jump->assignments[a].variable;
    double *row = f->state + i * f->medium->grid.size + segment->at;
    for (size_t p = 0; p < segment->used; p++)
      row[p] =
          fabs(sides[a][p]) < PP_FAINTEST || (k->mortal[i] && sides[a][p] < 0) ? 0 : sides[a][p];
  }
}

void pp_medium_jump(pp_medium *medium, uint64_t due, double t, double *state) {
  const pp_kinetics *k = medium->kinetics;
  const pp_formulas *formulas = pp_formulas_of(k->problem->model);
  firing f = {medium, formulas->jumps, 0, t, state};
  for (size_t j = 0; j < formulas->jump_count; j++) {
    if (due >> j & 1 && pp_medium_spend(medium, 20 + pp_medium_cost(medium, &k->jumps)))
      pp_each_segment(medium->context, &medium->grid, fire, &f);
    f.first += f.jump++->assignment_count;
  }
  pp_grid_fill_margins(&medium->grid, state, k->n);
}

void pp_medium_peaks(const pp_medium *medium, const double *state, double *peaks) {
  for (size_t i = 0; i < medium->kinetics->n; i++)
    peaks[i] = pp_row_peak(medium->context->isa, state + i * medium->grid.size, medium->grid.size);
}

pp_spatial_fault pp_medium_fault(pp_medium *medium, const pp_recipe *recipe, double t,
                                 const double *state) {
  const pp_kinetics *k = medium->kinetics;
  const pp_grid *grid = &medium->grid;
  double *values = pp_kinetics_values(medium->context, k);
  pp_spatial_fault fault = {0};
  for (size_t p = 0; values && !fault.why && p < grid->count[0] * grid->count[1] &&
                     pp_spend(medium->context, (int64_t)k->tape.count);
       p++) {
    const size_t at = pp_grid_at(grid, p % grid->count[0], p / grid->count[0]);
    for (size_t i = 0; i < k->n; i++)
      values[i] = pp_max(medium->floors[i], state[i * grid->size + at]);
    pp_grid_place(grid, p % grid->count[0], p / grid->count[0], fault.place);
    memcpy(values + k->x, fault.place, sizeof fault.place);
    values[k->time] = t;
    pp_tape_evaluate(&k->tape, k->tape.count, values);
    for (size_t r = 0; !fault.why && r < recipe->roots.count; r++)
      fault.why = pp_tape_fault(&k->tape, values, recipe->roots.nodes[r]);
  }
  pp_free(medium->context, values);
  return fault;
}
