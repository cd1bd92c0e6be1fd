/* Keeps the lanes full of runs, and hands each lane's step to its driver when it needs one. A run
 * that nobody watches needs it only at the end. */
#include "attempts.h"
#include "driver.h"
#include "taylor.h"

enum {
  MOST_FAILURES = 16,   /* of one step by series, before implicit steps take over */
  WORTH_A_CHANGE = 100, /* steps still to come */
  LOOK_EVERY = 64       /* rounds, for the allowance */
};

typedef struct {
  pp_driver *run;
  bool busy, watched;
  int failures;
  int64_t seen; /* the round after which the driver last knew the lane's state */
} lane;

typedef struct {
  pp_context *context;
  pp_taylor *taylor;
  lane lanes[PP_TAYLOR_LANES];
  size_t busy;
  int64_t round;
} crew;

struct pp_solver {
  pp_context *context;
  pp_family family;
  pp_taylor *taylor; /* made with the family's plan */
  size_t width;
  pp_driver drivers[];
};

static void load(crew *c, size_t k, double longest) {
  lane *l = &c->lanes[k];
  pp_taylor_load(c->taylor, k, &l->run->stepper, l->run->t_stop, longest);
  l->run->disturbed = false;
}

static void board(crew *c, size_t k) {
  lane *l = &c->lanes[k];
  const pp_driver *run = l->run;
  *l = (lane){.run = l->run, .busy = true, .seen = c->round};
  l->watched = run->job->observer.piece || run->options->peaks || run->has_conditions ||
               run->stepper.system.plan->switch_count ||
               (run->job->witness && run->stepper.system.model->typed);
  load(c, k, run->job->witness ? PP_WITNESS_SHARE * fabs(run->stepper.span) : INFINITY);
  pp_taylor_begin(c->taylor, k, run->patience);
  c->busy++;
}

/* Whether the step's defect is no more than the rounding of the rates. */
static bool is_noise(pp_driver *run, const double *excess) {
  pp_vector noise;
  bool explained = pp_rate_noise(&run->lookout, &run->stepper, noise);
  for (size_t i = 0; explained && i < run->stepper.n; i++)
    explained = excess[i] <= 4 * fabs(run->stepper.piece.h) * noise[i] && noise[i] <= DBL_MAX;
  run->job->outcome.noisy |= explained;
  return explained;
}

/* Implicit steps evaluate nothing at their start, and so would pass over a rate such as 1 / 0. */
static pp_ending give_up_series(pp_driver *run) {
  pp_stepper *stepper = &run->stepper;
  const pp_ending ending = pp_driver_change_scheme(run, &pp_scheme_radau, 0);
  if (ending != PP_OK) return ending;
  run->job->outcome.fault = pp_system_fault(&stepper->system, stepper->t, stepper->z);
  return run->job->outcome.fault ? PP_UNDEFINED : PP_OK;
}

/* Series fail at a singular point, as of sqrt(t), and where a value overflows on its way. */
static pp_ending try_again(crew *c, size_t k, const pp_taylor_report *report, double trusted) {
  lane *l = &c->lanes[k];
  pp_stepper *stepper = &l->run->stepper;
  stepper->rejected++;
  l->failures += report->finite ? 1 : 4;
  const double shrink = trusted < 1 ? trusted : l->failures <= 2 ? 0.5 : 0.2;
  stepper->h = report->finite ? shrink * fabs(stepper->piece.h) : 1e-5 * report->unit;
  if (l->failures > MOST_FAILURES || stepper->h <= pp_smallest_step(stepper->t))
    return give_up_series(l->run);
  load(c, k, report->finite ? stepper->h : INFINITY);
  return PP_OK;
}

static pp_ending judge(crew *c, size_t k, const pp_taylor_report *report) {
  pp_driver *run = c->lanes[k].run;
  pp_stepper *stepper = &run->stepper;
  const double size = fabs(stepper->piece.h);
  const double t1 = run->job->problem->t1;
  if (!report->tame && pp_system_is_faint(&stepper->system, stepper->t, stepper->z))
    return give_up_series(run);
  if (!report->finite ||
      (size <= pp_smallest_step(stepper->t) && stepper->piece.t_end != run->t_stop))
    return try_again(c, k, report, 1);
  const bool looks = !report->tame || stepper->system.plan->switch_count;
  const double trusted = looks ? pp_trusted_share(&run->lookout, stepper) : 1;
  if (isnan(trusted)) return PP_HALTED;
  if (!report->sound && !is_noise(run, report->excess)) return try_again(c, k, report, trusted);
  c->lanes[k].failures = 0;
  if (stepper->piece.t_end != run->t_stop || stepper->h == 0 || trusted < 1)
    stepper->h = trusted * size;
  const pp_ending ending = pp_driver_accept(run, trusted);
  if (ending != PP_OK || pp_driver_reshaped(run)) return ending;
  if (report->stiff && fabs(t1 - stepper->t) > (double)WORTH_A_CHANGE * size)
    return pp_driver_change_scheme(run, &pp_scheme_radau, size);
  if (report->stiff) pp_taylor_begin(c->taylor, k, run->patience);
  if (run->disturbed) load(c, k, trusted < 1 ? 2 * stepper->h : INFINITY);
  return PP_OK;
}

static void attend(crew *c, size_t k) {
  lane *l = &c->lanes[k];
  pp_driver *run = l->run;
  pp_stepper *stepper = &run->stepper;
  pp_outcome *outcome = &run->job->outcome;
  pp_taylor_report report;
  pp_taylor_fetch(c->taylor, k, stepper, outcome->peak, &report);
  const int64_t evaluations = (c->round - l->seen) * (int64_t)c->taylor->order;
  outcome->steps += c->round - l->seen - 1;
  l->seen = c->round;
  stepper->evaluations += evaluations;
  outcome->ending = judge(c, k, &report);
  if (!pp_charge(c->context, stepper, run->job->rides ? 0 : evaluations) && pp_driver_runs(run))
    outcome->ending = PP_HALTED;
  l->busy = pp_driver_runs(run) && stepper->scheme == &pp_scheme_taylor && !pp_driver_reshaped(run);
  c->busy -= !l->busy;
}

/* Returns the lanes that are no longer busy, a bit each. */
static unsigned take_round(crew *c) {
  const unsigned troubled = pp_taylor_step(c->taylor);
  const bool all = ++c->round % LOOK_EVERY == 0 || c->context->halt != PP_RUNNING;
  unsigned left = 0;
  for (size_t k = 0; k < c->taylor->used; k++) {
    if (!c->lanes[k].busy || !(all || c->lanes[k].watched || troubled >> k & 1)) continue;
    attend(c, k);
    left |= (unsigned)!c->lanes[k].busy << k;
  }
  return left;
}

/* A run whose plan is not the family's has lanes of its own. */
static void finish_apart(pp_driver *run, size_t order) {
  for (; pp_driver_runs(run); pp_driver_step_alone(run)) {
    run->plan = run->stepper.system.plans;
    crew c = {run->context,
              pp_taylor_new(run->context, run->stepper.system.plan, 1),
              {{.run = run}},
              0,
              0};
    if (!c.taylor) {
      run->job->outcome.ending = PP_HALTED;
      return;
    }
    pp_taylor_prepare(c.taylor, order, run->stepper.rtol, 1);
    for (board(&c, 0); c.busy;) take_round(&c);
    pp_free(run->context, c.taylor);
  }
}

/* Takes the lane's run on, and then the next jobs, until one needs the lane. */
static void fill(pp_solver *solver, crew *c, size_t k, pp_job *const **next, pp_job *const *end,
                 double rtol) {
  pp_driver *run = &solver->drivers[k];
  for (;;) {
    if (!run->job && *next == end) return;
    if (!run->job) pp_driver_start(run, &solver->family, *(*next)++);
    pp_driver_step_alone(run);
    if (pp_driver_runs(run) && pp_driver_reshaped(run)) finish_apart(run, pp_taylor_order(rtol));
    if (pp_driver_runs(run) && !c->taylor) {
      if (!solver->taylor)
        solver->taylor = pp_taylor_new(c->context, solver->family.plan, solver->width);
      if ((c->taylor = solver->taylor))
        pp_taylor_prepare(c->taylor, pp_taylor_order(rtol), rtol, 0);
    }
    if (pp_driver_runs(run) && c->taylor) break;
    pp_driver_finish(run);
  }
  c->lanes[k].run = run;
  if (c->taylor->used <= k) c->taylor->used = k + 1;
  board(c, k);
}

bool pp_solver_run(pp_solver *solver, pp_job *const *jobs, size_t count) {
  pp_job *const *end = jobs + count;
  double rtol = 1;
  for (size_t k = 0; k < count; k++) rtol = pp_min(rtol, jobs[k]->rtol);
  /* A named model has nothing to step over, and its steps under ode45 stay those of MATLAB. */
  if (count && jobs[0]->problem->model->typed && solver->drivers->options->method->adaptive)
    solver->family.form |= PP_FROZEN;
  crew c = {.context = solver->context};
  for (unsigned idle = (1U << solver->width) - 1; idle || c.busy;
       idle = c.busy ? take_round(&c) : 0)
    for (; idle; idle &= idle - 1) fill(solver, &c, (size_t)__builtin_ctz(idle), &jobs, end, rtol);
  return solver->context->halt == PP_RUNNING;
}

pp_solver *pp_solver_new(pp_context *context, const double *fixed, const pp_options *options,
                         size_t jobs) {
  const bool automatic = options->method == &pp_auto;
  const size_t width = !automatic || !jobs ? 1 : jobs < PP_TAYLOR_LANES ? jobs : PP_TAYLOR_LANES;
  pp_solver *solver = pp_alloc(context, 1, sizeof *solver + width * sizeof(pp_driver));
  if (!solver) return NULL;
  const unsigned form =
      (options->method->scheme->logarithmic ? PP_LOGARITHMIC : 0U) | (automatic ? PP_FROZEN : 0U);
  *solver = (pp_solver){context, {fixed, form, NULL}, NULL, width};
  for (pp_driver *run = solver->drivers; run < solver->drivers + width; run++) {
    run->context = context; /* a driver is 20 kB, so not cleared */
    run->options = options;
    run->job = NULL;
    run->lookout = (pp_lookout){.context = context};
    run->stepper.system = (pp_system){0};
  }
  return solver;
}

void pp_solver_free(pp_solver *solver) {
  if (!solver) return;
  for (pp_driver *run = solver->drivers; run < solver->drivers + solver->width; run++) {
    pp_system_free(solver->context, &run->stepper.system);
    pp_free(solver->context, run->lookout.samples);
  }
  pp_free(solver->context, solver->taylor);
  pp_family_free(solver->context, &solver->family);
  pp_free(solver->context, solver);
}

void pp_integrate(pp_context *context, const pp_problem *problem, const pp_options *options,
                  const pp_observer *observer, pp_outcome *outcome) {
  pp_job job = {problem, options->rtol, *observer,
                .outcome = {.ending = PP_HALTED, .t = problem->t0}};
  pp_solver *solver = pp_solver_new(context, problem->parameters, options, 1);
  if (solver) pp_solver_run(solver, (pp_job *[]){&job}, 1);
  pp_solver_free(solver);
  *outcome = job.outcome;
}
