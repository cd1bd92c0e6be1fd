#include "step_control.h"

#include "controller.h"

enum {
  SCAN_EVERY = 4, /* steps */
  MOST_PATIENCE = 512,
  EXPLICIT_ORDER = 5
};
static const pp_controller EXPLICIT_CONTROLLER = {.safety = 0.85, .least = 0.2, .most = 8};
static const pp_controller IMPLICIT_CONTROLLER = {.safety = 0.85, .least = 0.2, .most = 4};

/* Dormand and Prince's pair is stable to 3.3. Short of that, rounding noise is damped too. */
#define STABLE 3.1
/* A species is rare where it has less than this share of its peak. */
#define RARE 1e-3
/* The most that rate h^2 / D may be for a border to count as resolved. The overshoot of its
 * correction would begin to grow at about 100. */
#define RESOLVED_BORDER 16

void pp_control_restart(pp_step_control *control) {
  pp_integration *integration = control->integration;
  const pp_kinetics *k = integration->discretisation.kinetics;
  /* The order grows by about one for each factor of 100 in the tolerance. Beyond order 5, splitting
   * the diffusion between two axes is not stable. */
  const size_t highest = integration->discretisation.grid.cells[1] && !k->uniform ? 5 : 7;
  control->order =
      (size_t)pp_min(pp_max(1.6 - 0.55 * log10(control->tolerance), 4), (double)highest);
  pp_discretisation_peaks(&integration->discretisation, integration->state, control->peaks);
  for (size_t i = 0; i < k->n; i++) {
    control->greatest[i] = pp_max(control->greatest[i], control->peaks[i]);
    control->diffusing = pp_max(control->diffusing, pp_stencil_radius(&integration->stencils[i]));
  }
  /* A long implicit step would fail to damp the short waves of a rough state, so the first is as
   * short as their time scale. */
  const double first =
      control->proposed > 0 ? control->proposed : 1e-4 * (k->problem->t1 - k->problem->t0);
  control->proposed = pp_min(first, 1 / control->diffusing);
  control->steps_since_scan = SCAN_EVERY;
  integration->slope_known = false;
}

typedef struct {
  pp_step_control *control;
  struct {
    double decay, growth;
    bool regrows, underflowing;
    char padding[64]; /* keeps two threads off one cache line */
  } bands[PP_MOST_BANDS];
} rate_scan;

static void scan_segment(void *data, const pp_segment *segment) {
  rate_scan *s = data;
  const pp_step_control *control = s->control;
  pp_discretisation *discretisation = &control->integration->discretisation;
  const pp_kinetics *k = discretisation->kinetics;
  double *const *own = pp_evaluate_rows(discretisation, &k->diagonal, control->integration->t,
                                        control->integration->state, segment, false);
  for (size_t i = 0; i < k->n; i++) {
    const double *values =
        control->integration->state + i * discretisation->grid.size + segment->at;
    const double rare = RARE * control->peaks[i] + PP_FULL_PRECISION;
    double decay = 0;
    double growth = 0;
    for (size_t p = 0; p < segment->used; p++) {
      decay = pp_max(-own[i][p], decay);
      growth = pp_max(fabs(values[p]) < rare ? own[i][p] : 0, growth);
    }
    for (size_t p = 0; discretisation->diffusion[i] == 0 && !k->uniform && p < segment->used; p++)
      s->bands[segment->band].underflowing |=
          values[p] != 0 && fabs(values[p]) < 1e60 * PP_FULL_PRECISION;
    s->bands[segment->band].decay = pp_max(s->bands[segment->band].decay, decay);
    if (control->peaks[i] > 0)
      s->bands[segment->band].growth = pp_max(s->bands[segment->band].growth, growth);
    else
      s->bands[segment->band].regrows |=
          growth > 0 && control->greatest[i] > 0 && !k->may_die_out[i];
  }
}

static void check_borders(pp_step_control *control) {
  pp_discretisation *discretisation = &control->integration->discretisation;
  const double h = pp_max(discretisation->grid.h[0], discretisation->grid.h[1]);
  for (size_t i = 0; discretisation->coefficients.mix.share && i < discretisation->kinetics->n;
       i++) {
    if (!discretisation->resolves_borders[i] ||
        control->reacting * h * h <= RESOLVED_BORDER * discretisation->diffusion[i])
      continue;
    discretisation->resolves_borders[i] = false;
    control->integration->slope_known = false;
  }
}

static void scan_rates(pp_step_control *control) {
  const pp_discretisation *discretisation = &control->integration->discretisation;
  const pp_kinetics *k = discretisation->kinetics;
  rate_scan s = {.control = control};
  pp_discretisation_spend(discretisation,
                          pp_discretisation_cost(discretisation, &k->diagonal) + 16 * (double)k->n);
  pp_each_segment(discretisation->context, &discretisation->grid, scan_segment, &s);
  control->reacting = control->growth = control->steps_since_scan = 0;
  for (size_t b = 0; b < discretisation->grid.bands; b++) {
    control->reacting = pp_max(control->reacting, s.bands[b].decay);
    control->growth = pp_max(control->growth, s.bands[b].growth);
    control->regrows |= s.bands[b].regrows;
    control->underflowing |= s.bands[b].underflowing;
  }
  check_borders(control);
}

static bool is_stiff(const pp_step_control *control, double h) { return h * control->reacting > 2; }

static double stable_step(const pp_step_control *control) {
  return STABLE / (control->diffusing + control->reacting);
}

static double implicit_pays_from(const pp_step_control *control, double h) {
  return stable_step(control) *
         pp_implicit_price(control->integration, control->order, is_stiff(control, h));
}

/* The error of a step is relative to the peak, so it does not show the tail of a front, which will
 * yet grow into the front itself. The tail gets a limit of its own: a step of Dormand and Prince's
 * misses exp(g h) by (g h)^6 / 3600. The growth rate g is capped, since that of a square root is
 * infinite at 0. */
double pp_control_plan(pp_step_control *control, double longest) {
  const pp_problem *problem = control->integration->discretisation.kinetics->problem;
  if (control->steps_since_scan++ >= SCAN_EVERY) scan_rates(control);
  const double tail = pow(3600 * control->tolerance, 1.0 / 6) /
                      pp_min(control->growth, 2e4 / (problem->t1 - problem->t0));
  const double room = pp_min(longest, tail);
  const double stable = stable_step(control);
  const double h = pp_min(control->proposed, room);
  const double pays = implicit_pays_from(control, h);
  control->capped = false;
  if (h <= stable || h >= (control->waiting ? 30 : 1) * pays) return h;
  if (control->implicit)
    control->waiting = control->patience = (int)pp_min(2 * control->patience + 4, MOST_PATIENCE);
  /* An explicit step at its limit cannot tell how much longer an implicit one could be. */
  if (!control->waiting && h > 2 * stable && room > 1.5 * pays) return 1.5 * pays;
  control->waiting -= control->waiting > 0;
  control->capped = true;
  return stable;
}

/* The error as a share of what is allowed. It must also be small beside the step's change, or a
 * tiny departure from an unstable state would be lost. With a switch no step could meet that. */
static double judge(const pp_step_control *control, const pp_sizes *sizes) {
  const pp_kinetics *k = control->integration->discretisation.kinetics;
  bool switched = k->switched;
  for (size_t i = 0; i < k->n; i++) switched |= k->may_die_out[i];
  double worst = 0;
  for (size_t i = 0; i < k->n; i++) {
    if (!(sizes->error[i] + sizes->value[i] < INFINITY)) return INFINITY;
    const bool relative = k->population[i] && k->factored[i];
    const double size = pp_max(pp_max(control->peaks[i], sizes->value[i]),
                               relative ? 0 : RARE * control->greatest[i]);
    const double beside_change =
        pp_min(sqrt(control->tolerance), 0.03) * sizes->change[i] + 1e-12 * size;
    const double allowed = pp_min(control->tolerance * size, switched ? INFINITY : beside_change);
    if (control->greatest[i] > 0)
      worst = pp_max(worst, sizes->error[i] / (allowed + 1e3 * PP_FULL_PRECISION));
  }
  return worst;
}

static void swap(double **a, double **b) {
  double *kept = *a;
  *a = *b;
  *b = kept;
}

static void advance(pp_step_control *control, const pp_sizes *sizes, double end) {
  pp_integration *integration = control->integration;
  const pp_kinetics *k = integration->discretisation.kinetics;
  const size_t size = integration->discretisation.grid.size;
  control->unseen_growth += control->underflowing ? control->growth * (end - integration->t) : 0;
  control->regrows |= control->unseen_growth > -log(PP_FULL_PRECISION) - 30;
  integration->t = end;
  swap(&integration->state, &integration->trial);
  swap(&integration->slopes[0], &integration->slopes[PP_SLOPES - 1]);
  integration->slope_known = !control->implicit;
  for (size_t i = 0; i < k->n; i++) {
    control->peaks[i] = sizes->value[i];
    control->greatest[i] = pp_max(control->greatest[i], control->peaks[i]);
    if (!k->may_die_out[i]) continue;
    for (double *value = integration->state + i * size; value < integration->state + (i + 1) * size;
         value++)
      *value = pp_max(*value, 0);
    integration->slope_known = false;
  }
}

bool pp_control_step(pp_step_control *control, double h, double end) {
  control->implicit = h > 1.01 * stable_step(control);
  if (control->implicit)
    pp_try_implicit(control->integration, h, end, control->order, is_stiff(control, h));
  else
    pp_try_explicit(control->integration, h, end);
  const pp_sizes sizes = pp_integration_sizes(control->integration);
  if (control->integration->discretisation.context->halt != PP_RUNNING) return false;
  const double error = judge(control, &sizes);
  const double factor = control->implicit
                            ? pp_step_ratio(&IMPLICIT_CONTROLLER, error, (double)control->order)
                            : pp_step_ratio(&EXPLICIT_CONTROLLER, error, EXPLICIT_ORDER);
  const double next = h * factor;
  /* A step that was cut short says nothing against a longer one. */
  control->proposed = factor > 2 && !control->capped ? pp_max(next, control->proposed) : next;
  control->broke = error == INFINITY;
  if (error > 1) {
    control->steps_since_scan += control->steps_since_scan > 1 ? SCAN_EVERY : 0;
    return false;
  }
  advance(control, &sizes, end);
  return true;
}
