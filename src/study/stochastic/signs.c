#include "signs.h"

#include "interval_search.h"
#include "program.h"
#include "variates.h"

enum { PROBES = 512, LOOKS = 400 };
/* A sign that lasts for less than this share of the interval is not looked for. */
#define BRIEFEST 1e-10

/* Brings the ranges, and the values of the constants, up to date with the tape. */
static bool catch_up(pp_signs *signs) {
  const pp_tape *tape = signs->tape;
  if (!PP_GROW(tape->context, signs->ranges, tape->count) ||
      !PP_GROW(tape->context, signs->values, tape->count) || tape->context->halt != PP_RUNNING)
    return false;
  double *values = signs->values;
  for (; signs->known < tape->count; signs->known++) {
    const size_t k = signs->known;
    const pp_node *node = &tape->nodes[k];
    if (node->operation == OP_INPUT) {
      signs->ranges[k] = k < tape->variables ? (pp_range){0, INFINITY}
                                             : (pp_range){signs->problem->t0, signs->problem->t1};
    } else if (node->inputs) {
      signs->ranges[k] = pp_bound(node, signs->ranges);
    } else {
      if (node->operation == OP_NUMBER)
        values[k] = node->number;
      else if (node->operation == OP_PARAMETER)
        values[k] = signs->problem->parameters[node->a];
      else
        values[k] = pp_operate(node->operation, values[node->a], values[node->b], values[node->c]);
      signs->ranges[k] = (pp_range){values[k], values[k]};
    }
  }
  return true;
}

unsigned pp_possible_signs(pp_signs *signs, pp_ref node) {
  if (node == NO_NODE || !catch_up(signs)) return 0;
  const pp_range range = signs->ranges[node];
  return (range.high <= 0 ? 0U : PP_POSITIVE) | (range.low >= 0 ? 0U : PP_NEGATIVE);
}

typedef struct {
  const pp_signs *signs;
  pp_ref node;
  unsigned sign;
  pp_range *ranges;
} sign_search;

static pp_evidence has_sign(void *data, pp_range times) {
  const sign_search *s = data;
  const pp_tape *tape = s->signs->tape;
  const pp_problem *problem = s->signs->problem;
  if (!pp_spend(tape->context, 1 + s->node / 4)) return PP_ABSENT;
  s->ranges[tape->variables] = times;
  pp_bound_tape(tape, (size_t)s->node + 1, s->signs->values, s->ranges);
  pp_range own = s->ranges[s->node];
  if (s->sign == PP_NEGATIVE) own = (pp_range){-own.high, -own.low};
  if (own.low > 0) return PP_CERTAIN;
  const bool instant = pp_width(times) < BRIEFEST * (problem->t1 - problem->t0);
  return own.high <= 0 || instant ? PP_ABSENT : PP_POSSIBLE;
}

double pp_time_of_sign(pp_signs *signs, pp_ref node, unsigned sign) {
  const pp_problem *problem = signs->problem;
  const pp_tape *tape = signs->tape;
  const size_t n = tape->variables;
  if (!(pp_possible_signs(signs, node) & sign) || !(tape->nodes[node].inputs >> n)) return INFINITY;
  pp_range *ranges = pp_alloc(tape->context, (size_t)node + n + 1, sizeof *ranges);
  if (!ranges) return INFINITY;
  for (size_t i = 0; i < n; i++)
    ranges[i].low = ranges[i].high = problem->start[i] > 0 ? problem->start[i] : 1;
  const pp_first_interval first =
      pp_search_first(has_sign, &(sign_search){signs, node, sign, ranges},
                      (pp_range){problem->t0, problem->t1}, 0, LOOKS);
  pp_free(tape->context, ranges);
  return first.found ? first.interval.low + pp_width(first.interval) / 2 : INFINITY;
}

/* Most probes are within a few powers of ten of the start; some are 0, and some far away. */
static double probe_population(double start, pp_draw draw) {
  if (draw.first < 0.1) return 0;
  double decades = 2;
  if (draw.first >= 0.8) decades = draw.first < 0.9 ? 8 : 40;
  return (start > 0 ? start : 1) * pow(10, decades * (2 * draw.second - 1));
}

unsigned pp_signs_taken(pp_signs *signs, pp_ref node) {
  const unsigned possible = pp_possible_signs(signs, node);
  const pp_problem *problem = signs->problem;
  const pp_tape *tape = signs->tape;
  pp_program program;
  if (possible != PP_EITHER_SIGN) return possible;
  if (!pp_program_build(tape, &node, 1, PP_SWITCHES | PP_HELD | PP_MOVING, &program)) return 0;
  pp_spend(tape->context, (int64_t)(tape->count / 4 + PROBES * (tape->variables + program.length)));
  pp_range seen = {0, 0};
  for (size_t probe = 0; probe < PROBES; probe++) {
    for (size_t i = 0; i < tape->variables; i++)
      signs->values[i] = probe_population(problem->start[i], pp_draw_at(i, probe));
    const double share = pp_draw_at(tape->variables, probe).first;
    signs->values[tape->variables] = problem->t0 + share * (problem->t1 - problem->t0);
    pp_program_run(&program, signs->values);
    seen =
        (pp_range){pp_min(signs->values[node], seen.low), pp_max(signs->values[node], seen.high)};
  }
  pp_free(tape->context, program.instructions);
  const bool positive = seen.high > 0 || pp_time_of_sign(signs, node, PP_POSITIVE) < INFINITY;
  const bool negative = seen.low < 0 || pp_time_of_sign(signs, node, PP_NEGATIVE) < INFINITY;
  return (positive ? PP_POSITIVE : 0U) | (negative ? PP_NEGATIVE : 0U);
}
