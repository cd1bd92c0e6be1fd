#include "jumps.h"

/* Conditions that fire this often, each within this share of the run of the last, never let up. */
enum { MOST_HASTY = 2 * PP_MAX_JUMPS };
#define HASTE 1e-10

double pp_time_slack(const pp_schedule *schedule, double t) {
  return 4 * DBL_EPSILON * pp_max(fabs(t), schedule->origin) + DBL_MIN;
}

pp_schedule pp_schedule_open(const pp_problem *problem, const double *values) {
  const pp_formulas *formulas = problem->model->formulas;
  pp_schedule schedule = {problem, fabs(problem->t0), .last_firing = -INFINITY};
  for (const pp_jump *jump = formulas->jumps; jump < formulas->jumps + formulas->jump_count; jump++)
    if (jump->kind == PP_EVERY && jump->terms[1] != NO_NODE)
      schedule.origin = pp_max(-values[jump->terms[1]], schedule.origin);
  schedule.next = schedule.done = problem->t0 - pp_time_slack(&schedule, problem->t0);
  return schedule;
}

/* Times are from + k period, never a running sum. */
static double next_repeat(const pp_jump *jump, const double *values, const pp_schedule *schedule,
                          double after) {
  const double period = values[jump->terms[0]];
  const bool has_from = jump->terms[1] != NO_NODE;
  const double from = has_from ? values[jump->terms[1]] : schedule->problem->t0;
  const double until = jump->terms[2] == NO_NODE ? INFINITY : values[jump->terms[2]];
  double k = pp_max(floor((after - from) / period), !has_from);
  for (int tries = 0; tries < 4 && from + k * period <= after; tries++) k++;
  const double t = from + k * period;
  return t > after && t - pp_time_slack(schedule, t) <= until ? t : INFINITY;
}

double pp_next_jump_time(const pp_jump *jump, const double *values, const pp_schedule *schedule,
                         double after) {
  if (jump->kind == PP_EVERY) return next_repeat(jump, values, schedule, after);
  double next = INFINITY;
  for (size_t k = 0; jump->kind == PP_AT && k < jump->term_count; k++)
    if (values[jump->terms[k]] > after) next = pp_min(next, values[jump->terms[k]]);
  return next;
}

static const char *time_fault(const pp_jump *jump, const double *values,
                              const pp_schedule *schedule) {
  if (jump->kind == PP_WHEN) return NULL;
  for (size_t k = 0; k < jump->term_count; k++)
    if (jump->terms[k] != NO_NODE && !isfinite(values[jump->terms[k]]))
      return "a jump whose time is not a finite number";
  if (jump->kind == PP_AT) return NULL;
  if (!(values[jump->terms[0]] > 0)) return "a jump whose period is not positive";
  return values[jump->terms[0]] > 4 * pp_time_slack(schedule, schedule->problem->t1)
             ? NULL
             : "a jump whose period is too short to tell its times apart in a double";
}

bool pp_check_jumps(pp_context *context, const pp_problem *problem, pp_syntax_error *error) {
  const pp_formulas *formulas = problem->model->formulas;
  double *values = pp_alloc(context, formulas->tape.count, sizeof *values);
  if (!values) return true;
  pp_tape_bind(&formulas->tape, formulas->tape.count, problem->parameters, values);
  const pp_schedule schedule = pp_schedule_open(problem, values);
  const char *fault = NULL;
  for (size_t k = 0; k < formulas->jump_count && !fault; k++) {
    const pp_jump *jump = &formulas->jumps[k];
    fault = problem->t1 < problem->t0 ? "a jump, which cannot be undone: make t1 greater than t0"
                                      : time_fault(jump, values, &schedule);
    *error = (pp_syntax_error){.line = jump->line, .column = jump->column};
    if (fault) memcpy(error->message, fault, strlen(fault) + 1);
  }
  pp_free(context, values);
  return !fault;
}

uint64_t pp_conditions_at(const pp_system *system, double t, const double *z) {
  pp_system_switch(system, t, z);
  uint64_t truths = 0;
  for (size_t k = 0; k < system->plan->condition_count; k++)
    truths |= (uint64_t)(fabs(system->values[system->plan->watched[k]]) > 0) << k;
  return truths;
}

const char *pp_schedule_start(pp_schedule *schedule, const pp_problem *problem,
                              const pp_stepper *stepper) {
  const pp_system *system = &stepper->system;
  const pp_formulas *formulas = system->model->formulas;
  *schedule = pp_schedule_open(problem, system->formula_values);
  schedule->held = pp_conditions_at(system, stepper->t, stepper->z);
  const char *fault = NULL;
  for (size_t k = 0; k < formulas->jump_count && !fault; k++)
    fault = time_fault(&formulas->jumps[k], system->formula_values, schedule);
  return fault;
}

double pp_count_repeats(const pp_schedule *schedule, const pp_system *system) {
  const pp_formulas *formulas = system->model->formulas;
  const double *values = system->formula_values;
  double count = 0;
  for (const pp_jump *jump = formulas->jumps; jump < formulas->jumps + formulas->jump_count;
       jump++) {
    if (jump->kind != PP_EVERY) continue;
    const double first = next_repeat(jump, values, schedule, schedule->done);
    const double until = jump->terms[2] == NO_NODE ? INFINITY : values[jump->terms[2]];
    count += pp_max(pp_min(until, schedule->problem->t1) - first, 0) / values[jump->terms[0]];
  }
  return count;
}

typedef struct {
  pp_context *context;
  pp_stepper *stepper;
  const pp_observer *observer;
  uint32_t *changed;
  const char **fault;
} firing;

static void read_state(const pp_stepper *stepper, double *state) {
  for (size_t i = 0; i < stepper->n; i++)
    state[i] = pp_system_value(&stepper->system, i, stepper->z[i]);
}

/* Returns whether the species changed. One that is too small for a double keeps its logarithm. */
static bool assign(pp_stepper *stepper, const pp_assignment *assignment, const double *values) {
  pp_system *system = &stepper->system;
  const size_t i = assignment->variable;
  const double x = values[assignment->value];
  const double factor = assignment->factor == NO_NODE ? NAN : values[assignment->factor];
  if (system->coordinate[i] == PP_LOGARITHM && x < PP_FAINT && factor > 0 && factor <= DBL_MAX) {
    stepper->z[i] += log(factor);
    return factor != 1;
  }
  if (x == values[i] && system->coordinate[i] != PP_LOGARITHM) return false;
  const bool declared = system->model->declared >> i & 1;
  const bool dies =
      system->population[i] && !system->provisional[i] && (x < 0 || (x == 0 && declared));
  stepper->z[i] = pp_system_place(system, i, dies ? 0 : x);
  stepper->carry[i] = 0;
  if (dies) system->coordinate[i] = PP_EXTINCT;
  return system->start[i] != values[i];
}

static pp_ending report(const firing *f, uint32_t changed) {
  const pp_stepper *stepper = f->stepper;
  const pp_observer *observer = f->observer;
  pp_vector state;
  read_state(stepper, state);
  for (size_t i = 0; observer->event && i < stepper->n; i++) {
    if (!(changed >> i & 1)) continue;
    if (!observer->event(observer->data, &(pp_event){PP_JUMP, i, stepper->t, state}))
      return PP_STOPPED;
    if (stepper->system.coordinate[i] == PP_EXTINCT &&
        !observer->event(observer->data, &(pp_event){PP_EXTINCTION, i, stepper->t, state}))
      return PP_STOPPED;
  }
  return PP_OK;
}

static pp_ending fire(const firing *f, const pp_jump *jump) {
  pp_stepper *stepper = f->stepper;
  pp_system *system = &stepper->system;
  const pp_tape *tape = &system->model->formulas->tape;
  double *values = system->formula_values;
  read_state(stepper, values);
  values[stepper->n] = stepper->t;
  pp_tape_evaluate(tape, tape->count, values);
  stepper->extra_work += 4 + (int64_t)tape->count / 16;
  for (size_t k = 0; k < jump->assignment_count; k++) {
    if (isfinite(values[jump->assignments[k].value])) continue;
    *f->fault = pp_tape_fault(tape, values, jump->assignments[k].value);
    return *f->fault ? PP_UNDEFINED : PP_DIVERGED;
  }
  uint32_t changed = 0;
  for (size_t k = 0; k < jump->assignment_count; k++) {
    changed |= (uint32_t)assign(stepper, &jump->assignments[k], values)
               << jump->assignments[k].variable;
    *f->changed |= 1U << jump->assignments[k].variable;
  }
  const bool reshapes =
      system->plan->push_count ||
      memcmp(system->coordinate, system->plan->coordinate, stepper->n * sizeof(pp_coordinate)) != 0;
  return reshapes && !pp_system_reshape(f->context, system) ? PP_HALTED : report(f, changed);
}

/* The conditions that have become true since they were last seen. */
static uint64_t find_risen(pp_schedule *schedule, const pp_stepper *stepper) {
  const uint64_t before = schedule->held;
  schedule->held = pp_conditions_at(&stepper->system, stepper->t, stepper->z);
  if (schedule->bouncing) schedule->held |= before;
  schedule->bouncing = false;
  return schedule->held & ~before;
}

static bool is_hasty(pp_schedule *schedule, const pp_stepper *stepper) {
  const double gap = stepper->t - schedule->last_firing;
  const bool soon = gap < HASTE * stepper->span + 64 * pp_smallest_step(stepper->t);
  /* A cascade at one time can be long; a run of bounces cannot be followed far. */
  schedule->hasty = !soon ? 0 : schedule->hasty + (gap > 0 ? MOST_HASTY / 4 : 1);
  schedule->last_firing = stepper->t;
  return schedule->hasty > MOST_HASTY;
}

size_t pp_schedule_plan(pp_schedule *schedule, const double *values) {
  const pp_problem *problem = schedule->problem;
  const pp_formulas *formulas = problem->model->formulas;
  const double slack = pp_time_slack(schedule, problem->t1);
  double next = INFINITY;
  size_t work = 0;
  for (size_t k = 0; k < formulas->jump_count; k++) {
    const pp_jump *jump = &formulas->jumps[k];
    next = pp_min(next, pp_next_jump_time(jump, values, schedule, schedule->done));
    work += 1 + jump->term_count / 8;
  }
  schedule->next = next > problem->t1 + slack   ? INFINITY
                   : next < problem->t1 - slack ? next
                                                : problem->t1;
  return work;
}

/* In the order of the text; then again for the conditions that those jumps made true. */
pp_ending pp_schedule_fire(pp_context *context, pp_schedule *schedule, pp_stepper *stepper,
                           const pp_observer *observer, uint32_t *changed, const char **fault) {
  const pp_problem *problem = schedule->problem;
  const pp_formulas *formulas = problem->model->formulas;
  const firing f = {context, stepper, observer, changed, fault};
  const double now = stepper->t + pp_time_slack(schedule, stepper->t);
  uint64_t risen = find_risen(schedule, stepper);
  if (!risen && schedule->next > now) return PP_OK;
  do {
    if (risen && is_hasty(schedule, stepper)) return PP_CHATTERING;
    for (const pp_jump *jump = formulas->jumps; jump < formulas->jumps + formulas->jump_count;
         jump++) {
      const bool due = jump->kind == PP_WHEN
                           ? risen & 1
                           : pp_next_jump_time(jump, stepper->system.formula_values, schedule,
                                               schedule->done) <= now;
      risen >>= jump->kind == PP_WHEN;
      const pp_ending ending = due ? fire(&f, jump) : PP_OK;
      if (ending != PP_OK) return ending;
    }
    schedule->done = pp_max(schedule->done, now);
  } while ((risen = find_risen(schedule, stepper)));
  stepper->extra_work += (int64_t)pp_schedule_plan(schedule, stepper->system.formula_values);
  return PP_OK;
}
