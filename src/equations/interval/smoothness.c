#include "smoothness.h"

#include <float.h>

/* How far an operand may move while its function stays smooth. */
typedef struct {
  double reach;    /* as a share of the function's reach in PP_RULES */
  double distance; /* as a multiple of its distance from a singularity */
} leeway;

static const leeway LEEWAYS[] = {
    [PP_DENSELY_SAMPLED] = {1, 20}, [PP_SPARSELY_SAMPLED] = {1.0 / 12, 0.3}};

/* A power or a long product may grow to this many times its least size: e^6, the reach of exp. */
#define STEEPEST 400
/* A value below this is the far tail of a bell curve, and one that changes by less than the share
 * is the plateau of a tanh. Neither is a pulse, however far its operand moves. */
#define TAIL 1e-30
#define PLATEAU 1e-14
/* A term that makes less than this share of its sum's change adds no pulse to it. */
#define NEGLIGIBLE_TERM 1e-9

static bool stays_clear(pp_range range, double point, double distances) {
  return pp_width(range) <= distances * pp_distance(range, point);
}

static bool is_low_degree(pp_range exponent) {
  return exponent.low == exponent.high && exponent.low == floor(exponent.low) &&
         exponent.low >= 0 && exponent.low <= (double)PP_SMOOTH_DEGREE;
}

bool pp_is_smooth(const pp_node *node, const pp_range *ranges, pp_range own, pp_sampling sampling) {
  const pp_range a = ranges[node->a];
  const pp_range b = ranges[node->b];
  const pp_rule *rule = &PP_RULES[node->operation];
  const leeway allowed = LEEWAYS[sampling];
  switch (node->operation) {
  case OP_MULTIPLY: return node->degree <= PP_SMOOTH_DEGREE || stays_clear(own, 0, STEEPEST);
  case OP_RATIO: /* f(b) / b has no pole at 0, so it is as smooth there as tanh is */
    return pp_largest(b) <= 0.5 || pp_width(b) <= PP_RULES[OP_TANH].reach ||
           stays_clear(b, 0, allowed.distance);
  case OP_DIVIDE: return stays_clear(b, 0, allowed.distance);
  case OP_POWER:
    return is_low_degree(b) ||
           (stays_clear(a, 0, allowed.distance) && stays_clear(own, 0, STEEPEST));
  default:
    if (!pp_is_function(node->operation)) return true;
    return pp_largest(own) <= DBL_MAX &&
           (pp_width(a) <= allowed.reach * rule->reach ||
            (rule->has_singularity && stays_clear(a, rule->singular, allowed.distance)));
  }
}

unsigned pp_own_hazards(const pp_tape *tape, pp_ref ref, const pp_range *ranges,
                        pp_sampling sampling) {
  const pp_node *node = &tape->nodes[ref];
  const pp_range own = ranges[ref];
  const pp_range a = ranges[node->a];
  const pp_range b = ranges[node->b];
  if (pp_is_discrete(node->operation)) return own.low != own.high ? PP_MAY_SWITCH : 0;
  if (node->operation == OP_MIN || node->operation == OP_MAX)
    return a.low < b.high && b.low < a.high ? PP_MAY_SWITCH : 0;
  if (node->operation == OP_ABS) return a.low < 0 && a.high > 0 ? PP_MAY_SWITCH : 0;
  const bool flat = pp_largest(own) < TAIL || pp_width(own) < PLATEAU * pp_largest(own);
  return flat || pp_is_smooth(node, ranges, own, sampling) ? 0 : PP_MAY_PULSE;
}

static unsigned hazards_of_term(pp_range term, pp_range sum, unsigned hazards) {
  const bool negligible =
      pp_width(sum) <= DBL_MAX && pp_width(term) < NEGLIGIBLE_TERM * pp_width(sum);
  return negligible ? hazards & PP_MAY_SWITCH : hazards;
}

unsigned pp_inherited_hazards(const pp_tape *tape, pp_ref ref, const pp_range *ranges,
                              const uint8_t *hazards) {
  const pp_node *node = &tape->nodes[ref];
  const pp_range own = ranges[ref];
  if (own.low == own.high) return 0;
  if (node->operation == OP_ADD || node->operation == OP_SUBTRACT)
    return hazards_of_term(ranges[node->a], own, hazards[node->a]) |
           hazards_of_term(ranges[node->b], own, hazards[node->b]);
  if (node->operation == OP_SELECT) {
    const pp_range condition = ranges[node->c];
    if (pp_distance(condition, 0) > 0) return hazards[node->a];
    if (pp_largest(condition) == 0) return hazards[node->b];
  }
  return hazards[node->a] | hazards[node->b] | hazards[node->c];
}

void pp_find_hazards(const pp_tape *tape, const pp_program *program, uint64_t inputs,
                     pp_sampling sampling, pp_range *ranges, uint8_t *hazards) {
  for (size_t k = 0; k < program->length; k++) {
    const pp_ref ref = program->instructions[k].result;
    ranges[ref] = pp_bound(&tape->nodes[ref], ranges);
    hazards[ref] = 0;
    if (tape->nodes[ref].inputs & inputs)
      hazards[ref] = (uint8_t)(pp_own_hazards(tape, ref, ranges, sampling) |
                               pp_inherited_hazards(tape, ref, ranges, hazards));
  }
}
