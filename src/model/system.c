#include "program.h"
#include "vector.h"

#include <math.h>

/* A typed variable is a population if it starts positive and its rate is x times something that
 * stays finite as x goes to 0. */
static void find_populations(pp_system *system, double t0) {
  const pp_tape *tape = system->model->tape;
  double x[PP_MAX_SPECIES];
  double growth[PP_MAX_SPECIES];
  for (size_t i = 0; i < system->n; i++) {
    x[i] = system->start[i];
    system->population[i] = x[i] > 0 && tape->growth[i] != NO_NODE;
  }
  pp_program_select(system->program, system->population);
  for (size_t i = 0; i < system->n; i++) {
    if (!system->population[i]) continue;
    x[i] = 0;
    pp_program_rates(system, t0, x, growth);
    system->population[i] = isfinite(growth[i]);
    x[i] = system->start[i];
  }
  pp_program_select(system->program, system->logarithmic ? system->population : NULL);
}

bool pp_system_init(pp_context *context, pp_system *system, const pp_problem *problem,
                    bool logarithmic) {
  const pp_model *model = problem->model;
  system->model = model;
  system->p = problem->parameters;
  system->n = model->species_count;
  system->logarithmic = logarithmic;
  system->rates = logarithmic ? model->growth : model->rates;
  system->program = NULL;
  for (size_t i = 0; i < system->n; i++) {
    system->start[i] = problem->start[i];
    system->population[i] = true;
  }
  if (model->tape) {
    system->program = pp_program_new(context, model->tape, system->p);
    if (!system->program) return false;
    find_populations(system, problem->t0);
  }
  for (size_t i = 0; i < system->n; i++) {
    const pp_coordinate living = system->start[i] > 0 ? PP_LOGARITHM : PP_EXTINCT;
    system->coordinate[i] = logarithmic && system->population[i] ? living : PP_PLAIN;
  }
  return true;
}

void pp_system_free(pp_context *context, pp_system *system) {
  pp_free(context, system->program);
  system->program = NULL;
}

double pp_system_value(const pp_system *system, size_t i, double z) {
  if (system->coordinate[i] != PP_LOGARITHM) return z;
  if (fabs(z) < PP_EXP_RANGE) return system->start[i] * exp(z);
  /* The value can be in range when e^z is not. */
  const double quarter = exp(z / 4);
  return system->start[i] * quarter * quarter * quarter * quarter;
}

double pp_system_coordinate(const pp_system *system, size_t i, double x) {
  if (system->coordinate[i] != PP_LOGARITHM) return x;
  if (x <= 0) return -INFINITY;
  const double ratio = x / system->start[i];
  return isnormal(ratio) ? log(ratio) : log(x) - log(system->start[i]);
}

/* The values at z: z itself, or `room` filled in. */
static const double *values_at(const pp_system *system, const double *z, double *room) {
  if (!system->logarithmic) return z;
  room[0] = pp_system_value(system, 0, z[0]);
  for (size_t i = 1; i < system->n; i++) room[i] = pp_system_value(system, i, z[i]);
  return room;
}

void pp_system_derivative(const pp_system *system, double t, const double *z, double *out) {
  double room[PP_MAX_SPECIES];
  system->rates(system, t, values_at(system, z, room), out);
  for (size_t i = 0; i < system->n; i++)
    if (system->coordinate[i] == PP_EXTINCT) out[i] = 0;
}

/* Turns the Jacobian of g into that of x g. */
static void apply_product_rule(const pp_system *system, double t, const double *x, double *out) {
  const size_t n = system->n;
  double growth[PP_MAX_SPECIES];
  system->model->growth(system, t, x, growth);
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < n; j++) out[i * n + j] = x[i] == 0 ? 0 : x[i] * out[i * n + j];
    out[i * n + i] += growth[i];
  }
}

void pp_system_jacobian(const pp_system *system, double t, const double *z, double *out) {
  const size_t n = system->n;
  double room[PP_MAX_SPECIES];
  const double *x = values_at(system, z, room);
  system->model->jacobian(system, t, x, out);
  if (!system->logarithmic && !system->program) apply_product_rule(system, t, x, out);
  for (size_t j = 0; j < n; j++) {
    if (system->coordinate[j] == PP_PLAIN) continue;
    /* dx/dz is x. */
    for (size_t i = 0; i < n; i++) out[i * n + j] = x[j] == 0 ? 0 : x[j] * out[i * n + j];
    if (system->coordinate[j] == PP_EXTINCT) memset(out + j * n, 0, n * sizeof *out);
  }
}

const char *pp_system_fault(const pp_system *system, double t, const double *z) {
  double out[PP_MAX_SPECIES];
  pp_system_derivative(system, t, z, out);
  bool finite = true;
  bool huge = false;
  for (size_t i = 0; i < system->n; i++) {
    finite = finite && isfinite(out[i]);
    huge = huge || !(fabs(pp_system_value(system, i, z[i])) < 1e50);
  }
  if (finite) return NULL;
  if (system->program) return pp_program_fault(system->program);
  return huge ? NULL : system->model->domain;
}
