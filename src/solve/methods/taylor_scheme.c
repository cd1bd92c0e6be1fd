#include "taylor_scheme.h"

#include "enclosure.h"
#include "schemes.h"
#include "taylor.h"

enum {
  MOST_FAILURES = 16,    /* of one step, before the scheme gives up */
  OVERFLOW_FAILURES = 4, /* what an attempt that overflows counts as */
  REPORT_EVERY = 64      /* steps. No run goes further ahead, so that its work is counted in time */
};
/* After an overflow, the unit of time in which the series are computed is shortened by this. */
#define SHORTER_UNIT 1e-5

/* A kernel, and the runs in it. Sets of lanes have a bit each. */
typedef struct {
  pp_taylor *taylor; /* NULL until it is needed */
  int64_t round;     /* how many steps it has taken */
  unsigned waiting;
  unsigned watched; /* those whose every step is reported */
} kernel;

/* A run shares the kernel of its family while it has the family's rates. After an extinction or
 * during a slide it has other rates, and then steps alone in a kernel of its own. */
typedef struct pp_series_lane {
  pp_series_lanes *lanes;
  size_t index;
  kernel own;
  kernel *kernel;        /* the one that the run is in; NULL before its first step */
  size_t place;          /* its lane there */
  size_t recompilations; /* of its system, when it entered that kernel */
  int64_t reported;      /* the round whose step was last examined */
  int failures;
  bool shortened; /* the last step was only partly smooth */
} run_in_lane;

struct pp_series_lanes {
  pp_context *context;
  const pp_family *family;
  double least_rtol;
  kernel shared;
  size_t count;
  run_in_lane all[];
};

/* Returns the lanes that have a step to be examined. They no longer wait. */
static unsigned advance(const pp_context *context, kernel *k) {
  unsigned ready = 0;
  while (k->waiting && !ready) {
    const unsigned troubled = pp_taylor_step(k->taylor);
    k->round++;
    const bool all = k->round % REPORT_EVERY == 0 || context->halt != PP_RUNNING;
    ready = all ? k->waiting : k->waiting & (k->watched | troubled);
  }
  k->waiting &= ~ready;
  return ready;
}

static bool make_kernel(const pp_series_lanes *lanes, kernel *k, pp_compiled_rates *compiled,
                        size_t width, double rtol) {
  pp_free(lanes->context, k->taylor);
  *k = (kernel){.taylor = pp_taylor_new(lanes->context, compiled, width)};
  if (k->taylor) pp_taylor_prepare(k->taylor, pp_taylor_order(lanes->least_rtol), rtol);
  return k->taylor;
}

/* Loads the run into the kernel that suits its rates. False on a halt. */
static bool enter_kernel(run_in_lane *lane, const pp_stepper *stepper,
                         const pp_step_request *request) {
  pp_series_lanes *lanes = lane->lanes;
  const pp_system *system = &stepper->system;
  const bool shares = system->compiled == lanes->family->compiled && !system->recompilations;
  kernel *k = shares ? &lanes->shared : &lane->own;
  if (!shares && !make_kernel(lanes, k, system->compiled, 1, stepper->norm.rtol)) return false;
  if (!k->taylor && !make_kernel(lanes, k, system->compiled, lanes->count, lanes->least_rtol))
    return false;
  lane->kernel = k;
  lane->place = shares ? lane->index : 0;
  lane->recompilations = system->recompilations;
  lane->reported = k->round;
  lane->failures = 0;
  k->watched &= ~(1U << lane->place);
  if (request->every_step) k->watched |= 1U << lane->place;
  pp_taylor_load(k->taylor, lane->place, stepper, request->t_end, request->longest);
  pp_taylor_reset_votes(k->taylor, lane->place, request->patience);
  return true;
}

/* Whether the step's defect is no more than the rounding of the rates. */
static bool is_noise(pp_stepper *stepper, const double *excess) {
  pp_vector noise;
  bool explained = pp_rate_noise(stepper, noise);
  for (size_t i = 0; explained && i < stepper->n; i++)
    explained = excess[i] <= 4 * fabs(stepper->step.h) * noise[i] && noise[i] <= DBL_MAX;
  stepper->noisy |= explained;
  return explained;
}

/* Loads the run again for a shorter step. Series fail for good at a singular point, as of sqrt(t),
 * and where a value overflows on its way. */
static pp_step_result reject(run_in_lane *lane, pp_stepper *stepper, const pp_step_request *request,
                             const pp_taylor_report *report, double smooth_share) {
  stepper->counts.rejected++;
  lane->failures += report->finite ? 1 : OVERFLOW_FAILURES;
  const double usual_ratio = lane->failures <= 2 ? 0.5 : 0.2;
  const double ratio = smooth_share < 1 ? smooth_share : usual_ratio;
  stepper->h = report->finite ? ratio * fabs(stepper->step.h) : SHORTER_UNIT * report->unit;
  if (lane->failures > MOST_FAILURES || stepper->h <= pp_smallest_step(stepper->t))
    return pp_step_failed(PP_STEP_TOO_SMALL);
  pp_taylor_load(lane->kernel->taylor, lane->place, stepper, request->t_end,
                 report->finite ? stepper->h : INFINITY);
  return (pp_step_result){.status = PP_STEP_WAITING};
}

/* Brings the stepper and its counts up to the kernel's last step. */
static void fetch(run_in_lane *lane, pp_stepper *stepper, const pp_step_request *request,
                  pp_taylor_report *report) {
  const pp_taylor *taylor = lane->kernel->taylor;
  pp_taylor_fetch(taylor, lane->place, stepper, report);
  const int64_t steps = lane->kernel->round - lane->reported;
  const int64_t evaluations = steps * (int64_t)taylor->order;
  lane->reported = lane->kernel->round;
  stepper->counts.steps += steps - 1; /* the driver counts the last, if it accepts it */
  stepper->counts.evaluations += evaluations;
  if (!request->free) stepper->counts.uncharged += evaluations * stepper->system.model->cost;
}

/* Judges the kernel's last step. PP_STEP_WAITING means that it must be tried again. */
PP_INLINE pp_step_result examine(run_in_lane *lane, pp_stepper *stepper,
                                 const pp_step_request *request) {
  pp_taylor_report report;
  fetch(lane, stepper, request, &report);
  const double size = fabs(stepper->step.h);
  const bool reaches_end = stepper->step.t_end == request->t_end;
  /* The kernel has no extended range. */
  if (!report.converged && pp_system_underflows(&stepper->system, stepper->t, stepper->z))
    return pp_step_failed(PP_STEP_TOO_SMALL);
  if (!report.finite || (size <= pp_smallest_step(stepper->t) && !reaches_end))
    return reject(lane, stepper, request, &report, 1);
  const bool may_hide = !report.converged || stepper->system.compiled->switch_count;
  const double share = may_hide ? pp_smooth_share(stepper) : 1;
  if (isnan(share)) return pp_step_failed(PP_HALTED);
  if (!report.sound && !is_noise(stepper, report.excess))
    return reject(lane, stepper, request, &report, share);
  lane->failures = 0;
  lane->shortened = share < 1;
  /* A step that was cut short by the end says nothing of the next. */
  if (!reaches_end || stepper->h == 0 || share < 1) stepper->h = share * size;
  if (report.stiff) pp_taylor_reset_votes(lane->kernel->taylor, lane->place, request->patience);
  return (pp_step_result){PP_STEP_TAKEN, .smooth_share = share, .stiff = report.stiff};
}

/* The kernel goes on from the end of its last step, unless the driver has changed something. */
static bool follow_driver(run_in_lane *lane, const pp_stepper *stepper,
                          const pp_step_request *request) {
  if (!lane->kernel || lane->recompilations != stepper->system.recompilations)
    return enter_kernel(lane, stepper, request);
  if (!stepper->continues)
    pp_taylor_load(lane->kernel->taylor, lane->place, stepper, request->t_end,
                   lane->shortened ? 2 * stepper->h : INFINITY);
  return true;
}

static pp_step_result step(pp_stepper *stepper, const pp_step_request *request) {
  run_in_lane *lane = stepper->lane;
  for (;;) {
    if (lane->kernel && lane->kernel->round > lane->reported) {
      const pp_step_result result = examine(lane, stepper, request);
      if (result.status != PP_STEP_WAITING) return result;
    } else if (!follow_driver(lane, stepper, request)) {
      return pp_step_failed(PP_HALTED);
    }
    if (!pp_charge(stepper, 0)) return pp_step_failed(PP_HALTED);
    lane->kernel->waiting |= 1U << lane->place;
    if (lane->kernel != &lane->own) return (pp_step_result){.status = PP_STEP_WAITING};
    advance(stepper->context, &lane->own);
  }
}

static void begin(pp_stepper *stepper) { stepper->lane->kernel = NULL; }

const pp_scheme pp_scheme_taylor = {
    .step = step, .begin = begin, .logarithmic = true, .in_lanes = true, .fewest_steps = 1};

size_t pp_most_series_lanes(void) { return PP_TAYLOR_LANES; }

pp_series_lanes *pp_series_lanes_new(pp_context *context, const pp_family *family, size_t count) {
  pp_series_lanes *lanes = pp_alloc(context, 1, sizeof *lanes + count * sizeof(run_in_lane));
  if (!lanes) return NULL;
  *lanes = (pp_series_lanes){.context = context, .family = family, .count = count};
  for (size_t k = 0; k < count; k++) lanes->all[k] = (run_in_lane){.lanes = lanes, .index = k};
  return lanes;
}

void pp_series_lanes_free(pp_series_lanes *lanes) {
  if (!lanes) return;
  for (size_t k = 0; k < lanes->count; k++) pp_free(lanes->context, lanes->all[k].own.taylor);
  pp_free(lanes->context, lanes->shared.taylor);
  pp_free(lanes->context, lanes);
}

struct pp_series_lane *pp_series_lane_at(pp_series_lanes *lanes, size_t index) {
  return &lanes->all[index];
}

void pp_series_lanes_begin(pp_series_lanes *lanes, double least_rtol) {
  lanes->least_rtol = least_rtol;
  lanes->shared = (kernel){.taylor = lanes->shared.taylor};
  if (lanes->shared.taylor)
    pp_taylor_prepare(lanes->shared.taylor, pp_taylor_order(least_rtol), least_rtol);
}

unsigned pp_series_lanes_advance(pp_series_lanes *lanes) {
  return advance(lanes->context, &lanes->shared);
}
