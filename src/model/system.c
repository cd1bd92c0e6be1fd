#include "compiled_rates.h"
#include "populations.h"

#include <float.h>

/* No operand is taken for faint unless some population is below this. */
#define SMALL 1e-30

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
    system->mortal[i] = system->provisional[i] = false;
  }
  if (!system->model->typed) return true;
  const pp_tape *tape = &system->model->formulas->tape;
  if (!make_room(context, &system->formula_values, &system->formula_room, tape->count))
    return false;
  pp_tape_bind(tape, tape->count, system->p, system->formula_values);
  return pp_find_populations(context, system, problem);
}

double pp_system_place(pp_system *system, size_t i, double x) {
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
  for (size_t i = 0; i < system->n; i++) pp_system_place(system, i, problem->start[i]);
  return true;
}

bool pp_system_adopt(pp_context *context, pp_system *system, pp_plan *plan) {
  if (system->plan != system->shared) pp_plan_free(context, system->plan);
  system->plan = plan;
  system->plans++;
  if (!plan || !make_room(context, &system->values, &system->value_room, plan->count)) return false;
  pp_tape_bind(&plan->tape, plan->count, system->p, system->values);
  return pp_spend(context, (int64_t)plan->count / 16);
}

bool pp_system_reshape(pp_context *context, pp_system *system) {
  pp_plan *shared = system->shared;
  const bool fits = shared && memcmp(shared->coordinate, system->coordinate,
                                     system->n * sizeof *system->coordinate) == 0;
  return pp_system_adopt(context, system, fits ? shared : pp_plan_new(context, system, system->p));
}

bool pp_system_init(pp_context *context, pp_system *system, const pp_problem *problem,
                    unsigned form) {
  *system = (pp_system){0};
  return choose_coordinates(context, system, problem, form) && pp_system_reshape(context, system);
}

/* A first problem that lacks a species is seldom like the rest. */
static pp_plan *plan_family(pp_context *context, const pp_system *first, const double *fixed) {
  pp_system usual = *first;
  for (size_t i = 0; first->frozen && i < first->n; i++)
    if (usual.coordinate[i] == PP_EXTINCT) usual.coordinate[i] = PP_LOGARITHM;
  return pp_plan_new(context, &usual, fixed);
}

bool pp_system_bind(pp_context *context, pp_system *system, pp_family *family,
                    const pp_problem *problem) {
  if (!choose_coordinates(context, system, problem, family->form)) return false;
  if (!family->plan) family->plan = plan_family(context, system, family->fixed);
  system->shared = family->plan;
  return family->plan && pp_system_reshape(context, system);
}

void pp_system_free(pp_context *context, pp_system *system) {
  if (system->plan != system->shared) pp_plan_free(context, system->plan);
  pp_free(context, system->values);
  pp_free(context, system->formula_values);
  *system = (pp_system){0};
}

void pp_family_free(pp_context *context, pp_family *family) {
  pp_plan_free(context, family->plan);
  family->plan = NULL;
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
  /* However small it is, x > 0 holds. */
  for (size_t i = 0; system->plan->switch_count && i < system->n; i++)
    if (system->coordinate[i] == PP_LOGARITHM) values[i] = pp_max(DBL_TRUE_MIN, values[i]);
}

PP_INLINE void evaluate(const pp_system *system, double *out) {
  const pp_plan *plan = system->plan;
  pp_code_run(system->frozen ? &plan->smooth : &plan->live, system->values);
  for (size_t i = 0; i < system->n; i++) out[i] = system->values[plan->outputs[i]];
}

void pp_system_switch(const pp_system *system, double t, const double *z) {
  if (!system->plan->switch_count && !system->plan->condition_count) return;
  set_inputs(system, t, z, system->values);
  pp_code_run(&system->plan->live, system->values);
}

static bool has_faint_population(const pp_system *system, const double *values) {
  for (size_t i = 0; i < system->n; i++)
    if (system->coordinate[i] == PP_LOGARITHM && values[i] < SMALL) return true;
  return false;
}

static bool is_faint(const pp_system *system) {
  const pp_plan *plan = system->plan;
  if (!plan->delicate || !has_faint_population(system, system->values)) return false;
  for (size_t k = 0; k < plan->smooth.length; k++) {
    const pp_node *node = &plan->tape.nodes[plan->smooth.instructions[k].result];
    const pp_ref operand = pp_delicate_operand(&plan->tape, node);
    if (operand != NO_NODE && fabs(system->values[operand]) < PP_FAINT) return true;
  }
  return false;
}

static void run_wide(const pp_system *system, const pp_code *code, const double *z,
                     double *values) {
  pp_wide *wide = system->plan->wide;
  for (size_t i = 0; i <= system->n; i++)
    wide[i] = i < system->n && system->coordinate[i] == PP_LOGARITHM
                  ? pp_wide_exp(system->start[i], z[i])
                  : pp_wide_exp(values[i], 0);
  pp_code_run_wide(code, system->n + 1, wide, values);
}

PP_INLINE void evaluate_at(const pp_system *system, double t, const double *z, double *out) {
  const pp_plan *plan = system->plan;
  set_inputs(system, t, z, system->values);
  evaluate(system, out);
  if (!plan->wide || !is_faint(system)) return;
  run_wide(system, &plan->smooth, z, system->values);
  for (size_t i = 0; i < system->n; i++) out[i] = system->values[plan->outputs[i]];
}

bool pp_system_is_faint(const pp_system *system, double t, const double *z) {
  if (!system->plan->delicate) return false;
  pp_vector out;
  set_inputs(system, t, z, system->values);
  if (!has_faint_population(system, system->values)) return false;
  evaluate_at(system, t, z, out);
  return is_faint(system);
}

void pp_system_derivative(const pp_system *system, double t, const double *z, double *out) {
  if (system->plan->compiled) {
    system->plan->compiled->rates(system->p, z, out);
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
  return pp_plan_add_jacobian(system->plan);
}

void pp_system_jacobian(const pp_system *system, double t, const double *z, double *out) {
  const pp_plan *plan = system->plan;
  double *values = plan->jacobian_values;
  if (plan == system->shared) memcpy(values, system->values, plan->count * sizeof *values);
  set_inputs(system, t, z, values);
  if (plan->wide && has_faint_population(system, values))
    run_wide(system, &plan->jacobian_code, z, values);
  else
    pp_code_run(&plan->jacobian_code, values);
  for (size_t k = 0; k < system->n * system->n; k++) out[k] = values[plan->jacobian[k]];
  for (size_t k = 0; k < plan->count; k++)
    for (size_t s = 0; s < PP_STAGES; s++)
      plan->stage_values[k * PP_STAGES + s] = system->values[k];
}

PP_INLINE void stages(const pp_system *system, size_t used, const double *t, pp_stages *z,
                      pp_stages *out) {
  const pp_plan *plan = system->plan;
  const size_t quads = PP_STAGES / PP_QUAD;
  pp_quad *rows = (pp_quad *)plan->stage_values;
  for (size_t k = 0; k < system->n * quads; k++) {
    rows[k] = ((const pp_quad *)z)[k];
    if (system->coordinate[k / quads] == PP_LOGARITHM)
      rows[k] = pp_quad_scaled_exp(pp_spread(system->start[k / quads]), rows[k]);
  }
  memcpy(rows + system->n * quads, t, sizeof(pp_stages));
  pp_run_quads(system->frozen ? &plan->smooth : &plan->live, quads, used, rows);
  for (size_t i = 0; i < system->n; i++)
    memcpy(out[i], rows + plan->outputs[i] * quads, sizeof(pp_stages));
}
PP_COMPILE_VARIANTS(stages,
                    (const pp_system *system, size_t used, const double *t, pp_stages *z,
                     pp_stages *out),
                    (system, used, t, z, out))

void pp_system_stages(const pp_system *system, pp_isa isa, size_t used, const double *t,
                      pp_stages *z, pp_stages *out) {
  static __typeof__(stages_portable) *const VARIANTS[] = PP_VARIANTS(stages);
  VARIANTS[isa](system, used, t, z, out);
  const double *x = system->plan->stage_values;
  bool faint = false;
  for (size_t i = 0; system->plan->wide && i < system->n; i++)
    faint |= system->coordinate[i] == PP_LOGARITHM &&
             pp_min(x[i * PP_STAGES], x[i * PP_STAGES + used - 1]) < SMALL;
  for (size_t s = 0; faint && s < used; s++) {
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
    fault = pp_tape_fault(&system->plan->tape, system->values, system->plan->outputs[i]);
  return fault;
}
