/* That the equations keep a variable from going below 0 does not make it a population: they do so
 * in the textbook forms x' = r - x^2 and x' = r x - x^3 too. So its rate is also examined for the
 * marks of either kind. Symmetry under a change of sign marks a textbook form. Saturation and mass
 * action mark a population.
 *
 * A variable that cannot cross 0 from above, and is not declared a population, has both signs if:
 * - Its feedback loop stays the same when it changes sign, as in x' = r x - x^3. It changes alone
 *   if its rate is a sum of powers of itself, and otherwise with the loop's other such variables.
 * - Its rate is not proportional to itself, it has no pole below 0 as s / (1 + s) has, and it is in
 *   no loop with another variable, as in x' = r - x^2.
 * - The same holds in a loop that has a variable that can go below 0, or no product or quotient of
 *   two variables, or in which it neither grows nor dies alone, as in x' = 1 - x y; y' = x - y. */
#include "region.h"

#include "bounds.h"
#include "formulas.h"

typedef enum { EVEN, ODD, NEITHER } parity;

typedef struct {
  pp_context *context;
  const pp_system *system;
  const pp_formulas *formulas;
  pp_range *ranges; /* these three have an entry a node */
  parity *parities;
  bool *needed;
  uint32_t sources[PP_MAX_SPECIES]; /* what each variable depends on, through others too */
} sign_analysis;

static void trace_sources(sign_analysis *s) {
  const size_t n = s->system->n;
  for (size_t i = 0; i < n; i++)
    s->sources[i] = (uint32_t)s->formulas->tape.nodes[s->formulas->rate[i]].inputs;
  for (size_t through = 0; through < n; through++)
    for (size_t i = 0; i < n; i++)
      if (s->sources[i] >> through & 1) s->sources[i] |= s->sources[through];
}

/* The variable, and those that it both affects and depends on. */
static uint32_t loop_of(const sign_analysis *s, size_t i) {
  uint32_t loop = 1U << i;
  for (size_t j = 0; j < s->system->n; j++)
    if (s->sources[i] >> j & 1 && s->sources[j] >> i & 1) loop |= 1U << j;
  return loop;
}

static parity parity_of(const sign_analysis *s, const pp_node *node) {
  const parity a = s->parities[node->a];
  const parity b = s->parities[node->b];
  if (a == NEITHER || b == NEITHER ||
      (node->operation == OP_SELECT && s->parities[node->c] != EVEN))
    return NEITHER;
  switch (node->operation) {
  case OP_MULTIPLY:
  case OP_TIMES:
  case OP_DIVIDE:
  case OP_RATIO: return a == b ? EVEN : ODD;
  case OP_ABS:
  case OP_COS:
  case OP_COSH: return EVEN;
  case OP_ADD:
  case OP_SUBTRACT:
  case OP_SELECT:
  case OP_NEGATE:
  case OP_SIN:
  case OP_TAN:
  case OP_TANH:
  case OP_CBRT:
  case OP_ATAN:
  case OP_SINH: return a == b ? a : NEITHER;
  case OP_POWER:
    if (a == ODD && !s->formulas->tape.nodes[node->b].inputs) {
      const double rest = fabs(fmod(s->system->formula_values[node->b], 2));
      if (rest == 0) return EVEN;
      return rest == 1 ? ODD : NEITHER;
    }
    break;
  default: break;
  }
  return a == EVEN && b == EVEN ? EVEN : NEITHER;
}

/* Whether the loop's equations stay the same when these variables change sign. */
static bool is_symmetric(const sign_analysis *s, uint32_t loop, uint32_t flipped) {
  const pp_tape *tape = &s->formulas->tape;
  for (size_t k = 0; k < tape->count; k++) {
    const pp_node *node = &tape->nodes[k];
    if (!(node->inputs & flipped))
      s->parities[k] = EVEN;
    else
      s->parities[k] = node->operation == OP_INPUT ? ODD : parity_of(s, node);
  }
  pp_spend(s->context, (int64_t)tape->count / 16);
  for (size_t i = 0; i < s->system->n; i++)
    if (loop >> i & 1 && s->parities[s->formulas->rate[i]] != (flipped >> i & 1 ? ODD : EVEN))
      return false;
  return true;
}

/* Bounds the tape while the variable is negative and no population is. Returns whether it meets a
 * pole, as in s / (1 + s), beyond which a law of saturation means nothing. */
static bool has_pole_below_zero(const sign_analysis *s, size_t i) {
  const pp_tape *tape = &s->formulas->tape;
  const pp_system *system = s->system;
  for (size_t j = 0; j < system->n; j++)
    s->ranges[j] =
        (pp_range){system->population[j] || system->factored[j] ? 0 : -INFINITY, INFINITY};
  s->ranges[system->n] = (pp_range){0, 0};
  s->ranges[i] = (pp_range){-INFINITY, -1e-100};
  pp_bound_tape(tape, tape->count, s->system->formula_values, s->ranges);
  pp_spend(s->context, (int64_t)tape->count / 4);
  for (const pp_node *node = tape->nodes; node < tape->nodes + tape->count; node++)
    if (node->operation == OP_DIVIDE && tape->nodes[node->b].inputs >> i & 1 &&
        s->ranges[node->b].low < 0 && s->ranges[node->b].high > 0)
      return true;
  return false;
}

/* Whether its rate depends on it when the others are 0. */
static bool grows_or_dies_alone(const sign_analysis *s, size_t i) {
  pp_vector x = {0};
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  x[i] = 0.618; /* any value that is not special */
  if (!pp_system_prepare_jacobian(s->system)) return true;
  pp_system_jacobian(s->system, 0, x, jacobian);
  return jacobian[i * s->system->n + i] != 0;
}

/* Whether the rate divides by one of these variables. */
static bool saturates(const sign_analysis *s, size_t i, uint32_t variables) {
  const pp_tape *tape = &s->formulas->tape;
  pp_tape_mark(tape, tape->count, &s->formulas->rate[i], 1, true, s->needed);
  pp_spend(s->context, (int64_t)tape->count / 16);
  for (size_t k = 0; k < tape->count; k++)
    if (s->needed[k] && tape->nodes[k].operation == OP_DIVIDE &&
        tape->nodes[tape->nodes[k].b].inputs & variables)
      return true;
  return false;
}

/* Whether the rate is typed as a normal form is: as a sum of powers, but for a constant factor, and
 * not as N (1 - (N / K)^2). */
static bool is_sum_of_powers(const sign_analysis *s, size_t i) {
  const pp_node *nodes = s->formulas->tape.nodes;
  const pp_node *node = &nodes[s->formulas->rate[i]];
  while (node->operation == OP_NEGATE ||
         ((node->operation == OP_MULTIPLY || node->operation == OP_DIVIDE) &&
          !(nodes[node->a].inputs && nodes[node->b].inputs)))
    node = &nodes[nodes[node->a].inputs ? node->a : node->b];
  return (node->operation == OP_ADD || node->operation == OP_SUBTRACT) && !saturates(s, i, 1U << i);
}

/* Whether a variable that cannot cross 0 from above should be searched below 0 too. One whose rate
 * is positive everywhere below 0 has no equilibria there. It stays a population, so that the
 * variables that depend on it can still be proved to be populations. */
static bool has_both_signs(const sign_analysis *s, size_t i) {
  const uint32_t loop = loop_of(s, i);
  if (s->system->factored[i])
    return s->formulas->tape.nodes[s->formulas->growth[i]].inputs & loop &&
           is_sum_of_powers(s, i) && is_symmetric(s, loop, 1U << i);
  const bool pole = has_pole_below_zero(s, i);
  if (loop == 1U << i)
    return !(s->ranges[s->formulas->rate[i]].low > 0) && (!pole || is_symmetric(s, loop, loop));
  uint32_t fed = 0;
  bool living = grows_or_dies_alone(s, i);
  bool encounters = false; /* a product or a quotient of two, as in mass action or crowding */
  for (size_t j = 0; j < s->system->n; j++) {
    if (!(loop >> j & 1)) continue;
    encounters |= s->system->factored[j] ||
                  s->formulas->tape.nodes[s->formulas->rate[j]].degree == 2 ||
                  saturates(s, j, loop);
    if (s->system->factored[j]) continue;
    fed |= 1U << j;
    living &= s->system->population[j];
  }
  return is_symmetric(s, loop, fed) || !(pole || (living && encounters));
}

/* Gives a negative start to each variable that is taken for a population and is none. Returns
 * whether there was one. */
static bool turn_starts(pp_context *context, const pp_system *system, pp_problem *problem) {
  sign_analysis s = {context, system, problem->model->formulas, NULL, NULL, NULL, {0}};
  const size_t count = s.formulas->tape.count;
  if (!(s.ranges = pp_alloc(context, count, sizeof *s.ranges + sizeof *s.parities + sizeof(bool))))
    return false;
  s.parities = (parity *)(s.ranges + count);
  s.needed = (bool *)(s.parities + count);
  trace_sources(&s);
  bool turned = false;
  for (size_t i = 0; i < system->n; i++) {
    if (!(system->population[i] || system->factored[i]) || problem->model->declared >> i & 1 ||
        !has_both_signs(&s, i))
      continue;
    problem->start[i] = -problem->start[i];
    turned = true;
  }
  pp_free(context, s.ranges);
  return turned;
}

bool pp_choose_region(pp_context *context, const pp_problem *problem, const pp_state_box *given,
                      pp_state_box *region) {
  const pp_model *model = problem->model;
  /* A negative start tells the proof of populations that a variable is none. */
  pp_problem signs = *problem;
  for (size_t i = 0; i < model->species_count; i++) {
    if (signs.start[i] == 0) signs.start[i] = 1;
    if (given && given->low[i] < 0) signs.start[i] = -fabs(signs.start[i]);
  }
  pp_system system;
  if (!pp_system_init(context, &system, &signs, 0)) return false;
  if (model->typed && turn_starts(context, &system, &signs)) {
    pp_system_free(context, &system);
    if (!pp_system_init(context, &system, &signs, 0)) return false;
  }
  for (size_t i = 0; i < model->species_count; i++) {
    const bool population = system.population[i] || system.factored[i] || model->declared >> i & 1;
    const double lowest = population ? 0 : -INFINITY;
    region->low[i] = given && !isnan(given->low[i]) ? given->low[i] : lowest;
    region->high[i] = given && !isnan(given->high[i]) ? given->high[i] : INFINITY;
  }
  pp_system_free(context, &system);
  return context->halt == PP_RUNNING;
}
