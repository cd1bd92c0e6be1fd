#include "populations.h"

#include "underflow.h"

/* A rate such as -sqrt(x) is 0 at x = 0, and yet takes x there in finite time. To tell it from -x,
 * the rate is also bounded for x up to PP_FLUSH_TO_ZERO, with all else of ordinary size. There -x
 * is well above this limit, and -x^(2/3) is just at it. */
#define LEAST_RATE_NEAR_ZERO (-1e-200)
static const pp_range ORDINARY_SIZES = {1e-30, 1e30};
static const pp_range ALL_SIZES = {0, INFINITY};

typedef struct {
  const pp_population_question *question;
  pp_population_proof *proof;
  pp_range *ranges;
  int64_t work;
} prover;

/* Bounds a node while variable i lies in `own`, and the other populations in `sizes`. */
static pp_range bound(prover *p, pp_ref node, size_t i, pp_range own, pp_range sizes) {
  const pp_population_question *question = p->question;
  for (size_t j = 0; j < question->n; j++)
    p->ranges[j] = p->proof->populations >> j & 1 ? sizes : (pp_range){-sizes.high, sizes.high};
  p->ranges[i] = own;
  for (size_t j = question->n; j <= question->tape->variables; j++) {
    const pp_range range = question->other_inputs[j - question->n];
    p->ranges[j] = (pp_range){pp_max(range.low, -sizes.high), pp_min(range.high, sizes.high)};
  }
  pp_bound_tape(question->tape, (size_t)node + 1, question->constants, p->ranges);
  p->work += 1 + node / 4;
  return p->ranges[node];
}

/* The least rate of variable i, in the direction of the run. */
static double least_rate(prover *p, size_t i, pp_range own, pp_range sizes) {
  const pp_range rate = bound(p, p->question->rates[i], i, own, sizes);
  return p->question->backward ? -rate.high : rate.low;
}

static bool has_safe_rate(prover *p, size_t i) {
  if (p->question->safe_rates >> i & 1) return true;
  if (!(least_rate(p, i, (pp_range){0, 0}, ALL_SIZES) >= 0)) return false;
  return p->question->clipped ||
         least_rate(p, i, (pp_range){0, PP_FLUSH_TO_ZERO}, ORDINARY_SIZES) >= LEAST_RATE_NEAR_ZERO;
}

static bool is_never_negative(prover *p, pp_ref node, size_t i) {
  return node != NO_NODE && bound(p, node, i, ALL_SIZES, ALL_SIZES).low >= 0;
}

/* Intervals cannot show that x - x/2 is positive, but they can for its factor 1 - 1/2. */
static bool has_safe_jumps(prover *p, size_t i) {
  for (size_t k = 0; k < p->question->jump_count; k++) {
    const pp_jump *jump = &p->question->jumps[k];
    for (size_t j = 0; j < jump->assignment_count; j++) {
      const pp_assignment *assignment = &jump->assignments[j];
      if (assignment->variable == i && !is_never_negative(p, assignment->value, i) &&
          !is_never_negative(p, assignment->factor, i))
        return false;
    }
  }
  return true;
}

/* Every candidate is assumed to be a population. One that fails the test is taken out, which may
 * make others fail, so the test is repeated until nothing changes. */
bool pp_prove_populations(pp_context *context, const pp_population_question *question,
                          pp_population_proof *proof) {
  *proof = (pp_population_proof){.populations = question->candidates};
  if (!question->jump_count && !(question->candidates & ~question->safe_rates)) return true;
  prover p = {question, proof, pp_alloc(context, question->tape->count, sizeof(pp_range)), 0};
  if (!p.ranges) return false;
  uint32_t before = 0;
  do {
    before = proof->populations;
    for (size_t i = 0; i < question->n; i++) {
      const uint32_t bit = 1U << i;
      if (!(proof->populations & bit)) continue;
      if (!has_safe_rate(&p, i)) proof->unsafe_rates |= bit;
      if (!has_safe_jumps(&p, i)) proof->unsafe_jumps |= bit;
      proof->populations &= question->declared | ~(proof->unsafe_rates | proof->unsafe_jumps);
    }
  } while (proof->populations != before);
  pp_free(context, p.ranges);
  return pp_spend(context, p.work);
}

/* Whether the rate of x is x times something that stays finite as x goes to 0. */
static bool is_factored(pp_context *context, const pp_system *system, const pp_problem *problem,
                        size_t i) {
  const pp_formulas *formulas = system->model->formulas;
  const pp_ref growth = formulas->growth[i];
  if (growth == NO_NODE) return false;
  double *values = system->formula_values;
  memcpy(values, problem->start, system->n * sizeof *values);
  values[system->n] = problem->t0;
  values[i] = 0;
  pp_tape_evaluate(&formulas->tape, (size_t)growth + 1, values);
  context->work += growth / 32;
  return isfinite(values[growth]);
}

bool pp_find_system_populations(pp_context *context, pp_system *system, const pp_problem *problem) {
  const pp_formulas *formulas = system->model->formulas;
  const bool backward = problem->t1 < problem->t0;
  const pp_range time =
      backward ? (pp_range){-INFINITY, problem->t0} : (pp_range){problem->t0, INFINITY};
  pp_population_question question = {.tape = &formulas->tape,
                                     .constants = system->formula_values,
                                     .n = formulas->tape.variables,
                                     .rates = formulas->rate,
                                     .jumps = formulas->jumps,
                                     .jump_count = formulas->jump_count,
                                     .other_inputs = &time,
                                     .backward = backward,
                                     .declared = problem->model->declared};
  for (size_t i = 0; i < system->n; i++) {
    if (!(problem->start[i] >= 0)) continue;
    question.candidates |= 1U << i;
    if (is_factored(context, system, problem, i)) question.safe_rates |= 1U << i;
  }
  pp_population_proof proof;
  if (!pp_prove_populations(context, &question, &proof)) return false;
  for (size_t i = 0; i < system->n; i++) {
    system->population[i] = proof.populations >> i & 1;
    system->factored[i] = question.safe_rates >> i & 1;
    system->provisional[i] = system->factored[i] && !system->population[i];
    system->may_die_out[i] = (proof.populations & proof.unsafe_rates) >> i & 1;
  }
  return pp_spend(context, 0);
}
