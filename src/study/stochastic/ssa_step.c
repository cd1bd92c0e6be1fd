#include "ssa_step.h"

#include "thinning.h"
#include "tau_leap.h"

enum {
  REVIEW = 512,                  /* events between two tries at a leap */
  MOST_ROUNDS = 2 * PP_MAX_JUMPS /* of jumps that set each other off */
};

/* A rate of events that counts as infinite. It leaves a leap room to compute. */
#define INSTANT 1e290

/* Up or down at random, so that the mean is kept: a fifth off two animals is not always nothing. */
static double whole_animals(pp_walker *walker, double count) {
  if (count <= 0) return 0;
  if (fabs(count - round(count)) <= 8 * DBL_EPSILON * count) return round(count);
  return floor(count + pp_walker_draw(walker).first);
}

static bool jump(pp_walker *walker, size_t index) {
  const pp_process *process = walker->process;
  const pp_formulas *formulas = process->problem->model->formulas;
  const pp_jump *statement = &formulas->jumps[index];
  const double size = process->request->size;
  double *values = walker->jump_values;
  for (size_t i = 0; i < process->n; i++) values[i] = walker->run->counts[i] / size;
  values[process->n] = process->problem->t0 + walker->run->t;
  pp_tape_evaluate(&formulas->tape, formulas->tape.count, values);
  walker->context->work += (int64_t)formulas->tape.count;
  for (size_t k = 0; k < statement->assignment_count; k++) {
    const pp_ref value = statement->assignments[k].value;
    const char *why = pp_tape_fault(&formulas->tape, values, value);
    if (why || isnan(values[value])) return pp_walker_fail(walker, PP_UNDEFINED_JUMP, index, why);
  }
  for (size_t k = 0; k < statement->assignment_count; k++) {
    const pp_assignment *assignment = &statement->assignments[k];
    walker->run->counts[assignment->variable] =
        whole_animals(walker, values[assignment->value] * size);
  }
  return true;
}

/* Evaluates the tape, and returns the conditions that have become true. */
static uint64_t find_risen(pp_walker *walker) {
  const pp_process *process = walker->process;
  pp_history *run = walker->run;
  const uint64_t before = run->held;
  pp_walker_evaluate(walker, run->counts, run->t);
  run->held = 0;
  for (size_t k = 0; k < process->condition_count; k++)
    run->held |= (uint64_t)(fabs(walker->values[process->conditions[k]]) > 0) << k;
  return run->held & ~before;
}

/* As in a trajectory: in the order of the text, then again for the conditions that became true. */
static bool make_jumps(pp_walker *walker) {
  const pp_process *process = walker->process;
  const pp_formulas *formulas = process->problem->model->formulas;
  pp_history *run = walker->run;
  uint64_t risen = find_risen(walker);
  for (int round = 0; risen || run->t >= pp_jump_due(process, run); round++) {
    pp_schedule schedule = process->schedule;
    const double t = process->problem->t0 + run->next_jump;
    const bool timed = run->t >= pp_jump_due(process, run);
    schedule.done = timed ? t + pp_time_slack(&schedule, t) : run->jumped;
    for (size_t k = 0; k < formulas->jump_count; k++) {
      const pp_jump *statement = &formulas->jumps[k];
      const bool due = statement->kind == PP_WHEN
                           ? risen & 1
                           : pp_next_jump_time(statement, process->jump_values, &schedule,
                                               run->jumped) <= schedule.done;
      risen >>= statement->kind == PP_WHEN;
      if (due && round > MOST_ROUNDS) return pp_walker_fail(walker, PP_ENDLESS_JUMPS, k, NULL);
      if (due && !jump(walker, k)) return false;
    }
    run->jumped = schedule.done;
    if (!pp_spend(walker->context, 8 * (int64_t)pp_schedule_plan(&schedule, process->jump_values)))
      return false;
    run->next_jump = schedule.next - process->problem->t0;
    risen = find_risen(walker);
  }
  return true;
}

/* What is past all bounds stays so, and what is gone for good stays gone. The rest is unknown. */
static void diverge(pp_walker *walker) {
  pp_history *run = walker->run;
  run->diverged_at = run->t;
  for (size_t i = 0; i < walker->process->n; i++) {
    const bool gone = run->counts[i] == 0 && walker->process->absorbing >> i & 1;
    run->counts[i] = gone ? 0 : run->counts[i] > PP_MOST_ANIMALS ? INFINITY : NAN;
  }
}

/* An event of infinite rate happens at once: predators whose death rate is y^2 / x die with the
 * last prey. Half of those that can are taken at a time, so that the rate is looked at again. */
static bool follow_infinite_rate(pp_walker *walker) {
  const pp_process *process = walker->process;
  pp_history *run = walker->run;
  size_t j = 0;
  for (size_t k = 0; k < process->channel_count; k++)
    if (walker->rates[k] > walker->rates[j]) j = k;
  const pp_channel *channel = &process->channels[j];
  const char *why = pp_tape_fault(&process->tape, walker->values, channel->rate);
  if (why && !channel->takes) return pp_walker_fail(walker, PP_UNDEFINED_RATE, j, why);
  double times = INFINITY;
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    if (change->amount < 0)
      times = pp_min(floor(run->counts[change->species] / -change->amount), times);
  times = ceil(times / 2);
  pp_fire(channel, times, run->counts);
  if (channel->takes)
    run->events += times;
  else if (channel->changes == channel->end)
    diverge(walker);
  return true;
}

static bool is_boundless(const pp_walker *walker) {
  for (size_t i = 0; i < walker->process->n; i++)
    if (walker->run->counts[i] > PP_MOST_ANIMALS) return true;
  return false;
}

/* Gillespie's direct method, for when the rates hold between events. */
static void make_event(pp_walker *walker, double stop) {
  const pp_process *process = walker->process;
  pp_history *run = walker->run;
  const pp_draw draw = pp_walker_draw(walker);
  const double t = run->t + pp_exponential(draw.first) / (walker->total * process->request->size);
  run->t = pp_min(t, stop);
  if (!(t <= stop)) return;
  size_t j = 0;
  for (double sum = walker->rates[0]; sum <= draw.second * walker->total;)
    sum += walker->rates[++j];
  pp_fire(&process->channels[j], 1, run->counts);
  run->events++;
}

static pp_progress move_on(pp_walker *walker, pp_means means) {
  const pp_process *process = walker->process;
  pp_history *run = walker->run;
  if (!pp_walker_read_rates(walker)) return PP_GIVEN_UP;
  if (walker->total * process->request->size > INSTANT)
    return follow_infinite_rate(walker) ? PP_WALKING : PP_GIVEN_UP;
  const double stop = pp_min(pp_min(process->row_times[run->row], run->next_jump),
                             run->t < process->doubtful ? process->doubtful : INFINITY);
  if (PP_LOAD(process, walker->total, run->t) > run->ceiling && run->draws >= run->review) {
    if (!means.leaps) return PP_CROWDED;
    if (pp_leap(walker, stop)) {
      run->ceiling = 0; /* it is approximate now, and may as well be quick */
      return walker->flaw.kind ? PP_GIVEN_UP : PP_WALKING;
    }
    run->review = run->draws + REVIEW;
  }
  if (process->timed) return pp_sift_candidates(walker, stop) ? PP_WALKING : PP_GIVEN_UP;
  if (means.lanes && !walker->mended) return PP_PLAIN_EVENTS;
  make_event(walker, stop);
  return PP_WALKING;
}

pp_progress pp_stride(pp_walker *walker, pp_means means) {
  const pp_process *process = walker->process;
  const pp_ledger *ledger = walker->ledger;
  pp_history *run = walker->run;
  if (!pp_spend(walker->context, 4)) return PP_GIVEN_UP;
  if (isnan(run->diverged_at) && !is_boundless(walker) && !make_jumps(walker)) return PP_GIVEN_UP;
  if (isnan(run->diverged_at) && is_boundless(walker)) diverge(walker);
  const bool over = !isnan(run->diverged_at);
  while (run->row < ledger->end && (over || process->row_times[run->row] <= run->t))
    pp_record_row(ledger, process->n, run, run->counts, 1);
  return run->row == ledger->end ? PP_ARRIVED : move_on(walker, means);
}
