/* Jacobians and substitutions, on the formulas x^2 y and p sin(x). */
#include "harness.h"

#include "copy.h"
#include "derive.h"

enum { X, Y };

static void write_formulas(pp_context *context, pp_tape *tape, pp_ref *roots) {
  pp_context_init(context);
  ck_assert(pp_tape_init(tape, context, 2));
  roots[0] = pp_tape_binary(tape, OP_MULTIPLY, pp_tape_binary(tape, OP_MULTIPLY, X, X), Y);
  roots[1] =
      pp_tape_binary(tape, OP_MULTIPLY, pp_tape_parameter(tape, 0), pp_tape_unary(tape, OP_SIN, X));
}

/* At x = 2, y = 3 and p = 5. */
static double value_of(const pp_tape *tape, pp_ref node) {
  double *values = keep(calloc(tape->count, sizeof *values));
  values[X] = 2;
  values[Y] = 3;
  pp_tape_bind(tape, tape->count, (double[]){5}, values);
  pp_tape_evaluate(tape, tape->count, values);
  return values[node];
}

START_TEST(a_jacobian_is_by_rows_and_may_be_by_a_logarithm) {
  pp_context context;
  pp_tape tape;
  pp_ref roots[2];
  pp_ref matrix[4];
  write_formulas(&context, &tape, roots);
  const pp_jacobian_column columns[] = {{X, pp_tape_number(&tape, 1)}, {Y, Y}};
  ck_assert(pp_tape_jacobian(&tape, roots, 2, columns, 2, matrix));
  const double expected[] = {2 * 2 * 3, 4 * 3, 5 * cos(2), 0};
  for (int k = 0; k < 4; k++) ck_assert_double_eq(value_of(&tape, matrix[k]), expected[k]);
  pp_context_release(&context);
}

static pp_ref swap_inputs_and_fix_parameter(void *number, pp_tape *to, const pp_node *leaf) {
  if (leaf->operation == OP_PARAMETER) return pp_tape_number(to, *(const double *)number);
  return leaf->a == X ? Y : X;
}

START_TEST(leaves_are_substituted) {
  pp_context context;
  pp_tape tape;
  pp_tape copy;
  pp_ref roots[2];
  write_formulas(&context, &tape, roots);
  ck_assert(pp_tape_init(&copy, &context, 2));
  const pp_ref *map = pp_tape_substitute(&tape, swap_inputs_and_fix_parameter, &(double){7}, &copy);
  ck_assert_double_eq(value_of(&copy, map[roots[0]]), 9 * 2);
  ck_assert_double_eq(value_of(&copy, map[roots[1]]), 7 * sin(3));
  pp_context_release(&context);
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, a_jacobian_is_by_rows_and_may_be_by_a_logarithm);
  tcase_add_test(tests, leaves_are_substituted);
}
