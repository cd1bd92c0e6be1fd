#include "jump_schedule.h"

#include "generated.h"

#include <float.h>

/* The terms of an `every` statement. */
enum { PERIOD, FROM, UNTIL };

static const pp_formulas *formulas_of(const pp_schedule *schedule) {
  return pp_formulas_of(schedule->problem->model);
}

static double term_or(const pp_schedule *schedule, const pp_jump *jump, size_t term,
                      double otherwise) {
  return jump->terms[term] == NO_NODE ? otherwise : schedule->constants[jump->terms[term]];
}

double pp_time_slack(const pp_schedule *schedule, double t) {
  return 4 * DBL_EPSILON * pp_max(fabs(t), schedule->origin) + DBL_MIN;
}

pp_schedule pp_schedule_open(const pp_problem *problem, const double *constants) {
  pp_schedule schedule = {problem, constants, .origin = fabs(problem->t0)};
  const pp_formulas *formulas = formulas_of(&schedule);
  for (size_t k = 0; k < formulas->jump_count; k++)
    if (formulas->jumps[k].kind == PP_EVERY)
      schedule.origin = pp_max(-term_or(&schedule, &formulas->jumps[k], FROM, 0), schedule.origin);
  schedule.done = problem->t0 - pp_time_slack(&schedule, problem->t0);
  schedule.next = schedule.done;
  return schedule;
}

/* Times are from + k period, never a running sum. Without `from` they begin one period after t0. */
static double next_repeat(const pp_schedule *schedule, const pp_jump *jump) {
  const double period = schedule->constants[jump->terms[PERIOD]];
  const double from = term_or(schedule, jump, FROM, schedule->problem->t0);
  const double first_k = jump->terms[FROM] == NO_NODE ? 1 : 0;
  double k = pp_max(floor((schedule->done - from) / period), first_k);
  /* Rounding can leave k short by more than one. */
  for (int tries = 0; tries < 4 && from + k * period <= schedule->done; tries++) k++;
  const double t = from + k * period;
  const bool in_time = t - pp_time_slack(schedule, t) <= term_or(schedule, jump, UNTIL, INFINITY);
  return t > schedule->done && in_time ? t : INFINITY;
}

/* INFINITY if the jump has no more times, as a `when` jump never has. */
static double next_time_of(const pp_schedule *schedule, const pp_jump *jump) {
  if (jump->kind == PP_EVERY) return next_repeat(schedule, jump);
  double next = INFINITY;
  for (size_t k = 0; jump->kind == PP_AT && k < jump->term_count; k++) {
    const double t = schedule->constants[jump->terms[k]];
    if (t > schedule->done) next = pp_min(next, t);
  }
  return next;
}

double pp_next_jump_time(const pp_schedule *schedule) {
  const pp_formulas *formulas = formulas_of(schedule);
  double next = INFINITY;
  for (size_t k = 0; k < formulas->jump_count; k++)
    next = pp_min(next, next_time_of(schedule, &formulas->jumps[k]));
  return next;
}

void pp_schedule_plan(pp_schedule *schedule) {
  const double t1 = schedule->problem->t1;
  const double slack = pp_time_slack(schedule, t1);
  schedule->next = pp_next_jump_time(schedule);
  if (schedule->next > t1 + slack)
    schedule->next = INFINITY;
  else if (schedule->next >= t1 - slack)
    schedule->next = t1;
}

int64_t pp_schedule_cost(const pp_schedule *schedule) {
  const pp_formulas *formulas = formulas_of(schedule);
  int64_t work = 0;
  for (size_t k = 0; k < formulas->jump_count; k++)
    work += 1 + (int64_t)formulas->jumps[k].term_count / 8;
  return work;
}

double pp_count_repeats(const pp_schedule *schedule) {
  const pp_formulas *formulas = formulas_of(schedule);
  double count = 0;
  for (size_t k = 0; k < formulas->jump_count; k++) {
    const pp_jump *jump = &formulas->jumps[k];
    if (jump->kind != PP_EVERY) continue;
    const double last = pp_min(term_or(schedule, jump, UNTIL, INFINITY), schedule->problem->t1);
    count += pp_max(last - next_repeat(schedule, jump), 0) / term_or(schedule, jump, PERIOD, NAN);
  }
  return count;
}

pp_due_jumps pp_take_due_jumps(pp_schedule *schedule, double now, uint64_t risen) {
  const pp_formulas *formulas = formulas_of(schedule);
  pp_due_jumps due = {formulas->jumps, 0};
  size_t condition = 0;
  for (size_t k = 0; k < formulas->jump_count; k++) {
    const pp_jump *jump = &formulas->jumps[k];
    const bool is_due =
        jump->kind == PP_WHEN ? risen >> condition++ & 1 : next_time_of(schedule, jump) <= now;
    due.left |= (uint64_t)is_due << k;
  }
  schedule->done = pp_max(schedule->done, now);
  return due;
}

const pp_jump *pp_next_due_jump(pp_due_jumps *due) {
  if (!due->left) return NULL;
  const int first = __builtin_ctzll(due->left);
  due->left ^= (uint64_t)1 << first;
  return &due->jumps[first];
}

static const char *time_fault(const pp_schedule *schedule, const pp_jump *jump) {
  if (jump->kind == PP_WHEN) return NULL;
  for (size_t k = 0; k < jump->term_count; k++)
    if (!isfinite(term_or(schedule, jump, k, 0))) return "a jump whose time is not a finite number";
  if (jump->kind == PP_AT) return NULL;
  const double period = schedule->constants[jump->terms[PERIOD]];
  if (!(period > 0)) return "a jump whose period is not positive";
  if (!(period > 4 * pp_time_slack(schedule, schedule->problem->t1)))
    return "a jump whose period is too short to tell its times apart in a double";
  return NULL;
}

const char *pp_schedule_fault(const pp_schedule *schedule) {
  const pp_formulas *formulas = formulas_of(schedule);
  const char *fault = NULL;
  for (size_t k = 0; k < formulas->jump_count && !fault; k++)
    fault = time_fault(schedule, &formulas->jumps[k]);
  return fault;
}

bool pp_check_jumps(pp_context *context, const pp_problem *problem, pp_syntax_error *error) {
  const pp_formulas *formulas = problem->model->formulas;
  double *constants = pp_alloc(context, formulas->tape.count, sizeof *constants);
  if (!constants) return true;
  pp_tape_bind(&formulas->tape, formulas->tape.count, problem->parameters, constants);
  const pp_schedule schedule = pp_schedule_open(problem, constants);
  const char *fault = NULL;
  for (size_t k = 0; k < formulas->jump_count && !fault; k++) {
    const pp_jump *jump = &formulas->jumps[k];
    fault = problem->t1 < problem->t0 ? "a jump, which cannot be undone: make t1 greater than t0"
                                      : time_fault(&schedule, jump);
    *error = (pp_syntax_error){.line = jump->line, .column = jump->column};
    if (fault) memcpy(error->message, fault, strlen(fault) + 1);
  }
  pp_free(context, constants);
  return !fault;
}
