/* All of a problem's equilibria, or as many as a search finds. */
#include <predprey/analysis.h>

#include "linear.h"
#include "stepper.h"

enum { MOST_FOUND = 64, SEEDS = 96, ORBIT_WORK = 30000 };

typedef struct {
  pp_context *context;
  pp_system system;
  pp_vector scale; /* 0 when states are exact */
  pp_equilibria *found;
} collector;

/* Keeps the list in order and without repeats. */
static void add(collector *c, const double *state) {
  pp_equilibria *found = c->found;
  const size_t n = c->system.n;
  size_t place = 0;
  for (size_t k = 0; k < found->count; k++) {
    const double *other = found->items[k].state;
    size_t i = 0;
    while (i < n && fabs(state[i] - other[i]) <= 1e-12 * fabs(state[i]) + 1e-7 * c->scale[i]) i++;
    if (i == n) return;
    place += other[i] < state[i];
  }
  pp_equilibrium *item = found->items + place;
  memmove(item + 1, item, (found->count++ - place) * sizeof *item);
  for (size_t i = 0; i < n; i++) item->state[i] = state[i] + 0.0;
  pp_classify(c->context, &c->system, item);
}

static bool is_admissible(const pp_system *system, const double *state) {
  for (size_t i = 0; i < system->n; i++)
    if (!isfinite(state[i]) || (state[i] < 0 && system->population[i])) return false;
  return true;
}

static void list_closed_forms(collector *c, size_t capacity) {
  const pp_system *system = &c->system;
  double *states = pp_alloc(c->context, capacity * system->n, sizeof *states);
  if (!states || !pp_spend(c->context, (int64_t)capacity * pp_factor_work(system))) return;
  c->found->complete = true;
  const size_t count =
      system->model->equilibria(system->model, system->p, states, &c->found->complete);
  for (size_t k = 0; k < count; k++)
    if (is_admissible(system, states + k * system->n)) add(c, states + k * system->n);
  pp_free(c->context, states);
}

/* Seeds fill the box by an additive recurrence. Some have variables at 0, where equilibria gather.
 */
static void search(collector *c, const pp_box *box) {
  const size_t n = c->system.n;
  for (size_t i = 0; i < n; i++) c->scale[i] = box->high[i] - box->low[i];
  for (size_t seed = 0; seed < SEEDS && c->found->count < MOST_FOUND; seed++) {
    pp_vector state = {0};
    for (size_t i = 0; i < n; i++) {
      const double share = fmod(0.5 + (double)seed * pow(1.324717957244746, -1.0 - (double)i), 1);
      const bool at_zero = seed % 4 == 0 && !(seed / 4 >> i % 4 & 1);
      state[i] =
          at_zero ? 0 : box->low[i] + (seed % 4 == 1 ? share * share * share : share) * c->scale[i];
    }
    bool inside = pp_refine_equilibrium(c->context, &c->system, c->scale, state);
    for (size_t i = 0; inside && i < n; i++)
      inside = state[i] >= box->low[i] - 1e-9 * c->scale[i] &&
               state[i] <= box->high[i] + 1e-9 * c->scale[i];
    if (inside && (c->system.model->typed || is_admissible(&c->system, state))) add(c, state);
  }
}

static bool widen_box(void *data, const pp_piece *piece) {
  pp_box *box = data;
  for (size_t i = 0; i < piece->system->n; i++) {
    double thetas[PP_MAX_DEGREE + 1];
    const size_t turns = pp_piece_turns(piece, i, thetas);
    thetas[turns] = piece->theta_end;
    for (size_t k = 0; k <= turns; k++) {
      const double value = pp_piece_value(piece, i, thetas[k]);
      box->low[i] = fmin(box->low[i], value);
      box->high[i] = fmax(box->high[i], value);
    }
  }
  return true;
}

bool pp_orbit_box(pp_context *context, const pp_problem *problem, pp_box *box) {
  const size_t n = problem->model->species_count;
  for (size_t i = 0; i < n; i++) box->low[i] = box->high[i] = problem->start[i];
  pp_outcome outcome;
  const int64_t limit = pp_limit_work(context, ORBIT_WORK);
  pp_integrate(context, problem, &(pp_options){.method = &pp_auto, .rtol = 1e-7},
               &(pp_observer){.piece = widen_box, .data = box}, &outcome);
  context->work_limit = limit;
  for (size_t i = 0; i < n; i++) {
    double reach = problem->start[i] == 0 ? 4 : 4 * fabs(problem->start[i]);
    reach = outcome.ending == PP_DIVERGED ? fmin(reach, 1e280) : 1e280;
    box->low[i] = fmax(box->low[i], -reach);
    box->high[i] = fmin(box->high[i], reach);
  }
  return pp_context_resume(context) && pp_expect(context, 0);
}

/* From 0, or from as far below it, to a few times the orbit's size. */
static bool choose_box(const collector *c, const pp_problem *problem, pp_box *box) {
  if (!pp_orbit_box(c->context, problem, box)) return false;
  for (size_t i = 0; i < c->system.n; i++) {
    const double size = fmax(fabs(box->low[i]), fabs(box->high[i]));
    box->high[i] = size > 1e-280 ? 3 * size : 3;
    box->low[i] = c->system.population[i] ? 0 : -box->high[i];
  }
  return true;
}

bool pp_find_equilibria(pp_context *context, const pp_problem *problem, const pp_box *box,
                        pp_equilibria *found) {
  const pp_model *model = problem->model;
  const size_t capacity = model->equilibria ? pp_most_equilibria(model) : MOST_FOUND;
  *found = (pp_equilibria){.items = pp_alloc(context, capacity, sizeof *found->items)};
  collector c = {.context = context, .found = found};
  if (!found->items || !pp_system_init(context, &c.system, problem, 0)) return false;
  pp_box chosen;
  if (model->equilibria)
    list_closed_forms(&c, capacity);
  else if (box || choose_box(&c, problem, &chosen))
    search(&c, box ? box : &chosen);
  pp_system_free(context, &c.system);
  return context->halt == PP_RUNNING;
}
