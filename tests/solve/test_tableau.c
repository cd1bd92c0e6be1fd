/* Proves the coefficients by Butcher's order conditions: for every rooted tree up to the order, the
 * weights applied to the tree's stage values give 1 / gamma. */
#include "harness.h"

#include "hermite.h"
#include "shifted_lu.h"
#include "tableau.h"

typedef struct {
  int order;
  size_t last_child; /* children are added in ascending order, so that each tree occurs once */
  double gamma;
  double phi[MAX_STAGES];
} tree;

/* Every tree is a smaller one with one more child at its root. There are 200 up to order 8. */
static size_t grow_trees(const pp_tableau *tableau, tree *trees) {
  size_t count = 1;
  trees[0] = (tree){.order = 1, .gamma = 1};
  for (size_t s = 0; s < MAX_STAGES; s++) trees[0].phi[s] = 1;
  for (int order = 2; order <= 8; order++) {
    const size_t known = count;
    for (size_t pair = 0; pair < known * known; pair++) {
      const tree *base = &trees[pair / known];
      const tree *child = &trees[pair % known];
      if (base->order + child->order != order || pair % known < base->last_child) continue;
      tree *grown = &trees[count++];
      *grown = (tree){order, pair % known, base->gamma / base->order * child->gamma * order, {0}};
      for (size_t s = 0; s < MAX_STAGES; s++)
        grown->phi[s] = base->phi[s] * pp_weigh(child->phi, 1, tableau->a[s], s);
    }
  }
  return count;
}

static const struct {
  const pp_tableau *tableau;
  int embedded_order, dense_order;
} METHODS[] = {
    {&EULER, 0, 0}, {&CLASSIC_RK4, 0, 3}, {&BOGACKI_SHAMPINE, 2, 3}, {&DORMAND_PRINCE_54, 4, 4}};

/* The dense output of a tree must be theta^order / gamma. */
static void check_dense(const pp_tableau *tableau, const tree *t) {
  const size_t last = tableau->stages - 1;
  const double bump = pp_weigh(t->phi, 1, tableau->dense, MAX_STAGES);
  double c[5];
  pp_expand_dense(0, pp_weigh(t->phi, 1, tableau->a[last], last), t->phi[0], t->phi[last], bump, c);
  for (int k = 0; k < 5; k++)
    ck_assert_double_eq_tol(c[k], k == t->order ? 1 / t->gamma : 0, 1e-11);
}

START_TEST(explicit_methods_have_their_orders) {
  const pp_tableau *tableau = METHODS[_i].tableau;
  const size_t last = tableau->stages - 1;
  tree trees[256];
  ck_assert_uint_eq(grow_trees(tableau, trees), 200);
  for (size_t s = 0; s < MAX_STAGES; s++)
    ck_assert_double_eq_tol(trees[1].phi[s], tableau->c[s], 1e-14);
  double next_order = 0;
  for (const tree *t = trees; t < trees + 200; t++) {
    const double residual = pp_weigh(t->phi, 1, tableau->a[last], last) - 1 / t->gamma;
    if (t->order <= tableau->order) ck_assert_double_eq_tol(residual, 0, 1e-14);
    if (t->order == tableau->order + 1) next_order = fmax(next_order, fabs(residual));
    if (t->order <= METHODS[_i].embedded_order)
      ck_assert_double_eq_tol(pp_weigh(t->phi, 1, tableau->error, last + 1), 0, 1e-14);
    if (t->order <= METHODS[_i].dense_order) check_dense(tableau, t);
  }
  ck_assert(next_order > 1e-4);
}

/* Collocation has the order of its nodes' quadrature rule. The rule is exact to degree 8 when the
 * polynomial with those roots is orthogonal to 1, t, t^2 and t^3. */
START_TEST(radau_has_order_nine) {
  for (int power = 0; power < 4; power++) {
    double integral = 0;
    for (size_t g = 0; g < GAUSS_POINTS; g++) {
      double value = GAUSS_WEIGHTS[g] * pow(GAUSS_NODES[g], power);
      for (size_t s = 0; s < RADAU_STAGES; s++) value *= GAUSS_NODES[g] - RADAU.nodes[s];
      integral += value;
    }
    ck_assert_double_eq_tol(integral, 0, 1e-17);
  }
  ck_assert_double_eq(RADAU.nodes[RADAU_STAGES - 1], 1);
}

START_TEST(radau_weights_are_exact_for_quintics) {
  const int power = _i;
  double stages[RADAU_STAGES];
  for (size_t s = 0; s < RADAU_STAGES; s++) stages[s] = pow(RADAU.nodes[s], power);
  for (int s = 0; s < RADAU_STAGES; s++) {
    ck_assert_double_eq_tol(pp_weigh(stages, 1, RADAU.slopes[s], RADAU_STAGES),
                            power * pow(RADAU.nodes[s], power - 1), 1e-13);
    ck_assert_double_eq_tol(pp_weigh(stages, 1, RADAU.monomials[s], RADAU_STAGES), s + 1 == power,
                            1e-12);
    double rebuilt = 0;
    for (size_t k = 0; k < RADAU_SYSTEMS; k++)
      rebuilt += pp_complex_product(pp_complex_product(RADAU.right[k][s], RADAU.eigenvalues[k]),
                                    RADAU.left[k][power - 1])
                     .re;
    ck_assert_double_eq_tol(rebuilt, RADAU.slopes[s][power - 1], 1e-12);
  }
  ck_assert_double_eq_tol(pp_weigh(stages, 1, RADAU.probe_value, RADAU_STAGES),
                          pow(RADAU.probe, power), 1e-15);
  ck_assert_double_eq_tol(pp_weigh(stages, 1, RADAU.probe_slope, RADAU_STAGES),
                          power * pow(RADAU.probe, power - 1), 1e-14);
}

START_TEST(gauss_is_exact_to_degree_fifteen) {
  double integral = 0;
  for (size_t g = 0; g < GAUSS_POINTS; g++) integral += GAUSS_WEIGHTS[g] * pow(GAUSS_NODES[g], _i);
  assert_relative(integral, 1.0 / (_i + 1), 1e-15);
}

void add_tests(TCase *tests) {
  add_table_test(tests, explicit_methods_have_their_orders, METHODS);
  tcase_add_test(tests, radau_has_order_nine);
  tcase_add_loop_test(tests, radau_weights_are_exact_for_quintics, 1, RADAU_STAGES + 1);
  tcase_add_loop_test(tests, gauss_is_exact_to_degree_fifteen, 0, 16);
}
