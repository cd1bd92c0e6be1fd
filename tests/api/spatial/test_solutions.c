/* /v1/spatial against reference solutions and closed forms. */
#include "spatial_client.h"

static void assert_honest(const cJSON *answer, double error, double rtol) {
  const double estimate = number_at(answer, "error_estimate");
  ck_assert_str_eq(string_at(answer, "status"), "ok");
  ck_assert_msg(size_at(answer, "warnings") == 0, "%s", string_at(answer, "warnings.0.message"));
  ck_assert_msg(error <= rtol && estimate <= rtol && estimate >= error / 2 - 1e-13,
                "error %g, estimate %g", error, estimate);
}

static int index_of(const cJSON *answer, const cJSON *probe, const char *axis) {
  if (!cJSON_HasObjectItem(probe, axis)) return 0;
  const double *points = numbers_at(answer, axis);
  for (int k = 0; k < size_at(answer, axis); k++)
    if (fabs(points[k] - number_at(probe, axis)) < 1e-9) return k;
  ck_abort_msg("no point at the probe");
}

static const struct {
  int index;
  double rtol;
} REFERENCES[] = {{0, 1e-3}, {1, 1e-3}, {2, 1e-3}, {3, 1e-3}, {0, 1e-6}, {3, 1e-6}};

START_TEST(reference_cases_meet_their_tolerance_and_know_their_error) {
  const cJSON *reference = cJSON_GetArrayItem(
      parse_json(read_file(SOURCE_DIR "/tests/data/spatial.json", NULL)), REFERENCES[_i].index);
  const double rtol = REFERENCES[_i].rtol;
  const cJSON *answer =
      send_request(
          (request){.target = rtol == 1e-3 ? "/v1/spatial" : text_of("/v1/spatial?rtol=%g", rtol),
                    .headers = {"Content-Type: application/json"},
                    .body = keep(cJSON_Print(item_at(reference, "query")))})
          .json;
  double error = 0;
  for (const cJSON *scale = item_at(reference, "scale")->child; scale; scale = scale->next) {
    const double *field = last_frame(answer, scale->string);
    const char *mean = text_of("mean.%s", scale->string);
    double worst = fabs(number_at(answer, text_of("%s.-1", mean)) - number_at(reference, mean));
    for (const cJSON *probe = item_at(reference, "probes")->child; probe; probe = probe->next)
      worst = fmax(worst, fabs(field[index_of(answer, probe, "y") * size_at(answer, "x") +
                                     index_of(answer, probe, "x")] -
                               number_at(probe, text_of("values.%s", scale->string))));
    error = fmax(error, worst / scale->valuedouble);
  }
  assert_honest(answer, error, rtol);
}

static double wave(double x, double t, double d) {
  return 2 + exp(-d * t * M_PI * M_PI / 25) * cos(M_PI * x / 5);
}
static double slab(double x, double from, double to, double t) {
  return t ? (erf((to - x) / sqrt(4 * t)) - erf((from - x) / sqrt(4 * t))) / 2 : x > from && x < to;
}

typedef struct {
  double x, y, t;
} point;

static double ripple(point at) { return wave(at.x, at.t, 0.7); }
static double cosine(point at) { return wave(at.x, at.t, 0.7) * wave(2 * at.y, at.t, 2.8); }
static double ring(point at) { return wave(at.x - 1, at.t, 1) * wave(at.y - 2, at.t, 1); }
static double mixed(point at) {
  return wave(at.x, at.t, 1e9) * wave(at.y, at.t, 1e9) * exp(sin(at.t));
}
static double release(point at) { return slab(at.x, 17.3, 21.9, at.t); }
static double square(point at) { return slab(at.x, 6.3, 11.1, at.t) * slab(at.y, 8.2, 12.7, at.t); }
static double sliver(point at) { return slab(at.x, 10.36, 10.38, at.t); }
static double speck(point at) {
  return exp(-pow(at.x - 10.37, 2) / (1e-3 + 4 * at.t)) * sqrt(1e-3 / (1e-3 + 4 * at.t));
}
/* Ablowitz and Zeppetella's solution of Fisher's equation. */
static double front(point at) { return pow(1 + exp((at.x - 5 * at.t / sqrt(6)) / sqrt(6)), -2); }
/* Fourier series of x on [0, 10], between walls or on a ring. */
static double ramp(point at) {
  double u = 5;
  for (int k = 1; k < 200; k += 2)
    u -= 40 / pow(k * M_PI, 2) * exp(-at.t * pow(k * M_PI / 10, 2)) * cos(k * M_PI * at.x / 10);
  return u;
}
static double saw(point at) {
  double u = 5;
  for (int k = 1; k < 200; k++)
    u -= 10 / (k * M_PI) * exp(-at.t * pow(k * M_PI / 5, 2)) * sin(k * M_PI * at.x / 5);
  return u;
}
static double habitat(point at) {
  return at.x < 20.3 ? 1 - exp(at.x - 20.3) / 2 : exp(20.3 - at.x) / 2;
}
static double season(point at) {
  return wave(at.x, at.t, 0.1) * exp(-20 * 0.01 * floor(at.t + 0.5));
}
static double pulse(point at) {
  return wave(at.x, at.t, 0.1) * exp(at.t > 6.1 ? -0.1 * sqrt(M_PI) : 0);
}
static double culled(point at) { return wave(at.x, at.t, 0.1) * pow(0.5, floor(at.t / 2.5) + 1); }
static double cleared(point at) { return at.t < 1 ? 1 : slab(at.x, 17.3, 21.9, at.t - 1); }
static double sessile(point at) { return 1 / (1 + (at.x < 5 ? 9 : 1e30) * exp(-at.t)); }
static double slaved(point at) { return 1 + (wave(at.x, at.t, 1) - 2) * exp(-at.t); }
static double faint(point at) {
  return 1 + 1e-7 * cos(M_PI * at.x / 5) * exp(at.t * (1 - M_PI * M_PI / 25));
}
static double band(point at) { return slab(at.x, 12.24, 12.54, at.t); }
/* Sources that are bell curves in x, far shorter-lived than the time since. */
static double flash(point at) {
  return 1 + 0.1 * sqrt(M_PI) * exp(-pow(at.x - 100, 2) / (100 + 4 * (at.t - 37))) *
                 sqrt(100 / (100 + 4 * (at.t - 37)));
}
static double drop(point at) {
  return 1 +
         exp(-pow(at.x - 77, 2) / (0.04 + 4 * (at.t - 5))) * sqrt(0.04 / (0.04 + 4 * (at.t - 5)));
}
static double fed(point at) {
  return at.x > 3.24 && at.x < 4.54 ? 1 - exp(-0.65) * cosh(at.x - 3.89)
                                    : sinh(0.65) * exp(-fabs(at.x - 3.89));
}
static double harvested(point at) { return fmax(1 + at.x / 10 - at.t, 0); }

/* The variable u is compared in every frame after the first. */
static const struct {
  const char *equations, *rest;
  double rtol;
  double (*truth)(point at);
} CLOSED_FORMS[] = {
    {"u' = 0; u(0) = 2 + cos(pi*x/5)", "xmax=10&diffusion=0.7", 1e-10, ripple},
    {"u' = 0; u(0) = (2 + cos(pi*x/5))*(2 + cos(2*pi*y/5))",
     "xmax=10&ymax=5&diffusion=0.7&points=12,9", 1e-6, cosine},
    {"u' = 0; u(0) = (2 + cos(pi*(x-1)/5))*(2 + cos(pi*(y-2)/5))",
     "xmax=10&ymin=-5&ymax=5&boundary=periodic&points=8,9", 1e-5, ring},
    {"u' = u*cos(t); u(0) = (2 + cos(pi*x/5))*(2 + cos(pi*y/5))",
     "xmax=10&ymax=10&diffusion=1e9&points=6", 1e-3, mixed},
    {"u' = 0; u(0) = if(17.3 < x < 21.9, 1, 0)", "xmax=40&t1=4&frames=4", 1e-4, release},
    {"u' = 0; u(0) = (6.3 < x < 11.1)*(8.2 < y < 12.7)", "xmax=20&ymax=20&t1=1&frames=1&points=21",
     1e-2, square},
    {"u' = 0; u(0) = abs(x - 10.37) < 0.01", "xmax=20&t1=1&frames=1&points=2001", 1e-3, sliver},
    {"u' = 0; u(0) = exp(-1000*(x - 10.37)^2)", "xmax=20&t1=1&frames=1&points=2001", 1e-3, speck},
    {"u' = u*(1 - u); u(0) = (1 + exp(x/sqrt(6)))^-2", "xmin=-50&xmax=100&t1=20", 1e-6, front},
    {"u' = 0; u(0) = x", "xmax=10&frames=5", 1e-6, ramp},
    {"u' = 0; u(0) = x", "xmax=10&frames=5&boundary=periodic", 1e-3, saw},
    {"u' = if(x < 20.3, 1, 0) - u; u(0) = 0", "xmax=40&t1=30&frames=1", 1e-3, habitat},
    {"u' = -if(0.3 < mod(t, 1) < 0.31, 20, 0)*u; u(0) = 2 + cos(pi*x/5)",
     "xmax=10&diffusion=0.1&t1=10&frames=2", 1e-6, season},
    {"u' = -100*exp(-1e6*(t - 6.1)^2)*u; u(0) = 2 + cos(pi*x/5)",
     "xmax=10&diffusion=0.1&t1=10&frames=2", 1e-6, pulse},
    {"u' = 0; every 2.5 from 0: u = u/2; u(0) = 2 + cos(pi*x/5)",
     "xmax=10&diffusion=0.1&t1=10&frames=5", 1e-6, culled},
    {"u' = 0; at t = 1: u = if(17.3 < x < 21.9, u, 0); u(0) = 1", "xmax=40&t1=3&frames=3", 1e-3,
     cleared},
    {"u' = u*(1 - u); u(0) = if(x < 5, 0.1, 1e-30)", "xmax=10&diffusion=0&t1=80&points=11", 1e-1,
     sessile},
    {"u' = 1e9*(v - u); v' = 1 - u; u(0) = 1 + cos(pi*x/5); v(0) = 1 + cos(pi*x/5)", "xmax=10",
     1e-4, slaved},
    {"u' = u - 1; u(0) = 1 + 1e-7*cos(pi*x/5)", "xmax=10&t1=22", 1e-3, faint},
    {"u' = 0; v' = 0; v(0) = 1; u(0) = 12.24 < x < 12.54",
     "xmax=40&diffusion=1,0&t1=2&frames=1&points=401", 1e-3, band},
    {"u' = v - u; v' = 0; u(0) = 0; v(0) = 3.24 < x < 4.54",
     "xmin=-6&xmax=14&diffusion=1,0&t1=20&frames=1&points=21", 1e-2, fed},
    {"u' = exp(-(x - 100)^2/100 - (t - 37)^2/0.01); u(0) = 1", "t1=100&frames=1", 1e-3, flash},
    {"u' = 0; at t = 5: u = u + exp(-(x - 15.4*t)^2/0.04); u(0) = 1",
     "xmin=50&xmax=100&t1=6&frames=1", 1e-3, drop},
    {"u' = -1; u(0) = 1 + x/10", "xmax=10&diffusion=0&populations=u&t1=1.5&points=11&frames=3",
     1e-3, harvested},
};

START_TEST(closed_forms_are_met_in_every_frame) {
  const cJSON *answer = space(CLOSED_FORMS[_i].equations,
                              text_of("%s&rtol=%g", CLOSED_FORMS[_i].rest, CLOSED_FORMS[_i].rtol));
  const double *t = numbers_at(answer, "t");
  const double *x = numbers_at(answer, "x");
  const double *y = cJSON_HasObjectItem(answer, "y") ? numbers_at(answer, "y") : (double[]){0};
  const double *u = numbers_at(answer, "fields.u");
  const int size = frame_size(answer);
  const int columns = size_at(answer, "x");
  double error = 0;
  double peak = 0;
  for (int k = size; k < size * size_at(answer, "t"); k++) {
    const double truth =
        CLOSED_FORMS[_i].truth((point){x[k % columns], y[k % size / columns], t[k / size]});
    ck_assert(isfinite(u[k]));
    error = fmax(error, fabs(u[k] - truth));
    peak = fmax(peak, fmax(fabs(truth), fabs(u[k % size])));
  }
  assert_honest(answer, error / peak, CLOSED_FORMS[_i].rtol);
}

START_TEST(diffusion_keeps_the_mass) {
  const cJSON *answer = space("u' = 0; u(0) = exp(-(x - 3)^2 - (y - 4)^2)*2 + cos(2*pi*x/10)^2",
                              text_of("xmin=-7&xmax=13&ymin=-6&ymax=14&points=2&diffusion=%s",
                                      _i ? "1e3&boundary=periodic" : "1"));
  assert_relative(number_at(answer, "mean.u.0"), 2 * M_PI / 400 + 0.5, 1e-6);
  for (int frame = 1; frame <= 20; frame++)
    assert_relative(numbers_at(answer, "mean.u")[frame], number_at(answer, "mean.u.0"), 1e-12);
}

/* Bramson: the front lies at 2 sqrt(r D) t - 3/2 sqrt(D / r) ln t, and a constant. */
START_TEST(a_logistic_front_moves_at_fishers_speed) {
  const double r = 2;
  const double d = 0.5;
  const cJSON *answer = space("u' = 2*u*(1 - u); u(0) = exp(-x^2)", "diffusion=0.5&t1=80&frames=2");
  const double moved = 200 * (number_at(answer, "mean.u.2") - number_at(answer, "mean.u.1"));
  assert_relative((moved + 1.5 * sqrt(d / r) * log(2)) / 40, 2 * sqrt(r * d), 1e-3);
}

static const char *const EVEN[] = {
    "prey0=5000",
    "model=rosenzweig-macarthur&prey0=2&r=1e6&K=3",
    "model=hastings-powell&prey0=0.8&t1=100",
    "model=generalized&r=1,-1&A=0,-1;1,0&x0=2,1",
    "equations=u'=0.5*u*(1-u)-20*max(0,sin(2*pi*t)-0.96)*u&u0=1&t1=20",
    "equations=u'=u*(1-u);every 0.1:u=0.95*u;at t=0,5:u=u/2&u0=1",
    "equations=u''=-u&u0=1&u'0=0&t0=1900&t1=1920",
    "equations=u'=u*(1-u)-2*u*v/(u%2Bv);v'=v*(u/(u%2Bv)-0.5)&u0=0.5&v0=0.5&t1=50",
};

START_TEST(an_even_start_equals_the_trajectory) {
  char *query = text_of("%s", EVEN[_i]);
  for (char *blank = query; (blank = strchr(blank, ' '));) *blank = '+';
  const cJSON *line = get_json("/v1/trajectory?%s&steps=20", query);
  const cJSON *answer =
      get_json("/v1/spatial?%s&rtol=1e-7&%s", query, _i % 2 ? "points=3" : "ymax=5&points=3,2");
  double error = 0;
  for (const cJSON *species = item_at(line, "series")->child; species; species = species->next) {
    const double *truth = numbers_at(line, text_of("series.%s", species->string));
    const double *field = numbers_at(answer, text_of("fields.%s", species->string));
    double peak = 0;
    for (int frame = 0; frame <= 20; frame++) peak = fmax(peak, fabs(truth[frame]));
    for (int k = 0; k < 21 * frame_size(answer); k++)
      error = fmax(error, fabs(field[k] - truth[k / frame_size(answer)]) / peak);
  }
  assert_honest(answer, error, 1e-7);
}

/* Its wavelength is about 1.5, and the first grids have cells of 3 and 2. The least u is by SciPy's
 * LSODA on 16,000 cells. */
START_TEST(a_pattern_finer_than_the_first_grids_is_found) {
  const cJSON *answer = space("u' = u*((35 + 16*u - u^2)/9 - v); v' = v*(u - 1 - 0.4*v); v(0) = "
                              "10; u(0) = 5 + 0.1*exp(-(x - 100)^2)",
                              "diffusion=0.05,1&t1=30&frames=1&rtol=0.01");
  const double *u = last_frame(answer, "u");
  double least = INFINITY;
  for (int k = 0; k < 201; k++) least = fmin(least, u[k]);
  ck_assert_double_eq_tol(least, 2.5, 0.07);
}

#define SAMPLE                                                                                     \
  "u' = u*(1-u) - u*v/(u+0.3); v' = 2*u*v/(u+0.3) - 0.8*v; u(0) = exp(-(x-100)^2)/5; v(0) = 0.4"

START_TEST(imex_euler_gives_garvies_figures_and_their_error) {
  const cJSON *answer = space(SAMPLE, "t1=40&method=imex-euler&points=401&steps=3840&frames=1");
  const cJSON *reference =
      parse_json(read_file(SOURCE_DIR "/tests/data/spatial.json", NULL))->child;
  double least = 0; /* the error at the probes, which the estimate covers */
  for (const cJSON *probe = item_at(reference, "probes")->child; probe; probe = probe->next)
    least = fmax(least, fabs(last_frame(answer, "u")[index_of(answer, probe, "x")] -
                             number_at(probe, "values.u")));
  ck_assert_double_gt(least, 0.01);
  ck_assert_double_ge(number_at(answer, "error_estimate"), 0.9 * least);
  ck_assert_ptr_nonnull(warning_of(answer, "inaccurate"));
  for (const char *species = "uv"; *species; species++) {
    char *at = read_outside_file(text_of("%c1d.txt", *species), NULL);
    if (!at) return;
    const double *field = last_frame(answer, text_of("%c", *species));
    at = strrchr(at, '#') + 1;
    for (int k = 0; k < 401; k++) {
      ck_assert_double_eq(strtod(at, &at), k / 2.0);
      ck_assert_str_eq(text_of("%.5e", field[k]), text_of("%.5e", strtod(at, &at)));
    }
  }
}

/* A cosine is an eigenvector of second differences, so the scheme has a closed form too. */
START_TEST(imex_euler_is_the_stated_scheme) {
  const bool planar = _i & 1;
  const cJSON *answer = space(
      planar ? "u' = -u/2; u(0) = cos(pi*x/5)*cos(pi*y/2)" : "u' = -u/2; u(0) = cos(pi*x/5)",
      text_of("method=imex-euler&dt=0.25&t1=2&diffusion=0.3&frames=3&xmax=10&%s&boundary=%s",
              planar ? "ymax=4&points=21,11" : "points=21", _i & 2 ? "periodic" : "zero-flux"));
  const double rate = 0.3 * (pow(M_PI / 5, 2) + planar * pow(M_PI / 2, 2));
  const double discrete = 0.3 * (pow(2 * sin(M_PI / 5 * 0.5 / 2) / 0.5, 2) +
                                 planar * pow(2 * sin(M_PI / 2 * 0.4 / 2) / 0.4, 2));
  const double *u = numbers_at(answer, "fields.u");
  const int size = frame_size(answer);
  double error = 0;
  for (int frame = 0; frame <= 3; frame++) {
    const int steps = (int[]){0, 3, 5, 8}[frame];
    const double amplitude = pow((1 - 0.125) / (1 + 0.25 * discrete), steps);
    const double truth = exp(-(0.5 + rate) * steps / 4);
    ck_assert_double_eq(numbers_at(answer, "t")[frame], steps / 4.0);
    for (int k = 0; k < size; k++)
      ck_assert_double_eq_tol(u[frame * size + k], amplitude * u[k], 1e-12);
    error = fmax(error, fabs(amplitude - truth) / fmax(truth, 0.1));
  }
  assert_relative(number_at(answer, "error_estimate"), error, 0.05);
}

/* Explicit steps would number over a million. */
START_TEST(fast_diffusion_takes_few_steps) {
  const cJSON *answer =
      get_json("/v1/spatial?model=rosenzweig-macarthur&t1=20&diffusion=1,1e5&points=%s",
               _i ? "11&ymax=50" : "5001");
  ck_assert_int_eq(size_at(answer, "warnings"), 0);
  ck_assert_double_lt(number_at(answer, "stats.steps"), 1000);
}

/* The source moves, and adds 0.5 to the amount in each unit of time. */
START_TEST(a_narrow_patch_that_moves_is_found) {
  const cJSON *answer =
      space("u' = max(0, 1 - 2*abs(x - 50.7 - 0.01*t)); u(0) = 1", "t1=4&frames=1");
  assert_relative(number_at(answer, "mean.u.1") - 1, 4 * 0.5 / 200, 0.01);
}

/* Its first grids differ by a fifth at the end, as under chaos. */
START_TEST(a_loose_tolerance_is_not_given_up_for_chaos) {
  const cJSON *answer =
      get_json("/v1/spatial?model=rosenzweig-macarthur&ymax=200&frames=50&points=11&rtol=0.05");
  ck_assert_int_eq(size_at(answer, "warnings"), 0);
}

START_TEST(noise_is_the_same_field_at_any_points) {
  const char *rest =
      _i ? "noise=0.5&t1=0.01&frames=1&ymax=50&boundary=periodic" : "noise=0.5&t1=0.01&frames=1";
  const double *coarse =
      numbers_at(space("u' = 0; u(0) = 4", text_of("%s&points=11", rest)), "fields.u");
  const double *fine =
      numbers_at(space("u' = 0; u(0) = 4",
                       text_of("%s&points=31&method=imex-euler&steps=1&check=false", rest)),
                 "fields.u");
  const double *other =
      numbers_at(space("u' = 0; u(0) = 4", text_of("%s&points=11&seed=2", rest)), "fields.u");
  double spread = 0;
  double apart = 0;
  for (int k = 0; k < (_i ? 121 : 11); k++) {
    assert_relative(coarse[k], fine[k / 11 * 93 + k % 11 * 3], 1e-13);
    spread = fmax(spread, fabs(coarse[k] - 4));
    apart = fmax(apart, fabs(coarse[k] - other[k]));
  }
  ck_assert(spread > 0.5 && spread <= 2 && apart > 0.5);
}

START_TEST(each_species_has_noise_of_its_own) {
  const cJSON *answer =
      space("u' = 0; v' = 0; w' = 0; u(0) = 4; v(0) = 4; w(0) = 0", "noise=0.5&t1=0.01&frames=1");
  const double *u = numbers_at(answer, "fields.u");
  const double *v = numbers_at(answer, "fields.v");
  double together = 0;
  double alone = 0;
  for (int k = 0; k < 201; k++) {
    together += (u[k] - 4) * (v[k] - 4);
    alone += (u[k] - 4) * (u[k] - 4);
  }
  ck_assert_double_lt(fabs(together / alone), 0.5);
  ck_assert_int_eq(size_at(answer, "warnings"), 1);
  assert_contains(string_at(warning_of(answer, "ignored_parameter"), "message"), "ignored for w");
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, reference_cases_meet_their_tolerance_and_know_their_error, REFERENCES);
  add_table_test(tests, closed_forms_are_met_in_every_frame, CLOSED_FORMS);
  tcase_add_loop_test(tests, diffusion_keeps_the_mass, 0, 2);
  tcase_add_test(tests, a_logistic_front_moves_at_fishers_speed);
  add_table_test(tests, an_even_start_equals_the_trajectory, EVEN);
  tcase_add_test(tests, a_pattern_finer_than_the_first_grids_is_found);
  tcase_add_test(tests, imex_euler_gives_garvies_figures_and_their_error);
  tcase_add_loop_test(tests, imex_euler_is_the_stated_scheme, 0, 4);
  tcase_add_loop_test(tests, fast_diffusion_takes_few_steps, 0, 2);
  tcase_add_test(tests, a_narrow_patch_that_moves_is_found);
  tcase_add_test(tests, a_loose_tolerance_is_not_given_up_for_chaos);
  tcase_add_loop_test(tests, noise_is_the_same_field_at_any_points, 0, 2);
  tcase_add_test(tests, each_species_has_noise_of_its_own);
}
