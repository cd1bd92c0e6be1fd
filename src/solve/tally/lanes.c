#include "lanes.h"

typedef struct {
  pp_context *context;
  pp_lane_set *set;
  pp_lane_step *step;
  pp_run **queue, **queue_end;
  uint64_t layout;
  pp_run *runs[PP_LANES]; /* NULL in an idle lane */
  int64_t began[PP_LANES];
  size_t busy;
} lane_driver;

bool pp_lanes_can_run(const pp_options *options) {
  return !options->stop_count && options->extinction == 0 &&
         pp_lane_step_for(options->method->scheme, PP_ISA_PORTABLE);
}

static pp_lane_set *new_set(pp_context *context, const pp_problem *problem, bool logarithmic) {
  const pp_model *model = problem->model;
  const size_t row = model->species_count * PP_LANES;
  const size_t header = (sizeof(pp_lane_set) / sizeof(double) / PP_LANES + 1) * PP_LANES;
  enum { SPECIES_ARRAYS = 10 };
  const size_t count = header + (SPECIES_ARRAYS + MAX_STAGES + LANE_TERMS) * row +
                       (model->parameter_count + model->batch_rows) * PP_LANES;
  pp_lane_set *set = pp_alloc_zeroed(context, count, sizeof(double));
  if (!set || !pp_system_init(context, &set->system, problem, logarithmic)) return NULL;
  double **arrays[SPECIES_ARRAYS] = {&set->start,      &set->z,        &set->dz, &set->carry,
                                     &set->peak,       &set->point,    &set->x,  &set->integral,
                                     &set->last_slope, &set->attention};
  double *next = (double *)set + header;
  for (size_t k = 0; k < SPECIES_ARRAYS; k++, next += row) *arrays[k] = next;
  set->k = next;
  set->c = set->k + MAX_STAGES * row;
  set->p = set->c + LANE_TERMS * row;
  set->scratch = set->p + model->parameter_count * PP_LANES;
  set->rates = (logarithmic ? model->batch_growth : model->batch_rates)[context->isa];
  set->n = model->species_count;
  set->t0 = problem->t0;
  set->t1 = problem->t1;
  return set;
}

static void place(pp_lane_set *set, size_t lane, const pp_run *run) {
  const pp_problem *problem = &run->problem;
  for (size_t k = 0; k < problem->model->parameter_count; k++)
    set->p[k * PP_LANES + lane] = problem->parameters[k];
  for (size_t i = 0; i < set->n; i++) {
    const size_t at = i * PP_LANES + lane;
    set->start[at] = problem->start[i];
    set->z[at] = set->system.coordinate[i] == PP_PLAIN ? problem->start[i] : 0;
    set->peak[at] = fabs(set->z[at]);
    set->carry[at] = set->integral[at] = set->last_slope[at] = set->k[at] = 0;
  }
  set->t[lane] = set->t_end[lane] = set->t0;
  set->rtol[lane] = run->rtol;
  set->h[lane] = set->size[lane] = set->votes[lane] = set->lost[lane] = 0;
}

/* An idle lane keeps a copy of some run, so that it computes nothing strange or slow. */
static void refill(lane_driver *d, size_t lane) {
  while (d->queue < d->queue_end &&
         ((*d->queue)->state != PP_WAITING || (*d->queue)->layout != d->layout))
    d->queue++;
  pp_run *run = d->runs[lane] = d->queue < d->queue_end ? *d->queue : NULL;
  place(d->set, lane, run ? run : d->queue_end[-1]);
  if (!run) return;
  run->state = PP_IN_LANE;
  d->began[lane] = d->set->evaluations;
  d->busy++;
}

static void point_system_at(pp_lane_set *set, size_t lane, size_t i) {
  set->system.start[i] = set->start[i * PP_LANES + lane];
}

static void release(lane_driver *d, size_t lane) {
  pp_lane_set *set = d->set;
  pp_run *run = d->runs[lane];
  bool sound = set->lost[lane] == 0;
  for (size_t i = 0; i < set->n; i++) {
    const size_t at = i * PP_LANES + lane;
    pp_tally *tally = &run->tallies[i];
    point_system_at(set, lane, i);
    tally->final = pp_system_value(&set->system, i, set->z[at]);
    tally->integral += set->integral[at];
    if (!(run->populations >> i & 1)) tally->largest = pp_max(tally->largest, set->peak[at]);
    sound = sound && isfinite(tally->final) && isfinite(tally->integral);
  }
  run->state = sound ? PP_TALLIED : PP_NEEDS_SCALAR;
  run->ending = PP_OK;
  run->t = set->t1;
  run->work += (set->evaluations - d->began[lane]) * set->system.model->cost;
  d->runs[lane] = NULL;
  d->busy--;
}

/* Hands the few steps that turn, or that begin or end the statistics, to the scalar tally. */
static void attend(const lane_driver *d) {
  pp_lane_set *set = d->set;
  pp_vector z_end;
  pp_piece piece;
  piece.system = &set->system;
  piece.z_end = z_end;
  piece.theta_end = 1;
  piece.degree = set->degree;
  for (size_t at = 0; at < set->n * PP_LANES; at++) {
    const size_t i = at / PP_LANES;
    const size_t lane = at % PP_LANES;
    if (set->attention[at] == NEEDS_NOTHING || !d->runs[lane]) continue;
    piece.t = set->t[lane];
    piece.h = set->h[lane];
    piece.t_end = set->t_end[lane];
    z_end[i] = set->z[at];
    for (size_t k = 0; k <= set->degree; k++) piece.c[i][k] = set->c[k * set->n * PP_LANES + at];
    point_system_at(set, lane, i);
    set->system.population[i] = d->runs[lane]->populations >> i & 1;
    pp_tally_piece(d->context, set->plan, &piece, i, set->attention[at] == NEEDS_INTEGRAL_TOO,
                   &d->runs[lane]->tallies[i]);
  }
}

static bool advance(lane_driver *d) {
  pp_lane_set *set = d->set;
  const int64_t before = set->evaluations;
  d->step(set);
  if (set->dense) attend(d);
  return pp_spend(d->context,
                  (set->evaluations - before) * (int64_t)d->busy * set->system.model->cost);
}

/* A tenth of the time in which the fastest variable changes by its own size. */
static double first_size(const pp_lane_set *set, size_t lane) {
  double rate = 10 / fabs(set->t1 - set->t0);
  for (size_t i = 0; i < set->n; i++) {
    const size_t at = i * PP_LANES + lane;
    const double size = set->system.coordinate[i] == PP_PLAIN ? fabs(set->z[at]) : 1;
    if (size > 0) rate = pp_max(fabs(set->k[at]) / size, rate);
  }
  return pp_max(0.1 / rate, DBL_MIN);
}

/* Lanes finish at different times and are refilled at once, so no run waits for another. */
static bool run_adaptive(lane_driver *d) {
  pp_lane_set *set = d->set;
  /* The last runs have the lanes to themselves, at many times the cost of the scalar driver. */
  const int64_t most = set->plan->allowance / 8 / set->system.model->cost;
  set->dense = pp_plan_is_dense(set->plan);
  for (size_t lane = 0; lane < PP_LANES; lane++) refill(d, lane);
  while (d->busy) {
    if (!advance(d)) return false;
    for (size_t lane = 0; lane < PP_LANES; lane++) {
      if (!d->runs[lane]) continue;
      set->t[lane] = set->accepted[lane] != 0 ? set->t_end[lane] : set->t[lane];
      if (set->evaluations - d->began[lane] > most) set->lost[lane] = 1;
      if (set->t[lane] == set->t1 || set->lost[lane] != 0) {
        release(d, lane);
        refill(d, lane);
      } else if (set->size[lane] == 0) {
        set->size[lane] = first_size(set, lane);
      }
    }
  }
  return true;
}

static void fill(double *row, double value) {
  for (size_t lane = 0; lane < PP_LANES; lane++) row[lane] = value;
}

/* Classic Runge-Kutta for final states alone, where the model has a kernel for it. */
static bool march(lane_driver *d, pp_batch_step *kernel, size_t steps) {
  const pp_tableau *tableau = &CLASSIC_RK4;
  pp_lane_set *set = d->set;
  for (size_t step = 0; step < steps; step++) {
    kernel(set->p, set->h[0], tableau->c + 1, tableau->a[4], set->z);
    set->evaluations += 4;
    if (!pp_spend(d->context, 4 * (int64_t)d->busy)) return false;
  }
  return true;
}

static bool run_fixed(lane_driver *d, const pp_scheme *scheme, size_t steps) {
  pp_lane_set *set = d->set;
  const bool dense = pp_plan_is_dense(set->plan);
  const bool timed = dense || set->system.model->time_dependent;
  pp_batch_step *kernel =
      scheme == &pp_scheme_rk4 && !dense ? set->system.model->batch_step[d->context->isa] : NULL;
  fill(set->accepted, 1);
  for (;;) {
    for (size_t lane = 0; lane < PP_LANES; lane++) refill(d, lane);
    if (!d->busy) return true;
    set->dense = false;
    if (!advance(d)) return false;
    fill(set->h, (set->t1 - set->t0) / (double)steps);
    if (kernel && !march(d, kernel, steps)) return false;
    for (size_t step = 1; !kernel && step <= steps; step++) {
      if (timed) {
        fill(set->t, set->t_end[0]);
        fill(set->t_end, pp_grid_time(set->t0, set->t1, step, steps));
        set->dense = dense && (set->t_end[0] - set->plan->from) * set->h[0] >= 0;
      }
      if (!advance(d)) return false;
    }
    for (size_t lane = 0; lane < PP_LANES; lane++)
      if (d->runs[lane]) release(d, lane);
  }
}

bool pp_run_lanes(pp_context *context, const pp_options *options, const pp_tally_plan *plan,
                  pp_run **runs, size_t count) {
  const pp_scheme *scheme = options->method->scheme;
  lane_driver d = {.context = context,
                   .set = new_set(context, &runs[0]->problem, scheme->logarithmic),
                   .step = pp_lane_step_for(scheme, context->isa),
                   .queue = runs,
                   .queue_end = runs + count,
                   .layout = runs[0]->layout};
  if (!d.set) return false;
  d.set->plan = plan;
  const bool finished =
      options->method->adaptive ? run_adaptive(&d) : run_fixed(&d, scheme, options->steps);
  pp_system_free(context, &d.set->system);
  pp_free(context, d.set);
  return finished;
}
