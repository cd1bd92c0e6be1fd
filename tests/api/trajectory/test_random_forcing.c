/* Random pulses, seasons, jumps and thresholds, on models whose solutions are known. */
#include "client.h"

enum { CASES = 420, ROWS = 20 };

typedef struct {
  double t1, start;
  double r, amount; /* a rate, and the strength of the forcing */
  double place, width;
} draw;

typedef struct {
  char *(*equations)(const draw *d);
  double (*truth)(const draw *d, double t);
} family;

static double between(uint64_t *seed, double low, double high) {
  return low * pow(high / low, random_share(seed));
}

/* x' = r x (1 - x) over a time, in which 1 / x is linear. */
static double logistic(double x, double rt) { return 1 / (1 + (1 / x - 1) * exp(-rt)); }

static char *bell(const draw *d) {
  return text_of("x' = x*(%.17g - %.17g*exp(-((t - %.17g)/%.17g)^2))", d->r / d->t1,
                 d->amount / d->width, d->place, d->width);
}

static double bell_truth(const draw *d, double t) {
  const double area = sqrt(M_PI) / 2 * (erf((t - d->place) / d->width) + erf(d->place / d->width));
  return d->start * exp(d->r * t / d->t1 - d->amount * area);
}

/* From rest, so that nothing announces the pulse. */
static char *spike(const draw *d) {
  return text_of("x' = %.17g/(1 + ((t - %.17g)/%.17g)^2)", d->amount / d->width, d->place,
                 d->width);
}

static double spike_truth(const draw *d, double t) {
  return d->start + d->amount * (atan((t - d->place) / d->width) + atan(d->place / d->width));
}

static char *pulse_in_state(const draw *d) {
  return text_of("s' = 1; s(0) = 0; x' = %.17g*x/cosh((s - %.17g)/%.17g)^2", d->amount / d->width,
                 d->place, d->width);
}

static double pulse_in_state_truth(const draw *d, double t) {
  return d->start * exp(d->amount * (tanh((t - d->place) / d->width) + tanh(d->place / d->width)));
}

/* The logistic runs only in an open season. */
static char *season(const draw *d) {
  return text_of("x' = if(mod(t, %.17g) < %.17g, %.17g, 0)*x*(1 - x)", d->place / 7, d->width / 8,
                 d->r * d->place / d->width / d->t1);
}

static double season_truth(const draw *d, double t) {
  const double period = d->place / 7;
  const double open = floor(t / period) * d->width / 8 + fmin(fmod(t, period), d->width / 8);
  return logistic(d->start, d->r * d->place / d->width / d->t1 * open);
}

static char *cull(const draw *d) {
  return text_of("x' = %.17g*x*(1 - x); every %.17g from %.17g: x = x/%.17g", 10 * d->r / d->t1,
                 d->place / 3, d->width, 1 + d->amount);
}

static double cull_truth(const draw *d, double t) {
  double x = d->start;
  double now = 0;
  for (int k = 0; d->width + k * (d->place / 3) <= t; k++) {
    const double next = d->width + k * (d->place / 3);
    x = logistic(x, 10 * d->r / d->t1 * (next - now)) / (1 + d->amount);
    now = next;
  }
  return logistic(x, 10 * d->r / d->t1 * (t - now));
}

static char *reset(const draw *d) {
  return text_of("x' = %.17g*x; when x > 2: x = %.17g", 5 * d->r / d->t1, 2 / (1 + d->amount));
}

static double reset_truth(const draw *d, double t) {
  const double above = log(d->start / 2) + 5 * d->r * t / d->t1;
  const double drop = log(1 + d->amount);
  return 2 * exp(above < 0 ? above : fmod(above, drop) - drop);
}

/* A harvest above 2 slows the growth, or holds the population there. */
static char *threshold(const draw *d) {
  return text_of("x' = %.17g*x*(1 - if(x > 2, %.17g, 0))", 5 * d->r / d->t1, d->amount);
}

static double threshold_truth(const draw *d, double t) {
  const double above = log(d->start / 2) + 5 * d->r * t / d->t1;
  return 2 * exp(above < 0 ? above : above * fmax(1 - d->amount, 0));
}

static const family FAMILIES[] = {
    {bell, bell_truth},          {spike, spike_truth}, {pulse_in_state, pulse_in_state_truth},
    {season, season_truth},      {cull, cull_truth},   {reset, reset_truth},
    {threshold, threshold_truth}};

START_TEST(none_is_silently_wrong_and_nearly_all_are_right) {
  uint64_t seed = 13;
  int right = 0;
  for (size_t k = 0; k < CASES; k++) {
    const family *f = &FAMILIES[k % PP_COUNT(FAMILIES)];
    draw d = {.t1 = between(&seed, 0.1, 1e4)};
    d.start = between(&seed, 0.01, 0.99);
    d.r = between(&seed, 0.2, 5);
    d.amount = between(&seed, 0.1, 4);
    d.place = d.t1 * (0.05 + 0.9 * random_share(&seed));
    d.width = d.place * between(&seed, 1e-6, 0.3);
    const char *equations = f->equations(&d);
    const cJSON *json = get_json("/v1/trajectory?x0=%.17g&t1=%.17g&steps=%d&equations=%s", d.start,
                                 d.t1, ROWS, escaped(equations));
    const double *t = numbers_at(json, "t");
    const double *x = numbers_at(json, "series.x");
    bool close = size_at(json, "t") == ROWS + 1;
    for (int row = 0; close && row <= ROWS; row++)
      close = fabs(x[row] / f->truth(&d, t[row]) - 1) <= 1e-8;
    const bool warned = size_at(json, "warnings");
    ck_assert_msg(close || warned, "%s from %.17g to t = %.17g", equations, d.start, d.t1);
    right += close && !warned;
  }
  ck_assert_int_ge(100 * right, 99 * CASES);
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_test(tests, none_is_silently_wrong_and_nearly_all_are_right);
}
