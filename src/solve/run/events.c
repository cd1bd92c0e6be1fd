#include "events.h"

typedef struct {
  pp_crossing crossing;
  bool below;
} condition;

enum { MAX_CONDITIONS = PP_MAX_STOPS + PP_MAX_SPECIES };

static size_t list_conditions(const pp_system *system, const pp_options *options, condition *out) {
  size_t count = 0;
  for (size_t k = 0; k < options->stop_count; k++) {
    const pp_stop *stop = &options->stops[k];
    /* Only rounding could take such a population below 0. */
    if (stop->below && stop->level <= 0 && system->logarithmic && system->population[stop->species])
      continue;
    out[count++] = (condition){{PP_STOP, stop->species, stop->level, 0}, stop->below};
  }
  for (size_t i = 0; i < pp_proper_species(system->model); i++) {
    if (!system->population[i] || system->coordinate[i] == PP_EXTINCT) continue;
    const double level = system->start[i] > 0 ? options->extinction : 0;
    if (level > 0 || system->may_die_out[i])
      out[count++] = (condition){{PP_EXTINCTION, i, level, 0}, true};
  }
  return count;
}

static double level_of(const pp_system *system, const condition *c) {
  return pp_system_coordinate(system, c->crossing.species, c->crossing.level);
}

static bool holds(const condition *c, double z, double level) {
  return c->below ? z < level : z > level;
}

/* The curve is monotone between its turns, so a dip inside the step shows at one of them. */
static bool locate(const pp_dense_step *step, condition *c) {
  const size_t i = c->crossing.species;
  const double level = level_of(step->system, c);
  double thetas[PP_MAX_DEGREE + 1];
  const size_t turns = pp_step_turns(step, i, thetas);
  thetas[turns] = step->theta_end;
  for (size_t k = 0; k <= turns; k++) {
    const double z = k < turns ? pp_step_coordinate(step, i, thetas[k]) : step->z_end[i];
    if (!holds(c, z, level)) continue;
    const double from = k ? thetas[k - 1] : 0;
    const bool at_once = !k && step->c[i][0] == level;
    c->crossing.theta = at_once ? 0 : pp_step_solve(step, i, level, from, thetas[k]);
    return true;
  }
  return false;
}

bool pp_find_crossing(const pp_dense_step *step, const pp_options *options, pp_crossing *crossing) {
  condition conditions[MAX_CONDITIONS];
  const size_t count = list_conditions(step->system, options, conditions);
  bool found = false;
  for (size_t k = 0; k < count; k++) {
    if (!locate(step, &conditions[k])) continue;
    if (!found || conditions[k].crossing.theta < crossing->theta)
      *crossing = conditions[k].crossing;
    found = true;
  }
  return found;
}

bool pp_find_condition_met(const pp_system *system, const double *z, const pp_options *options,
                           pp_crossing *crossing) {
  condition conditions[MAX_CONDITIONS];
  const size_t count = list_conditions(system, options, conditions);
  for (size_t k = 0; k < count; k++) {
    *crossing = conditions[k].crossing;
    if (holds(&conditions[k], z[crossing->species], level_of(system, &conditions[k]))) return true;
  }
  return false;
}

void pp_peaks_start(pp_peak_finder *finder, const double *z, size_t n, double noise) {
  finder->noise = noise;
  for (size_t i = 0; i < n; i++) {
    pp_peaks_restart(finder, i, z[i]);
    finder->best[i].largest = fabs(z[i]);
  }
}

void pp_peaks_restart(pp_peak_finder *finder, size_t i, double z) {
  finder->best[i].trend = (pp_trend){.best = z};
}

/* Follows species i to the point theta of the step. False if the observer ends the run. */
static bool visit(pp_peak_finder *finder, const pp_dense_step *step, size_t i, double theta,
                  const pp_observer *observer) {
  const pp_system *system = step->system;
  pp_peak_candidate *best = &finder->best[i];
  const bool at_end = theta == step->theta_end;
  const double z = at_end ? step->z_end[i] : pp_step_coordinate(step, i, theta);
  best->largest = pp_max(best->largest, fabs(z));
  double scale = 1; /* of a logarithm */
  if (system->coordinate[i] == PP_PLAIN)
    scale = system->population[i] ? fabs(z) + PP_FULL_PRECISION : best->largest;
  const int before = best->trend.direction;
  if (!pp_trend_follow(&best->trend, z, finder->noise * scale)) return true;
  if (before == -best->trend.direction && observer->event) {
    const pp_event event = {before > 0 ? PP_MAXIMUM : PP_MINIMUM, i, best->t, best->state};
    if (!observer->event(observer->data, &event)) return false;
  }
  best->t = at_end ? step->t_end : step->t + theta * step->h;
  for (size_t j = 0; j < system->n; j++)
    best->state[j] =
        at_end ? pp_system_value(system, j, step->z_end[j]) : pp_step_value(step, j, theta);
  return true;
}

bool pp_peaks_follow(pp_peak_finder *finder, const pp_dense_step *step,
                     const pp_observer *observer) {
  for (size_t i = 0; i < step->system->n; i++) {
    if (step->system->coordinate[i] == PP_EXTINCT) continue;
    double thetas[PP_MAX_DEGREE + 1];
    const size_t turns = pp_step_turns(step, i, thetas);
    thetas[turns] = step->theta_end;
    for (size_t k = 0; k <= turns; k++)
      if (!visit(finder, step, i, thetas[k], observer)) return false;
  }
  return true;
}
