#include "transfers.h"

#include "formulas.h"

#include <float.h>

/* Tells formulas apart, but not by the order or grouping of their factors or terms: b*S*I/N and
 * I*b*(S/N) have one signature. Hashes are added, which is what makes the order immaterial. */
typedef struct {
  double coefficient;
  uint64_t factors; /* the hashes of the other factors, less those of the divisors */
  uint64_t terms;   /* the same for the formula as a sum */
} signature;

/* The output function of SplitMix64. */
static uint64_t scramble(uint64_t x) {
  x += 0x9e3779b97f4a7c15U;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
  x = (x ^ x >> 27) * 0x94d049bb133111ebU;
  return x ^ x >> 31;
}

static signature product(double coefficient, uint64_t factors) {
  const uint64_t hash = scramble(factors ^ scramble(pp_bits(fabs(coefficient))));
  return (signature){coefficient, factors, coefficient < 0 ? 0 - hash : hash};
}

static signature sum(uint64_t terms) { return (signature){1, scramble(terms), terms}; }

static signature signature_of(const pp_node *node, const signature *earlier) {
  const uint64_t operation = scramble((uint64_t)node->operation);
  if (node->operation == OP_NUMBER) return product(node->number, 0);
  if (!pp_has_operands(node->operation)) return product(1, scramble(operation + node->a));
  const signature a = earlier[node->a];
  const signature b = earlier[node->b];
  switch (node->operation) {
  case OP_MULTIPLY: return product(a.coefficient * b.coefficient, a.factors + b.factors);
  case OP_DIVIDE: return product(a.coefficient / b.coefficient, a.factors - b.factors);
  case OP_NEGATE: return (signature){-a.coefficient, a.factors, 0 - a.terms};
  case OP_ADD: return sum(a.terms + b.terms);
  case OP_SUBTRACT: return sum(a.terms - b.terms);
  case OP_MIN:
  case OP_MAX: return product(1, scramble(operation + scramble(a.terms) + scramble(b.terms)));
  default:
    return product(
        1, scramble(scramble(scramble(operation + a.terms) + b.terms) + earlier[node->c].terms));
  }
}

/* x/10 and 0.1*x may differ by rounding. */
static bool is_same(signature a, signature b) {
  return a.factors == b.factors &&
         fabs(a.coefficient - b.coefficient) <= 4 * DBL_EPSILON * fabs(a.coefficient);
}

/* The species that the event changes by this amount, if it changes nothing else; otherwise n. */
static size_t only_change(const pp_reaction *reaction, size_t n, double amount) {
  size_t found = n;
  for (size_t i = 0; i < n; i++) {
    if (reaction->changes[i] == 0) continue;
    if (found < n || reaction->changes[i] != amount) return n;
    found = i;
  }
  return found;
}

bool pp_join_transfers(pp_context *context, pp_reactions *list, size_t first) {
  const pp_tape *tape = &list->formulas->tape;
  const size_t n = tape->variables;
  signature *signatures = pp_alloc(context, tape->count, sizeof *signatures);
  if (!signatures) return false;
  for (size_t k = 0; k < tape->count; k++)
    signatures[k] = signature_of(&tape->nodes[k], signatures);
  pp_reaction *const end = list->reactions + list->count;
  for (pp_reaction *death = list->reactions + first; death < end; death++) {
    const size_t from = death->rate == NO_NODE ? n : only_change(death, n, -1);
    if (from == n) continue;
    if (!pp_spend(context, 1 + (int64_t)list->count / 16)) return false;
    for (pp_reaction *birth = list->reactions + first; birth < end; birth++) {
      if (birth->rate == NO_NODE || !is_same(signatures[death->rate], signatures[birth->rate]))
        continue;
      const size_t to = only_change(birth, n, 1);
      if (to == n || to == from) continue;
      double *changes = pp_alloc_zeroed(context, n, sizeof *changes);
      if (!changes) return false;
      changes[from] = -1;
      changes[to] = 1;
      death->changes = changes;
      birth->rate = NO_NODE;
      break;
    }
  }
  size_t kept = first;
  for (size_t k = first; k < list->count; k++)
    if (list->reactions[k].rate != NO_NODE) list->reactions[kept++] = list->reactions[k];
  list->count = kept;
  pp_free(context, signatures);
  return true;
}
