#include "series.h"

#include "derive.h"

enum {
  LONGEST_SCALING = 8,    /* constant factors that are taken out of one product */
  HIGHEST_BY_PRODUCTS = 8 /* the exponent up to which a power is multiplied out */
};
/* A series converges as far as the nearest singularity, so its operand may go most of that way. */
#define SHARE_OF_RADIUS 0.9
/* The series of a power is believed until its value changes by a factor of about e^3. */
#define REACH_OF_POWER 3
#define NO_ROW UINT32_MAX

/* A node as a factor that does not move, times a core. */
typedef struct {
  pp_ref factor, core;
} scaled;

static bool moves(const pp_tape *tape, pp_ref ref) {
  return ref != NO_NODE && tape->nodes[ref].degree;
}

/* Takes one constant factor off the core, if it has one. */
static bool peel(pp_tape *tape, scaled *s) {
  if (!moves(tape, s->core)) return false;
  const pp_node node = tape->nodes[s->core];
  const bool product = node.operation == OP_MULTIPLY || node.operation == OP_TIMES;
  if (node.operation == OP_NEGATE)
    *s = (scaled){pp_tape_unary(tape, OP_NEGATE, s->factor), node.a};
  else if (product && !moves(tape, node.a))
    *s = (scaled){pp_tape_binary(tape, OP_MULTIPLY, s->factor, node.a), node.b};
  else if ((product || node.operation == OP_DIVIDE) && !moves(tape, node.b))
    *s = (scaled){pp_tape_binary(tape, node.operation, s->factor, node.b), node.a};
  else
    return false;
  return true;
}

static scaled split(pp_tape *tape, pp_ref ref) {
  const pp_ref one = pp_tape_number(tape, 1);
  scaled s = moves(tape, ref) ? (scaled){one, ref} : (scaled){ref, one};
  for (int k = 0; k < LONGEST_SCALING && peel(tape, &s); k++) continue;
  return s;
}

static bool is_reciprocal(const pp_tape *tape, pp_ref ref) {
  return ref != NO_NODE && tape->nodes[ref].operation == OP_DIVIDE &&
         pp_tape_is(tape, tape->nodes[ref].a, 1);
}

/* With their constant factors outside, more products turn out to be the same one. */
static pp_ref multiply(pp_tape *tape, pp_ref a, pp_ref b) {
  const scaled left = split(tape, a);
  const scaled right = split(tape, b);
  const bool swapped = is_reciprocal(tape, left.core) ||
                       (left.core > right.core && !is_reciprocal(tape, right.core));
  const pp_ref first = swapped ? right.core : left.core;
  const pp_ref second = swapped ? left.core : right.core;
  const pp_ref core = is_reciprocal(tape, second)
                          ? pp_tape_binary(tape, OP_DIVIDE, first, tape->nodes[second].b)
                          : pp_tape_binary(tape, OP_MULTIPLY, first, second);
  return pp_tape_binary(tape, OP_MULTIPLY,
                        pp_tape_binary(tape, OP_MULTIPLY, left.factor, right.factor), core);
}

/* Products, unlike a power's own recurrence, have no trouble where the base is 0. */
static pp_ref raise_to(pp_tape *tape, pp_ref base, unsigned exponent) {
  if (exponent == 1) return base;
  const pp_ref half = raise_to(tape, base, exponent / 2);
  const pp_ref square = multiply(tape, half, half);
  return exponent % 2 ? multiply(tape, square, base) : square;
}

static pp_ref normalise(pp_tape *tape, pp_operation operation, pp_ref a, pp_ref b, pp_ref c) {
  if (a == NO_NODE || b == NO_NODE) return NO_NODE;
  const double exponent = tape->nodes[b].number;
  if ((operation == OP_MULTIPLY || operation == OP_TIMES) && moves(tape, a) && moves(tape, b))
    return multiply(tape, a, b);
  if (operation == OP_DIVIDE && moves(tape, b)) {
    const scaled top = split(tape, a);
    return pp_tape_binary(tape, OP_MULTIPLY, top.factor,
                          pp_tape_binary(tape, OP_DIVIDE, top.core, b));
  }
  if (operation == OP_POWER && moves(tape, b))
    return pp_tape_unary(tape, OP_EXP,
                         pp_tape_binary(tape, OP_MULTIPLY, b, pp_tape_unary(tape, OP_LOG, a)));
  if (operation == OP_POWER && exponent >= 1 && exponent <= (double)HIGHEST_BY_PRODUCTS &&
      exponent == floor(exponent))
    return raise_to(tape, a, (unsigned)exponent);
  return pp_tape_apply(tape, operation, a, b, c);
}

/* A power's derivative is written b a^b / a here. As b a^(b-1) it would be another power, which
 * would need a derivative in its turn. */
static pp_ref slope_of(pp_tape *tape, pp_ref ref) {
  const pp_node node = tape->nodes[ref];
  if (node.operation != OP_POWER) return pp_slope(tape, ref);
  return pp_tape_binary(tape, OP_MULTIPLY, node.b, pp_tape_binary(tape, OP_RATIO, ref, node.a));
}

static bool is_chain(const pp_node *node) {
  return node->degree && (node->operation == OP_POWER || pp_is_function(node->operation));
}

/* Adds every node that can need a row. */
static bool add_normal_forms(pp_tape *tape, const pp_ref *outputs, pp_ref *normal_outputs) {
  const size_t count = tape->count;
  pp_ref *normal = pp_alloc(tape->context, count, sizeof *normal);
  if (!normal) return false;
  for (pp_ref i = 0; i < count; i++) {
    const pp_node node = tape->nodes[i];
    normal[i] =
        node.degree && pp_has_operands(node.operation)
            ? normalise(tape, node.operation, normal[node.a], normal[node.b], normal[node.c])
            : i;
  }
  for (size_t i = 0; i < tape->variables; i++) normal_outputs[i] = normal[outputs[i]];
  pp_free(tape->context, normal);
  for (pp_ref i = 0; i < tape->count; i++)
    if (is_chain(&tape->nodes[i])) slope_of(tape, i);
  return pp_spend(tape->context, (int64_t)tape->count / 2) && tape->context->halt == PP_RUNNING;
}

/* The state of turning nodes into recurrences. */
typedef struct {
  pp_tape *tape;
  pp_series *series;
  size_t nodes; /* that can need a row; weights come after them */
  pp_recurrence *by_row;
  uint32_t rows;
  uint32_t *row_of;
  uint8_t *uses; /* up to 2 */
} lowering;

/* The row of a node. A node that has none yet gets one, whose recurrence is made later. */
static uint32_t demand(lowering *l, pp_ref ref) {
  if (ref <= l->tape->variables) {
    l->series->inputs |= (uint64_t)1 << ref;
    return ref;
  }
  if (l->row_of[ref] == NO_ROW) {
    l->by_row[l->rows] = (pp_recurrence){.row = l->rows, .node = ref};
    l->row_of[ref] = l->rows++;
  }
  return l->row_of[ref];
}

static void add_term(lowering *l, scaled term) {
  pp_series *series = l->series;
  if (!PP_GROW(l->tape->context, series->terms, series->term_count + 1)) return;
  series->terms[series->term_count++] = (pp_series_term){term.factor, demand(l, term.core)};
}

/* Lists the terms of a linear node. A sum that is used elsewhere too keeps a row of its own. */
static void collect(lowering *l, scaled s, bool is_root) {
  pp_tape *tape = l->tape;
  for (bool shared = false; moves(tape, s.core); is_root = false) {
    const pp_node node = tape->nodes[s.core];
    shared |= !is_root && l->uses[s.core] > 1;
    if (peel(tape, &s)) continue;
    if (shared || (node.operation != OP_ADD && node.operation != OP_SUBTRACT)) {
      add_term(l, s);
      return;
    }
    const bool adds = node.operation == OP_ADD;
    collect(l, (scaled){adds ? s.factor : pp_tape_unary(tape, OP_NEGATE, s.factor), node.b}, false);
    s.core = node.a;
  }
}

static void lower_chain(lowering *l, const pp_node *node, pp_recurrence *r) {
  const pp_rule *rule = &PP_RULES[node->operation];
  r->kind = PP_CHAIN;
  r->a = demand(l, node->a);
  r->b = demand(l, slope_of(l->tape, r->node));
  r->reach = rule->reach;
  r->share = rule->has_singularity ? SHARE_OF_RADIUS : 0;
  r->singular = rule->singular;
  if (node->operation != OP_POWER) return;
  const pp_node *exponent = &l->tape->nodes[node->b];
  r->share = exponent->operation == OP_NUMBER
                 ? pp_min(REACH_OF_POWER / fabs(exponent->number), SHARE_OF_RADIUS)
                 : 0;
}

static void lower(lowering *l, pp_recurrence *r) {
  pp_tape *tape = l->tape;
  const pp_node node = tape->nodes[r->node];
  const pp_operation operation = node.operation;
  scaled s = {pp_tape_number(tape, 1), r->node};
  if (!node.degree || operation == OP_ADD || operation == OP_SUBTRACT ||
      peel(tape, &(scaled){s.factor, s.core})) {
    r->kind = PP_SUM;
    r->a = (uint32_t)l->series->term_count;
    collect(l, s, true);
    r->b = (uint32_t)l->series->term_count;
  } else if (is_chain(&node)) {
    lower_chain(l, &node, r);
  } else {
    r->kind = operation == OP_MULTIPLY ? PP_PRODUCT : PP_QUOTIENT;
    if (operation == OP_SELECT) r->kind = PP_CHOICE;
    r->a = demand(l, node.a);
    r->b = demand(l, node.b);
    r->condition = node.c;
  }
}

static void count_uses(lowering *l) {
  const pp_tape *tape = l->tape;
  memset(l->uses, 0, l->nodes);
  for (size_t i = 0; i < tape->variables; i++) l->uses[l->series->outputs[i]] = 2;
  for (size_t i = l->nodes; i-- > tape->variables + 1;) {
    const pp_node *node = &tape->nodes[i];
    if (!l->uses[i] || !node->degree) continue;
    if (l->uses[node->a] < 2) l->uses[node->a]++;
    if (l->uses[node->b] < 2 && node->operation != OP_NEGATE) l->uses[node->b]++;
  }
}

/* In the order of the nodes, operands come first. A chain needs only earlier orders of its slope.
 */
static void put_in_order(lowering *l) {
  pp_series *series = l->series;
  const uint32_t time = (uint32_t)l->tape->variables;
  for (size_t i = 0; i < l->nodes; i++) {
    if (l->row_of[i] == NO_ROW) continue;
    pp_recurrence *r = &l->by_row[l->row_of[i]];
    if (r->kind == PP_SUM) r->linear_in_time = r->b == r->a + 1 && series->terms[r->a].row == time;
    if (r->kind == PP_CHAIN)
      r->linear_in_time = r->a == time || (r->a > time && l->by_row[r->a].kind == PP_SUM &&
                                           l->by_row[r->a].linear_in_time);
    series->recurrences[series->count++] = *r;
  }
}

static bool build_code(const pp_tape *tape, pp_series *series) {
  const size_t count = series->count + series->term_count;
  pp_ref *roots = pp_alloc(tape->context, count, sizeof *roots);
  if (!roots) return false;
  for (size_t k = 0; k < series->count; k++) roots[k] = series->recurrences[k].node;
  for (size_t k = 0; k < series->term_count; k++)
    roots[series->count + k] = series->terms[k].weight;
  const bool built = pp_program_build(tape, roots, count, PP_CONSTANTS | PP_HELD, &series->setup) &&
                     pp_program_build(tape, roots, count, PP_MOVING, &series->values);
  pp_free(tape->context, roots);
  return built;
}

bool pp_series_build(pp_tape *tape, const pp_ref *outputs, pp_series *series) {
  pp_context *context = tape->context;
  *series = (pp_series){0};
  if (!add_normal_forms(tape, outputs, series->outputs)) return false;
  lowering l = {tape, series, tape->count, .rows = (uint32_t)tape->variables + 1};
  l.by_row = pp_alloc(context, l.nodes, sizeof *l.by_row + sizeof *l.row_of + sizeof *l.uses);
  if (!l.by_row) return false;
  l.row_of = memset(l.by_row + l.nodes, 0xff, l.nodes * sizeof *l.row_of);
  l.uses = (uint8_t *)(l.row_of + l.nodes);
  count_uses(&l);
  for (size_t i = 0; i < tape->variables; i++) series->rows[i] = demand(&l, series->outputs[i]);
  for (size_t row = tape->variables + 1; row < l.rows && pp_spend(context, 1); row++)
    lower(&l, &l.by_row[row]);
  series->recurrences = pp_alloc(context, l.rows, sizeof *series->recurrences);
  if (context->halt == PP_RUNNING) put_in_order(&l);
  pp_free(context, l.by_row);
  return context->halt == PP_RUNNING && build_code(tape, series);
}

void pp_series_free(pp_context *context, pp_series *series) {
  pp_free(context, series->recurrences);
  pp_free(context, series->terms);
  pp_free(context, series->setup.instructions);
  pp_free(context, series->values.instructions);
}
