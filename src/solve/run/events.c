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
  for (size_t i = 0; i < system->n; i++) {
    if (!system->population[i] || system->coordinate[i] == PP_EXTINCT) continue;
    const double level = system->start[i] > 0 ? options->extinction : 0;
    if (level > 0 || system->mortal[i])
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
static bool locate(const pp_piece *piece, condition *c) {
  const size_t i = c->crossing.species;
  const double level = level_of(piece->system, c);
  double thetas[PP_MAX_DEGREE + 1];
  const size_t turns = pp_piece_turns(piece, i, thetas);
  thetas[turns] = piece->theta_end;
  for (size_t k = 0; k <= turns; k++) {
    const double z = k < turns ? pp_piece_coordinate(piece, i, thetas[k]) : piece->z_end[i];
    if (!holds(c, z, level)) continue;
    const double from = k ? thetas[k - 1] : 0;
    const bool at_once = !k && piece->c[i][0] == level;
    c->crossing.theta = at_once ? 0 : pp_piece_solve(piece, i, level, from, thetas[k]);
    return true;
  }
  return false;
}

bool pp_find_crossing(const pp_piece *piece, const pp_options *options, pp_crossing *crossing) {
  condition conditions[MAX_CONDITIONS];
  const size_t count = list_conditions(piece->system, options, conditions);
  bool found = false;
  for (size_t k = 0; k < count; k++) {
    if (!locate(piece, &conditions[k])) continue;
    if (!found || conditions[k].crossing.theta < crossing->theta)
      *crossing = conditions[k].crossing;
    found = true;
  }
  return found;
}

bool pp_find_standing(const pp_system *system, const double *z, const pp_options *options,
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

static bool visit(pp_peak_finder *finder, const pp_piece *piece, size_t i, double theta,
                  const pp_observer *observer) {
  const pp_system *system = piece->system;
  __typeof__(finder->best[0]) *best = &finder->best[i];
  const bool at_end = theta == piece->theta_end;
  const double z = at_end ? piece->z_end[i] : pp_piece_coordinate(piece, i, theta);
  best->largest = pp_max(best->largest, fabs(z));
  const double plain = system->population[i] ? fabs(z) + 1e-280 : best->largest;
  const int before = best->trend.direction;
  if (!pp_trend_follow(&best->trend, z,
                       finder->noise * (system->coordinate[i] == PP_PLAIN ? plain : 1)))
    return true;
  if (before == -best->trend.direction && observer->event) {
    const pp_event event = {before > 0 ? PP_MAXIMUM : PP_MINIMUM, i, best->t, best->state};
    if (!observer->event(observer->data, &event)) return false;
  }
  best->t = at_end ? piece->t_end : piece->t + theta * piece->h;
  for (size_t j = 0; j < system->n; j++)
    best->state[j] =
        at_end ? pp_system_value(system, j, piece->z_end[j]) : pp_piece_value(piece, j, theta);
  return true;
}

bool pp_peaks_follow(pp_peak_finder *finder, const pp_piece *piece, const pp_observer *observer) {
  for (size_t i = 0; i < piece->system->n; i++) {
    if (piece->system->coordinate[i] == PP_EXTINCT) continue;
    double thetas[PP_MAX_DEGREE + 1];
    const size_t turns = pp_piece_turns(piece, i, thetas);
    thetas[turns] = piece->theta_end;
    for (size_t k = 0; k <= turns; k++)
      if (!visit(finder, piece, i, thetas[k], observer)) return false;
  }
  return true;
}
