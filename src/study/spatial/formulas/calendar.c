#include "calendar.h"

enum { MOST_LOOKS = 600 };

bool pp_calendar_open(pp_context *context, const pp_kinetics *k, pp_calendar *calendar) {
  *calendar = (pp_calendar){context, .schedule.problem = k->problem};
  if (k->problem->model->jumps)
    calendar->schedule = pp_schedule_open(k->problem, k->formula_values);
  calendar->schedule.origin = pp_max(calendar->schedule.origin, k->problem->t1 - k->problem->t0);
  return pp_inspector_init(context, &calendar->inspector, k, false);
}

void pp_calendar_close(pp_calendar *calendar) {
  pp_inspector_free(calendar->context, &calendar->inspector);
}

/* Gives each jump's next time, and returns how many there are. */
static size_t list_times(const pp_calendar *calendar, double *times) {
  const pp_kinetics *k = calendar->inspector.kinetics;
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

static unsigned inspect(pp_calendar *calendar, double from, double to) {
  calendar->inspector.ranges[calendar->inspector.kinetics->time] = (pp_range){from, to};
  return pp_inspect(calendar->context, &calendar->inspector);
}

/* Bounds are loose, so an interval may hold no switch though they allow one. The search goes on
 * past it in pieces that grow again. */
static double find_switch(pp_calendar *calendar, double t, double end, double *resume) {
  const double slack = pp_time_slack(&calendar->schedule, t);
  double length = end - t;
  for (int looks = 0; t < end && looks < MOST_LOOKS; looks++) {
    const double to = pp_min(t + length, end);
    if (!(inspect(calendar, t, to) & PP_MAY_SWITCH)) {
      t = to;
      length *= 1.5;
    } else if (length > slack) {
      length /= 2;
    } else {
      *resume = to;
      return t;
    }
  }
  return *resume = t;
}

double pp_calendar_clear(pp_calendar *calendar, double t, double end, double *resume) {
  *resume = end;
  if (!calendar->inspector.code->length) return end;
  end = find_switch(calendar, t, end, resume);
  const double shortest = 64 * pp_time_slack(&calendar->schedule, t);
  while (end - t > shortest && inspect(calendar, t, end) & PP_MAY_PULSE)
    *resume = end = t + (end - t) / 2;
  return end;
}
