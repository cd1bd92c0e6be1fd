#include "lanes.h"

#include "lane_steps.h"

typedef struct {
  pp_context *context;
  const pp_options *options;
  pp_family family;
  pp_system system; /* of the run that was last looked at */
  pp_lane_set set;
  pp_run *runs[PP_LANES];
  size_t busy;
} lane_driver;

bool pp_lanes_can_run(const pp_problem *problem, const pp_options *options) {
  return !problem->model->jumps && !problem->model->declared && !options->stop_count &&
         options->extinction == 0 && pp_lane_step_for(options->method->scheme, PP_ISA_PORTABLE);
}

/* Returns the one block that holds the rows. */
static double *make_rows(lane_driver *d) {
  pp_lane_set *set = &d->set;
  const size_t row = set->n * PP_LANES;
  double **arrays[] = {&set->start, &set->z,        &set->dz,         &set->point,
                       &set->x,     &set->integral, &set->last_slope, &set->needs};
  const size_t count = sizeof arrays / sizeof *arrays;
  double *rows =
      pp_alloc_zeroed(d->context, (count + LANE_STAGES + LANE_TERMS) * row, sizeof *rows);
  if (!rows) return NULL;
  for (size_t k = 0; k < count; k++) *arrays[k] = rows + k * row;
  set->k = rows + count * row;
  set->c = set->k + LANE_STAGES * row;
  return rows;
}

static bool load_run(lane_driver *d, pp_run *run) {
  pp_lane_set *set = &d->set;
  if (!pp_system_bind(d->context, &d->system, &d->family, &run->problem)) return false;
  if (d->system.compiled != d->family.compiled) return true;
  const size_t lane = d->busy++;
  d->runs[lane] = run;
  pp_run_clear(run);
  pp_batch_bind(&set->batch, lane, &d->system);
  set->lost[lane] = 0;
  for (size_t i = 0; i < set->n; i++) {
    const size_t at = i * PP_LANES + lane;
    set->start[at] = run->problem.start[i];
    set->z[at] = d->system.coordinate[i] == PP_PLAIN ? set->start[at] : 0;
    set->integral[at] = set->last_slope[at] = set->k[at] = 0;
    run->job.outcome.population[i] = d->system.population[i];
    run->job.outcome.peak[i] = d->system.population[i] ? 0 : fabs(set->z[at]);
  }
  return true;
}

/* Makes the system that of a lane, as far as one species' values go. */
static void select_lane(lane_driver *d, size_t lane, size_t i) {
  d->system.coordinate[i] = d->family.compiled->coordinate[i];
  d->system.start[i] = d->set.start[i * PP_LANES + lane];
  d->system.population[i] = d->runs[lane]->job.outcome.population[i];
}

static void finish_run(lane_driver *d, size_t lane) {
  const pp_lane_set *set = &d->set;
  pp_run *run = d->runs[lane];
  pp_outcome *outcome = &run->job.outcome;
  run->tallied = set->lost[lane] == 0;
  for (size_t i = 0; i < set->n; i++) {
    select_lane(d, lane, i);
    outcome->state[i] = pp_system_value(&d->system, i, set->z[i * PP_LANES + lane]);
    run->tallies[i].integral += set->integral[i * PP_LANES + lane];
    run->tallied &= isfinite(outcome->state[i]) && isfinite(run->tallies[i].integral);
  }
  outcome->ending = PP_OK;
  outcome->t = set->t1;
  outcome->work = set->evaluations * set->model->cost;
}

/* Hands the few steps that turn, or that begin or end the statistics, to the scalar tally. */
static void tally_flagged_steps(lane_driver *d) {
  const pp_lane_set *set = &d->set;
  pp_vector z_end;
  pp_dense_step step;
  step.system = &d->system;
  step.isa = d->context->isa;
  step.t = set->t;
  step.h = set->h;
  step.t_end = step.until = set->t_end;
  step.z_end = z_end;
  step.theta_end = 1;
  step.cut = false;
  step.degree = set->degree;
  for (size_t i = 0; i < set->n; i++) {
    for (size_t lane = 0, at = i * PP_LANES; lane < d->busy; lane++, at++) {
      if (set->needs[at] == (double)NEEDS_NOTHING) continue;
      z_end[i] = set->z[at];
      for (size_t k = 0; k <= set->degree; k++) step.c[i][k] = set->c[k * set->n * PP_LANES + at];
      select_lane(d, lane, i);
      pp_tally_step(d->context, set->request, &step, i,
                    set->needs[at] == (double)NEEDS_INTEGRAL_TOO, &d->runs[lane]->tallies[i]);
    }
  }
}

static bool run_steps(lane_driver *d, double t0) {
  pp_lane_set *set = &d->set;
  const size_t steps = d->options->steps;
  const pp_scheme *scheme = d->options->method->scheme;
  pp_lane_step *take_step = pp_lane_step_for(scheme, d->context->isa);
  const pp_generated_model *generated = d->family.compiled->generated;
  const bool dense = pp_tally_is_dense(set->request);
  set->t = set->t_end = t0;
  set->h = 0;
  set->dense = false;
  set->evaluations = 0;
  take_step(set);
  set->h = (set->t1 - t0) / (double)steps;
  for (size_t k = 1; k <= steps; k++) {
    const int64_t before = set->evaluations;
    if (generated && scheme == &pp_scheme_rk4 && !dense) {
      generated->batch_step[d->context->isa](set->batch.values, set->h, CLASSIC_RK4.c + 1,
                                             CLASSIC_RK4.a[4], set->z);
      set->evaluations += 4;
    } else {
      set->t = set->t_end;
      set->t_end = pp_grid_time(t0, set->t1, k, steps);
      set->dense = dense && (set->t_end - set->request->from) * set->h >= 0;
      take_step(set);
      if (set->dense) tally_flagged_steps(d);
    }
    if (!pp_spend(d->context, (set->evaluations - before) * (int64_t)d->busy * set->model->cost))
      return false;
  }
  for (size_t lane = 0; lane < d->busy; lane++) finish_run(d, lane);
  return true;
}

bool pp_run_lanes(pp_context *context, const double *fixed, const pp_options *options,
                  const pp_tally_request *request, pp_run **runs, size_t count) {
  const pp_problem *first = &runs[0]->problem;
  lane_driver d = {
      .context = context,
      .options = options,
      .family = {fixed, options->method->scheme->logarithmic ? PP_LOGARITHMIC : 0, NULL},
      .set = {.model = first->model,
              .request = request,
              .n = first->model->species_count,
              .t1 = first->t1}};
  double *rows = make_rows(&d);
  bool alive = rows && pp_system_bind(context, &d.system, &d.family, first) &&
               pp_batch_init(context, &d.set.batch, &d.system);
  for (size_t next = 0; alive && next < count;) {
    for (d.busy = 0; alive && next < count && d.busy < PP_LANES;)
      alive = load_run(&d, runs[next++]);
    alive = alive && (!d.busy || run_steps(&d, first->t0));
  }
  pp_free(context, d.set.batch.values);
  pp_system_free(context, &d.system);
  pp_family_free(context, &d.family);
  pp_free(context, rows);
  return alive;
}
