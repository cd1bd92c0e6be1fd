#include "plan.h"

static bool make_room(pp_context *context, pp_system *system, size_t count) {
  if (count <= system->value_room) return true;
  pp_free(context, system->values);
  system->values = pp_alloc_zeroed(context, count, sizeof(double));
  system->value_room = system->values ? count : 0;
  return system->values;
}

/* A typed variable is a population if it starts positive and its rate is x times something that
 * stays finite as x goes to 0. */
static bool find_populations(pp_context *context, pp_system *system, double t0) {
  const pp_formulas *formulas = system->model->formulas;
  const pp_tape *tape = &formulas->tape;
  if (!make_room(context, system, tape->count)) return false;
  double *values = system->values;
  pp_tape_bind(tape, tape->count, system->p, values);
  memcpy(values, system->start, system->n * sizeof *values);
  values[system->n] = t0;
  for (size_t i = 0; i < system->n; i++) {
    system->population[i] = system->start[i] > 0 && formulas->growth[i] != NO_NODE;
    if (!system->population[i]) continue;
    values[i] = 0;
    for (size_t k = system->n + 1; k <= formulas->growth[i]; k++) {
      const pp_node *node = &tape->nodes[k];
      if (node->inputs)
        values[k] = pp_operate(node->operation, values[node->a], values[node->b], values[node->c]);
    }
    system->population[i] = isfinite(values[formulas->growth[i]]);
    values[i] = system->start[i];
  }
  return pp_spend(context, (int64_t)(system->n * tape->count / 32));
}

static bool choose_coordinates(pp_context *context, pp_system *system, const pp_problem *problem,
                               unsigned form) {
  system->model = problem->model;
  system->p = problem->parameters;
  system->n = problem->model->species_count;
  system->logarithmic = form & PP_LOGARITHMIC;
  system->frozen = form & PP_FROZEN;
  for (size_t i = 0; i < system->n; i++) {
    system->start[i] = problem->start[i];
    system->population[i] = true;
  }
  if (system->model->typed && !find_populations(context, system, problem->t0)) return false;
  for (size_t i = 0; i < system->n; i++) {
    const pp_coordinate living = system->start[i] > 0 ? PP_LOGARITHM : PP_EXTINCT;
    system->coordinate[i] = system->logarithmic && system->population[i] ? living : PP_PLAIN;
  }
  return true;
}

bool pp_system_reshape(pp_context *context, pp_system *system) {
  pp_plan *shared = system->shared;
  if (system->plan != shared) pp_plan_free(context, system->plan);
  const bool fits = shared && memcmp(shared->coordinate, system->coordinate,
                                     system->n * sizeof *system->coordinate) == 0;
  pp_plan *plan = system->plan = fits ? shared : pp_plan_new(context, system, system->p);
  if (!plan || !make_room(context, system, plan->count)) return false;
  pp_tape_bind(&plan->tape, plan->count, system->p, system->values);
  return pp_spend(context, (int64_t)plan->count / 16);
}

bool pp_system_init(pp_context *context, pp_system *system, const pp_problem *problem,
                    unsigned form) {
  *system = (pp_system){0};
  return choose_coordinates(context, system, problem, form) && pp_system_reshape(context, system);
}

bool pp_system_bind(pp_context *context, pp_system *system, pp_family *family,
                    const pp_problem *problem) {
  if (!choose_coordinates(context, system, problem, family->form)) return false;
  if (!family->plan) family->plan = pp_plan_new(context, system, family->fixed);
  system->shared = family->plan;
  return family->plan && pp_system_reshape(context, system);
}

void pp_system_free(pp_context *context, pp_system *system) {
  if (system->plan != system->shared) pp_plan_free(context, system->plan);
  pp_free(context, system->values);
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

static void set_inputs(const pp_system *system, double t, const double *z, double *values) {
  for (size_t i = 0; i < system->n; i++) values[i] = pp_system_value(system, i, z[i]);
  values[system->n] = t;
}

static void evaluate(const pp_system *system, double *out) {
  const pp_plan *plan = system->plan;
  pp_code_run(system->frozen ? &plan->smooth : &plan->live, system->values);
  for (size_t i = 0; i < system->n; i++) out[i] = system->values[plan->outputs[i]];
}

void pp_system_switch(const pp_system *system, double t, const double *z) {
  if (!system->plan->switch_count) return;
  set_inputs(system, t, z, system->values);
  pp_code_run(&system->plan->live, system->values);
}

void pp_system_derivative(const pp_system *system, double t, const double *z, double *out) {
  if (system->plan->compiled) {
    system->plan->compiled->rates(system->p, z, out);
    return;
  }
  set_inputs(system, t, z, system->values);
  evaluate(system, out);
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
}

/* Follows a value that is not finite back to the operation that made it so. */
static const char *trace_fault(const pp_tape *tape, const double *values, pp_ref ref) {
  const char *fault = NULL;
  while (!isfinite(values[ref]) && pp_has_operands(tape->nodes[ref].operation)) {
    const pp_node *node = &tape->nodes[ref];
    const char *own = pp_operation_fault(node->operation, values[node->a], values[node->b]);
    if (own) fault = own;
    if (node->operation == OP_SELECT)
      ref = isnan(values[node->c]) ? node->c : values[node->c] != 0 ? node->a : node->b;
    else
      ref = isnan(values[node->b]) || isfinite(values[node->a]) ? node->b : node->a;
  }
  return fault;
}

const char *pp_system_fault(const pp_system *system, double t, const double *z) {
  pp_vector out;
  set_inputs(system, t, z, system->values);
  evaluate(system, out);
  const char *fault = NULL;
  for (size_t i = 0; i < system->n && !fault; i++)
    fault = trace_fault(&system->plan->tape, system->values, system->plan->outputs[i]);
  return fault;
}
