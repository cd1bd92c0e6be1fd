/* All of a problem's equilibria, or as many as a search finds. */
#include "linear.h"
#include "search.h"
#include "stepper.h"

#define EFFORT 4e6 /* of a search, over all its faces */

/* An unfinished face with more than CROWD equilibria is taken to have no end of them. */
enum { MOST_FACES = 1024, CROWD = 12, ORBIT_WORK = 30000 };

typedef struct {
  pp_context *context;
  pp_system system;
  size_t capacity;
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
    while (i < n && fabs(state[i] - other[i]) <= 1e-12 * fabs(state[i])) i++;
    if (i == n) return;
    place += other[i] < state[i];
  }
  if (found->count == c->capacity) {
    found->complete = false;
    return;
  }
  pp_equilibrium *item = found->items + place;
  memmove(item + 1, item, (found->count++ - place) * sizeof *item);
  for (size_t i = 0; i < n; i++) item->state[i] = state[i] + 0.0;
  pp_classify(c->context, &c->system, item);
  if (n == 2 && item->kind == PP_CENTER)
    item->focus = pp_criticality_at(c->context, &c->system, item->state, item->eigenvalues[0][1]);
}

/* The negative equilibrium of x' = r - x^2 is half of its fold, though no positive start meets it.
 */
static bool has_no_negative_side(const pp_system *system, size_t i) {
  return system->factored[i] || system->model->declared >> i & 1;
}

static bool is_admissible(const pp_system *system, const double *state) {
  for (size_t i = 0; i < system->n; i++)
    if (!isfinite(state[i]) || (state[i] < 0 && has_no_negative_side(system, i))) return false;
  return true;
}

static void list_closed_forms(collector *c) {
  const size_t capacity = c->capacity;
  const pp_system *system = &c->system;
  double *states = pp_alloc(c->context, capacity * system->n, sizeof *states);
  if (!states || !pp_spend(c->context, (int64_t)capacity * pp_factor_work(system))) return;
  c->found->complete = true;
  const size_t count =
      system->model->equilibria(system->model, system->p, states, &c->found->complete);
  for (size_t k = 0; k < count; k++)
    if (is_admissible(system, states + k * system->n)) add(c, states + k * system->n);
  c->found->continuum = !c->found->complete;
  pp_free(c->context, states);
}

/* Searches the faces that touch the region, taking turns from the fullest and the emptiest.
 * Returns whether one of them was crowded. */
static bool search_faces(collector *c, pp_search *search) {
  const pp_box *region = search->region;
  const uint32_t factors = pp_factors_within(c->system.model, region->low);
  uint32_t optional = 0;
  for (size_t i = 0; i < c->system.n; i++)
    if (region->low[i] == 0) optional |= factors & 1U << i;
  const double faces = ldexp(1, __builtin_popcount(optional));
  const size_t tried = faces > MOST_FACES ? PP_MOST_ROOTS : (size_t)faces;
  pp_equilibria *found = c->found;
  *found = (pp_equilibria){.items = found->items, .complete = faces <= MOST_FACES};
  search->effort = EFFORT / (double)tried;
  uint32_t subset = 0;
  for (size_t k = 0; k < tried && (found->complete || found->count < c->capacity); k++) {
    const uint32_t absent = k % 2 ? optional & ~subset : subset;
    if (k % 2) subset = (subset - optional) & optional;
    if (!pp_search_face(c->context, search, (pp_face){absent, factors & ~absent})) return false;
    found->complete &= search->proven;
    found->continuum |= search->continuum;
    for (size_t root = 0; root < search->count; root++) add(c, search->roots[root]);
    if (!search->proven && search->count > CROWD && !search->negatives_count) return true;
  }
  return false;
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

bool pp_natural_region(pp_context *context, const pp_problem *problem, pp_box *region) {
  /* Whether a variable can go below 0 does not depend on its being there at the start. */
  pp_problem positive = *problem;
  const size_t n = problem->model->species_count;
  for (size_t i = 0; i < n; i++)
    if (positive.start[i] == 0) positive.start[i] = 1;
  pp_system system;
  if (!pp_system_init(context, &system, &positive, 0)) return false;
  for (size_t i = 0; i < n; i++) {
    region->low[i] = has_no_negative_side(&system, i) ? 0 : -INFINITY;
    region->high[i] = INFINITY;
  }
  pp_system_free(context, &system);
  return true;
}

static void search_region(collector *c, const pp_problem *problem, const pp_box *given) {
  const size_t n = c->system.n;
  pp_box region = {0};
  pp_search *search = pp_alloc(c->context, 1, sizeof *search);
  if (!search || !pp_natural_region(c->context, problem, &region)) return;
  search->problem = problem;
  search->system = &c->system;
  search->region = &region;
  search->negatives_count = given != NULL;
  for (size_t i = 0; given && i < n; i++) {
    if (!isnan(given->low[i])) region.low[i] = given->low[i];
    if (!isnan(given->high[i])) region.high[i] = given->high[i];
    search->negatives_count &= isfinite(region.high[i] - region.low[i]);
  }
  pp_box orbit;
  if (search_faces(c, search) && pp_orbit_box(c->context, problem, &orbit)) {
    for (size_t i = 0; i < n; i++) {
      const double size = fmax(fabs(orbit.low[i]), fabs(orbit.high[i]));
      const double reach = size > 1e-280 ? 3 * size : 3;
      region.low[i] = fmin(fmax(region.low[i], -reach), region.high[i]);
      region.high[i] = fmax(fmin(region.high[i], reach), region.low[i]);
    }
    search->negatives_count = true;
    search_faces(c, search);
    c->found->complete = false;
  }
  pp_free(c->context, search);
}

bool pp_find_equilibria(pp_context *context, const pp_problem *problem, const pp_box *box,
                        pp_equilibria *found) {
  const pp_model *model = problem->model;
  collector c = {.context = context,
                 .capacity = model->equilibria ? pp_most_equilibria(model) : PP_MOST_ROOTS,
                 .found = found};
  *found = (pp_equilibria){.items = pp_alloc(context, c.capacity, sizeof *found->items)};
  if (!found->items || !pp_system_init(context, &c.system, problem, 0)) return false;
  if (model->equilibria)
    list_closed_forms(&c);
  else
    search_region(&c, problem, box);
  pp_system_free(context, &c.system);
  return context->halt == PP_RUNNING;
}

void pp_keep_equilibria_within(const pp_box *box, size_t n, pp_equilibria *equilibria) {
  size_t kept = 0;
  for (size_t k = 0; k < equilibria->count; k++) {
    const double *x = equilibria->items[k].state;
    bool inside = true;
    for (size_t i = 0; i < n; i++)
      inside &=
          !(x[i] + 1e-12 * fabs(x[i]) < box->low[i]) && !(x[i] - 1e-12 * fabs(x[i]) > box->high[i]);
    if (inside) equilibria->items[kept++] = equilibria->items[k];
  }
  equilibria->count = kept;
}
