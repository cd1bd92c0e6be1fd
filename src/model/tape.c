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
        pp_bits(other->number) == pp_bits(node->number))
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
    const pp_node input = {.operation = OP_INPUT, .a = i, .inputs = (uint64_t)1 << i};
    if (intern(tape, input) == NO_NODE) return false;
  }
  return true;
}

pp_ref pp_tape_number(pp_tape *tape, double number) {
  return intern(tape, (pp_node){.operation = OP_NUMBER, .number = number});
}

pp_ref pp_tape_parameter(pp_tape *tape, size_t index) {
  return intern(tape, (pp_node){.operation = OP_PARAMETER, .a = (pp_ref)index, .parametric = true});
}

bool pp_tape_is(const pp_tape *tape, pp_ref node, double number) {
  return tape->nodes[node].operation == OP_NUMBER && tape->nodes[node].number == number;
}

pp_ref pp_tape_binary(pp_tape *tape, pp_operation operation, pp_ref a, pp_ref b) {
  if (a == NO_NODE || b == NO_NODE) return NO_NODE;
  const pp_node left = tape->nodes[a];
  const pp_node right = tape->nodes[b];
  if (left.operation == OP_NUMBER && right.operation == OP_NUMBER) {
    const double value = pp_operate(operation, left.number, right.number);
    if (isfinite(value)) return pp_tape_number(tape, value);
  }
  if (operation == OP_MULTIPLY && pp_tape_is(tape, a, 1)) return b;
  if ((operation == OP_MULTIPLY || operation == OP_POWER) && pp_tape_is(tape, b, 1)) return a;
  if (operation == OP_POWER && (pp_tape_is(tape, b, 2) || pp_tape_is(tape, b, 3))) {
    const pp_ref square = pp_tape_binary(tape, OP_MULTIPLY, a, a);
    return right.number == 2 ? square : pp_tape_binary(tape, OP_MULTIPLY, square, a);
  }
  return intern(tape, (pp_node){.operation = operation,
                                .a = a,
                                .b = b,
                                .inputs = left.inputs | right.inputs,
                                .parametric = left.parametric || right.parametric});
}

pp_ref pp_tape_unary(pp_tape *tape, pp_operation operation, pp_ref a) {
  return pp_tape_binary(tape, operation, a, a);
}
