#include "ssa_step.h"

#include "tau_leap.h"
#include "thinning.h"

enum {
  REVIEW = 512,                  /* draws between two tries at a leap */
  MOST_ROUNDS = 2 * PP_MAX_JUMPS /* of jumps that set each other off */
};

/* A rate of events that counts as infinite. It is far enough below DBL_MAX that a leap does not
 * overflow. */
#define INSTANT 1e290

/* Rounds up or down at random, so that the mean is kept. Otherwise a cull of a fifth would never
 * take one of two animals. */
static double whole_animals(pp_ssa *ssa, double count) {
  if (count <= 0) return 0;
  if (fabs(count - round(count)) <= 8 * DBL_EPSILON * count) return round(count);
  return floor(count + pp_ssa_draw(ssa).first);
}

static bool apply_jump(pp_ssa *ssa, const pp_jump *statement) {
  const pp_process *process = ssa->process;
  const pp_formulas *formulas = process->problem->model->formulas;
  const size_t index = (size_t)(statement - formulas->jumps);
  const double size = process->request->size;
  double *values = ssa->jump_values;
  for (size_t i = 0; i < process->n; i++) values[i] = ssa->run->counts[i] / size;
  values[process->n] = process->problem->t0 + ssa->run->t;
  pp_tape_evaluate(&formulas->tape, formulas->tape.count, values);
  ssa->context->work += (int64_t)formulas->tape.count;
  for (size_t k = 0; k < statement->assignment_count; k++) {
    const pp_ref value = statement->assignments[k].value;
    const char *why = pp_tape_fault(&formulas->tape, values, value);
    if (why || isnan(values[value])) return pp_ssa_fail(ssa, PP_UNDEFINED_JUMP, index, why);
  }
  for (size_t k = 0; k < statement->assignment_count; k++) {
    const pp_assignment *assignment = &statement->assignments[k];
    const double count = values[assignment->value] * size;
    const bool animals = assignment->variable < pp_proper_species(process->problem->model);
    ssa->run->counts[assignment->variable] = animals ? whole_animals(ssa, count) : count;
  }
  return true;
}

/* Evaluates the tape, and returns the conditions that have become true. */
static uint64_t find_risen(pp_ssa *ssa) {
  const pp_process *process = ssa->process;
  pp_run_state *run = ssa->run;
  const uint64_t before = run->held;
  pp_ssa_evaluate(ssa, run->counts, run->t);
  run->held = 0;
  for (size_t k = 0; k < process->condition_count; k++)
    run->held |= (uint64_t)(fabs(ssa->values[process->conditions[k]]) > 0) << k;
  return run->held & ~before;
}

/* As in a trajectory: in the order of the text, then again for the conditions that became true. */
static bool make_jumps(pp_ssa *ssa) {
  const pp_process *process = ssa->process;
  const pp_formulas *formulas = process->problem->model->formulas;
  pp_run_state *run = ssa->run;
  uint64_t risen = find_risen(ssa);
  for (int round = 0; risen || run->t >= pp_jump_due(process, run); round++) {
    pp_schedule schedule = process->schedule;
    schedule.done = run->jumped;
    const double t = process->problem->t0 + run->next_jump;
    const bool timed = run->t >= pp_jump_due(process, run);
    pp_due_jumps due =
        pp_take_due_jumps(&schedule, timed ? t + pp_time_slack(&schedule, t) : run->jumped, risen);
    for (const pp_jump *jump; (jump = pp_next_due_jump(&due));) {
      if (round > MOST_ROUNDS)
        return pp_ssa_fail(ssa, PP_ENDLESS_JUMPS, (size_t)(jump - formulas->jumps), NULL);
      if (!apply_jump(ssa, jump)) return false;
    }
    pp_schedule_plan(&schedule);
    if (!pp_spend(ssa->context, 8 * pp_schedule_cost(&schedule))) return false;
    run->jumped = schedule.done;
    run->next_jump = schedule.next - process->problem->t0;
    risen = find_risen(ssa);
  }
  return true;
}

/* Ends a run in which a count has exploded. That count stays infinite, and a species that cannot
 * return from 0 stays at 0. The others become unknown. */
static void diverge(pp_ssa *ssa) {
  pp_run_state *run = ssa->run;
  run->diverged_at = run->t;
  for (size_t i = 0; i < ssa->process->n; i++) {
    const bool gone = run->counts[i] == 0 && ssa->process->absorbing >> i & 1;
    if (!gone) run->counts[i] = run->counts[i] > PP_MOST_ANIMALS ? INFINITY : NAN;
  }
}

/* An event of infinite rate happens at once: predators whose death rate is y^2 / x die with the
 * last prey. It fires half as often as the counts allow, and the next step evaluates the rate
 * again. */
static bool follow_infinite_rate(pp_ssa *ssa) {
  const pp_process *process = ssa->process;
  pp_run_state *run = ssa->run;
  size_t j = 0;
  for (size_t k = 0; k < process->channel_count; k++)
    if (ssa->rates[k] > ssa->rates[j]) j = k;
  const pp_channel *channel = &process->channels[j];
  const char *why = pp_tape_fault(&process->tape, ssa->values, channel->rate);
  if (why && !channel->takes) return pp_ssa_fail(ssa, PP_UNDEFINED_RATE, j, why);
  double times = INFINITY;
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    if (change->amount < 0)
      times = pp_min(floor(run->counts[change->species] / -change->amount), times);
  times = ceil(times / 2);
  pp_fire(channel, times, run->counts);
  /* A channel that only adds has just made a count infinite, which the next step detects. One that
   * changes nothing would fire for ever without advancing time, so the run ends here. */
  if (channel->takes)
    run->events += times;
  else if (channel->changes == channel->end)
    diverge(ssa);
  return true;
}

static bool is_boundless(const pp_ssa *ssa) {
  for (size_t i = 0; i < ssa->process->n; i++)
    if (ssa->run->counts[i] > PP_MOST_ANIMALS) return true;
  return false;
}

/* Gillespie's direct method, for when the rates hold between events. */
static void make_event(pp_ssa *ssa, double stop) {
  const pp_process *process = ssa->process;
  pp_run_state *run = ssa->run;
  const pp_draw draw = pp_ssa_draw(ssa);
  const double t = run->t + pp_exponential(draw.first) / (ssa->total * process->request->size);
  run->t = pp_min(t, stop);
  if (!(t <= stop)) return;
  size_t j = 0;
  double sum = ssa->rates[0];
  while (sum <= draw.second * ssa->total) {
    j++;
    sum += ssa->rates[j];
  }
  pp_fire(&process->channels[j], 1, run->counts);
  run->events++;
}

static pp_progress move_on(pp_ssa *ssa, pp_step_options allowed) {
  const pp_process *process = ssa->process;
  pp_run_state *run = ssa->run;
  if (!pp_ssa_read_rates(ssa)) return PP_GIVEN_UP;
  if (ssa->total * process->request->size > INSTANT)
    return follow_infinite_rate(ssa) ? PP_STEPPING : PP_GIVEN_UP;
  const double stop = pp_min(pp_min(process->row_times[run->row], run->next_jump),
                             run->t < process->doubtful ? process->doubtful : INFINITY);
  if (PP_LOAD(process, ssa->total, run->t) > run->ceiling && run->draws >= run->review) {
    if (!allowed.leaps) return PP_CROWDED;
    if (pp_leap(ssa, stop)) {
      run->ceiling = 0; /* it is approximate now, and may as well be quick */
      return ssa->fault.kind ? PP_GIVEN_UP : PP_STEPPING;
    }
    run->review = run->draws + REVIEW;
  }
  if (process->timed) return pp_thin_events(ssa, stop) ? PP_STEPPING : PP_GIVEN_UP;
  if (allowed.lanes && !ssa->clamped) return PP_PLAIN_EVENTS;
  make_event(ssa, stop);
  return PP_STEPPING;
}

pp_progress pp_ssa_step(pp_ssa *ssa, pp_step_options allowed) {
  const pp_process *process = ssa->process;
  const pp_sample_buffer *samples = ssa->samples;
  pp_run_state *run = ssa->run;
  if (!pp_spend(ssa->context, 4)) return PP_GIVEN_UP;
  if (isnan(run->diverged_at) && !is_boundless(ssa) && !make_jumps(ssa)) return PP_GIVEN_UP;
  if (isnan(run->diverged_at) && is_boundless(ssa)) diverge(ssa);
  const bool over = !isnan(run->diverged_at);
  while (run->row < samples->end && (over || process->row_times[run->row] <= run->t))
    pp_record_row(samples, process->n, run, run->counts, 1);
  return run->row == samples->end ? PP_ARRIVED : move_on(ssa, allowed);
}
