/* Each named model against its published equations, and derivatives against differences. */
#include "harness.h"

#include <predprey/model.h>

static pp_context context;

static void open_context(void) { pp_context_init(&context); }
static void close_context(void) { pp_context_release(&context); }

static pp_problem typed_problem(const char *text) {
  pp_syntax_error error;
  const pp_model *model =
      pp_compile(&context, &(pp_equations){.text = text, .max_depth = 64}, &error);
  ck_assert_msg(model, "%s: %s", text, error.message);
  pp_problem problem;
  ck_assert(pp_problem_init(&context, &problem, model) &&
            pp_problem_derive_starts(&context, &problem));
  return problem;
}

static void assert_jacobian(const pp_system *system, double t, double *z) {
  const size_t n = system->n;
  double jacobian[9];
  ck_assert(pp_system_prepare_jacobian(system));
  pp_system_jacobian(system, t, z, jacobian);
  for (size_t j = 0; j < n; j++) {
    const double middle = z[j];
    const double h = 1e-6 * fmax(fabs(middle), 1);
    double rates[2][3];
    for (int side = 0; side < 2; side++) {
      z[j] = side ? middle + h : middle - h;
      pp_system_derivative(system, t, z, rates[side]);
    }
    z[j] = middle;
    for (size_t i = 0; i < n; i++)
      ck_assert_double_eq_tol(
          jacobian[i * n + j], (rates[1][i] - rates[0][i]) / (2 * h),
          1e-6 * (fabs(jacobian[i * n + j]) + 1e-9 * fabs(rates[0][i]) / h + 1e-3));
  }
}

/* The rates of docs/models.md, in the order of pp_models. */
static void published_rates(int model, const double *p, const double *v, double *out) {
  const double x = v[0];
  const double y = v[1];
  if (model <= 1) {
    out[0] = p[0] * x * (model ? 1 - x / p[4] : 1) - p[1] * x * y;
    out[1] = y * (p[3] * x - p[2]);
  } else if (model <= 3) {
    const double power = model == 2 ? pow(x, p[6]) : x;
    const double eaten = p[2] * power / (1 + p[2] * p[3] * power + (model == 3 ? p[4] * y : 0));
    out[0] = p[0] * x * (1 - x / p[1]) - eaten * y;
    out[1] = y * (p[model + 2] * eaten - p[model + 3]);
  } else if (model == 4) {
    out[0] = p[0] * x * (1 - x / p[1]) - p[2] * x * y / (1 + p[2] * p[3] * x);
    out[1] = p[4] * y * (1 - p[5] * y / x);
  } else {
    const double f = p[0] * x / (1 + p[1] * x);
    const double g = p[2] * y / (1 + p[3] * y);
    out[0] = x * (1 - x) - f * y;
    out[1] = (f - p[4]) * y - g * v[2];
    out[2] = (g - p[5]) * v[2];
  }
}

/* In plain coordinates and in logarithms. */
static void assert_rates(const pp_problem *problem, const double *x, const double *expected) {
  for (unsigned form = 0; form <= PP_LOGARITHMIC; form++) {
    pp_system system;
    ck_assert(pp_system_init(&context, &system, problem, form));
    double z[3] = {0};
    double got[3];
    ck_assert_uint_le(system.n, 3);
    for (size_t i = 0; i < system.n; i++) z[i] = pp_system_coordinate(&system, i, x[i]);
    pp_system_derivative(&system, 0, z, got);
    for (size_t i = 0; i < system.n; i++)
      ck_assert_double_eq_tol(got[i] * (form ? x[i] : 1), expected[i],
                              1e-11 * fabs(expected[i]) + 1e-13 * x[i]);
    assert_jacobian(&system, 0, z);
  }
}

START_TEST(named_models_have_their_published_rates) {
  uint64_t seed = 1;
  int count = 0;
  for (; pp_models[count]; count++) {
    const pp_model *model = pp_models[count];
    pp_problem named;
    ck_assert(pp_problem_init(&context, &named, model));
    for (int trial = 0; trial < 20; trial++) {
      double x[3] = {0};
      double rates[3] = {0};
      for (size_t i = 0; i < model->species_count; i++)
        x[i] = named.start[i] * (0.2 + 2 * random_share(&seed));
      published_rates(count, named.parameters, x, rates);
      assert_rates(&named, x, rates);
      for (size_t k = 0; k < model->parameter_count; k++) {
        const pp_quantity *q = &model->parameters[k];
        named.parameters[k] = q->low + (trial ? random_share(&seed) : 0.5) * (q->high - q->low);
      }
    }
  }
  ck_assert_int_eq(count, 6);
}

START_TEST(the_generalized_model_is_its_equations) {
  const pp_problem problem = {
      pp_generalized(&context, 2, NULL), (double[]){1, -4, -2, 3, 5, -6}, {1, 2}, 0, 1};
  assert_rates(&problem, (double[3]){3, 5}, (double[3]){3 * (1 - 6 + 15), 5 * (-4 + 15 - 30)});
}

/* At x = 0.5, y = 2 and t = 3. A population also has its growth as x goes to 0; else that is NaN.
 */
static const struct {
  const char *formula;
  double rate, growth_at_zero;
} FORMULAS[] = {
    {"2+3*4-6/2/3", 13, NAN},
    {"-y^2", -4, NAN},
    {"y^3^2/y**-1", 1024, NAN},
    {"y - -x", 2.5, NAN},
    {"min(y,t,x+2)*max(x+1,-y)", 3, NAN},
    {"cos(pi*t)+sqrt(8*y)+abs(-y)", 5, NAN},
    {"y^x+log(y)", 2.1073607429330403, NAN},
    {"x*log(y/x)", 0.6931471805599453, NAN},
    {"x^0.5", 0.7071067811865476, NAN},
    {"x-0.25", 0.25, NAN},
    {"x*y-x^2+x^1.5", 1.1035533905932737, 2},
    {"-(3*x/(1+x))*y", -2, -6},
    {"x*y/(x+y)", 0.4, 1},
    {"y*(1-exp(-3*x))", 1.5537396797031404, 6},
    {"exp(y*x)-1", 1.718281828459045, 2},
    {"log(1+y*x)", 0.6931471805599453, 2},
    {"sin(x)+tan(2*x)+tanh(3*x)", 2.941981516903972, 6},
    {"min(4*x,1)+abs(-x)", 1.5, 5},
};

START_TEST(formulas_give_values_derivatives_and_populations) {
  const pp_problem problem =
      typed_problem(text_of("x' = %s; y' = 1; x(0) = 0.5; y(0) = 2", FORMULAS[_i].formula));
  pp_system system;
  double z[2] = {0.5, 2};
  double out[2];
  ck_assert(pp_system_init(&context, &system, &problem, 0));
  pp_system_derivative(&system, 3, z, out);
  assert_relative(out[0], FORMULAS[_i].rate, 1e-15);
  assert_jacobian(&system, 3, z);
  ck_assert(system.factored[0] == !isnan(FORMULAS[_i].growth_at_zero) && !system.factored[1]);
  if (!system.factored[0]) return;
  ck_assert(pp_system_init(&context, &system, &problem, PP_LOGARITHMIC));
  for (int k = 0; k < 3; k++) {
    z[0] = (double[]){0, -12, -2000}[k];
    pp_system_derivative(&system, 3, z, out);
    if (k != 1)
      assert_relative(out[0], k ? FORMULAS[_i].growth_at_zero : FORMULAS[_i].rate / 0.5, 1e-15);
    assert_jacobian(&system, 3, z);
  }
}

void add_tests(TCase *tests) {
  tcase_add_checked_fixture(tests, open_context, close_context);
  tcase_add_test(tests, named_models_have_their_published_rates);
  tcase_add_test(tests, the_generalized_model_is_its_equations);
  add_table_test(tests, formulas_give_values_derivatives_and_populations, FORMULAS);
}
