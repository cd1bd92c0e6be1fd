/* Newton's method and continuation on the circle x^2 + p^2 = 1, which is given as plain C. */
#include "harness.h"

#include "continuation.h"
#include "newton.h"

enum { X, P };

static bool linearise(const void *data, const double *at, double *residuals, double *jacobian) {
  (void)data;
  residuals[0] = at[X] * at[X] + at[P] * at[P] - 1;
  jacobian[X] = 2 * at[X];
  jacobian[P] = 2 * at[P];
  return true;
}

static bool is_root(const void *data, const double *at) {
  (void)data;
  return fabs(hypot(at[X], at[P]) - 1) < 1e-14;
}

static bool may_pulse(const void *data, const double *a, const double *b) {
  (void)data, (void)a, (void)b;
  return false;
}

static void unit_scale(const void *data, const double *at, double *scale) {
  (void)data, (void)at;
  scale[X] = scale[P] = 1;
}

static bool assess(void *data, pp_branch_point *point) {
  (void)data;
  point->stable = point->x[X] > 0;
  return true;
}

static pp_continuation circle(pp_context *context) {
  static const size_t UNKNOWNS[] = {X, P};
  pp_context_init(context);
  return (pp_continuation){.system = {context, 1, 2, UNKNOWNS, NULL, linearise, is_root, may_pulse},
                           .n = 1,
                           .limits = {{-2, 2}, {-2, 2}},
                           .ceiling = {INFINITY},
                           .scale = unit_scale,
                           .assess = assess};
}

START_TEST(newton_finds_a_root_and_its_tangent) {
  pp_context context;
  const pp_nonlinear_system system = circle(&context).system;
  const pp_point scale = {1, 1};
  pp_point at = {3, 0.6};
  pp_point tangent;
  ck_assert(pp_newton(&system, scale, P, 20, at));
  assert_relative(at[X], 0.8, 1e-15);
  ck_assert(at[P] == 0.6);
  ck_assert(pp_tangent(&system, scale, P, at, tangent));
  assert_relative(tangent[X], -0.6 / 0.8, 1e-15);
  ck_assert(!pp_newton(&system, scale, P, PP_SLOW_NEWTON, (pp_point){3, 1.5}));
}

START_TEST(a_closed_curve_is_followed_round_both_folds_once) {
  pp_context context;
  const pp_continuation c = circle(&context);
  pp_curve curve = {0};
  ck_assert(pp_trace_curve(&c, (pp_point){0.8, 0.6}, 1, &curve));
  double length = 0;
  for (size_t k = 1; k < curve.count; k++) {
    const double *a = curve.points[k - 1].x;
    const double *b = curve.points[k].x;
    ck_assert(is_root(NULL, b) && curve.points[k].stable == (b[X] > 0));
    length += hypot(a[X] - b[X], a[P] - b[P]);
  }
  assert_relative(length, 2 * M_PI, 1e-3);
  ck_assert(pp_curve_passes(&c, &curve, (pp_point){-0.28, -0.96}));
  ck_assert(!pp_curve_passes(&c, &curve, (pp_point){-0.28, -0.95}));
  pp_context_release(&context);
}

START_TEST(a_curve_ends_exactly_on_its_limits) {
  pp_context context;
  pp_continuation c = circle(&context);
  c.limits[X].low = 0;
  c.limits[P].low = -0.6;
  pp_curve curve = {0};
  ck_assert(pp_trace_curve(&c, (pp_point){1, 0}, 1, &curve));
  const pp_branch_point *first = &curve.points[0];
  const pp_branch_point *last = &curve.points[curve.count - 1];
  ck_assert(first->x[P] == -0.6 && !first->at_border);
  assert_relative(first->x[X], 0.8, 1e-14);
  ck_assert(last->x[X] == 0 && last->at_border);
  assert_relative(last->x[P], 1, 1e-14);
  pp_context_release(&context);
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, newton_finds_a_root_and_its_tangent);
  tcase_add_test(tests, a_closed_curve_is_followed_round_both_folds_once);
  tcase_add_test(tests, a_curve_ends_exactly_on_its_limits);
}
