/* Follows each equilibrium from one parameter value to the next, and bisects wherever it gains or
 * loses an unstable direction, or ceases to exist. */
#include <predprey/analysis.h>
#include <predprey/sweep.h>

#include "stepper.h"

/* A prime, so that no place falls on a round value, where bifurcations like to lie. */
enum { INTERVALS = 241, SEARCH_EVERY = 8 };

typedef struct {
  pp_context *context;
  pp_problem problem;
  const pp_sweep_axis *axis;
  pp_bifurcation *found;
  size_t count;
  pp_family family;
  pp_system system;
} tracker;

typedef struct {
  double value;
  pp_equilibrium at;
  bool admissible;
  int unstable; /* how many eigenvalues have a positive real part */
} point;

static bool set_value(tracker *t, double value) {
  *pp_problem_quantity(&t->problem, t->axis->quantity) = value;
  return pp_problem_derive_starts(t->context, &t->problem);
}

/* False if Newton's method finds nothing near. */
static bool follow(tracker *t, const point *from, double value, point *to) {
  pp_system *system = &t->system;
  if (!set_value(t, value) || !pp_system_bind(t->context, system, &t->family, &t->problem))
    return false;
  pp_vector scale = {0};
  for (size_t i = 0; i < system->n; i++) {
    scale[i] = fmax(fabs(from->at.state[i]), fabs(t->problem.start[i]));
    if (scale[i] == 0) scale[i] = 1;
  }
  *to = (point){.value = value, .at = from->at, .admissible = true};
  bool found = pp_refine_equilibrium(t->context, system, scale, to->at.state);
  for (size_t i = 0; found && i < system->n; i++)
    found = fabs(to->at.state[i] - from->at.state[i]) <= 0.3 * scale[i];
  if (found) pp_classify(t->context, system, &to->at);
  for (size_t i = 0; found && i < system->n; i++) {
    to->unstable += to->at.eigenvalues[i][0] > 0;
    to->admissible &= !system->population[i] || to->at.state[i] >= -1e-6 * scale[i];
  }
  return found;
}

/* The eigenvalue nearest to the imaginary axis. */
static const double *critical(const tracker *t, const point *p) {
  const double *nearest = p->at.eigenvalues[0];
  for (size_t i = 1; i < t->problem.model->species_count; i++)
    if (fabs(p->at.eigenvalues[i][0]) < fabs(nearest[0])) nearest = p->at.eigenvalues[i];
  return nearest;
}

static void record(tracker *t, pp_bifurcation_kind kind, const point *p) {
  const double span = t->axis->to - t->axis->from;
  const double margin = t->axis->log ? fabs(p->value) : fabs(span);
  if (!p->admissible || fabs(p->value - t->axis->from) < 1e-9 * margin ||
      fabs(p->value - t->axis->to) < 1e-9 * margin)
    return;
  size_t place = 0;
  for (size_t k = 0; k < t->count; k++) {
    if (fabs(t->found[k].value - p->value) <= 1e-6 * margin) return;
    place += (p->value - t->found[k].value) * span > 0;
  }
  pp_bifurcation *found = pp_resize(t->context, t->found, t->count + 1, sizeof *found);
  if (!found) return;
  t->found = found;
  pp_bifurcation *entry = t->found + place;
  memmove(entry + 1, entry, (t->count++ - place) * sizeof *entry);
  *entry = (pp_bifurcation){.kind = kind, .value = p->value};
  memcpy(entry->state, p->at.state, sizeof entry->state);
}

/* Steps towards `goal`, halving the step whenever the branch is lost or changes stability. The step
 * can only vanish at a bifurcation, or where the branch runs off to infinity. */
static void track(tracker *t, point here, double goal) {
  const point first = here;
  double step = goal - here.value;
  bool crossed = false;
  for (int tries = 0; tries < 300 && here.value + step != here.value; tries++) {
    point next;
    const bool exists =
        follow(t, &here, fabs(step) < fabs(goal - here.value) ? here.value + step : goal, &next);
    if (exists && next.unstable == here.unstable) {
      if (next.value == goal || !next.admissible) return;
      here = next;
      continue;
    }
    crossed = exists;
    step /= 2;
    if (fabs(step) < 1e-13 * fabs(goal - first.value)) break;
  }
  if (!(fabs(critical(t, &here)[0]) < 1e-3 * fabs(critical(t, &first)[0]))) return;
  /* Beyond a fold there is no equilibrium at all. */
  point beyond;
  if (crossed && critical(t, &here)[1] != 0)
    record(t, PP_HOPF, &here);
  else
    record(t,
           follow(t, &here, here.value + 1e-3 * (goal - first.value), &beyond) ? PP_TRANSCRITICAL
                                                                               : PP_FOLD,
           &here);
}

/* Each stretch is walked from both ends, since a fold's branches exist on one side only. */
static void walk_from(tracker *t, size_t index, size_t reach) {
  const double value = pp_sweep_axis_at(t->axis, index, INTERVALS);
  pp_equilibria equilibria;
  if (!set_value(t, value) || !pp_find_equilibria(t->context, &t->problem, NULL, &equilibria))
    return;
  for (size_t k = 0; k < 2 * equilibria.count; k++) {
    const point seed = {.at = equilibria.items[k / 2]};
    point here;
    bool alive = seed.at.kind != PP_DEGENERATE && follow(t, &seed, value, &here);
    for (size_t done = 1; alive && done <= reach; done++) {
      if (k % 2 ? index + done > INTERVALS : done > index) break;
      const double goal = pp_sweep_axis_at(t->axis, k % 2 ? index + done : index - done, INTERVALS);
      const point from = here;
      track(t, from, goal);
      alive = done < reach && follow(t, &from, goal, &here);
    }
  }
  pp_free(t->context, equilibria.items);
}

size_t pp_find_bifurcations(pp_context *context, const pp_problem *problem,
                            const pp_sweep_axis *axis, pp_bifurcation **found) {
  *found = NULL;
  const pp_model *model = problem->model;
  if (model->time_dependent || axis->quantity >= model->parameter_count || axis->from == axis->to)
    return 0;
  tracker t = {.context = context, .problem = *problem, .axis = axis};
  const size_t size = model->parameter_count * sizeof(double);
  double *fixed = pp_alloc(context, 2, size);
  if (!fixed) return 0;
  t.family.fixed = memcpy(fixed, problem->parameters, size);
  fixed[axis->quantity] = NAN;
  t.problem.parameters = memcpy(fixed + model->parameter_count, fixed, size);
  const size_t every = model->equilibria ? 1 : SEARCH_EVERY;
  for (size_t index = 0; index <= INTERVALS && context->halt == PP_RUNNING; index += every)
    walk_from(&t, index, every);
  *found = t.found;
  return t.count;
}
