#include "functions.h"

#include "buffer.h"

#include <stdio.h>

#define NUMBER(value) pp_tape_number(tape, value)
#define APPLY(operation, a, b) pp_tape_binary(tape, operation, a, b)
#define CHOOSE(condition, a, b) pp_tape_apply(tape, OP_SELECT, a, b, condition)

pp_ref pp_not(pp_tape *tape, pp_ref a) { return APPLY(OP_EQUAL, a, NUMBER(0)); }

pp_ref pp_truth(pp_tape *tape, pp_ref a) {
  if (a == NO_NODE) return NO_NODE;
  const pp_operation operation = tape->nodes[a].operation;
  return pp_is_discrete(operation) && operation != OP_FLOOR ? a : pp_not(tape, pp_not(tape, a));
}

pp_ref pp_and(pp_tape *tape, pp_ref a, pp_ref b) {
  return CHOOSE(pp_truth(tape, a), pp_truth(tape, b), NUMBER(0));
}

pp_ref pp_or(pp_tape *tape, pp_ref a, pp_ref b) {
  return CHOOSE(pp_truth(tape, a), NUMBER(1), pp_truth(tape, b));
}

pp_ref pp_compare(pp_tape *tape, int token_kind, pp_ref a, pp_ref b) {
  switch (token_kind) {
  case '<': return APPLY(OP_LESS, a, b);
  case '>': return APPLY(OP_LESS, b, a);
  case TOKEN_AT_MOST: return APPLY(OP_AT_MOST, a, b);
  case TOKEN_AT_LEAST: return APPLY(OP_AT_MOST, b, a);
  case TOKEN_EQUAL: return APPLY(OP_EQUAL, a, b);
  default: return pp_not(tape, APPLY(OP_EQUAL, a, b));
  }
}

static pp_ref build_if(pp_tape *tape, const pp_ref *a) {
  return CHOOSE(pp_truth(tape, a[0]), a[1], a[2]);
}

static pp_ref build_mod(pp_tape *tape, const pp_ref *a) {
  const pp_ref whole = pp_tape_unary(tape, OP_FLOOR, APPLY(OP_DIVIDE, a[0], a[1]));
  return APPLY(OP_SUBTRACT, a[0], APPLY(OP_MULTIPLY, a[1], whole));
}

static pp_ref build_ceil(pp_tape *tape, const pp_ref *a) {
  const pp_ref below = pp_tape_unary(tape, OP_FLOOR, pp_tape_unary(tape, OP_NEGATE, a[0]));
  return pp_tape_unary(tape, OP_NEGATE, below);
}

static pp_ref build_sign(pp_tape *tape, const pp_ref *a) {
  const pp_ref zero = NUMBER(0);
  const pp_ref positive = APPLY(OP_LESS, zero, a[0]);
  return APPLY(OP_SUBTRACT, positive, APPLY(OP_LESS, a[0], zero));
}

static pp_ref build_step(pp_tape *tape, const pp_ref *a) {
  return APPLY(OP_AT_MOST, NUMBER(0), a[0]);
}

/* sqrt(1 + sign x) */
static pp_ref root_of_one_and(pp_tape *tape, pp_operation sign, pp_ref x) {
  return pp_tape_unary(tape, OP_SQRT, APPLY(sign, NUMBER(1), x));
}

static pp_ref arctangent(pp_tape *tape, pp_ref numerator, pp_ref denominator) {
  return pp_tape_unary(tape, OP_ATAN, APPLY(OP_DIVIDE, numerator, denominator));
}

/* These two use the tangent of half the angle, which keeps their digits near 0, 1 and -1. */
static pp_ref build_asin(pp_tape *tape, const pp_ref *a) {
  const pp_ref below = root_of_one_and(tape, OP_SUBTRACT, a[0]);
  const pp_ref cosine = APPLY(OP_MULTIPLY, below, root_of_one_and(tape, OP_ADD, a[0]));
  const pp_ref half = arctangent(tape, a[0], APPLY(OP_ADD, NUMBER(1), cosine));
  return APPLY(OP_MULTIPLY, NUMBER(2), half);
}

static pp_ref build_acos(pp_tape *tape, const pp_ref *a) {
  const pp_ref below = root_of_one_and(tape, OP_SUBTRACT, a[0]);
  const pp_ref above = APPLY(OP_ADD, root_of_one_and(tape, OP_ADD, a[0]), NUMBER(M_SQRT2));
  const pp_ref quarter = arctangent(tape, below, above);
  return APPLY(OP_MULTIPLY, NUMBER(4), quarter);
}

/* It divides by the larger of y and x, so the quotient cannot overflow. atan2(0, 0) is 0. */
static pp_ref build_atan2(pp_tape *tape, const pp_ref *a) {
  const pp_ref y = a[0];
  const pp_ref x = a[1];
  const pp_ref zero = NUMBER(0);
  const pp_ref below = APPLY(OP_LESS, y, zero);
  const pp_ref minus_pi = NUMBER(-M_PI);
  const pp_ref half_turn = CHOOSE(below, minus_pi, NUMBER(M_PI));
  const pp_ref turn = CHOOSE(APPLY(OP_LESS, x, zero), half_turn, zero);
  const pp_ref shallow = APPLY(OP_ADD, arctangent(tape, y, x), turn);
  const pp_ref quarter_turn = APPLY(OP_DIVIDE, half_turn, NUMBER(2));
  const pp_ref steep = APPLY(OP_SUBTRACT, quarter_turn, arctangent(tape, x, y));
  const pp_ref height = pp_tape_unary(tape, OP_ABS, y);
  const pp_ref steep_or_origin = CHOOSE(APPLY(OP_LESS, zero, height), steep, zero);
  return CHOOSE(APPLY(OP_LESS, height, pp_tape_unary(tape, OP_ABS, x)), shallow, steep_or_origin);
}

#define RESERVED(name, operation)                                                                  \
  { name, 1, 1, true, false, operation, NULL }
#define PLAIN(name, operation)                                                                     \
  { name, 1, 1, false, false, operation, NULL }
#define BUILT(name, count, build)                                                                  \
  { name, count, count, false, false, OP_NUMBER, build }
#define BUILT_AND_QUOTED(name, count, build)                                                       \
  { name, count, count, false, true, OP_NUMBER, build }

static const pp_function FUNCTIONS[] = {
    RESERVED("exp", OP_EXP),
    RESERVED("log", OP_LOG),
    RESERVED("ln", OP_LOG),
    RESERVED("sqrt", OP_SQRT),
    RESERVED("sin", OP_SIN),
    RESERVED("cos", OP_COS),
    RESERVED("tan", OP_TAN),
    RESERVED("tanh", OP_TANH),
    RESERVED("abs", OP_ABS),
    {"min", 2, SIZE_MAX, true, false, OP_MIN, NULL},
    {"max", 2, SIZE_MAX, true, false, OP_MAX, NULL},
    {"pow", 2, 2, false, false, OP_POWER, NULL},
    PLAIN("cbrt", OP_CBRT),
    PLAIN("atan", OP_ATAN),
    PLAIN("sinh", OP_SINH),
    PLAIN("cosh", OP_COSH),
    PLAIN("log10", OP_LOG10),
    PLAIN("floor", OP_FLOOR),
    BUILT("ceil", 1, build_ceil),
    BUILT_AND_QUOTED("mod", 2, build_mod),
    BUILT("sign", 1, build_sign),
    BUILT("step", 1, build_step),
    BUILT("heav", 1, build_step),
    BUILT("if", 3, build_if),
    BUILT_AND_QUOTED("interp", 3, NULL),
    BUILT_AND_QUOTED("asin", 1, build_asin),
    BUILT_AND_QUOTED("acos", 1, build_acos),
    BUILT_AND_QUOTED("atan2", 2, build_atan2),
};

const pp_function *pp_find_function(const pp_token *name) {
  for (const pp_function *f = FUNCTIONS; f < FUNCTIONS + PP_COUNT(FUNCTIONS); f++)
    if (*f->name == *name->text && pp_token_is(name, f->name)) return f;
  return NULL;
}

const char *pp_foreign_function(pp_context *context, const pp_token *name) {
  static const char *const OUR_NAMES[][2] = {
      {"heaviside", "step"}, {"H", "step"},      {"ifelse", "if"},     {"where", "if"},
      {"arctan", "atan"},    {"arcsin", "asin"}, {"arccos", "acos"},   {"arctan2", "atan2"},
      {"fabs", "abs"},       {"rem", "mod"},     {"approx", "interp"}, {"round", "floor"}};
  static const char *const SPATIAL[] = {"laplace",   "laplacian", "lap", "del2",
                                        "nabla",     "nabla2",    "div", "grad",
                                        "diffusion", "diffuse",   "Δ"};
  char typed[MAX_NAME_LENGTH + 1];
  snprintf(typed, sizeof typed, "%.*s", QUOTED(name));
  /* A small h is more often a constant than Heaviside's step. */
  for (size_t k = 0; strcmp(typed, "h") != 0 && k < PP_COUNT(OUR_NAMES); k++)
    if (pp_same_name(typed, OUR_NAMES[k][0]))
      return pp_format(context, "the nearest is %s", OUR_NAMES[k][1]);
  for (size_t k = 0; k < PP_COUNT(SPATIAL); k++)
    if (pp_same_name(typed, SPATIAL[k]))
      return "leave this term out, and send each species' coefficient as diffusion to /v1/spatial";
  return NULL;
}

const char *pp_nearest_function(const pp_token *name) {
  char typed[MAX_NAME_LENGTH + 1];
  snprintf(typed, sizeof typed, "%.*s", QUOTED(name));
  pp_nearest nearest = {.typed = typed};
  for (size_t k = 0; k < PP_COUNT(FUNCTIONS); k++) pp_nearest_offer(&nearest, FUNCTIONS[k].name);
  return nearest.best;
}

pp_ref pp_call(pp_tape *tape, const pp_function *function, const pp_ref *arguments) {
  if (function->build) return function->build(tape, arguments);
  return APPLY(function->operation, arguments[0], arguments[function->least - 1]);
}

/* y + slope (x - from) */
typedef struct {
  pp_ref from, y, slope;
} line;

typedef struct {
  pp_ref x;
  const pp_ref *xs, *ys;
  size_t count;
} table;

/* Line k begins at point k - 1. A tree of choices leaves only a few switches in force at a time,
 * and chooses only between constants. */
static line choose_line(pp_tape *tape, const table *t, size_t first, size_t last) {
  if (first == last) {
    const size_t k = first ? first - 1 : 0;
    if (first == 0 || first == t->count) return (line){t->xs[k], t->ys[k], NUMBER(0)};
    const pp_ref rise = APPLY(OP_SUBTRACT, t->ys[k + 1], t->ys[k]);
    return (line){t->xs[k], t->ys[k],
                  APPLY(OP_DIVIDE, rise, APPLY(OP_SUBTRACT, t->xs[k + 1], t->xs[k]))};
  }
  const size_t middle = (first + last) / 2;
  const pp_ref before = APPLY(OP_LESS, t->x, t->xs[middle]);
  const line a = choose_line(tape, t, first, middle);
  const line b = choose_line(tape, t, middle + 1, last);
  const pp_ref from = CHOOSE(before, a.from, b.from);
  const pp_ref y = CHOOSE(before, a.y, b.y);
  return (line){from, y, CHOOSE(before, a.slope, b.slope)};
}

pp_ref pp_interpolate(pp_tape *tape, pp_ref x, const pp_ref *xs, const pp_ref *ys, size_t count) {
  pp_ref ascends = NUMBER(1);
  for (size_t k = 1; k < count; k++)
    ascends = APPLY(OP_MULTIPLY, ascends, APPLY(OP_LESS, xs[k - 1], xs[k]));
  const line l = choose_line(tape, &(table){x, xs, ys, count}, 0, count);
  const pp_ref value =
      APPLY(OP_ADD, l.y, APPLY(OP_MULTIPLY, l.slope, APPLY(OP_SUBTRACT, x, l.from)));
  return APPLY(OP_DIVIDE, value, ascends);
}
