#include "breakpoints.h"

#include "interval_search.h"
#include "smoothness.h"

enum { MOST_LOOKS = 600 }; /* for a switch in one step, which otherwise ends where they got to */

bool pp_calendar_open(pp_context *context, const pp_kinetics *k, pp_calendar *calendar) {
  *calendar = (pp_calendar){context, k, .schedule.problem = k->problem};
  if (k->problem->model->jumps)
    calendar->schedule = pp_schedule_open(k->problem, k->formula_values);
  calendar->schedule.origin = pp_max(calendar->schedule.origin, k->problem->t1 - k->problem->t0);
  calendar->ranges = pp_kinetics_ranges(context, k, &calendar->hazards);
  return calendar->ranges;
}

void pp_calendar_close(pp_calendar *calendar) { pp_free(calendar->context, calendar->ranges); }

/* Gives each jump's next time, and returns how many there are. */
static size_t list_times(const pp_calendar *calendar, double *times) {
  const pp_kinetics *k = calendar->kinetics;
  const pp_formulas *formulas = pp_formulas_of(k->problem->model);
  for (size_t j = 0; j < formulas->jump_count; j++) {
    times[j] = pp_next_jump_time(&formulas->jumps[j], k->formula_values, &calendar->schedule,
                                 calendar->schedule.done);
    pp_spend(calendar->context, 2 + (int64_t)formulas->jumps[j].term_count / 2);
  }
  return formulas->jump_count;
}

double pp_calendar_next_jump(const pp_calendar *calendar) {
  double times[PP_MAX_JUMPS];
  double next = INFINITY;
  for (size_t j = list_times(calendar, times); j-- > 0;) next = pp_min(next, times[j]);
  return next;
}

uint64_t pp_calendar_take_jumps(pp_calendar *calendar, double t) {
  double times[PP_MAX_JUMPS];
  const double now = t + pp_time_slack(&calendar->schedule, t);
  uint64_t due = 0;
  for (size_t j = list_times(calendar, times); j-- > 0;) due |= (uint64_t)(times[j] <= now) << j;
  calendar->schedule.done = now;
  return due;
}

/* The hazards of the formulas of time. */
static unsigned hazards_within(const pp_calendar *calendar, pp_range times) {
  const pp_kinetics *k = calendar->kinetics;
  calendar->ranges[k->time] = times;
  pp_find_hazards(&k->tape, &k->of_time, k->moment, PP_DENSELY_SAMPLED, calendar->ranges,
                  calendar->hazards);
  pp_spend(calendar->context, 1 + 6 * (int64_t)k->of_time.length);
  unsigned hazards = 0;
  for (size_t i = 0; i < k->weather.count; i++) hazards |= calendar->hazards[k->weather.nodes[i]];
  return hazards;
}

static pp_evidence has_switch(void *calendar, pp_range times) {
  return hazards_within(calendar, times) & PP_MAY_SWITCH ? PP_POSSIBLE : PP_ABSENT;
}

typedef struct {
  const pp_calendar *calendar;
  double t;
} step_start;

static bool has_no_pulse(void *data, double length) {
  const step_start *from = data;
  return !(hazards_within(from->calendar, (pp_range){from->t, from->t + length}) & PP_MAY_PULSE);
}

double pp_calendar_clear(pp_calendar *calendar, double t, double end, double *resume) {
  *resume = end;
  if (!calendar->kinetics->of_time.length) return end;
  const double slack = pp_time_slack(&calendar->schedule, t);
  const pp_range first_switch =
      pp_search_first(has_switch, calendar, (pp_range){t, end}, slack, MOST_LOOKS).interval;
  const double smooth = pp_search_longest(has_no_pulse, &(step_start){calendar, t}, 64 * slack,
                                          first_switch.low - t, 2);
  if (smooth < first_switch.low - t) {
    *resume = t + smooth;
    return t + smooth;
  }
  *resume = first_switch.high;
  return first_switch.low;
}
