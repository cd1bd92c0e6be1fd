#include "statistics.h"

typedef struct {
  /* `duration` is the time that was tallied, which is negative if time runs backwards. */
  double (*value)(const pp_tally *tally, double duration);
  bool over_time; /* it is of the run after the discarded part, and not only of its end */
  bool needs_extremes, needs_integral;
} definition;

static double last_value(const pp_tally *tally, double duration) {
  (void)duration;
  return tally->final;
}

static double least_value(const pp_tally *tally, double duration) {
  (void)duration;
  return tally->min;
}

static double greatest_value(const pp_tally *tally, double duration) {
  (void)duration;
  return tally->max;
}

static double mean_value(const pp_tally *tally, double duration) {
  return tally->integral / duration;
}

static const definition final_statistic = {.value = last_value};
static const definition min_statistic = {least_value, .over_time = true, .needs_extremes = true};
static const definition max_statistic = {greatest_value, .over_time = true, .needs_extremes = true};
static const definition mean_statistic = {mean_value, .over_time = true, .needs_integral = true};

/* A statistic that is listed in sweep.h and not defined above fails to compile. */
#define AS_DEFINITION(constant, name) [constant] = &name##_statistic,
#define AS_NAME(constant, name) [constant] = #name,
static const definition *const DEFINITIONS[] = {PP_EACH_STATISTIC(AS_DEFINITION)};
const char *const PP_STATISTIC_NAMES[PP_STATISTICS + 1] = {PP_EACH_STATISTIC(AS_NAME)};

void pp_request_statistic(pp_statistic which, pp_tally_request *request) {
  request->extremes |= DEFINITIONS[which]->needs_extremes;
  request->mean |= DEFINITIONS[which]->needs_integral;
}

double pp_statistic_value(pp_statistic which, const pp_run *run, size_t i, double from) {
  const definition *statistic = DEFINITIONS[which];
  const pp_tally *tally = &run->tallies[i];
  const double duration = run->job.outcome.t - from;
  const bool stopped_before = duration * (run->problem.t1 - run->problem.t0) < 0;
  if (statistic->over_time && stopped_before) return NAN;
  if (statistic->over_time && duration == 0) return tally->final;
  return statistic->value(tally, duration);
}
