#include "drifting.h"

#include "inspect.h"
#include "moving_borders.h"

/* The sides of a box are the inputs x, y and time. Past this many boxes, features are so common
 * that their size has been seen. */
enum { SIDES = 3, MOST_BOXES = 6000 };
#define NARROWEST 1e-9 /* share of a side */
/* The far flanks of a bell curve are tame only in boxes this much narrower than it. */
#define LEEWAY 4

typedef struct {
  pp_context *context;
  const pp_kinetics *k;
  pp_refs suspects;
  pp_range *ranges;
  double whole[SIDES];
  int boxes;
  pp_finest *result;
} search;

static pp_ref operand_of(const pp_node *node) {
  return node->operation == OP_DIVIDE ? node->b : node->a;
}

/* Roots and logarithms are steep only at their one singularity, and hide nothing. */
static bool is_suspect(const pp_kinetics *k, const pp_node *node) {
  const bool bends = node->operation == OP_DIVIDE ||
                     (pp_is_function(node->operation) && PP_RULES[node->operation].reach > 0);
  const uint64_t inputs = bends ? k->tape.nodes[operand_of(node)].inputs : 0;
  return inputs & k->place && inputs & ~k->place;
}

static void bound(const search *s) {
  const size_t count = (size_t)s->suspects.nodes[s->suspects.count - 1] + 1;
  pp_bound_tape(&s->k->tape, count, s->k->constants, s->ranges);
  pp_spend(s->context, 6 * (int64_t)count);
}

/* A suspect that may hide something in the box, or NULL. */
static const pp_node *find_wild(const search *s) {
  bound(s);
  for (const pp_ref *ref = s->suspects.nodes; ref < s->suspects.nodes + s->suspects.count; ref++) {
    const pp_node *node = &s->k->tape.nodes[*ref];
    if (isfinite(pp_width(s->ranges[operand_of(node)])) &&
        pp_may_pulse(node, s->ranges, s->ranges[*ref]))
      return node;
  }
  return NULL;
}

/* The side whose width widens the operand most. */
static size_t blame(const search *s, pp_ref operand) {
  pp_range *box = s->ranges + s->k->x;
  size_t worst = 0;
  double least = INFINITY;
  for (size_t side = 0; side < SIDES; side++) {
    const pp_range kept = box[side];
    if (pp_width(kept) == 0) continue;
    box[side].low = box[side].high = kept.low + pp_width(kept) / 2;
    bound(s);
    box[side] = kept;
    if (!(pp_width(s->ranges[operand]) < least)) continue;
    least = pp_width(s->ranges[operand]);
    worst = side;
  }
  return worst;
}

static size_t spell_of(const pp_problem *problem, double t) {
  return (size_t)pp_min((t - problem->t0) / (problem->t1 - problem->t0) * PP_SPELLS, PP_SPELLS - 1);
}

double pp_finest_step(const pp_finest *finest, const pp_problem *problem, double t) {
  double step = INFINITY;
  for (size_t k = finest->limits_steps ? spell_of(problem, t) : PP_SPELLS; k < PP_SPELLS; k++) {
    const double until = pp_max(pp_grid_time(problem->t0, problem->t1, k, PP_SPELLS) - t, 0);
    if (until >= step) break;
    step = pp_min(step, until + finest->steps[k]);
  }
  return step;
}

/* Returns false if the box holds a pole, which no size would tame. Else lowers `finest`. */
static bool explore(search *s, double *finest) {
  pp_range *box = s->ranges + s->k->x;
  const pp_node *wild =
      s->boxes++ < MOST_BOXES && s->context->halt == PP_RUNNING ? find_wild(s) : NULL;
  if (!wild) return true;
  const size_t side = blame(s, operand_of(wild));
  const pp_range kept = box[side];
  const double half = pp_width(kept) / 2;
  if (!(half > NARROWEST * s->whole[side])) return wild->operation != OP_DIVIDE;
  double below[SIDES] = {INFINITY, INFINITY, INFINITY};
  box[side].high = kept.low + half;
  bool tamed = explore(s, below);
  box[side] = (pp_range){kept.low + half, kept.high};
  tamed = tamed && explore(s, below);
  box[side] = kept;
  below[side] = pp_min(below[side], LEEWAY * half);
  for (size_t axis = 0; tamed && axis < 2; axis++) finest[axis] = pp_min(finest[axis], below[axis]);
  const pp_problem *problem = s->k->problem;
  for (size_t k = spell_of(problem, box[2].low);
       tamed && side == 2 && k <= spell_of(problem, box[2].high); k++)
    s->result->steps[k] = pp_min(s->result->steps[k], LEEWAY * half);
  return tamed;
}

/* Returns whether one is in a rate. */
static bool list_suspects(search *s, bool *needed) {
  const pp_kinetics *k = s->k;
  memset(needed, 0, k->tape.count * sizeof *needed);
  bool in_rates = false;
  for (size_t i = 0; i < k->rates.code.length; i++) {
    needed[k->rates.code.instructions[i].result] = true;
    in_rates |= is_suspect(k, &k->tape.nodes[k->rates.code.instructions[i].result]);
  }
  for (size_t i = 0; i < k->jumps.code.length; i++)
    needed[k->jumps.code.instructions[i].result] = true;
  for (pp_ref ref = 0; ref < k->tape.count; ref++)
    if (needed[ref] && is_suspect(k, &k->tape.nodes[ref]))
      s->suspects.nodes[s->suspects.count++] = ref;
  return in_rates;
}

bool pp_find_finest(pp_context *context, const pp_kinetics *k, const double *typical,
                    pp_finest *finest) {
  const pp_region *region = &k->request->region;
  const size_t count = k->tape.count;
  search s = {context, k, .result = finest,
              .ranges = pp_alloc(context, count, sizeof(pp_range) + sizeof(pp_ref) + sizeof(bool))};
  if (!s.ranges) return false;
  s.suspects.nodes = (pp_ref *)(s.ranges + count);
  const bool in_rates = list_suspects(&s, (bool *)(s.suspects.nodes + count));
  for (size_t i = 0; i < k->n; i++) s.ranges[i] = (pp_range){typical[i], typical[i]};
  for (size_t side = 0; side < SIDES; side++) {
    s.ranges[k->x + side] = side < 2 ? (pp_range){region->min[side], region->max[side]}
                                     : (pp_range){k->problem->t0, k->problem->t1};
    s.whole[side] = pp_width(s.ranges[k->x + side]);
  }
  for (size_t spell = 0; spell < PP_SPELLS; spell++) finest->steps[spell] = INFINITY;
  finest->spacing[0] = finest->spacing[1] = INFINITY;
  finest->limits_steps = in_rates; /* no step passes a jump */
  if (s.suspects.count) explore(&s, finest->spacing);
  const double share = pp_narrowest_zone(context, k, s.ranges);
  for (size_t axis = 0; axis < region->dimensions; axis++)
    finest->spacing[axis] = pp_min(finest->spacing[axis], share * s.whole[axis]);
  pp_free(context, s.ranges);
  return context->halt == PP_RUNNING;
}
