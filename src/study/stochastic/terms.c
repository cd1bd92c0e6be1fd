/* Turns a model's rates into reactions. Each rate is multiplied out into terms. A positive term is
 * a birth of that species, and a negative one is a death. */
#include <predprey/stochastic.h>

#include "generated.h"
#include "signs.h"
#include "transfers.h"

typedef struct {
  pp_ref node;
  bool negated;
  unsigned signs; /* those that the node was seen to take; 0 until it is looked at */
} term;

enum { ROOM = 2 * PP_MAX_REACTIONS };

typedef struct {
  pp_tape *tape;
  pp_signs signs;
  bool *quoted; /* for each node of the rates: it is a call, whatever it looks like */
  term *terms;  /* a stack */
  size_t count, depth;
  bool overflowed;
  bool scaled; /* what is being expanded is a factor beside more than one bare species */
} expansion;

static bool push(expansion *e, term t) {
  e->overflowed |= e->count == ROOM;
  if (e->overflowed || t.node == NO_NODE) return false;
  e->terms[e->count++] = t;
  return pp_spend(e->tape->context, 4);
}

static bool expand(expansion *e, pp_ref ref, bool negated);

/* The signs that the term takes, with its own sign in the sum. */
static unsigned signs_of(expansion *e, term *t) {
  if (!t->signs) t->signs = pp_signs_taken(&e->signs, t->node);
  const bool one_sign = t->signs == PP_POSITIVE || t->signs == PP_NEGATIVE;
  return t->negated && one_sign ? t->signs ^ PP_EITHER_SIGN : t->signs;
}

/* Joins the terms that have no fixed sign, such as sin(t) in 2 + sin(t) - x, to all those of one
 * sign, if their sum keeps it. A term of the other sign stays an event of its own. */
static bool absorb(expansion *e, size_t first, unsigned sign) {
  term *const end = e->terms + e->count;
  pp_ref sum = pp_tape_number(e->tape, 0);
  for (term *t = e->terms + first; t < end; t++)
    if (signs_of(e, t) & sign)
      sum = pp_tape_binary(e->tape, t->negated == (sign == PP_NEGATIVE) ? OP_ADD : OP_SUBTRACT, sum,
                           t->node);
  if (pp_signs_taken(&e->signs, sum) != PP_POSITIVE) return false;
  bool placed = false;
  e->count = first;
  for (term *t = e->terms + first; t < end; t++) {
    const bool joined = signs_of(e, t) & sign;
    if (!joined || !placed)
      e->terms[e->count++] = joined ? (term){sum, sign == PP_NEGATIVE, PP_POSITIVE} : *t;
    placed |= joined;
  }
  return true;
}

/* Whether a difference is a share that scales one event down, and not a birth less a death. Such
 * are 1 - exp(-a x), 1 - (t > 5), and the 1 - p of (1 - p) b x. But in (1 - d) x, where the only
 * other factor is a species, the 1 is a birth rate and d a death rate. */
static bool is_share(expansion *e, pp_ref ref) {
  const pp_node node = e->tape->nodes[ref];
  const pp_node *part = &e->tape->nodes[node.b];
  return node.operation == OP_SUBTRACT && pp_tape_is(e->tape, node.a, 1) &&
         (part->operation == OP_EXP || (!part->degree && (part->inputs || e->scaled))) &&
         !(pp_possible_signs(&e->signs, ref) & PP_NEGATIVE);
}

static bool expand_sum(expansion *e, pp_ref ref, bool negated) {
  const pp_node node = e->tape->nodes[ref];
  const size_t first = e->count;
  if (is_share(e, ref)) return push(e, (term){ref, negated, PP_POSITIVE});
  e->scaled = false;
  if (!expand(e, node.a, negated) || !expand(e, node.b, negated != (node.operation == OP_SUBTRACT)))
    return false;
  bool either = false;
  for (term *t = e->terms + first; t < e->terms + e->count; t++)
    either |= signs_of(e, t) == PP_EITHER_SIGN;
  if (either && !absorb(e, first, PP_POSITIVE)) absorb(e, first, PP_NEGATIVE);
  return true;
}

static bool expand_product(expansion *e, pp_node node, bool negated) {
  const size_t first = e->count;
  const pp_node *nodes = e->tape->nodes;
  e->scaled |= nodes[node.a].operation == OP_MULTIPLY || nodes[node.b].operation == OP_MULTIPLY ||
               (node.a >= e->tape->variables && node.b >= e->tape->variables);
  if (!expand(e, node.a, negated)) return false;
  const size_t middle = e->count;
  if (!expand(e, node.b, false)) return false;
  const size_t end = e->count;
  for (const term *a = e->terms + first; a < e->terms + middle; a++)
    for (const term *b = e->terms + middle; b < e->terms + end; b++)
      if (!push(e, (term){pp_tape_binary(e->tape, OP_MULTIPLY, a->node, b->node),
                          a->negated != b->negated, 0}))
        return false;
  memmove(e->terms + first, e->terms + end, (e->count - end) * sizeof(term));
  e->count -= end - first;
  return true;
}

/* The terms of one operand, each put back in its place: over the divisor, or in its branch. */
static bool expand_within(expansion *e, pp_node node, bool second, bool negated) {
  const size_t first = e->count;
  const pp_ref zero = pp_tape_number(e->tape, 0);
  if (!expand(e, second ? node.b : node.a, negated)) return false;
  for (term *t = e->terms + first; t < e->terms + e->count; t++) {
    t->node = node.operation == OP_DIVIDE
                  ? pp_tape_binary(e->tape, OP_DIVIDE, t->node, node.b)
                  : pp_tape_apply(e->tape, OP_SELECT, second ? zero : t->node,
                                  second ? t->node : zero, node.c);
    t->signs = 0;
    if (t->node == NO_NODE) return false;
  }
  return true;
}

static bool expand_node(expansion *e, pp_ref ref, bool negated) {
  const pp_node node = e->tape->nodes[ref];
  switch (e->quoted[ref] ? OP_INPUT : node.operation) {
  case OP_NUMBER:
    return node.number == 0 || push(e, (term){pp_tape_number(e->tape, fabs(node.number)),
                                              negated != (node.number < 0), 0});
  case OP_NEGATE: return expand(e, node.a, !negated);
  case OP_ADD:
  case OP_SUBTRACT: return expand_sum(e, ref, negated);
  case OP_DIVIDE: return expand_within(e, node, false, negated);
  case OP_SELECT:
    return expand_within(e, node, false, negated) && expand_within(e, node, true, negated);
  case OP_MULTIPLY:
    if (node.a != node.b) return expand_product(e, node, negated);
    break;
  default: break;
  }
  return push(e, (term){ref, negated, 0});
}

static bool expand(expansion *e, pp_ref ref, bool negated) {
  e->overflowed |= e->depth > PP_MAX_REACTIONS;
  if (e->overflowed || !pp_spend(e->tape->context, 1)) return false;
  const bool scaled = e->scaled;
  e->depth++;
  const bool done = expand_node(e, ref, negated);
  e->scaled = scaled;
  e->depth--;
  return done;
}

static bool add(pp_context *context, pp_reactions *list, pp_reaction reaction,
                pp_stochastic_fault *fault) {
  const size_t count = list->count;
  fault->index = count;
  if (count == PP_MAX_REACTIONS) {
    fault->kind = PP_TOO_MANY_REACTIONS;
    return false;
  }
  if (!PP_GROW(context, list->reactions, count + 1)) return false;
  list->reactions[list->count++] = reaction;
  return reaction.rate != NO_NODE && fault->kind == PP_NO_FAULT;
}

static bool add_terms(expansion *e, pp_ref rate, size_t i, pp_reactions *list,
                      pp_stochastic_fault *fault) {
  pp_context *context = e->tape->context;
  const size_t n = e->tape->variables;
  double *birth = pp_alloc_zeroed(context, 2 * n, sizeof *birth);
  e->count = 0;
  if (!birth || !expand(e, rate, false)) {
    if (e->overflowed) fault->kind = PP_TOO_MANY_REACTIONS;
    return false;
  }
  double *death = birth + n;
  birth[i] = 1;
  death[i] = -1;
  for (const term *t = e->terms; t < e->terms + e->count; t++) {
    if (!pp_possible_signs(&e->signs, t->node)) continue;
    const unsigned signs = pp_signs_taken(&e->signs, t->node);
    const bool flipped = signs == PP_NEGATIVE;
    if (signs == PP_EITHER_SIGN) fault->kind = PP_NO_FIXED_SIGN;
    const pp_reaction reaction = {.rate = flipped ? pp_tape_unary(e->tape, OP_NEGATE, t->node)
                                                  : t->node,
                                  .changes = t->negated != flipped ? death : birth};
    if (!add(context, list, reaction, fault)) return false;
  }
  return true;
}

bool pp_list_reactions(pp_context *context, const pp_problem *problem, bool transfers,
                       pp_reactions *list, pp_stochastic_fault *fault) {
  *fault = (pp_stochastic_fault){0};
  const pp_formulas *own = pp_formulas_of(problem->model);
  *list = (pp_reactions){
      .doubtful_t = INFINITY,
      .formulas = pp_formulas_copy(context, own, own->quote_count ? own->written : own->rate)};
  pp_formulas *formulas = list->formulas;
  if (!formulas) return false;
  pp_tape *tape = &formulas->tape;
  expansion e = {.tape = tape,
                 .signs = {.problem = problem, .tape = tape},
                 .quoted = pp_alloc_zeroed(context, tape->count, sizeof(bool)),
                 .terms = pp_alloc(context, ROOM, sizeof(term))};
  if (!e.quoted || !e.terms) return false;
  for (const pp_quote *q = formulas->quotes; q < formulas->quotes + formulas->quote_count; q++) {
    e.quoted[q->node] |= !q->changes;
    if (!q->changes) continue;
    list->doubtful_t = pp_min(list->doubtful_t, pp_time_of_sign(&e.signs, q->node, PP_NEGATIVE));
    for (size_t i = 0; i < tape->variables; i++)
      if (q->changes[i] != floor(q->changes[i]) || !(fabs(q->changes[i]) <= 0x1p53))
        fault->kind = PP_FRACTIONAL_CHANGE;
    if (!add(context, list, (pp_reaction){q->node, q->changes, q->text, q->length}, fault))
      return false;
  }
  const size_t first_term = list->count;
  for (size_t i = 0; i < tape->variables; i++)
    if (!add_terms(&e, formulas->rate[i], i, list, fault)) return false;
  pp_free(context, e.terms);
  return context->halt == PP_RUNNING &&
         (!transfers || pp_join_transfers(context, list, first_term));
}
