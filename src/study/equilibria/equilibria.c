/* Lists a problem's equilibria: from the model's closed form, or by a search of each face of the
 * region. */
#include "region.h"
#include "root_search.h"
#include "underflow.h"

#define EFFORT 4e6           /* nodes that a search may bound, over all its faces */
#define SAME_VALUE 1e-12     /* a relative difference that is only rounding */
#define FARTHEST_ORBIT 1e280 /* leaves room to widen a box around it */
enum {
  MOST_FACES = 1024, /* beyond this, twice SAMPLED_FACES are searched */
  SAMPLED_FACES = 64,
  CROWD =
      12, /* an unfinished face with more equilibria than this is taken to have no end of them */
  ORBIT_WORK = 30000,
  NEGATIVE_WORK = 1000000 /* for the equilibria below 0 */
};

typedef struct {
  pp_context *context;
  pp_system system;
  size_t capacity;
  pp_equilibria *found;
  uint32_t negative; /* unless 0, it takes only states in which one of these variables is below 0 */
} collector;

static bool is_wanted(const collector *c, const double *state) {
  bool wanted = !c->negative;
  for (size_t i = 0; i < c->system.n; i++) wanted |= c->negative >> i & 1 && state[i] < 0;
  return wanted;
}

/* Removes the least stable equilibrium, if it has more than this many unstable modes. */
static bool make_room(const collector *c, int unstable) {
  pp_equilibria *found = c->found;
  pp_equilibrium *worst = NULL;
  found->complete = false;
  for (pp_equilibrium *e = found->items; e < found->items + found->count; e++) {
    if (e->unstable <= unstable) continue;
    unstable = e->unstable;
    worst = e;
  }
  if (!worst) return false;
  found->count--;
  memmove(worst, worst + 1, (size_t)(found->items + found->count - worst) * sizeof *worst);
  return true;
}

/* Keeps the list in order and without repeats. A full one keeps the most stable, and any that a run
 * has `reached`. */
static void add(collector *c, const double *state, bool reached) {
  pp_equilibria *found = c->found;
  const size_t n = c->system.n;
  if (!is_wanted(c, state)) return;
  pp_equilibrium item;
  for (size_t i = 0; i < n; i++) item.state[i] = state[i] + 0.0;
  pp_classify(c->context, &c->system, &item);
  if (found->count == c->capacity && !make_room(c, reached ? -1 : item.unstable)) return;
  size_t place = 0;
  for (size_t k = 0; k < found->count; k++) {
    const double *other = found->items[k].state;
    size_t i = 0;
    while (i < n && fabs(state[i] - other[i]) <= SAME_VALUE * fabs(state[i])) i++;
    if (i == n) return;
    place += other[i] < state[i];
  }
  if (n == 2 && item.kind == PP_CENTER && c->system.model->kind == PP_FLOW)
    item.focus = pp_criticality_at(c->context, &c->system, item.state, item.modes[0].frequency);
  memmove(found->items + place + 1, found->items + place, (found->count++ - place) * sizeof item);
  found->items[place] = item;
}

static bool is_admissible(const collector *c, const double *state) {
  for (size_t i = 0; i < c->system.n; i++)
    if (!isfinite(state[i]) || (state[i] < 0 && !c->negative)) return false;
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
    if (is_admissible(c, states + k * system->n)) add(c, states + k * system->n, false);
  c->found->continuum = !c->found->complete;
  pp_free(c->context, states);
}

/* The k-th of a sample of subsets, whose sizes take turns. The members are chosen by selection
 * sampling, with multiples of square roots in place of random numbers. */
static uint32_t sampled_subset(uint32_t set, size_t k) {
  size_t left = (size_t)__builtin_popcount(set);
  size_t wanted = 2 + k % (left - 3);
  uint32_t subset = 0;
  for (size_t i = 0; wanted; i++) {
    if (!(set >> i & 1)) continue;
    const double share = fmod((double)(k + 1) * sqrt(2.3 + (double)i), 1);
    if (share * (double)left-- >= (double)wanted) continue;
    subset |= 1U << i;
    wanted--;
  }
  return subset;
}

/* Searches the faces that touch the region, taking in turn one with few species absent and one with
 * many. Where there are too many faces, it takes the first few and then a sample. In an unbounded
 * region it stops at a face with a crowd of equilibria, and returns true. */
static bool search_faces(collector *c, pp_root_search *search) {
  const pp_state_box *region = search->region;
  const uint32_t factors = pp_factors_within(c->system.model, region->low);
  uint32_t optional = 0;
  for (size_t i = 0; i < c->system.n; i++)
    if (region->low[i] == 0) optional |= factors & 1U << i;
  const double faces = ldexp(1, __builtin_popcount(optional));
  const size_t tried = faces > (double)MOST_FACES ? 2 * SAMPLED_FACES : (size_t)faces;
  pp_equilibria *found = c->found;
  *found = (pp_equilibria){.items = found->items, .complete = faces <= (double)MOST_FACES};
  search->effort = EFFORT / (double)tried;
  uint32_t subset = 0;
  for (size_t k = 0; k < tried; k++) {
    uint32_t absent = k % 2 ? optional & ~subset : subset;
    if (faces > (double)MOST_FACES && k >= SAMPLED_FACES) absent = sampled_subset(optional, k);
    if (k % 2) subset = (subset - optional) & optional; /* the next subset, in counting order */
    if (!pp_search_face(c->context, search, (pp_face){absent, factors & ~absent})) return false;
    found->complete &= search->proven;
    found->continuum |= search->continuum;
    for (size_t root = 0; root < search->count; root++) add(c, search->roots[root], false);
    if (!search->proven && search->count > CROWD && !search->bounded) return true;
  }
  return false;
}

static bool widen_box(void *data, const pp_dense_step *step) {
  pp_state_box *box = data;
  for (size_t i = 0; i < step->system->n; i++) {
    double thetas[PP_MAX_DEGREE + 1];
    const size_t turns = pp_step_turns(step, i, thetas);
    thetas[turns] = step->theta_end;
    for (size_t k = 0; k <= turns; k++) {
      const double value = pp_step_value(step, i, thetas[k]);
      box->low[i] = fmin(box->low[i], value);
      box->high[i] = fmax(box->high[i], value);
    }
  }
  return true;
}

bool pp_orbit_box(pp_context *context, const pp_problem *problem, pp_state_box *box) {
  const size_t n = problem->model->species_count;
  for (size_t i = 0; i < n; i++) box->low[i] = box->high[i] = problem->start[i];
  pp_outcome outcome;
  const int64_t limit = pp_limit_work(context, ORBIT_WORK);
  pp_integrate(context, problem, &(pp_options){.method = &pp_auto, .rtol = 1e-7},
               &(pp_observer){.step = widen_box, .data = box}, &outcome);
  context->work_limit = limit;
  for (size_t i = 0; i < n; i++) {
    double reach = problem->start[i] == 0 ? 4 : 4 * fabs(problem->start[i]);
    reach = outcome.ending == PP_DIVERGED ? fmin(reach, FARTHEST_ORBIT) : FARTHEST_ORBIT;
    box->low[i] = fmax(box->low[i], -reach);
    box->high[i] = fmin(box->high[i], reach);
  }
  return pp_context_resume(context) && pp_expect(context, 0);
}

static void search_region(collector *c, const pp_problem *problem, const pp_state_box *given) {
  const size_t n = c->system.n;
  pp_state_box region = {0};
  pp_root_search *search = pp_alloc(c->context, 1, sizeof *search);
  if (!search || !pp_choose_region(c->context, problem, given, &region)) return;
  search->problem = problem;
  search->system = &c->system;
  search->region = &region;
  search->bounded = true;
  for (size_t i = 0; i < n; i++) search->bounded &= isfinite(region.high[i] - region.low[i]);
  /* Of endless equilibria, as of sin(x), those near the orbit are listed. */
  pp_state_box orbit;
  if (search_faces(c, search) && pp_orbit_box(c->context, problem, &orbit)) {
    for (size_t i = 0; i < n; i++) {
      const double size = fmax(fabs(orbit.low[i]), fabs(orbit.high[i]));
      const double reach = size > PP_FULL_PRECISION ? 3 * size : 3;
      region.low[i] = fmin(fmax(region.low[i], -reach), region.high[i]);
      region.high[i] = fmax(fmin(region.high[i], reach), region.low[i]);
    }
    search->bounded = true;
    search_faces(c, search);
    c->found->complete = false;
  }
  pp_free(c->context, search);
}

static bool collect(pp_context *context, const pp_problem *problem, const pp_state_box *box,
                    uint32_t negative, pp_equilibria *found) {
  const pp_model *model = problem->model;
  collector c = {.context = context,
                 .capacity = model->equilibria ? pp_most_equilibria(model) : PP_MOST_ROOTS,
                 .found = found,
                 .negative = negative};
  *found = (pp_equilibria){.items = pp_alloc(context, c.capacity, sizeof *found->items)};
  if (!found->items || !pp_system_init(context, &c.system, problem, 0)) return false;
  if (model->equilibria)
    list_closed_forms(&c);
  else
    search_region(&c, problem, box);
  pp_system_free(context, &c.system);
  return context->halt == PP_RUNNING;
}

bool pp_find_equilibria(pp_context *context, const pp_problem *problem, const pp_state_box *box,
                        pp_equilibria *found) {
  return collect(context, problem, box, 0, found);
}

bool pp_find_negative_equilibria(pp_context *context, const pp_problem *problem,
                                 const pp_state_box *box, pp_equilibria *found) {
  const size_t n = problem->model->species_count;
  pp_state_box region;
  uint32_t negative = 0;
  *found = (pp_equilibria){.complete = true};
  if (!pp_choose_region(context, problem, box, &region)) return false;
  for (size_t i = 0; i < n; i++) {
    if (region.low[i] != 0 || !isnan(box->low[i])) continue;
    negative |= 1U << i;
    region.low[i] = -INFINITY;
  }
  if (!negative) return true;
  const int64_t limit = pp_limit_work(context, NEGATIVE_WORK);
  const bool finished = collect(context, problem, &region, negative, found);
  context->work_limit = limit;
  /* A closed form vouches only for the equilibria that are not negative. */
  found->complete &= finished && !problem->model->equilibria;
  pp_keep_equilibria_within(&region, n, found);
  return pp_context_resume(context);
}

bool pp_include_equilibrium(pp_context *context, const pp_problem *problem, const double *state,
                            pp_equilibria *found) {
  if (found->complete || problem->model->equilibria) return true;
  collector c = {.context = context, .capacity = PP_MOST_ROOTS, .found = found};
  pp_state_box region;
  pp_root_search *search = pp_alloc(context, 1, sizeof *search);
  if (!search || !pp_choose_region(context, problem, NULL, &region) ||
      !pp_system_init(context, &c.system, problem, 0))
    return false;
  *search = (pp_root_search){.problem = problem, .system = &c.system, .region = &region};
  for (; search->count < found->count; search->count++)
    memcpy(search->roots[search->count], found->items[search->count].state, sizeof(pp_vector));
  pp_point point = {0};
  memcpy(point, state, c.system.n * sizeof *state);
  if (pp_search_near(context, search, point)) add(&c, point, true);
  found->continuum |= search->continuum;
  pp_system_free(context, &c.system);
  pp_free(context, search);
  return context->halt == PP_RUNNING;
}

void pp_keep_equilibria_within(const pp_state_box *box, size_t n, pp_equilibria *equilibria) {
  size_t kept = 0;
  for (size_t k = 0; k < equilibria->count; k++) {
    const double *x = equilibria->items[k].state;
    bool inside = true;
    for (size_t i = 0; i < n; i++)
      inside &= !(x[i] + SAME_VALUE * fabs(x[i]) < box->low[i]) &&
                !(x[i] - SAME_VALUE * fabs(x[i]) > box->high[i]);
    if (inside) equilibria->items[kept++] = equilibria->items[k];
  }
  equilibria->count = kept;
}
