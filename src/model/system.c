/* Chooses the coordinates of a system, and evaluates its compiled rates. */
#include "compiled_rates.h"
#include "matrix.h"
#include "populations.h"
#include "underflow.h"

#include <float.h>

/* An operand is tested for underflow only if some population is below this, which saves time. A
 * product of eight such populations is still above PP_NEAR_UNDERFLOW. */
#define TINY_POPULATION 1e-30

_Static_assert((int)PP_MAX_SPECIES <= (int)PP_MAX_ORDER, "a Jacobian must fit the linear algebra");

/* Unlike a growing array, this keeps no old values. */
static bool make_room(pp_context *context, double **values, size_t *room, size_t count) {
  if (count <= *room) return true;
  pp_free(context, *values);
  *values = pp_alloc_zeroed(context, count, sizeof(double));
  *room = *values ? count : 0;
  return *values;
}

static bool classify(pp_context *context, pp_system *system, const pp_problem *problem) {
  for (size_t i = 0; i < system->n; i++) {
    system->population[i] = system->factored[i] = true;
    system->may_die_out[i] = system->provisional[i] = false;
  }
  if (!system->model->typed) return true;
  const pp_tape *tape = &system->model->formulas->tape;
  if (!make_room(context, &system->formula_values, &system->formula_room, tape->count))
    return false;
  pp_tape_bind(tape, tape->count, system->p, system->formula_values);
  return pp_find_system_populations(context, system, problem);
}

double pp_system_set_start(pp_system *system, size_t i, double x) {
  const pp_coordinate living = x > 0 ? PP_LOGARITHM : PP_EXTINCT;
  system->start[i] = x;
  if (system->provisional[i]) system->population[i] = x >= 0;
  system->coordinate[i] =
      system->logarithmic && system->factored[i] && system->population[i] ? living : PP_PLAIN;
  return system->coordinate[i] == PP_PLAIN ? x : 0;
}

static bool choose_coordinates(pp_context *context, pp_system *system, const pp_problem *problem,
                               unsigned form) {
  system->model = problem->model;
  system->p = problem->parameters;
  system->n = problem->model->species_count;
  system->logarithmic = form & PP_LOGARITHMIC;
  system->frozen = form & PP_FROZEN;
  if (!classify(context, system, problem)) return false;
  for (size_t i = 0; i < system->n; i++) pp_system_set_start(system, i, problem->start[i]);
  return true;
}

bool pp_system_adopt(pp_context *context, pp_system *system, pp_compiled_rates *compiled) {
  if (system->compiled != system->shared) pp_rates_free(context, system->compiled);
  system->compiled = compiled;
  system->recompilations++;
  if (!compiled || !make_room(context, &system->values, &system->value_room, compiled->count))
    return false;
  pp_tape_bind(&compiled->tape, compiled->count, system->p, system->values);
  return pp_spend(context, (int64_t)compiled->count / 16);
}

bool pp_system_recompile(pp_context *context, pp_system *system) {
  pp_compiled_rates *shared = system->shared;
  const bool fits = shared && memcmp(shared->coordinate, system->coordinate,
                                     system->n * sizeof *system->coordinate) == 0;
  return pp_system_adopt(context, system, fits ? shared : pp_rates_new(context, system, system->p));
}

bool pp_system_init(pp_context *context, pp_system *system, const pp_problem *problem,
                    unsigned form) {
  *system = (pp_system){0};
  return choose_coordinates(context, system, problem, form) && pp_system_recompile(context, system);
}

/* The first problem may start without one of the species, as at the end of a sweep's range. The
 * others seldom do, so the shared rates are compiled with all species present. */
static pp_compiled_rates *compile_family(pp_context *context, const pp_system *first,
                                         const double *fixed) {
  pp_system usual = *first;
  for (size_t i = 0; first->frozen && i < first->n; i++)
    if (usual.coordinate[i] == PP_EXTINCT) usual.coordinate[i] = PP_LOGARITHM;
  return pp_rates_new(context, &usual, fixed);
}

bool pp_system_bind(pp_context *context, pp_system *system, pp_family *family,
                    const pp_problem *problem) {
  if (!choose_coordinates(context, system, problem, family->form)) return false;
  if (!family->compiled) family->compiled = compile_family(context, system, family->fixed);
  system->shared = family->compiled;
  const bool bound = family->compiled && pp_system_recompile(context, system);
  system->recompilations = 0;
  return bound;
}

void pp_system_free(pp_context *context, pp_system *system) {
  if (system->compiled != system->shared) pp_rates_free(context, system->compiled);
  pp_free(context, system->values);
  pp_free(context, system->formula_values);
  *system = (pp_system){0};
}

void pp_family_free(pp_context *context, pp_family *family) {
  pp_rates_free(context, family->compiled);
  family->compiled = NULL;
}

double pp_system_value(const pp_system *system, size_t i, double z) {
  return system->coordinate[i] == PP_LOGARITHM ? pp_scaled_exp(system->start[i], z) : z;
}

double pp_system_coordinate(const pp_system *system, size_t i, double x) {
  if (system->coordinate[i] != PP_LOGARITHM) return x;
  if (x <= 0) return -INFINITY;
  const double ratio = x / system->start[i];
  return isnormal(ratio) ? log(ratio) : log(x) - log(system->start[i]);
}

PP_INLINE void set_inputs(const pp_system *system, double t, const double *z, double *values) {
  for (size_t i = 0; i < system->n; i++) values[i] = pp_system_value(system, i, z[i]);
  values[system->n] = t;
  /* A population that has underflowed must still satisfy a switch such as x > 0. */
  for (size_t i = 0; system->compiled->switch_count && i < system->n; i++)
    if (system->coordinate[i] == PP_LOGARITHM) values[i] = pp_max(DBL_TRUE_MIN, values[i]);
}

PP_INLINE void evaluate(const pp_system *system, double *out) {
  const pp_compiled_rates *compiled = system->compiled;
  pp_program_run(system->frozen ? &compiled->smooth : &compiled->live, system->values);
  for (size_t i = 0; i < system->n; i++) out[i] = system->values[compiled->outputs[i]];
}

void pp_system_switch(const pp_system *system, double t, const double *z) {
  if (!system->compiled->switch_count && !system->compiled->condition_count) return;
  set_inputs(system, t, z, system->values);
  pp_program_run(&system->compiled->live, system->values);
}

static bool has_tiny_population(const pp_system *system, const double *values) {
  for (size_t i = 0; i < system->n; i++)
    if (system->coordinate[i] == PP_LOGARITHM && values[i] < TINY_POPULATION) return true;
  return false;
}

static bool is_underflowing(const pp_system *system) {
  const pp_compiled_rates *compiled = system->compiled;
  if (!compiled->underflow_prone || !has_tiny_population(system, system->values)) return false;
  for (size_t k = 0; k < compiled->smooth.length; k++) {
    const pp_node *node = &compiled->tape.nodes[compiled->smooth.instructions[k].result];
    const pp_ref operand = pp_underflow_prone_operand(&compiled->tape, node);
    if (operand != NO_NODE && fabs(system->values[operand]) < PP_NEAR_UNDERFLOW) return true;
  }
  return false;
}

static void run_extended(const pp_system *system, const pp_program *program, const double *z,
                         double *values) {
  pp_extended *extended = system->compiled->extended;
  for (size_t i = 0; i <= system->n; i++)
    extended[i] = i < system->n && system->coordinate[i] == PP_LOGARITHM
                      ? pp_extended_exp(system->start[i], z[i])
                      : pp_extended_exp(values[i], 0);
  pp_program_run_extended(program, system->n + 1, extended, values);
}

PP_INLINE void evaluate_at(const pp_system *system, double t, const double *z, double *out) {
  const pp_compiled_rates *compiled = system->compiled;
  set_inputs(system, t, z, system->values);
  evaluate(system, out);
  if (!compiled->extended || !is_underflowing(system)) return;
  run_extended(system, &compiled->smooth, z, system->values);
  for (size_t i = 0; i < system->n; i++) out[i] = system->values[compiled->outputs[i]];
}

bool pp_system_underflows(const pp_system *system, double t, const double *z) {
  if (!system->compiled->underflow_prone) return false;
  pp_vector out;
  set_inputs(system, t, z, system->values);
  if (!has_tiny_population(system, system->values)) return false;
  evaluate_at(system, t, z, out);
  return is_underflowing(system);
}

void pp_system_derivative(const pp_system *system, double t, const double *z, double *out) {
  if (system->compiled->generated) {
    system->compiled->generated->rates(system->p, z, out);
    return;
  }
  evaluate_at(system, t, z, out);
}

void pp_system_rates(const pp_system *system, double t, const double *x, double *out) {
  for (size_t i = 0; i < system->n; i++) system->values[i] = x[i];
  system->values[system->n] = t;
  evaluate(system, out);
}

bool pp_system_prepare_jacobian(const pp_system *system) {
  return pp_rates_add_jacobian(system->compiled);
}

void pp_system_jacobian(const pp_system *system, double t, const double *z, double *out) {
  const pp_compiled_rates *compiled = system->compiled;
  double *values = compiled->jacobian_values;
  if (compiled == system->shared) memcpy(values, system->values, compiled->count * sizeof *values);
  set_inputs(system, t, z, values);
  if (compiled->extended && has_tiny_population(system, values))
    run_extended(system, &compiled->jacobian_program, z, values);
  else
    pp_program_run(&compiled->jacobian_program, values);
  for (size_t k = 0; k < system->n * system->n; k++) out[k] = values[compiled->jacobian[k]];
  for (size_t k = 0; k < compiled->count; k++)
    for (size_t s = 0; s < PP_STAGES; s++)
      compiled->stage_values[k * PP_STAGES + s] = system->values[k];
}

PP_INLINE void stages(const pp_system *system, size_t used, const double *t, pp_stages *z,
                      pp_stages *out) {
  const pp_compiled_rates *compiled = system->compiled;
  const size_t quads = PP_STAGES / PP_QUAD;
  pp_quad *rows = (pp_quad *)compiled->stage_values;
  for (size_t k = 0; k < system->n * quads; k++) {
    rows[k] = ((const pp_quad *)z)[k];
    if (system->coordinate[k / quads] == PP_LOGARITHM)
      rows[k] = pp_quad_scaled_exp(pp_spread(system->start[k / quads]), rows[k]);
  }
  memcpy(rows + system->n * quads, t, sizeof(pp_stages));
  pp_run_quads(system->frozen ? &compiled->smooth : &compiled->live, quads, used, rows);
  for (size_t i = 0; i < system->n; i++)
    memcpy(out[i], rows + compiled->outputs[i] * quads, sizeof(pp_stages));
}
PP_COMPILE_VARIANTS(stages,
                    (const pp_system *system, size_t used, const double *t, pp_stages *z,
                     pp_stages *out),
                    (system, used, t, z, out))

void pp_system_stages(const pp_system *system, pp_isa isa, size_t used, const double *t,
                      pp_stages *z, pp_stages *out) {
  static __typeof__(stages_portable) *const VARIANTS[] = PP_VARIANTS(stages);
  VARIANTS[isa](system, used, t, z, out);
  const double *x = system->compiled->stage_values;
  bool underflowing = false;
  for (size_t i = 0; system->compiled->extended && i < system->n; i++)
    underflowing |= system->coordinate[i] == PP_LOGARITHM &&
                    pp_min(x[i * PP_STAGES], x[i * PP_STAGES + used - 1]) < TINY_POPULATION;
  for (size_t s = 0; underflowing && s < used; s++) {
    pp_vector point;
    pp_vector rates;
    for (size_t i = 0; i < system->n; i++) point[i] = z[i][s];
    evaluate_at(system, t[s], point, rates);
    for (size_t i = 0; i < system->n; i++) out[i][s] = rates[i];
  }
}

const char *pp_system_fault(const pp_system *system, double t, const double *z) {
  pp_vector out;
  evaluate_at(system, t, z, out);
  const char *fault = NULL;
  for (size_t i = 0; i < system->n && !fault; i++)
    fault = pp_tape_fault(&system->compiled->tape, system->values, system->compiled->outputs[i]);
  return fault;
}
