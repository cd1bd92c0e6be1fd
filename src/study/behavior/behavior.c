/* Follows a run until it repeats itself, comes to rest or grows without bound.
 *
 * The run is made in legs. Each leg has its own scales of size and time, taken from where it
 * begins, so that the verdict does not depend on how far away the start was. */
#include "cycles.h"
#include "escape.h"
#include "map_behavior.h"
#include "newton.h"
#include "root_search.h"
#include "tally_runs.h"

#define STEP_TOLERANCE 1e-13
/* A leg ends at its horizon, which is this many times its start's fastest time scale, and at least
 * so many times the last leg's. */
#define HORIZON 1e13
#define LEG_GROWTH 1e6
#define LONGEST_LEG 1e280
#define SHRUNK 1e-3     /* a swing that fell to this share of a variable's size starts a new leg */
#define VANISHED 1e-100 /* this share of a variable's largest size counts as 0 */
#define AT_REST (100 * DBL_EPSILON) /* a run this near an equilibrium can get no nearer */
/* How near a stable equilibrium must be for the run to have settled on it: at the start, during a
 * leg, and at a horizon. */
#define NEAR_AT_START 1e-13
#define NEAR 1e-4
#define NEAR_AT_HORIZON 1e-2
enum {
  WORK = 1500000,
  STEPS_BETWEEN_LOOKS = 32, /* for an equilibrium */
  STEPS_BETWEEN_SHRINK_TESTS = 1024,
  HORIZONS = 4,
  GROWING_LEGS = 3 /* in a row, for the run to count as unbounded */
};

typedef struct {
  pp_context *context;
  pp_problem leg;
  pp_system plain;
  pp_equilibrium_system equations; /* made when it is first needed */
  pp_cycle_finder cycles;
  pp_vector largest, latest;
  pp_vector rise, fall;         /* the furthest from the leg's start */
  pp_vector earlier;            /* the state at nine tenths of the leg */
  bool falling[PP_MAX_SPECIES]; /* in the last step, even if it is too small for a double */
  pp_vector recent;             /* the largest magnitudes of late */
  bool alive[PP_MAX_SPECIES];   /* a population that began above 0 */
  size_t steps;
  bool shrunk;
  bool isolated; /* the equilibrium that it is at is on no line */
  pp_behavior *behavior;
} long_run;

static bool on_peak(void *data, const pp_event *event) {
  long_run *w = data;
  return !pp_note_extreme(&w->cycles, event, w->behavior);
}

static double scale_of(const long_run *w, size_t i) {
  return w->largest[i] > 0 ? w->largest[i] : 1;
}

static bool has_vanished(const long_run *w, size_t i) {
  return fabs(w->latest[i]) <= VANISHED * w->largest[i];
}

/* Whether moving each variable by this share of its size could undo the rates at the state. */
static bool is_slow(const long_run *w, const double *state, double share, const double *sizes) {
  const size_t n = w->plain.n;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_vector rates;
  pp_system_derivative(&w->plain, 0, state, rates);
  pp_system_jacobian(&w->plain, 0, state, jacobian);
  for (size_t i = 0; i < n; i++) {
    double change = 0;
    for (size_t j = 0; j < n; j++) change += fabs(jacobian[i * n + j] * sizes[j]);
    if (fabs(rates[i]) > share * change) return false;
  }
  return true;
}

/* An equilibrium within `reach` of each variable's value, or of its largest where it is 0. */
static bool find_nearby(long_run *w, double reach, pp_equilibrium *nearby) {
  if (w->context->halt != PP_RUNNING || !is_slow(w, w->latest, 10 * reach, w->largest) ||
      (!w->equations.context &&
       !pp_equilibrium_system_init(w->context, &w->equations, &w->leg, (pp_face){0}, PP_NONE)))
    return false;
  pp_point point = {0};
  pp_point scale = {0};
  for (size_t i = 0; i < w->plain.n; i++) {
    point[i] = has_vanished(w, i) ? 0 : w->latest[i];
    scale[i] = scale_of(w, i);
  }
  const pp_nonlinear_system system = pp_as_nonlinear_system(&w->equations);
  if (!pp_newton(&system, scale, PP_NONE, PP_SLOW_NEWTON, point)) return false;
  for (size_t i = 0; i < w->plain.n; i++) {
    if (fabs(point[i] - w->latest[i]) > reach * (point[i] != 0 ? fabs(point[i]) : scale[i]))
      return false;
    nearby->state[i] = point[i] + 0.0;
  }
  pp_classify(w->context, &w->plain, nearby);
  return w->context->halt == PP_RUNNING;
}

/* Nearness to 0 has no scale of its own, so the linearisation must already hold at the state. */
static bool is_linear_so_far(const long_run *w, const pp_equilibrium *nearby) {
  pp_equilibrium here;
  bool any_zero = false;
  for (size_t i = 0; i < w->plain.n; i++) any_zero |= nearby->state[i] == 0;
  if (!any_zero) return true;
  memcpy(here.state, w->latest, sizeof here.state);
  pp_classify(w->context, &w->plain, &here);
  for (size_t i = 0; i < w->plain.n; i++)
    if (!(fabs(here.modes[i].growth - nearby->modes[i].growth) <=
          0.01 * fabs(nearby->modes[i].growth)))
      return false;
  return true;
}

/* Gives the verdict that the run settles at this state. Always true. */
static bool settle(const long_run *w, const double *state) {
  w->behavior->kind = PP_SETTLES;
  memcpy(w->behavior->state, state, w->plain.n * sizeof *state);
  return true;
}

/* Whether a stable equilibrium lies within `reach`. If so, that is the verdict. */
static bool has_settled(long_run *w, double reach, bool center_too) {
  pp_equilibrium nearby = {0};
  return find_nearby(w, reach, &nearby) &&
         (pp_is_stable(nearby.kind) || (center_too && nearby.kind == PP_CENTER)) &&
         is_linear_so_far(w, &nearby) && settle(w, nearby.state);
}

/* Nothing pulls a run back along a line of equilibria, so rounding would carry it along the line
 * before the horizon. It has settled once it is on the line, unless something grows there. */
static bool has_reached_line(long_run *w) {
  const size_t n = w->plain.n;
  pp_equilibrium here = {0};
  for (size_t i = 0; i < n; i++) {
    if (has_vanished(w, i) && w->alive[i] && !w->falling[i]) return false;
    here.state[i] = has_vanished(w, i) ? 0 : w->latest[i];
  }
  if (!is_slow(w, here.state, AT_REST, here.state)) return false;
  pp_classify(w->context, &w->plain, &here);
  const double largest_growth = here.modes[0].growth;
  const double fastest_decay = -here.modes[n - 1].growth;
  if (here.kind != PP_DEGENERATE || !(largest_growth < 1e-9 * fastest_decay)) return false;
  w->isolated = !pp_is_on_curve(w->context, &w->leg, &w->plain, here.state);
  return !w->isolated && settle(w, here.state);
}

/* The error of a variable that is no population is relative to its largest size. Once its swing is
 * far smaller than that, it needs a new leg to be followed accurately. */
static bool has_shrunk(long_run *w) {
  for (size_t i = 0; i < w->plain.n; i++) {
    w->shrunk |= !w->plain.population[i] && w->cycles.histories[i].count > 2 &&
                 w->recent[i] < SHRUNK * w->largest[i] && w->recent[i] > VANISHED;
    w->recent[i] = 0;
  }
  return w->shrunk;
}

/* Only rounding is left of a population that has no logarithm, once it is this small. */
static bool is_rounding(const pp_system *system, size_t i, double z) {
  return system->population[i] && system->coordinate[i] == PP_PLAIN && z < PP_FLUSH_TO_ZERO;
}

static double value_of(const pp_system *system, size_t i, double z) {
  return is_rounding(system, i, z) ? 0 : pp_system_value(system, i, z);
}

static bool on_step(void *data, const pp_dense_step *step) {
  long_run *w = data;
  const double theta = (0.9 * w->leg.t1 - step->t) / step->h;
  bool still = true;
  for (size_t i = 0; i < w->plain.n; i++) {
    const double before = w->latest[i];
    if (theta >= 0 && theta <= step->theta_end)
      w->earlier[i] = value_of(step->system, i, pp_step_coordinate(step, i, theta));
    w->latest[i] = value_of(step->system, i, step->z_end[i]);
    w->largest[i] = fmax(w->largest[i], fabs(w->latest[i]));
    w->falling[i] = step->z_end[i] <= step->c[i][0] || is_rounding(step->system, i, step->z_end[i]);
    still &= fabs(w->latest[i] - before) <= 1e-6 * fabs(before) || has_vanished(w, i);
    w->recent[i] = fmax(w->recent[i], fabs(w->latest[i]));
    w->rise[i] = fmax(w->rise[i], w->latest[i] - w->leg.start[i]);
    w->fall[i] = fmax(w->fall[i], w->leg.start[i] - w->latest[i]);
  }
  if (still && !w->isolated && has_reached_line(w)) return false;
  w->steps++;
  if (w->steps % STEPS_BETWEEN_LOOKS == 0 && has_settled(w, NEAR, false)) return false;
  return w->steps % STEPS_BETWEEN_SHRINK_TESTS != 0 || !has_shrunk(w);
}

/* A population that is too small for a double, but growing, will be back. */
static bool awaits_return(const long_run *w) {
  const size_t n = w->plain.n;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(&w->plain, 0, w->latest, jacobian);
  for (size_t i = 0; i < n; i++)
    if (w->alive[i] && w->plain.factored[i] && w->latest[i] < DBL_MIN && jacobian[i * n + i] > 0)
      return true;
  return false;
}

/* At a horizon the run may rest where the linearisation decides nothing: on a line of equilibria,
 * at a saddle that it reached along an axis, or creeping up to a multiple root. */
static bool rests_at_horizon(long_run *w) {
  pp_equilibrium nearby = {0};
  bool creeping = false;
  if (!find_nearby(w, NEAR_AT_HORIZON, &nearby) ||
      pp_is_remote(&w->equations, w->cycles.problem->start, nearby.state))
    return false;
  for (size_t i = 0; i < w->plain.n; i++) {
    const double limit = nearby.state[i];
    const double left = fabs(w->latest[i] - limit);
    if (left > 1e-9 * (limit != 0 ? fabs(limit) : w->largest[i]) &&
        !(left < fabs(w->earlier[i] - limit)))
      return false;
    creeping |= fabs(w->latest[i] - w->earlier[i]) > 1e-13 * fabs(limit) && limit != 0;
    if (limit == 0 && w->alive[i] && w->latest[i] > w->earlier[i]) return false;
  }
  if (nearby.kind == PP_DEGENERATE) {
    /* A run that no longer creeps is on a line of equilibria, where no rounder point is better. */
    if (creeping) pp_sharpen(&w->equations, nearby.state);
    return settle(w, nearby.state);
  }
  return is_linear_so_far(w, &nearby) && settle(w, nearby.state);
}

/* A switch that both sides push towards, or extinction, holds a run still though a rate is not 0.
 * And populations can die out towards a point where their rates are 0 / 0. */
static bool is_held(const long_run *w) {
  pp_vector rates;
  pp_system_derivative(&w->plain, 0, w->latest, rates);
  bool pushed = false;
  for (size_t i = 0; i < w->plain.n; i++) {
    if (!(fabs(w->latest[i] - w->earlier[i]) <= 1e-12 * fabs(w->latest[i]))) return false;
    if (w->alive[i] && w->latest[i] == 0 && !w->falling[i]) return false;
    pushed |= !(fabs(rates[i]) * w->leg.t1 <= 1e6 * fabs(w->latest[i]));
  }
  return pushed && settle(w, w->latest);
}

static bool has_grown(const long_run *w) {
  for (size_t i = 0; i < w->plain.n; i++)
    if (fabs(w->latest[i]) > 1.2 * fabs(w->leg.start[i]) &&
        fabs(w->latest[i]) > (1 + 1e-4) * fabs(w->earlier[i]))
      return true;
  return false;
}

/* About the largest eigenvalue, from the products J_ij J_ji, which do not depend on the units. */
static double fastest_rate(const pp_system *system, const double *x) {
  const size_t n = system->n;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(system, 0, x, jacobian);
  double rate = 0;
  for (size_t k = 0; k < n * n; k++)
    rate = fmax(rate, sqrt(fabs(jacobian[k] * jacobian[k % n * n + k / n])));
  return rate > PP_NEAR_UNDERFLOW && rate < 1 / PP_NEAR_UNDERFLOW ? rate : 1;
}

static bool measure_cycle(pp_context *context, const pp_problem *problem, pp_behavior *behavior) {
  pp_tally tallies[PP_MAX_SPECIES] = {0};
  pp_run run = {.problem = *problem, .job.rtol = STEP_TOLERANCE, .tallies = tallies};
  memcpy(run.problem.start, behavior->state, sizeof behavior->state);
  run.problem.t1 = behavior->period;
  const pp_tally_request wanted = {
      .extremes = true, .mean = true, .allowance = 2 * (int64_t)WORK * problem->model->cost};
  if (!pp_tally_runs(context, problem->parameters, &(pp_options){.method = &pp_auto}, &wanted,
                     (pp_run *[]){&run}, 1))
    return false;
  if (run.job.outcome.ending != PP_OK) behavior->kind = PP_UNDETERMINED;
  for (size_t i = 0; i < problem->model->species_count; i++) {
    behavior->min[i] = tallies[i].min;
    behavior->max[i] = tallies[i].max;
    behavior->mean[i] = tallies[i].integral / behavior->period;
  }
  return true;
}

static void begin_leg(long_run *w, double least_length) {
  for (size_t i = 0; i < w->plain.n; i++) {
    w->leg.start[i] = w->earlier[i] = w->latest[i];
    w->largest[i] = fabs(w->latest[i]);
    w->rise[i] = w->fall[i] = 0;
    w->cycles.histories[i].count = w->cycles.histories[i].minima = 0;
    w->cycles.histories[i].minimum = 0;
  }
  w->leg.t1 = fmin(fmax(HORIZON / fastest_rate(&w->plain, w->latest), least_length), LONGEST_LEG);
  w->shrunk = w->isolated = w->cycles.spiral_tried = w->cycles.widening = false;
}

/* Names the variable that went furthest in the last leg. It swings both ways if it has had maxima,
 * and has gone down as well as up by many powers of ten. */
static void name_runaway(const long_run *w) {
  size_t k = 0;
  for (size_t i = 1; i < w->plain.n; i++)
    if (fmax(w->rise[i], w->fall[i]) > fmax(w->rise[k], w->fall[k])) k = i;
  const bool swings = w->cycles.histories[k].count > 2 &&
                      fmin(w->rise[k], w->fall[k]) > sqrt(fmax(w->rise[k], w->fall[k]));
  w->behavior->runaway = k;
  w->behavior->direction = w->fall[k] > w->rise[k] ? PP_DOWN : PP_UP;
  if (swings) w->behavior->direction = PP_BOTH_WAYS;
}

static void follow(long_run *w) {
  pp_behavior *behavior = w->behavior;
  pp_outcome *outcome = &behavior->outcome;
  double elapsed = 0;
  for (int horizons = 0, growing = 0; horizons < HORIZONS;) {
    pp_integrate(w->context, &w->leg,
                 &(pp_options){.method = &pp_auto, .rtol = STEP_TOLERANCE, .peaks = true},
                 &(pp_observer){on_step, on_peak, .data = w}, outcome);
    elapsed += outcome->t;
    outcome->t = elapsed;
    if (outcome->ending == PP_DIVERGED) behavior->kind = PP_UNBOUNDED;
    if (behavior->kind != PP_UNDETERMINED || (outcome->ending != PP_OK && !w->shrunk) ||
        awaits_return(w))
      return;
    if (!w->shrunk) {
      horizons++;
      if (rests_at_horizon(w) || is_held(w)) return;
      growing = has_grown(w) ? growing + 1 : 0;
      if (growing == GROWING_LEGS) {
        behavior->kind = PP_UNBOUNDED;
        return;
      }
    }
    begin_leg(w, w->shrunk ? 0 : LEG_GROWTH * w->leg.t1);
  }
}

bool pp_find_behavior(pp_context *context, const pp_problem *problem, pp_behavior *behavior) {
  if (problem->model->kind == PP_MAP) return pp_find_map_behavior(context, problem, behavior);
  const size_t n = problem->model->species_count;
  *behavior = (pp_behavior){.kind = PP_UNDETERMINED};
  long_run w = {.context = context, .leg = *problem, .behavior = behavior};
  w.leg.t0 = 0;
  w.cycles = (pp_cycle_finder){.context = context,
                               .problem = problem,
                               .plain = &w.plain,
                               .largest = w.largest,
                               .histories = pp_alloc(context, n, sizeof(pp_peak_history))};
  if (!w.cycles.histories || !pp_system_init(context, &w.plain, problem, 0) ||
      !pp_system_prepare_jacobian(&w.plain))
    return false;
  for (size_t i = 0; i < n; i++) {
    w.latest[i] = problem->start[i];
    w.alive[i] = w.plain.population[i] && problem->start[i] > 0;
  }
  begin_leg(&w, 0);
  if (has_settled(&w, NEAR_AT_START, true)) return true;

  const int64_t limit = pp_limit_work(context, WORK);
  follow(&w);
  if (behavior->kind == PP_UNBOUNDED) name_runaway(&w);
  context->work_limit = limit;
  if (!pp_context_resume(context)) return false;
  if (behavior->kind == PP_UNDETERMINED && behavior->outcome.ending == PP_HALTED) {
    pp_vector scale;
    for (size_t i = 0; i < n; i++) scale[i] = scale_of(&w, i);
    return pp_prove_escape(context, problem, w.plain.population, w.latest, scale, behavior);
  }
  return behavior->kind != PP_CYCLES || w.cycles.measured ||
         measure_cycle(context, &w.leg, behavior);
}
