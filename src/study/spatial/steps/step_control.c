#include "step_control.h"

enum { SURVEY_EVERY = 4, MOST_GROWTH = 8, MOST_PATIENCE = 512 };

/* Dormand and Prince's pair is stable to 3.3. Short of that, rounding noise is damped too. */
#define STABLE 3.1
/* A species is rare where it has less than this share of its peak. */
#define RARE 1e-3
/* The most that rate h^2 / D may be for a border to count as resolved. The overshoot of its
 * correction would begin to grow at about 100. */
#define RESOLVED_BORDER 16

void pp_pace_restart(pp_pace *pace) {
  pp_march *march = pace->march;
  const pp_kinetics *k = march->medium.kinetics;
  /* Beyond order 5 the factors of two axes are not stable. */
  const size_t highest = march->medium.grid.cells[1] && !k->uniform ? 5 : 7;
  pace->order = (size_t)pp_min(pp_max(1.6 - 0.55 * log10(pace->tolerance), 4), (double)highest);
  pp_medium_peaks(&march->medium, march->state, pace->peaks);
  for (size_t i = 0; i < k->n; i++) {
    pace->greatest[i] = pp_max(pace->greatest[i], pace->peaks[i]);
    pace->diffusing = pp_max(pace->diffusing, pp_stencil_radius(&march->stencils[i]));
  }
  /* Long factored steps would freeze the short waves of a rough state, so steps grow from here. */
  const double first =
      pace->proposed > 0 ? pace->proposed : 1e-4 * (k->problem->t1 - k->problem->t0);
  pace->proposed = pp_min(first, 1 / pace->diffusing);
  pace->unsurveyed = SURVEY_EVERY;
  march->slope_known = false;
}

typedef struct {
  pp_pace *pace;
  struct {
    double decay, growth;
    bool regrows, faint;
    char apart[64]; /* from the next band's, in the cache */
  } bands[PP_MOST_BANDS];
} survey;

static void survey_segment(void *data, const pp_segment *segment) {
  survey *s = data;
  const pp_pace *pace = s->pace;
  pp_medium *medium = &pace->march->medium;
  const pp_kinetics *k = medium->kinetics;
  double *const *own =
      pp_react(medium, &k->diagonal, pace->march->t, pace->march->state, segment, false);
  for (size_t i = 0; i < k->n; i++) {
    const double *values = pace->march->state + i * medium->grid.size + segment->at;
    const double rare = RARE * pace->peaks[i] + PP_FAINTEST;
    double decay = 0;
    double growth = 0;
    for (size_t p = 0; p < segment->used; p++) {
      decay = pp_max(-own[i][p], decay);
      growth = pp_max(fabs(values[p]) < rare ? own[i][p] : 0, growth);
    }
    for (size_t p = 0; medium->diffusion[i] == 0 && !k->uniform && p < segment->used; p++)
      s->bands[segment->band].faint |= values[p] != 0 && fabs(values[p]) < 1e60 * PP_FAINTEST;
    s->bands[segment->band].decay = pp_max(s->bands[segment->band].decay, decay);
    if (pace->peaks[i] > 0)
      s->bands[segment->band].growth = pp_max(s->bands[segment->band].growth, growth);
    else
      s->bands[segment->band].regrows |= growth > 0 && pace->greatest[i] > 0 && !k->mortal[i];
  }
}

static void check_borders(pp_pace *pace) {
  pp_medium *medium = &pace->march->medium;
  const double h = pp_max(medium->grid.h[0], medium->grid.h[1]);
  for (size_t i = 0; medium->terrain.mix.share && i < medium->kinetics->n; i++) {
    if (!medium->resolves_borders[i] ||
        pace->reacting * h * h <= RESOLVED_BORDER * medium->diffusion[i])
      continue;
    medium->resolves_borders[i] = false;
    pace->march->slope_known = false;
  }
}

static void take_survey(pp_pace *pace) {
  const pp_medium *medium = &pace->march->medium;
  const pp_kinetics *k = medium->kinetics;
  survey s = {.pace = pace};
  pp_medium_spend(medium, pp_medium_cost(medium, &k->diagonal) + 16 * (double)k->n);
  pp_each_segment(medium->context, &medium->grid, survey_segment, &s);
  pace->reacting = pace->growth = pace->unsurveyed = 0;
  for (size_t b = 0; b < medium->grid.bands; b++) {
    pace->reacting = pp_max(pace->reacting, s.bands[b].decay);
    pace->growth = pp_max(pace->growth, s.bands[b].growth);
    pace->regrows |= s.bands[b].regrows;
    pace->faint |= s.bands[b].faint;
  }
  check_borders(pace);
}

static bool is_stiff(const pp_pace *pace, double h) { return h * pace->reacting > 2; }

static double stable_step(const pp_pace *pace) {
  return STABLE / (pace->diffusing + pace->reacting);
}

static double implicit_pays_from(const pp_pace *pace, double h) {
  return stable_step(pace) * pp_implicit_price(pace->march, pace->order, is_stiff(pace, h));
}

/* The error of a step does not show the tail of a front, which will yet grow into the front itself,
 * so that gets a limit of its own. A square root has no finite rate at 0, hence the limit's floor.
 */
double pp_pace_plan(pp_pace *pace, double longest) {
  const pp_problem *problem = pace->march->medium.kinetics->problem;
  if (pace->unsurveyed++ >= SURVEY_EVERY) take_survey(pace);
  const double tail = pow(3600 * pace->tolerance, 1.0 / 6) /
                      pp_min(pace->growth, 2e4 / (problem->t1 - problem->t0));
  const double room = pp_min(longest, tail);
  const double stable = stable_step(pace);
  const double h = pp_min(pace->proposed, room);
  const double pays = implicit_pays_from(pace, h);
  pace->capped = false;
  if (h <= stable || h >= (pace->waiting ? 30 : 1) * pays) return h;
  if (pace->implicit)
    pace->waiting = pace->patience = (int)pp_min(2 * pace->patience + 4, MOST_PATIENCE);
  /* An explicit step at its limit cannot tell how much longer an implicit one could be. */
  if (!pace->waiting && h > 2 * stable && room > 1.5 * pays) return 1.5 * pays;
  pace->waiting -= pace->waiting > 0;
  pace->capped = true;
  return stable;
}

/* The error as a share of what is allowed. It must also be small beside the change, or a faint
 * departure from an unstable state would be lost; a switch does not permit that. */
static double judge(const pp_pace *pace, const pp_sizes *sizes) {
  const pp_kinetics *k = pace->march->medium.kinetics;
  bool switched = k->switched;
  for (size_t i = 0; i < k->n; i++) switched |= k->mortal[i];
  double worst = 0;
  for (size_t i = 0; i < k->n; i++) {
    if (!(sizes->error[i] + sizes->value[i] < INFINITY)) return INFINITY;
    const bool relative = k->population[i] && k->factored[i];
    const double size =
        pp_max(pp_max(pace->peaks[i], sizes->value[i]), relative ? 0 : RARE * pace->greatest[i]);
    const double beside_change =
        pp_min(sqrt(pace->tolerance), 0.03) * sizes->change[i] + 1e-12 * size;
    const double allowed = pp_min(pace->tolerance * size, switched ? INFINITY : beside_change);
    if (pace->greatest[i] > 0)
      worst = pp_max(worst, sizes->error[i] / (allowed + 1e3 * PP_FAINTEST));
  }
  return worst;
}

static void swap(double **a, double **b) {
  double *kept = *a;
  *a = *b;
  *b = kept;
}

static void advance(pp_pace *pace, const pp_sizes *sizes, double end) {
  pp_march *march = pace->march;
  const pp_kinetics *k = march->medium.kinetics;
  const size_t size = march->medium.grid.size;
  pace->unheld += pace->faint ? pace->growth * (end - march->t) : 0;
  pace->regrows |= pace->unheld > -log(PP_FAINTEST) - 30;
  march->t = end;
  swap(&march->state, &march->trial);
  swap(&march->slopes[0], &march->slopes[PP_SLOPES - 1]);
  march->slope_known = !pace->implicit;
  for (size_t i = 0; i < k->n; i++) {
    pace->peaks[i] = sizes->value[i];
    pace->greatest[i] = pp_max(pace->greatest[i], pace->peaks[i]);
    if (!k->mortal[i]) continue;
    for (double *value = march->state + i * size; value < march->state + (i + 1) * size; value++)
      *value = pp_max(*value, 0);
    march->slope_known = false;
  }
}

bool pp_pace_step(pp_pace *pace, double h, double end) {
  pace->implicit = h > 1.01 * stable_step(pace);
  if (pace->implicit)
    pp_try_implicit(pace->march, h, end, pace->order, is_stiff(pace, h));
  else
    pp_try_explicit(pace->march, h, end);
  const pp_sizes sizes = pp_march_sizes(pace->march);
  if (pace->march->medium.context->halt != PP_RUNNING) return false;
  const double error = judge(pace, &sizes);
  const double factor = 0.85 * pow(error, -1.0 / (pace->implicit ? (double)pace->order : 5));
  const double next = h * pp_min(pp_max(factor, 0.2),
                                 pace->implicit ? (double)MOST_GROWTH / 2.0 : (double)MOST_GROWTH);
  /* A step that was cut short says nothing against a longer one. */
  pace->proposed = factor > 2 && !pace->capped ? pp_max(next, pace->proposed) : next;
  pace->broke = error == INFINITY;
  if (error > 1) {
    pace->unsurveyed += pace->unsurveyed > 1 ? SURVEY_EVERY : 0;
    return false;
  }
  advance(pace, &sizes, end);
  return true;
}
