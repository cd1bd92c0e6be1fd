/* Small matrices whose answers follow by hand. */
#include "harness.h"

#include "eigenvalues.h"
#include "gauss_jordan.h"
#include "shifted_lu.h"

START_TEST(a_regular_system_is_solved) {
  double entries[] = {0, 2, 1, 7, /**/ 1, 1, 1, 6, /**/ 4, 0, -1, 1};
  double x[3];
  const pp_elimination result =
      pp_gauss_jordan((pp_linear_system){entries, 3, 3, 1}, (pp_pivoting)_i, 1e-14, x);
  ck_assert_uint_eq(result.rank, 3);
  for (int k = 0; k < 3; k++) assert_relative(x[k], k + 1, 1e-14);
}

/* The second row is three times the first, but for rounding. */
START_TEST(the_rank_does_not_depend_on_the_units) {
  const double unit = pow(1e50, _i - 2);
  for (int solvable = 0; solvable < 2; solvable++) {
    double entries[] = {0.1 * unit, 0.7 * unit, 1, /**/ 0.3 * unit, 2.1 * unit, solvable ? 3 : 4};
    double x[2];
    const pp_elimination result =
        pp_gauss_jordan((pp_linear_system){entries, 2, 2, 1}, PP_PARTIAL_PIVOTING, 1e-14, x);
    ck_assert_uint_eq(result.rank, 1);
    ck_assert_int_eq(result.solvable, solvable);
    ck_assert(x[1] == 0);
  }
}

/* The trace is -1e8 and the determinant 1, so the school formula would lose the small one. */
START_TEST(a_small_eigenvalue_keeps_its_digits) {
  pp_complex values[2];
  ck_assert(pp_eigenvalues(2, (double[]){0, 1, -1, -1e8}, values));
  assert_relative(fmax(values[0].re, values[1].re), -1e-8, 1e-14);
}

/* A cyclic permutation has the cube roots of 1. */
START_TEST(larger_matrices_have_their_eigenvalues) {
  pp_complex values[3];
  ck_assert(pp_eigenvalues(3, (double[]){0, 1, 0, 0, 0, 1, 1, 0, 0}, values));
  int real = 0;
  for (int k = 0; k < 3; k++) {
    assert_relative(hypot(values[k].re, values[k].im), 1, 1e-14);
    assert_relative(values[k].re, values[k].im == 0 ? 1 : -0.5, 1e-14);
    real += values[k].im == 0;
  }
  ck_assert_int_eq(real, 1);
}

START_TEST(a_determinant_may_be_beyond_a_double) {
  assert_relative(pp_log_determinant(2, (double[]){1e200, 1, 0, -1e200}), 400 * M_LN10, 1e-14);
  ck_assert(isnan(pp_log_determinant(2, (double[]){1, 2, 2, 4})));
}

/* With the shift i and a quarter turn the matrix is singular. With 2 i, x = (1, 0) gives (2 i, 1).
 */
START_TEST(a_shifted_system_is_solved) {
  const double turn[] = {0, 1, -1, 0};
  pp_shifted_lu factors;
  ck_assert(!pp_lu_factor(&factors, 2, (pp_complex){0, 1}, turn, NULL));
  ck_assert(pp_lu_factor(&factors, 2, (pp_complex){0, 2}, turn, NULL));
  pp_complex b[] = {{0, 2}, {1, 0}};
  pp_lu_solve(&factors, 2, b);
  assert_relative(b[0].re, 1, 1e-15);
  ck_assert_double_lt(fabs(b[0].im) + pp_complex_size(b[1]), 1e-15);
}

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, a_regular_system_is_solved, 0, 2);
  tcase_add_loop_test(tests, the_rank_does_not_depend_on_the_units, 0, 5);
  tcase_add_test(tests, a_small_eigenvalue_keeps_its_digits);
  tcase_add_test(tests, larger_matrices_have_their_eigenvalues);
  tcase_add_test(tests, a_determinant_may_be_beyond_a_double);
  tcase_add_test(tests, a_shifted_system_is_solved);
}
