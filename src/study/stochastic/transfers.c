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

static signature product(double coefficient, uint64_t factors) {
  const uint64_t hash = pp_mix_bits(factors ^ pp_mix_bits(pp_bits(fabs(coefficient))));
  return (signature){coefficient, factors, coefficient < 0 ? 0 - hash : hash};
}

static signature sum(uint64_t terms) { return (signature){1, pp_mix_bits(terms), terms}; }

static signature signature_of(const pp_node *node, const signature *earlier) {
  const uint64_t operation = pp_mix_bits((uint64_t)node->operation);
  if (node->operation == OP_NUMBER) return product(node->number, 0);
  if (!pp_has_operands(node->operation)) return product(1, pp_mix_bits(operation + node->a));
  const signature a = earlier[node->a];
  const signature b = earlier[node->b];
  switch (node->operation) {
  case OP_MULTIPLY: return product(a.coefficient * b.coefficient, a.factors + b.factors);
  case OP_DIVIDE: return product(a.coefficient / b.coefficient, a.factors - b.factors);
  case OP_NEGATE: return (signature){-a.coefficient, a.factors, 0 - a.terms};
  case OP_ADD: return sum(a.terms + b.terms);
  case OP_SUBTRACT: return sum(a.terms - b.terms);
  case OP_MIN:
  case OP_MAX:
    return product(1, pp_mix_bits(operation + pp_mix_bits(a.terms) + pp_mix_bits(b.terms)));
  default:
    return product(1, pp_mix_bits(pp_mix_bits(pp_mix_bits(operation + a.terms) + b.terms) +
                                  earlier[node->c].terms));
  }
}

/* x/10 and 0.1*x may differ by rounding. */
static bool is_same(signature a, signature b) {
  return a.factors == b.factors &&
         fabs(a.coefficient - b.coefficient) <= 4 * DBL_EPSILON * fabs(a.coefficient);
}

/* The species that a term's event changes. */
static size_t species_of(const pp_reaction *term) {
  size_t i = 0;
  while (term->changes[i] == 0) i++;
  return i;
}

static bool is_birth(const pp_reaction *term) { return term->changes[species_of(term)] > 0; }

/* Makes the first of the terms the event of them all, and marks the others for removal. */
static bool join(pp_context *context, size_t n, pp_reaction *const *terms, size_t count) {
  double *changes = pp_alloc_zeroed(context, n, sizeof *changes);
  if (!changes) return false;
  for (size_t k = 0; k < count; k++) {
    changes[species_of(terms[k])] = is_birth(terms[k]) ? 1 : -1;
    if (k) terms[k]->rate = NO_NODE;
  }
  terms[0]->changes = changes;
  return true;
}

/* The terms all have one formula. Those that have been paired become NULL. */
static bool join_group(pp_context *context, size_t n, pp_reaction **terms, size_t count) {
  uint32_t species = 0;
  size_t births = 0;
  for (size_t k = 0; k < count; k++) {
    species |= 1U << species_of(terms[k]);
    births += is_birth(terms[k]);
  }
  if (!births || births == count) return true;
  if ((size_t)__builtin_popcount(species) == count) return join(context, n, terms, count);
  for (size_t d = 0; d < count && pp_spend(context, 1 + (int64_t)count / 4); d++) {
    for (size_t b = 0; b < count && terms[d] && !is_birth(terms[d]); b++) {
      if (!terms[b] || !is_birth(terms[b]) || species_of(terms[b]) == species_of(terms[d]))
        continue;
      if (!join(context, n, (pp_reaction *[]){terms[d], terms[b]}, 2)) return false;
      terms[d] = terms[b] = NULL;
    }
  }
  return context->halt == PP_RUNNING;
}

bool pp_join_transfers(pp_context *context, pp_reactions *list, size_t first) {
  const pp_tape *tape = &list->formulas->tape;
  signature *signatures = pp_alloc(context, tape->count, sizeof *signatures);
  pp_reaction **group = pp_alloc(context, list->count, sizeof(pp_reaction *));
  bool *grouped = pp_alloc_zeroed(context, list->count, sizeof *grouped);
  if (!signatures || !group || !grouped) return false;
  for (size_t k = 0; k < tape->count; k++)
    signatures[k] = signature_of(&tape->nodes[k], signatures);
  for (size_t k = first; k < list->count; k++) {
    if (grouped[k]) continue;
    const signature own = signatures[list->reactions[k].rate];
    size_t count = 0;
    for (size_t j = k; j < list->count; j++) {
      if (grouped[j] || !is_same(own, signatures[list->reactions[j].rate])) continue;
      grouped[j] = true;
      group[count++] = &list->reactions[j];
    }
    if (!pp_spend(context, 1 + (int64_t)list->count / 16) ||
        !join_group(context, tape->variables, group, count))
      return false;
  }
  size_t kept = first;
  for (size_t k = first; k < list->count; k++)
    if (list->reactions[k].rate != NO_NODE) list->reactions[kept++] = list->reactions[k];
  list->count = kept;
  pp_free(context, signatures);
  return true;
}
