/* How a text is read: pasted forms, functions, products, and /v1/describe. Values are from closed
 * forms. */
#include "fitting.h"

static reply run(const char *equations, const char *more) {
  return get("/v1/trajectory?steps=1&t1=2&%s&equations=%s", more, escaped(equations));
}

static cJSON *describe(const char *equations, const char *more) {
  return get_json("/v1/describe?%s&equations=%s", more, escaped(equations));
}

/* 100 / (1 + 9 exp(-1)) */
#define LOGISTIC 23.196931668407394
#define SQUARE_WAVE 0.8232822662807875 /* pi^2 / 2 + ((5 - 2 pi)^2 - pi^2) / 2 */

static const struct {
  const char *equations, *query;
  double last;
} FORMS[] = {
    {"dN <- 0.5*N*(1 - N/100); N(0) <- 10", "", LOGISTIC},
    {"dN = 0.5*N*(1 - N/100)", "N0=10", LOGISTIC},
    {"dN_dt = 0.5N(1 - N/100)", "N0=10", LOGISTIC},
    {"dN.dt <- rN(1 - N/K)", "N0=10&r=0.5&K=100", LOGISTIC},
    {"dN/dt = r(1 - N/K)N", "N0=10&r=0.5&K=100", LOGISTIC},
    {"N' = rN(1 - N/K)N", "N0=10&rN=0.5&K=100", LOGISTIC},
    {"g(u, K) = u(1 - u/K); h(N) = g(N, 100)/2; N' = h(N); K = 10; N(0) = K", "", LOGISTIC},
    {"f(t) = 3t^2; N' = f(t - 1)", "N0=0", 2},
    {"F = 2*t; f(t) = F + t; N' = f(1)", "N0=0", 6},
    {"N' = time", "N0=0", 2},
    {"N' = time", "N0=0&time=5", 10},
    {"N' = 0; at time = 1: N = 7", "N0=0", 7},
    {"N' = asin(t/2)", "N0=0", M_PI - 2},
    {"N' = acos(t - 1)", "N0=0", M_PI},
    {"N' = asin(1e-20) + acos(1)", "N0=0", 2e-20},
    {"N' = 2.5*atan2(sin(2.5*t), cos(2.5*t))", "N0=0", SQUARE_WAVE},
    {"N' = atan2(0, -1) + atan2(0, 0) + atan2(-1e-300, 0)", "N0=0", M_PI},
    {"N' = asin + outputs; asin = 1", "N0=0&outputs=2", 6},
    {"dN = 2; N' = -dN", "N0=0", -4},
    {"N' = h; h = 1; at t = 0.5: h = -3", "N0=0", -4},
    {"N' = h; at t = 0.5: h = 2*h; N(0) = h/2", "h=2", 8},
    {"N' = b; b = 2*h; h = 1; when N > 1: h = 0.25", "N0=0", 1.75},
};

START_TEST(each_form_has_its_meaning) {
  const reply r = run(FORMS[_i].equations, FORMS[_i].query);
  ck_assert_msg(r.status == 200, "%s", r.body);
  ck_assert_int_eq(size_at(r.json, "series"), 1);
  assert_relative(number_at(r.json, "series.N.-1"), FORMS[_i].last, 1e-8);
  const cJSON *read = describe(FORMS[_i].equations, FORMS[_i].query);
  const reply again = run(string_at(read, "equations"), FORMS[_i].query);
  ck_assert(cJSON_Compare(item_at(r.json, "series"), item_at(again.json, "series"), true));
  ck_assert_ptr_null(warning_of(again.json, "read_as_product"));
}

static const struct {
  const char *equations, *phrase;
} ERRORS[] = {
    {"u' = laplace(u)", "diffusion"},
    {"u' = del2(u)", "diffusion"},
    {"x' = arcsin(x)", "nearest is asin"},
    {"x' = f(x)", "define it as f(u) = ..., or to multiply"},
    {"x' = H(x - 1)", "nearest is step"},
    {"a = 1; x' = a(1 + t)", "write a*(...)"},
    {"F = x^2; x' = F(x)", "write F(u) = ..."},
    {"x' = x(t - 1)", "delay"},
    {"x' = x(time - 1)", "delay"},
    {"x' = 1/x(1 + x)", "could belong under"},
    {"f(u) = g(u); g(u) = f(u); x' = f(x)", "in terms of itself"},
    {"f(u, u) = u; x' = f(x, x)", "two arguments named u"},
    {"f(u, v) = u*v; x' = f(x)", "takes 2 arguments"},
    {"f(u) = u; x' = f(x, x)", "takes 1 argument"},
    {"f(u) = u; x' = f", "is a function"},
    {"f(u) = u; x' = x", "never used"},
    {"x' = x; delta = 2", "delta is never used"},
    {"x' = x; total = 2*x", "name it in outputs"},
    {"x' = x; at t = 1: X = 2", "neither a variable nor a constant"},
    {"x' = F; F = x/2; at t = 1: F = 2", "changes by itself"},
};

START_TEST(what_cannot_be_read_is_explained) {
  assert_problem(run(ERRORS[_i].equations, ""), 400, "equations", ERRORS[_i].phrase);
}

/* Each call of f counts its one token, and each call of g the 499 of its 100 calls of f. */
START_TEST(functions_expand_to_20000_tokens) {
  const char *text = "f(u) = u; g(u) = f(u)";
  for (int k = 1; k < 100; k++) text = text_of("%s+f(u)", text);
  text = text_of("%s; N(0) = 0; N' = 0", text);
  for (int k = 0; k < 33; k++) text = text_of("%s+g(1)", text);
  for (int k = 0; k < 20000 - 33 * 599; k++) text = text_of("%s+f(1)", text);
  assert_relative(number_at(run(text, "").json, "series.N.-1"), 2 * (3300 + 233), 1e-12);
  assert_problem(run(text_of("%s+f(1)", text), ""), 400, "equations", "more than 20000");
  text = "f0(u) = u + 1; x' = f25(x)";
  for (int k = 1; k <= 25; k++) text = text_of("%s; f%d(u) = f%d(f%d(u))", text, k, k - 1, k - 1);
  assert_problem(run(text, ""), 400, "equations", "more than 20000");
}

START_TEST(a_function_has_up_to_16_arguments) {
  const char *names = "a1";
  const char *values = "1";
  for (int k = 2; k <= 16; k++) {
    names = text_of("%s,a%d", names, k);
    values = text_of("%s,%d", values, k);
  }
  const reply r = run(text_of("f(%s) = a16 - a1; N' = f(%s)", names, values), "N0=0");
  assert_relative(number_at(r.json, "series.N.-1"), 30, 1e-12);
  assert_problem(run(text_of("f(%s,b) = b; N' = f(%s,1)", names, values), "N0=0"), 400, "equations",
                 "at most 16");
}

START_TEST(constants_that_jump_count_among_the_32_variables) {
  const char *text = "at t = 1: h = 2; h = 1";
  for (int k = 1; k <= 31; k++) text = text_of("%s; x%d' = h; x%d(0) = 0", text, k, k);
  assert_relative(number_at(run(text, "").json, "series.x31.-1"), 3, 1e-12);
  assert_problem(run(text_of("%s; y' = h", text), "y0=0"), 422, "equations", "at most 32");
}

static const struct {
  const char *equations, *spelled, *warning;
} PRODUCTS[] = {
    {"x' = ax - bxy; y' = dxy - cy", "x' = a*x - b*x*y; y' = d*x*y - c*y", "read_as_product"},
    {"x' = αx - βx*y; y' = -γy", "x' = α*x - β*x*y; y' = -γ*y", "read_as_product"},
    {"S' = -betaSI; I' = betaSI - gammaI", "S' = -beta*S*I; I' = beta*S*I - gamma*I",
     "read_as_product"},
    {"N' = rN*(1 - N/K)", "N' = r*N*(1 - N/K)", "read_as_product"},
    {"N' = aN/(1 + ahN)", "N' = a*N/(1 + a*h*N)", "read_as_product"},
    {"x1' = k1x1", "x1' = k1*x1", "read_as_product"},
    {"N' = rN(1 - N/K) - h*N", "N' = r*N*(1 - N/K) - h*N", "read_as_product"},
    {"N' = rN - qEN", "N' = r*N - q*E*N", "read_as_product"},
    {"x' = σ(w*x - b)", "x' = σ*(w*x - b)", "read_as_product"},
    {"N' = rN*N*(1 - N/KN)", NULL, NULL},
    {"x' = rmax - x; x(0) = xinit", NULL, NULL},
    {"x' = x/(Kx + x) - r_x", NULL, NULL},
    {"x' = -kxy*x; y' = kxy*x", NULL, NULL},
    {"a' = beta - a; u' = mu - nu", NULL, NULL},
    {"x' = Ix - d*x", NULL, "read_as_constant"},
};

START_TEST(products_are_found_without_values) {
  const cJSON *json = describe(PRODUCTS[_i].equations, "");
  const char *spelled = PRODUCTS[_i].spelled ? PRODUCTS[_i].spelled : PRODUCTS[_i].equations;
  ck_assert_str_eq(string_at(json, "equations"), spelled);
  ck_assert_int_eq(size_at(json, "warnings"), PRODUCTS[_i].warning != NULL);
  if (PRODUCTS[_i].warning) ck_assert_ptr_nonnull(warning_of(json, PRODUCTS[_i].warning));
}

START_TEST(a_word_beside_products_is_in_doubt) {
  const cJSON *json = describe("S' = μN - μS + flux; x' = -ax", "");
  ck_assert_str_eq(string_at(json, "equations"), "S' = μN - μ*S + flux; x' = -a*x");
  assert_contains(warning_text(json, "read_as_constant"), "μN for μ*N");
  assert_contains(warning_text(describe("x' = rmax - ax", ""), "read_as_constant"), "rmax");
}

START_TEST(rates_without_dt_can_use_each_other) {
  const cJSON *json = describe("dS <- -b*S*I; dI <- -dS - dm*I; dm <- 2*g; dN <- dS + dI", "");
  ck_assert_int_eq(size_at(json, "species"), 3);
  ck_assert_int_eq(size_at(json, "parameters"), 2);
}

START_TEST(a_description_lists_what_the_text_has) {
  const char *text = "dN/dT = rN(1 - N/K) - F # prey\nz' = -1\nF = h*N\nK = 100 # Capacity\n"
                     "total = N + z; N(0) = K/4";
  const cJSON *json = describe(text, "h=2");
  ck_assert_str_eq(string_at(json, "kind"), "flow");
  ck_assert_str_eq(string_at(json, "time"), "T");
  ck_assert(cJSON_Compare(
      item_at(json, "species"),
      parse_json(
          "[{\"name\": \"N\", \"parameter\": \"N0\", \"default\": 25, \"population\": true, "
          "\"derived\": true, \"description\": null}, {\"name\": \"z\", \"parameter\": \"z0\", "
          "\"default\": null, \"population\": false, \"derived\": false, \"description\": null}]"),
      true));
  ck_assert(cJSON_Compare(
      item_at(json, "parameters"),
      parse_json("[{\"name\": \"h\", \"default\": 2, \"description\": null}, {\"name\": "
                 "\"K\", \"default\": 100, \"description\": \"Capacity\"}, {\"name\": "
                 "\"r\", \"default\": null, \"description\": null}]"),
      true));
  ck_assert(cJSON_Compare(item_at(json, "formulas"), parse_json("[\"F\", \"total\"]"), true));
  ck_assert(cJSON_Compare(item_at(json, "unused_formulas"), parse_json("[\"total\"]"), true));
  ck_assert(cJSON_Compare(item_at(json, "statements.2.syntax"),
                          parse_json("[\"product\", [\"name\", \"h\"], \"*\", [\"name\", \"N\"]]"),
                          true));
  ck_assert_str_eq(string_at(describe("N' = rN(1 - N)", "given-names=rN,other"), "equations"),
                   "N' = rN*(1 - N)");
}

/* Each entry is evaluated as an output, at x = 0.5 and y = 2. */
START_TEST(the_jacobian_can_be_read_back) {
  const char *text = "f(u) = mod(u, 3); x' = x^3/y - asin(x); y' = -exp(-x*y) + max(x, f(y))^2";
  const double expected[] = {0.375 - 1 / sqrt(0.75), -0.125 / 4, 2 * exp(-1), 0.5 * exp(-1) + 4};
  const cJSON *json = describe(text, "");
  for (int k = 0; k < 4; k++) {
    const char *entry = string_at(json, text_of("jacobian.%d.%d", k / 2, k % 2));
    const reply r = run(text_of("x' = 0; y' = 0; J = %s", entry), "x0=0.5&y0=2&outputs=J");
    assert_relative(number_at(r.json, "outputs.J.0"), expected[k], 1e-14);
  }
}

START_TEST(a_named_model_is_described_as_text_that_gives_its_results) {
  static const char *const MODELS[] = {"model=hastings-powell&b1=2",
                                       "model=generalized&r=1,-1&A=0,-1;1,0&x0=2,1"};
  for (size_t k = 0; k < PP_COUNT(MODELS); k++) {
    const cJSON *read = get_json("/v1/describe?%s", MODELS[k]);
    const char *path = text_of("series.%s.-1", string_at(read, "species.1.name"));
    assert_relative(number_at(run(string_at(read, "equations"), "").json, path),
                    number_at(get_json("/v1/trajectory?t1=2&%s", MODELS[k]), path), 1e-8);
  }
}

START_TEST(a_rate_without_its_reactant_is_warned_of) {
  const cJSON *json = describe("X -> 2 X : 1; X + 2 Y -> 0 : a + X; Y -> 0 : F; F = 2*Y", "");
  assert_contains(warning_text(json, "rate_without_reactant"),
                  "write X -> 2 X : 1*X; X + 2 Y -> 0 : (a + X)*Y^2.");
  ck_assert_int_eq(size_at(describe("0 -> X : 1; X -> 0 : X", ""), "warnings"), 0);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, each_form_has_its_meaning, FORMS);
  add_table_test(tests, what_cannot_be_read_is_explained, ERRORS);
  tcase_add_test(tests, functions_expand_to_20000_tokens);
  tcase_add_test(tests, a_function_has_up_to_16_arguments);
  tcase_add_test(tests, constants_that_jump_count_among_the_32_variables);
  add_table_test(tests, products_are_found_without_values, PRODUCTS);
  tcase_add_test(tests, a_word_beside_products_is_in_doubt);
  tcase_add_test(tests, rates_without_dt_can_use_each_other);
  tcase_add_test(tests, a_description_lists_what_the_text_has);
  tcase_add_test(tests, the_jacobian_can_be_read_back);
  tcase_add_test(tests, a_named_model_is_described_as_text_that_gives_its_results);
  tcase_add_test(tests, a_rate_without_its_reactant_is_warned_of);
}
