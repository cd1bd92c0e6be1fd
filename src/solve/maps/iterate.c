#include "iterate.h"

#include "map_lanes.h"
#include "underflow.h"

typedef struct {
  const pp_options *options;
  pp_map_lanes lanes;
  pp_job *jobs[PP_MAP_LANES]; /* NULL once a lane's has ended */
  size_t running;
  double next_visit[PP_MAP_LANES]; /* the generation at which a lane next needs a look of its own */
  pp_system system;                /* only says that the coordinates of `step` are plain */
  pp_dense_step step;
} batch;

static double *value_of(const batch *b, size_t i, size_t lane) {
  return &b->lanes.rows[i * b->lanes.width + lane];
}

static void finish(batch *b, size_t lane, double generation, pp_ending ending) {
  pp_job *job = b->jobs[lane];
  pp_outcome *outcome = &job->outcome;
  *outcome =
      (pp_outcome){.ending = ending,
                   .t = job->problem->t0 + generation,
                   .fault = ending == PP_UNDEFINED ? pp_map_lanes_fault(&b->lanes, lane) : NULL,
                   .steps = (int64_t)generation,
                   .evaluations = (int64_t)generation,
                   .work = (int64_t)generation * job->problem->model->cost,
                   .plain = UINT32_MAX,
                   .negative_t = NAN,
                   .nudged_t = NAN};
  for (size_t i = 0; i < b->lanes.n; i++) {
    outcome->state[i] = *value_of(b, i, lane);
    const double least = pp_min(b->lanes.least[i * b->lanes.width + lane], outcome->state[i]);
    const double most = pp_max(b->lanes.most[i * b->lanes.width + lane], outcome->state[i]);
    outcome->population[i] = least >= 0;
    outcome->peak[i] = pp_max(most, -least);
  }
  b->jobs[lane] = NULL;
  b->running--;
  b->next_visit[lane] = INFINITY;
}

static bool report_event(const pp_job *job, pp_event event) {
  return !job->observer.event || job->observer.event(job->observer.data, &event);
}

static bool report_state(batch *b, const pp_job *job, double generation, const double *state) {
  const pp_observer *observer = &job->observer;
  const double t = job->problem->t0 + generation;
  if (observer->generation && t >= observer->from &&
      !observer->generation(observer->data, t, state))
    return false;
  if (!observer->step) return true;
  b->step.t = generation == 0 ? t : t - 1;
  b->step.t_end = b->step.until = t;
  b->step.z_end = state;
  for (size_t i = 0; i < b->lanes.n; i++) b->step.c[i][0] = state[i];
  return observer->step(observer->data, &b->step);
}

/* A species that falls to the level is 0 in this generation. `before` has the last one's values. */
static bool remove_extinct(batch *b, size_t lane, double t, const double *before, double *state) {
  const pp_job *job = b->jobs[lane];
  const pp_model *model = job->problem->model;
  for (size_t i = 0; i < pp_proper_species(model); i++) {
    const bool declared = model->declared >> i & 1;
    const bool falls = state[i] <= b->options->extinction &&
                       (state[i] != 0 || (before && before[i * b->lanes.width + lane] != 0));
    const bool watched =
        declared || (b->options->extinction > 0 && b->lanes.least[i * b->lanes.width + lane] >= 0);
    if (!watched || !falls) continue;
    if (!report_event(job, (pp_event){PP_EXTINCTION, i, t, state})) return false;
    state[i] = *value_of(b, i, lane) = 0;
  }
  return true;
}

/* The generation at which the job ends, or has used up its allowance. */
static double last_generation(const pp_job *job) {
  const double span = job->problem->t1 - job->problem->t0;
  return job->allowance ? pp_min(span, floor((double)job->allowance / job->problem->model->cost))
                        : span;
}

static bool has_conditions(const batch *b, const pp_job *job) {
  return b->options->stop_count || b->options->extinction > 0 || job->problem->model->declared;
}

/* Applies the events of a lane's new state, reports it, and plans the next look. */
static void visit(batch *b, size_t lane, double generation, const double *before) {
  const pp_job *job = b->jobs[lane];
  const double t = job->problem->t0 + generation;
  pp_vector state = {0};
  for (size_t i = 0; i < b->lanes.n; i++) state[i] = *value_of(b, i, lane);
  const bool conditions = has_conditions(b, job);
  bool goes_on = (!conditions || remove_extinct(b, lane, t, before, state)) &&
                 report_state(b, job, generation, state);
  for (size_t k = 0; goes_on && k < b->options->stop_count; k++) {
    const pp_stop *stop = &b->options->stops[k];
    goes_on =
        stop->below ? state[stop->species] >= stop->level : state[stop->species] <= stop->level;
    if (!goes_on) report_event(job, (pp_event){PP_STOP, stop->species, t, state});
  }
  const double last = last_generation(job);
  if (!goes_on || generation >= last) {
    const pp_ending at_last = t >= job->problem->t1 ? PP_OK : PP_HALTED;
    finish(b, lane, generation, goes_on ? at_last : PP_STOPPED);
  } else if (conditions || job->observer.step) {
    b->next_visit[lane] = generation + 1;
  } else {
    b->next_visit[lane] =
        job->observer.generation ? pp_min(job->observer.from - job->problem->t0, last) : last;
  }
}

/* A run takes a value that underflows to be 0. A reference keeps it at the least size instead, so
 * the two part if it could matter again. */
static void mend_result(batch *b, size_t lane, double generation) {
  pp_map_lanes *lanes = &b->lanes;
  for (size_t i = 0; i < lanes->n; i++) {
    double *value = &lanes->result[i * lanes->width + lane];
    if (b->jobs[lane] && !isfinite(*value))
      finish(b, lane, generation - 1, pp_map_lanes_fault(lanes, lane) ? PP_UNDEFINED : PP_DIVERGED);
    if (!b->jobs[lane] || fabs(*value) >= PP_FLUSH_TO_ZERO) continue;
    const bool kept =
        b->jobs[lane]->reference && (*value != 0 || pp_map_lanes_underflowed(lanes, lane, i));
    *value = kept ? copysign(PP_FLUSH_TO_ZERO, *value) : 0;
  }
  for (size_t i = 0; !b->jobs[lane] && i < lanes->n; i++)
    lanes->result[i * lanes->width + lane] = 0;
}

/* Returns the next generation at which some lane needs a look. */
static double visit_those_due(batch *b, size_t count, double generation) {
  double next = INFINITY;
  for (size_t lane = 0; lane < count; lane++) {
    if (b->next_visit[lane] <= generation)
      visit(b, lane, generation, generation > 0 ? b->lanes.result : NULL);
    next = pp_min(next, b->next_visit[lane]);
  }
  return next;
}

static void run_batch(batch *b, pp_job *const *jobs, size_t count) {
  pp_map_lanes *lanes = &b->lanes;
  lanes->noisy = false;
  b->running = count;
  uint64_t variant = 0;
  /* A lane without a job gets a copy of the last, so that it has ordinary numbers. */
  for (size_t lane = 0; lane < lanes->width; lane++) {
    const pp_job *job = jobs[lane < count ? lane : count - 1];
    /* The references of one run follow each other, and share a problem. */
    const bool repeats = lane && lane < count && jobs[lane - 1]->reference &&
                         jobs[lane - 1]->problem == job->problem;
    variant = repeats ? variant + 1 : 0;
    pp_map_lanes_bind(lanes, lane, job->problem, job->reference, variant);
    b->jobs[lane] = lane < count ? jobs[lane] : NULL;
    b->next_visit[lane] = 0;
  }
  const int64_t cost = jobs[0]->problem->model->cost;
  double next_visit = visit_those_due(b, count, 0);
  uint64_t generation = 0;
  while (b->running && pp_spend(lanes->context, cost * (int64_t)b->running)) {
    generation++;
    if (pp_map_lanes_evaluate(lanes, generation))
      for (size_t lane = 0; lane < lanes->width; lane++) mend_result(b, lane, (double)generation);
    pp_map_lanes_advance(lanes);
    if (next_visit <= (double)generation)
      next_visit = visit_those_due(b, count, (double)generation);
  }
  for (size_t lane = 0; lane < count; lane++)
    if (b->jobs[lane]) finish(b, lane, (double)generation, PP_HALTED);
}

bool pp_iterate_jobs(pp_context *context, const double *fixed, const pp_options *options,
                     pp_job *const *jobs, size_t count) {
  const pp_model *model = jobs[0]->problem->model;
  for (size_t k = 0; k < count; k++)
    jobs[k]->outcome = (pp_outcome){.ending = PP_HALTED, .t = jobs[k]->problem->t0};
  batch *b = pp_alloc(context, 1, sizeof *b);
  if (!b) return false;
  b->options = options;
  b->system = (pp_system){.model = model, .n = model->species_count};
  b->step = (pp_dense_step){
      .system = &b->system, .isa = context->isa, .h = 1, .theta_end = 1, .degree = 1};
  const bool ready = pp_map_lanes_init(&b->lanes, context, model, fixed, count);
  for (size_t done = 0; ready && done < count && context->halt == PP_RUNNING; done += PP_MAP_LANES)
    run_batch(b, jobs + done, count - done < PP_MAP_LANES ? count - done : PP_MAP_LANES);
  pp_map_lanes_free(&b->lanes);
  pp_free(context, b);
  return context->halt == PP_RUNNING;
}
