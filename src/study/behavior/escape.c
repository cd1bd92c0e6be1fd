/* First finds a box around the state that the run cannot leave, because no rate points out of any
 * side. If a variable's rate stays clear of 0 throughout that box, the variable is unbounded. */
#include "escape.h"

#include "equilibrium_system.h"

/* A side that the run could cross moves out to these multiples of its variable's scale in turn. */
static const double DISTANCES[] = {0, 0.1, 0.25, 0.5, 0.75, 1, 10, 1e3, 1e6, INFINITY};

typedef struct {
  pp_equilibrium_system equations;
  const bool *population;
  const double *state, *scale;
  pp_range box[PP_MAX_SPECIES];
  size_t moves[PP_MAX_SPECIES][2]; /* of the lower side, and of the upper */
} trap;

/* Bounds the rate of variable i over the box. For a population it bounds the rate per head, which
 * has the same sign and tighter bounds. */
static pp_range bound_rate(const trap *t, size_t i) {
  pp_bound_residuals(&t->equations, t->box, t->equations.residual_nodes);
  return t->equations.ranges[t->equations.residual[i]];
}

static bool could_cross(trap *t, size_t i, bool upper) {
  const pp_range own = t->box[i];
  const double side = upper ? own.high : own.low;
  if (isinf(side) || (!upper && t->population[i] && side == 0)) return false;
  t->box[i] = (pp_range){side, side};
  const pp_range rate = bound_rate(t, i);
  t->box[i] = own;
  return upper ? !(rate.high <= 0) : !(rate.low >= 0);
}

static void move_side(trap *t, size_t i, bool upper) {
  const double distance = DISTANCES[++t->moves[i][upper]] * t->scale[i];
  if (upper)
    t->box[i].high = t->state[i] + distance;
  else
    t->box[i].low = pp_max(t->state[i] - distance, t->population[i] ? 0 : -INFINITY);
}

static void widen_until_closed(trap *t) {
  for (bool moved = true; moved && t->equations.context->halt == PP_RUNNING;) {
    moved = false;
    for (size_t side = 0; side < 2 * t->equations.n; side++) {
      if (!could_cross(t, side / 2, side % 2)) continue;
      move_side(t, side / 2, side % 2);
      moved = true;
    }
  }
}

/* Bounds hold only where the rates are defined, and a run ends where they are not. */
static bool is_defined_throughout(const trap *t) {
  const pp_equilibrium_system *equations = &t->equations;
  pp_bound_residuals(equations, t->box, equations->residual_nodes);
  for (pp_ref k = (pp_ref)equations->n + 1; k < equations->residual_nodes; k++)
    if (pp_may_have_pole(&equations->tape, k, equations->ranges) ||
        pp_may_leave_domain(&equations->tape, k, equations->ranges))
      return false;
  return true;
}

bool pp_prove_escape(pp_context *context, const pp_problem *problem, const bool *population,
                     const double *state, const double *scale, pp_behavior *behavior) {
  const size_t n = problem->model->species_count;
  trap t = {.population = population, .state = state, .scale = scale};
  pp_face face = {.present = pp_factors_within(problem->model, state)};
  for (size_t i = 0; i < n; i++) {
    t.box[i] = (pp_range){state[i], state[i]};
    if (!population[i] || state[i] == 0) face.present &= ~(1U << i);
  }
  if (!pp_equilibrium_system_init(context, &t.equations, problem, face, PP_NONE)) return false;
  widen_until_closed(&t);
  const bool defined = is_defined_throughout(&t);
  for (size_t i = 0; defined && i < n && behavior->kind != PP_UNBOUNDED; i++) {
    const pp_range rate = bound_rate(&t, i);
    const bool falls = rate.high < 0 && !population[i];
    if (!(rate.low > 0) && !falls) continue;
    behavior->kind = PP_UNBOUNDED;
    behavior->runaway = i;
    behavior->direction = falls ? PP_DOWN : PP_UP;
  }
  pp_equilibrium_system_free(&t.equations);
  return context->halt == PP_RUNNING;
}
