#include "breakpoints.h"

#include "interval_search.h"
#include "smoothness.h"

enum { MOST_LOOKS = 600 }; /* for a switch in one step, which otherwise ends where they got to */

bool pp_breakpoints_open(pp_context *context, const pp_kinetics *k, pp_breakpoints *breakpoints) {
  *breakpoints =
      (pp_breakpoints){context, k, .schedule = pp_schedule_open(k->problem, k->formula_values)};
  breakpoints->schedule.origin =
      pp_max(breakpoints->schedule.origin, k->problem->t1 - k->problem->t0);
  breakpoints->ranges = pp_kinetics_ranges(context, k, &breakpoints->hazards);
  return breakpoints->ranges;
}

void pp_breakpoints_close(pp_breakpoints *breakpoints) {
  pp_free(breakpoints->context, breakpoints->ranges);
}

double pp_breakpoints_next_jump(const pp_breakpoints *breakpoints) {
  pp_spend(breakpoints->context, 2 * pp_schedule_cost(&breakpoints->schedule));
  return pp_next_jump_time(&breakpoints->schedule);
}

pp_due_jumps pp_breakpoints_take_jumps(pp_breakpoints *breakpoints, double t) {
  pp_spend(breakpoints->context, 2 * pp_schedule_cost(&breakpoints->schedule));
  return pp_take_due_jumps(&breakpoints->schedule, t + pp_time_slack(&breakpoints->schedule, t), 0);
}

/* The hazards of the formulas of time. */
static unsigned hazards_within(const pp_breakpoints *breakpoints, pp_range times) {
  const pp_kinetics *k = breakpoints->kinetics;
  breakpoints->ranges[k->time] = times;
  pp_find_hazards(&k->tape, &k->of_time, k->time_mask, PP_DENSELY_SAMPLED, breakpoints->ranges,
                  breakpoints->hazards);
  pp_spend(breakpoints->context, 1 + 6 * (int64_t)k->of_time.length);
  unsigned hazards = 0;
  for (size_t i = 0; i < k->time_nodes.count; i++)
    hazards |= breakpoints->hazards[k->time_nodes.nodes[i]];
  return hazards;
}

static pp_evidence has_switch(void *breakpoints, pp_range times) {
  return hazards_within(breakpoints, times) & PP_MAY_SWITCH ? PP_POSSIBLE : PP_ABSENT;
}

typedef struct {
  const pp_breakpoints *breakpoints;
  double t;
} step_start;

static bool has_no_pulse(void *data, double length) {
  const step_start *from = data;
  return !(hazards_within(from->breakpoints, (pp_range){from->t, from->t + length}) & PP_MAY_PULSE);
}

double pp_smooth_step_end(pp_breakpoints *breakpoints, double t, double end, double *resume) {
  *resume = end;
  if (!breakpoints->kinetics->of_time.length) return end;
  const double slack = pp_time_slack(&breakpoints->schedule, t);
  const pp_range first_switch =
      pp_search_first(has_switch, breakpoints, (pp_range){t, end}, slack, MOST_LOOKS).interval;
  const double smooth = pp_search_longest(has_no_pulse, &(step_start){breakpoints, t}, 64 * slack,
                                          first_switch.low - t, 2);
  if (smooth < first_switch.low - t) {
    *resume = t + smooth;
    return t + smooth;
  }
  *resume = first_switch.high;
  return first_switch.low;
}
