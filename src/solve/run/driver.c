/* Runs a scheme from t0 to t1: accepts its steps, cuts them at events, and reports them. */
#include "events.h"

#define AS_STATUS(constant, status, warning) [constant] = (status),
#define AS_WARNING(constant, status, warning) [constant] = (warning),

const char *pp_ending_status(pp_ending ending) {
  static const char *const STATUSES[] = {PP_ENDINGS(AS_STATUS)};
  return STATUSES[ending];
}

const char *pp_ending_warning(pp_ending ending) {
  static const char *const WARNINGS[] = {PP_ENDINGS(AS_WARNING)};
  return WARNINGS[ending];
}

double pp_grid_time(double t0, double t1, size_t i, size_t steps) {
  return i == steps ? t1 : t0 + (double)i * (t1 - t0) / (double)steps;
}

typedef struct {
  pp_context *context;
  const pp_problem *problem;
  const pp_options *options;
  const pp_observer *observer;
  pp_outcome *outcome;
  bool has_conditions;
  size_t grid_index; /* fixed steps: how many are complete */
  bool off_grid;     /* an extinction cut the last one */
  pp_vector z_end;
  pp_stepper stepper;
  pp_peak_finder peaks;
} driver;

/* After a jump in z or a change of scheme, nothing is kept from the last step. */
static void restart(driver *run) {
  pp_stepper *stepper = &run->stepper;
  stepper->continues = false;
  stepper->votes = 0;
  if (!stepper->scheme->keeps_slope) return;
  pp_evaluate(stepper, stepper->t, stepper->z, stepper->k[0]);
}

static bool start(driver *run) {
  const pp_options *options = run->options;
  const pp_problem *problem = run->problem;
  pp_stepper *stepper = &run->stepper;
  stepper->automatic = options->method == &pp_auto;
  const bool by_series = stepper->automatic && problem->model == &pp_lotka_volterra;
  stepper->scheme = by_series ? &pp_scheme_taylor : options->method->scheme;
  if (!pp_system_init(run->context, &stepper->system, problem, stepper->scheme->logarithmic))
    return false;
  run->has_conditions = options->stop_count || options->extinction > 0;
  stepper->n = stepper->system.n;
  stepper->rtol = options->rtol;
  stepper->atol = options->atol;
  stepper->span = problem->t1 - problem->t0;
  stepper->dense = options->dense || options->peaks || run->has_conditions;
  stepper->t = problem->t0;
  stepper->h = 0;
  stepper->not_finite = stepper->unsolved = false;
  stepper->stiffness = NAN;
  stepper->patience = 12;
  stepper->evaluations = stepper->extra_work = stepper->rejected = 0;
  stepper->piece.system = &stepper->system;
  stepper->piece.z_end = run->z_end;
  stepper->piece.degree = 0;
  for (size_t i = 0; i < stepper->n; i++) {
    stepper->z[i] = stepper->system.coordinate[i] == PP_PLAIN ? problem->start[i] : 0;
    stepper->carry[i] = 0;
    stepper->peak[i] = stepper->system.population[i] ? 0 : fabs(stepper->z[i]);
  }
  const double noise = pp_max(stepper->automatic ? 100 * options->rtol : 0, 1e-12);
  if (options->peaks) pp_peaks_start(&run->peaks, stepper->z, stepper->n, noise);
  return true;
}

/* Reports the crossing at z, and acts on it. */
static pp_ending cross(driver *run, const pp_crossing *crossing, bool at_level) {
  pp_stepper *stepper = &run->stepper;
  const pp_observer *observer = run->observer;
  pp_vector state;
  for (size_t i = 0; i < stepper->n; i++)
    state[i] = pp_system_value(&stepper->system, i, stepper->z[i]);
  if (at_level) state[crossing->species] = crossing->level;
  const pp_event event = {crossing->kind, crossing->species, stepper->t, state};
  if ((observer->event && !observer->event(observer->data, &event)) || crossing->kind == PP_STOP)
    return PP_STOPPED;
  stepper->system.coordinate[crossing->species] = PP_EXTINCT;
  stepper->z[crossing->species] = stepper->carry[crossing->species] = 0;
  return PP_OK;
}

static pp_ending settle(driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_crossing crossing;
  while (run->has_conditions &&
         pp_find_standing(&stepper->system, stepper->z, run->options, &crossing))
    if (cross(run, &crossing, false) != PP_OK) return PP_STOPPED;
  restart(run);
  return PP_OK;
}

static void cut_piece(driver *run, double theta) {
  pp_piece *piece = &run->stepper.piece;
  piece->cut = true;
  if (theta >= piece->theta_end) return;
  piece->theta_end = theta;
  piece->t_end = piece->t + theta * piece->h;
  for (size_t i = 0; i < run->stepper.n; i++) {
    run->z_end[i] = pp_piece_coordinate(piece, i, theta);
    run->stepper.carry[i] = 0;
  }
}

/* A logarithm can go on where its population no longer fits a double. Ends the piece there. */
static bool cut_at_overflow(driver *run) {
  const pp_system *system = &run->stepper.system;
  pp_piece *piece = &run->stepper.piece;
  bool overflows = false;
  for (size_t i = 0; i < system->n; i++) {
    const bool safe = run->z_end[i] < 300 && system->start[i] < 1e170;
    if (safe || system->coordinate[i] != PP_LOGARITHM) continue;
    const double ceiling = pp_system_coordinate(system, i, DBL_MAX) - 1e-9;
    if (run->z_end[i] <= pp_max(ceiling, 0)) continue;
    overflows = true;
    if (piece->degree) cut_piece(run, pp_piece_solve(piece, i, ceiling, 0, piece->theta_end));
  }
  return overflows;
}

/* Adaptive methods sum with compensation, which keeps rounding below their tightest tolerances. */
static void end_piece(driver *run) {
  pp_stepper *stepper = &run->stepper;
  const bool adaptive = run->options->method->adaptive;
  for (size_t i = 0; i < stepper->n; i++) {
    const double dz = stepper->dz[i] + stepper->carry[i];
    run->z_end[i] = stepper->z[i] + dz;
    if (adaptive) stepper->carry[i] = dz - (run->z_end[i] - stepper->z[i]);
  }
  stepper->piece.theta_end = 1;
  stepper->piece.cut = false;
}

static void move_to_end(driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_outcome *outcome = run->outcome;
  for (size_t i = 0; i < stepper->n; i++) {
    const double z = run->z_end[i];
    if (!stepper->system.population[i]) {
      /* What a variable was allowed on leaving 0 stays allowed. */
      if (stepper->automatic && stepper->peak[i] == 0 && z != 0)
        stepper->peak[i] = pp_allowance(stepper, i, z, stepper->piece.h) / stepper->rtol;
      stepper->peak[i] = pp_max(stepper->peak[i], fabs(z));
      outcome->peak[i] = pp_max(outcome->peak[i], fabs(z));
    } else if (z < 0 && !stepper->system.logarithmic && isnan(outcome->negative_t)) {
      outcome->negative_t = stepper->piece.t_end;
      outcome->negative_species = i;
    }
    stepper->z[i] = z;
    if (stepper->scheme->keeps_slope) stepper->k[0][i] = stepper->new_slope[i];
  }
  stepper->t = stepper->piece.t_end;
  stepper->continues = true;
  outcome->steps++;
}

/* At a tight tolerance a fast rate can hold the steps well below the limit of stability. The sign
 * of that is a solution which hardly bends within the rate's time scale. */
static bool is_stiff(const pp_stepper *stepper) {
  if (stepper->stiffness > PP_STIFF_STEP) return true;
  if (stepper->stiffness < 0.1) return false;
  double bend = 0;
  for (size_t i = 0; i < stepper->n; i++) {
    const double *c = stepper->piece.c[i];
    if (c[1] != 0) bend = pp_max(bend, fabs(c[2] / c[1]));
  }
  return stepper->stiffness > 100 * bend;
}

/* `auto` goes implicit when stability rather than accuracy sets the explicit steps, and back when
 * the steps resolve the fastest rate anyway. Each change makes the next one harder. */
static void choose_scheme(driver *run) {
  pp_stepper *stepper = &run->stepper;
  const bool implicit = stepper->scheme == &pp_scheme_radau;
  if (isnan(stepper->stiffness)) return;
  const bool vote = implicit ? stepper->stiffness < 0.5 : is_stiff(stepper);
  stepper->votes += vote ? 1 : -(stepper->votes > 0);
  if (stepper->votes < stepper->patience) return;
  stepper->scheme = implicit ? &pp_scheme_dop853 : &pp_scheme_radau;
  stepper->patience += implicit && stepper->patience < 200 ? stepper->patience : 0;
  restart(run);
}

static pp_ending step(driver *run) {
  pp_stepper *stepper = &run->stepper;
  const pp_problem *problem = run->problem;
  if (run->options->method->adaptive) {
    const pp_ending ending = pp_step_adaptive(run->context, stepper, problem->t1);
    /* A rate too fast for even the smallest explicit step may still be mere stiffness. */
    if (ending != PP_STEP_TOO_SMALL || stepper->scheme != &pp_scheme_dop853) return ending;
    stepper->scheme = &pp_scheme_radau;
    stepper->h = 0;
    restart(run);
    return pp_step_adaptive(run->context, stepper, problem->t1);
  }
  const size_t steps = run->options->steps;
  const double t_end = pp_grid_time(problem->t0, problem->t1, run->grid_index + 1, steps);
  const double h = run->off_grid ? t_end - stepper->t : stepper->span / (double)steps;
  return pp_step_fixed(run->context, stepper, h, t_end);
}

static pp_ending advance(driver *run) {
  pp_stepper *stepper = &run->stepper;
  pp_piece *piece = &stepper->piece;
  const pp_observer *observer = run->observer;
  const pp_ending ending = step(run);
  if (ending != PP_OK) return ending;
  const double planned_end = piece->t_end;
  end_piece(run);
  const bool overflows = stepper->system.logarithmic && cut_at_overflow(run);
  if (overflows && !piece->cut) return PP_DIVERGED;
  pp_crossing crossing;
  const bool crosses = run->has_conditions && pp_find_crossing(piece, run->options, &crossing);
  if (crosses) {
    cut_piece(run, crossing.theta);
    run->z_end[crossing.species] =
        pp_system_coordinate(&stepper->system, crossing.species, crossing.level);
  }
  const bool goes_on = (!observer->piece || observer->piece(observer->data, piece)) &&
                       (!run->options->peaks || pp_peaks_follow(&run->peaks, piece, observer));
  move_to_end(run);
  run->off_grid = piece->t_end != planned_end;
  run->grid_index += !run->off_grid;
  if (!goes_on) return PP_STOPPED;
  if (crosses) return cross(run, &crossing, true) == PP_OK ? settle(run) : PP_STOPPED;
  if (overflows) return PP_DIVERGED;
  if (stepper->automatic) choose_scheme(run);
  return PP_OK;
}

void pp_integrate(pp_context *context, const pp_problem *problem, const pp_options *options,
                  const pp_observer *observer, pp_outcome *outcome) {
  driver run; /* 20 kB, so not cleared */
  run.context = context;
  run.problem = problem;
  run.options = options;
  run.observer = observer;
  run.outcome = outcome;
  run.grid_index = 0;
  run.off_grid = false;
  *outcome = (pp_outcome){.ending = PP_HALTED, .t = problem->t0, .negative_t = NAN};
  if (!start(&run)) return;
  pp_stepper *stepper = &run.stepper;
  for (size_t i = 0; i < stepper->n; i++) outcome->peak[i] = stepper->peak[i];

  pp_ending ending = settle(&run);
  while (ending == PP_OK && stepper->t != problem->t1) ending = advance(&run);

  outcome->ending = context->halt == PP_RUNNING ? ending : PP_HALTED;
  outcome->t = stepper->t;
  outcome->rejected = stepper->rejected;
  outcome->evaluations = stepper->evaluations;
  if (ending == PP_UNDEFINED)
    outcome->fault = pp_system_fault(&stepper->system, stepper->fault_t, stepper->fault_z);
  for (size_t i = 0; i < stepper->n; i++) {
    outcome->state[i] = pp_system_value(&stepper->system, i, stepper->z[i]);
    outcome->population[i] = stepper->system.population[i];
  }
  pp_system_free(context, &stepper->system);
}
