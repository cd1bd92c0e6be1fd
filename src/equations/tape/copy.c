#include "copy.h"

pp_ref *pp_tape_substitute(const pp_tape *from, pp_substitution *replace, void *data, pp_tape *to) {
  pp_ref *map = pp_alloc(to->context, from->count, sizeof *map);
  if (!map) return NULL;
  for (size_t i = 0; i < from->count; i++) {
    const pp_node *node = &from->nodes[i];
    if (pp_has_operands(node->operation))
      map[i] = pp_tape_apply(to, node->operation, map[node->a], map[node->b], map[node->c]);
    else if (node->operation == OP_NUMBER)
      map[i] = pp_tape_number(to, node->number);
    else
      map[i] = replace(data, to, node);
  }
  return to->context->halt == PP_RUNNING ? map : NULL;
}

/* A product divided by its factor u, or NO_NODE if u is not among the factors within `depth`. */
static pp_ref cofactor(pp_tape *tape, pp_ref ref, pp_ref u, int depth) {
  if (ref == u) return pp_tape_number(tape, 1);
  if (ref == NO_NODE || !depth) return NO_NODE;
  const pp_node node = tape->nodes[ref];
  if (node.operation != OP_NEGATE && node.operation != OP_MULTIPLY) return NO_NODE;
  const pp_ref left = cofactor(tape, node.a, u, depth - 1);
  if (node.operation == OP_NEGATE) return pp_tape_unary(tape, OP_NEGATE, left);
  return left != NO_NODE
             ? pp_tape_binary(tape, OP_MULTIPLY, left, node.b)
             : pp_tape_binary(tape, OP_MULTIPLY, node.a, cofactor(tape, node.b, u, depth - 1));
}

/* Rewrites u / abs(u) and abs(u) / u as the sign of u, which a run can follow through u = 0.
 * NO_NODE if a / b has neither form. */
static pp_ref divide_as_sign(pp_tape *tape, pp_ref a, pp_ref b) {
  enum { DEPTH = 4 };
  if (b == NO_NODE || !tape->nodes[b].degree) return NO_NODE;
  const pp_node divisor = tape->nodes[b];
  const bool absolute = divisor.operation == OP_SELECT &&
                        tape->nodes[divisor.a].operation == OP_NEGATE &&
                        pp_tape_choice(tape, OP_ABS, divisor.b, divisor.b) == b;
  const pp_ref u = absolute ? divisor.b : b;
  const pp_ref size = pp_tape_choice(tape, OP_ABS, u, u);
  const pp_ref rest = cofactor(tape, a, absolute ? u : size, DEPTH);
  if (rest == NO_NODE || size == NO_NODE) return NO_NODE;
  return pp_tape_apply(tape, OP_SELECT, pp_tape_unary(tape, OP_NEGATE, rest), rest,
                       tape->nodes[size].c);
}

static pp_ref copy_node(pp_tape *to, const pp_node *node, const pp_ref *map,
                        const pp_copy_rules *rules, bool after_abs) {
  const pp_operation operation = node->operation;
  if (operation == OP_INPUT)
    return (uint64_t)rules->zeros >> node->a & 1 ? pp_tape_number(to, 0) : node->a;
  if (operation == OP_NUMBER) return pp_tape_number(to, node->number);
  if (operation == OP_PARAMETER)
    return rules->fixed && isfinite(rules->fixed[node->a])
               ? pp_tape_number(to, rules->fixed[node->a])
               : pp_tape_parameter(to, node->a);
  const pp_ref a = map[node->a];
  const pp_ref b = map[node->b];
  if (rules->drops_zeros && operation == OP_MULTIPLY && pp_tape_is(to, b, 0)) return b;
  if (rules->drops_zeros && (operation == OP_MULTIPLY || operation == OP_DIVIDE) &&
      pp_tape_is(to, a, 0))
    return a;
  if (rules->frozen && (operation == OP_MIN || operation == OP_MAX || operation == OP_ABS))
    return pp_tape_choice(to, operation, a, b);
  const pp_ref sign =
      rules->frozen && after_abs && operation == OP_DIVIDE ? divide_as_sign(to, a, b) : NO_NODE;
  return sign != NO_NODE ? sign : pp_tape_apply(to, operation, a, b, map[node->c]);
}

bool pp_tape_copy(pp_context *context, const pp_tape *from, const pp_copy_rules *rules,
                  pp_ref *roots, size_t count, pp_tape *to) {
  return pp_tape_init(to, context, from->variables) &&
         pp_tape_copy_more(from, rules, NULL, roots, count, to);
}

bool pp_tape_copy_more(const pp_tape *from, const pp_copy_rules *rules, const double *sides,
                       pp_ref *roots, size_t count, pp_tape *to) {
  pp_context *context = to->context;
  pp_ref *map = pp_alloc(context, from->count + count, sizeof(pp_ref) + sizeof(bool));
  if (!map) return false;
  pp_ref *present = map + from->count;
  bool *needed = (bool *)(present + count);
  for (size_t k = 0; k < count; k++) present[k] = roots[k] == NO_NODE ? 0 : roots[k];
  pp_tape_mark(from, from->count, present, count, true, needed);
  bool after_abs = false;
  for (size_t i = 0; i < from->count; i++) {
    if (!needed[i]) continue;
    after_abs |= from->nodes[i].operation == OP_ABS;
    map[i] = sides && !isnan(sides[i]) ? pp_tape_number(to, sides[i])
                                       : copy_node(to, &from->nodes[i], map, rules, after_abs);
  }
  for (size_t k = 0; k < count; k++)
    roots[k] = roots[k] == NO_NODE ? pp_tape_number(to, 0) : map[roots[k]];
  pp_free(context, map);
  return pp_spend(context, (int64_t)from->count / 4) && context->halt == PP_RUNNING;
}
