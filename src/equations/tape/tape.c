#include "tape.h"

/* The hash table has two slots a node of capacity. Returns the node's slot, or the free one. */
static pp_ref *slot_of(const pp_tape *tape, const pp_node *node) {
  const uint64_t golden = 0x9e3779b97f4a7c15U;
  const uint64_t key = ((uint64_t)node->a << 32 | node->b) * golden + pp_bits(node->number);
  for (size_t at = ((key ^ key >> 32) + node->operation) * golden >> 32;; at++) {
    pp_ref *slot = &tape->table[at & (2 * tape->capacity - 1)];
    if (*slot == NO_NODE) return slot;
    const pp_node *other = &tape->nodes[*slot];
    if (other->operation == node->operation && other->a == node->a && other->b == node->b &&
        other->c == node->c && pp_bits(other->number) == pp_bits(node->number))
      return slot;
  }
}

static bool grow(pp_tape *tape) {
  const size_t capacity = tape->capacity ? 2 * tape->capacity : 64;
  pp_node *nodes = pp_resize(tape->context, tape->nodes, capacity, sizeof *nodes);
  if (!nodes) return false;
  tape->nodes = nodes;
  pp_ref *table = pp_resize(tape->context, tape->table, 2 * capacity, sizeof *table);
  if (!table) return false;
  tape->table = memset(table, 0xff, 2 * capacity * sizeof *table);
  tape->capacity = capacity;
  for (pp_ref i = 0; i < tape->count; i++) *slot_of(tape, &nodes[i]) = i;
  return true;
}

/* The node that equals this one, which is added if there is none. */
static pp_ref intern(pp_tape *tape, pp_node node) {
  if (tape->count == tape->capacity && !grow(tape)) return NO_NODE;
  pp_ref *slot = slot_of(tape, &node);
  if (*slot == NO_NODE) {
    *slot = (pp_ref)tape->count;
    tape->nodes[tape->count++] = node;
  }
  return *slot;
}

bool pp_tape_init(pp_tape *tape, pp_context *context, size_t variables) {
  *tape = (pp_tape){.context = context, .variables = variables};
  for (pp_ref i = 0; i <= variables; i++) {
    const pp_node input = {.operation = OP_INPUT, .a = i, .degree = 1, .inputs = (uint64_t)1 << i};
    if (intern(tape, input) == NO_NODE) return false;
  }
  return true;
}

void pp_tape_free(pp_tape *tape) {
  pp_free(tape->context, tape->nodes);
  pp_free(tape->context, tape->table);
}

pp_ref pp_tape_number(pp_tape *tape, double number) {
  return intern(tape, (pp_node){.operation = OP_NUMBER, .number = number});
}

pp_ref pp_tape_parameter(pp_tape *tape, size_t index) {
  return intern(tape, (pp_node){.operation = OP_PARAMETER, .a = (pp_ref)index});
}

/* The other operand, if one of them is the operation's identity element. Otherwise NO_NODE. */
static pp_ref drop_identity(const pp_tape *tape, pp_ref a, pp_ref b, double identity) {
  if (pp_tape_is(tape, a, identity)) return b;
  return pp_tape_is(tape, b, identity) ? a : NO_NODE;
}

/* Applies identities such as x + 0 = x. NO_NODE if none fits. */
static pp_ref simplify(pp_tape *tape, pp_operation operation, pp_ref a, pp_ref b, pp_ref c) {
  switch (operation) {
  case OP_ADD: return drop_identity(tape, a, b, 0);
  case OP_SUBTRACT:
    if (pp_tape_is(tape, b, 0)) return a;
    return pp_tape_is(tape, a, 0) ? pp_tape_unary(tape, OP_NEGATE, b) : NO_NODE;
  case OP_TIMES:
    if (pp_tape_is(tape, a, 0) || pp_tape_is(tape, b, 0)) return pp_tape_number(tape, 0);
    return simplify(tape, OP_MULTIPLY, a, b, c);
  case OP_MULTIPLY: return drop_identity(tape, a, b, 1);
  case OP_DIVIDE: return pp_tape_is(tape, b, 1) ? a : NO_NODE;
  case OP_POWER:
    if (pp_tape_is(tape, b, 0)) return pp_tape_number(tape, 1);
    if (pp_tape_is(tape, b, 1)) return a;
    if (pp_tape_is(tape, b, 2)) return pp_tape_binary(tape, OP_MULTIPLY, a, a);
    if (!pp_tape_is(tape, b, 3)) return NO_NODE;
    return pp_tape_binary(tape, OP_MULTIPLY, pp_tape_binary(tape, OP_MULTIPLY, a, a), a);
  case OP_SELECT:
    if (tape->nodes[c].operation == OP_NUMBER) return pp_tape_is(tape, c, 0) ? b : a;
    return pp_tape_is(tape, a, 0) && a == b ? a : NO_NODE;
  default: return NO_NODE;
  }
}

static uint32_t degree_of(pp_operation operation, uint32_t a, uint32_t b) {
  enum { HUGE_DEGREE = 1000 };
  if (pp_is_discrete(operation)) return 0;
  if (operation == OP_MULTIPLY || operation == OP_TIMES)
    return a + b < HUGE_DEGREE ? a + b : HUGE_DEGREE;
  if (pp_is_function(operation)) return a > 0;
  return a > b ? a : b;
}

pp_ref pp_tape_apply(pp_tape *tape, pp_operation operation, pp_ref a, pp_ref b, pp_ref c) {
  if (a == NO_NODE || b == NO_NODE || c == NO_NODE) return NO_NODE;
  const pp_node *nodes = tape->nodes;
  const pp_node node = {.operation = operation,
                        .a = a,
                        .b = b,
                        .c = c,
                        .degree = degree_of(operation, nodes[a].degree, nodes[b].degree),
                        .inputs = nodes[a].inputs | nodes[b].inputs | nodes[c].inputs};
  if (nodes[a].operation == OP_NUMBER && nodes[b].operation == OP_NUMBER &&
      nodes[c].operation == OP_NUMBER) {
    const double value = pp_operate(operation, nodes[a].number, nodes[b].number, nodes[c].number);
    if (isfinite(value)) return pp_tape_number(tape, value);
  }
  const pp_ref simpler = simplify(tape, operation, a, b, c);
  return simpler != NO_NODE ? simpler : intern(tape, node);
}

pp_ref pp_tape_choice(pp_tape *tape, pp_operation kink, pp_ref a, pp_ref b) {
  if (kink == OP_ABS)
    return pp_tape_apply(tape, OP_SELECT, pp_tape_unary(tape, OP_NEGATE, a), a,
                         pp_tape_binary(tape, OP_LESS, a, pp_tape_number(tape, 0)));
  const pp_ref less = pp_tape_binary(tape, OP_LESS, a, b);
  return pp_tape_apply(tape, OP_SELECT, kink == OP_MIN ? a : b, kink == OP_MIN ? b : a, less);
}

void pp_tape_mark(const pp_tape *tape, size_t count, const pp_ref *roots, size_t root_count,
                  bool through_switches, bool *needed) {
  memset(needed, 0, count * sizeof *needed);
  for (size_t k = 0; k < root_count; k++) needed[roots[k]] = true;
  for (size_t i = count; i-- > 0;) {
    const pp_node *node = &tape->nodes[i];
    if (needed[i] && pp_has_operands(node->operation) &&
        (through_switches || !pp_is_switch(tape, node)))
      needed[node->a] = needed[node->b] = needed[node->c] = true;
  }
}

void pp_tape_bind(const pp_tape *tape, size_t count, const double *parameters, double *values) {
  for (size_t i = tape->variables + 1; i < count; i++) {
    const pp_node *node = &tape->nodes[i];
    if (node->operation == OP_NUMBER)
      values[i] = node->number;
    else if (node->operation == OP_PARAMETER)
      values[i] = parameters[node->a];
    else if (!node->inputs)
      values[i] = pp_operate(node->operation, values[node->a], values[node->b], values[node->c]);
  }
}

void pp_tape_evaluate(const pp_tape *tape, size_t count, double *values) {
  for (size_t i = tape->variables + 1; i < count; i++) {
    const pp_node *node = &tape->nodes[i];
    if (node->inputs)
      values[i] = pp_operate(node->operation, values[node->a], values[node->b], values[node->c]);
  }
}

/* The operand that made a node's value infinite or NaN. */
static pp_ref faulty_operand(const pp_node *node, const double *values) {
  if (node->operation != OP_SELECT)
    return isnan(values[node->b]) || isfinite(values[node->a]) ? node->b : node->a;
  if (isnan(values[node->c])) return node->c;
  return values[node->c] != 0 ? node->a : node->b;
}

const char *pp_tape_fault(const pp_tape *tape, const double *values, pp_ref ref) {
  const char *fault = NULL;
  while (!isfinite(values[ref]) && pp_has_operands(tape->nodes[ref].operation)) {
    const pp_node *node = &tape->nodes[ref];
    const char *own = pp_operation_fault(node->operation, values[node->a], values[node->b]);
    if (own) fault = own;
    ref = faulty_operand(node, values);
  }
  return fault;
}
