#include "guess.h"

#include <predprey/analysis.h>

#include "least_squares.h"
#include "shifted_lu.h"
#include "unknown.h"

enum { PERIODOGRAM_ROWS = 1000, PERIODOGRAM_WORK = 40 /* a value */ };

/* The peak of the periodogram, to a tenth of a cycle over the longest group. */
static double find_frequency(const pp_observations *data, size_t n, const pp_data_summary *s) {
  size_t first = 0;
  size_t rows = 0;
  for (size_t g = 0; g < data->groups; g++) {
    if (data->first[g + 1] - data->first[g] <= rows) continue;
    first = data->first[g];
    rows = data->first[g + 1] - first;
  }
  const double span = data->t[first + rows - 1] - data->t[first];
  const size_t stride = rows / PERIODOGRAM_ROWS + 1;
  enum { PER_CYCLE = 10, MOST = 60 * PER_CYCLE };
  const size_t count = rows * PER_CYCLE / 2 < MOST ? rows * PER_CYCLE / 2 : MOST;
  double power[MOST] = {0};
  for (size_t i = 0; i < n; i++) {
    pp_complex sums[MOST] = {0};
    for (size_t row = first; data->series[i] && row < first + rows; row += stride) {
      const double angle = 2 * M_PI / (double)PER_CYCLE * (data->t[row] - data->t[first]) / span;
      const pp_complex turn = {cos(angle), sin(angle)};
      pp_complex term = {tanh(data->series[i][row] / s->mean[i] - 1), 0};
      for (size_t k = 0; !isnan(term.re) && k < count; k++, term = pp_complex_product(term, turn))
        sums[k] = (pp_complex){sums[k].re + term.re, sums[k].im + term.im};
    }
    for (size_t k = 0; k < count; k++)
      power[k] += sums[k].re * sums[k].re + sums[k].im * sums[k].im;
  }
  size_t best = PER_CYCLE * 7 / 10;
  for (size_t k = best; k < count; k++)
    if (power[k] > power[best]) best = k;
  return 2 * M_PI / (double)PER_CYCLE * (double)best / span;
}

/* Adds species i to the summary, by Welford's method. Returns whether any value is missing. */
static bool summarise(pp_data_summary *s, size_t i) {
  const pp_observations *data = &s->request->data;
  double count = 0;
  double middle = 0;
  for (size_t row = 0; row < data->rows; row++) {
    const double x = data->series[i][row];
    if (isnan(x)) continue;
    const double value = pp_loss_difference(s->request->loss, x, s->request->loss == PP_LOSS_LOG);
    const double deviation = value - middle;
    count++;
    middle += deviation / count;
    s->total += deviation * (value - middle);
    s->mean[i] += (fabs(x) - s->mean[i]) / count;
    s->whole.scale = fmax(s->whole.scale, fabs(x));
    if (x <= 0) s->search_loss = s->request->loss;
  }
  s->count += count;
  return count < (double)data->rows;
}

static void fill_gaps(const double *t, double *x, size_t rows) {
  for (size_t row = 1, last = 0; row < rows; row++) {
    if (isnan(x[row])) continue;
    const double slope = t[row] > t[last] ? (x[row] - x[last]) / (t[row] - t[last]) : 0;
    for (size_t k = last + 1; k < row; k++) x[k] = x[last] + slope * (t[k] - t[last]);
    last = row;
  }
}

/* The units of time, prey and predators in which the model's defaults turn about the data's means
 * at the data's frequency. */
static void find_units(pp_context *context, const pp_model *model, const pp_data_summary *s,
                       double *units) {
  pp_problem defaults;
  pp_equilibria found;
  units[0] = units[1] = units[2] = 1;
  if (model->typed || !pp_problem_init(context, &defaults, model) ||
      !pp_find_equilibria(context, &defaults, NULL, &found))
    return;
  for (const pp_equilibrium *e = found.items; e < found.items + found.count; e++) {
    if (e->state[0] == 0 || e->state[1] == 0) continue;
    units[0] = hypot(e->modes[0].growth, e->modes[0].frequency) / s->frequency;
    for (size_t i = 0; i < 2; i++) units[1 + i] = s->mean[i] > 0 ? s->mean[i] / e->state[i] : 1;
  }
}

bool pp_summarise_data(pp_context *context, const pp_problem *given, const pp_fit_request *request,
                       pp_data_summary *s) {
  const pp_observations *data = &request->data;
  const size_t n = given->model->species_count;
  if (!pp_expect(context,
                 fmin((double)data->rows, PERIODOGRAM_ROWS) * (double)n * (double)PERIODOGRAM_WORK))
    return false;
  *s = (pp_data_summary){.given = given,
                         .request = request,
                         .whole = {context, given->model, request->rules, data, DBL_MIN,
                                   .segment_count = data->groups, .loss = request->loss,
                                   .tolerance = 1e-6, .enough = 1e-2, .iterations = 8},
                         .filled = *data,
                         .search_loss = PP_LOSS_LOG};
  for (size_t g = 0; g < data->groups; g++)
    s->whole.segments[g] =
        (pp_shooting_segment){data->first[g], data->first[g + 1] - data->first[g], false};
  for (size_t i = 0; i < n; i++) {
    if (!data->series[i] || !summarise(s, i)) continue;
    double *x = pp_alloc(context, data->rows, sizeof *x);
    if (!x) return false;
    s->filled.series[i] = x;
    memcpy(x, data->series[i], data->rows * sizeof *x);
    for (const pp_shooting_segment *g = s->whole.segments; g < s->whole.segments + data->groups;
         g++)
      fill_gaps(data->t + g->first, x + g->first, g->rows);
  }
  s->frequency = find_frequency(&s->filled, n, s);
  find_units(context, given->model, s, s->units);
  return context->halt == PP_RUNNING;
}

void pp_guess_state(const pp_data_summary *s, const pp_observations *filled, size_t row,
                    double *state) {
  const pp_model *model = s->given->model;
  for (size_t i = 0; i < model->species_count; i++) {
    const double *series = filled->series[i];
    if (!series) continue;
    size_t at = row;
    while (at + 1 < filled->rows && isnan(series[at])) at++;
    const bool usable = series[at] > 0 || (model->typed && s->request->loss == PP_LOSS_LINEAR);
    state[i] = usable ? series[at] : s->mean[i] / 20; /* a count of 0 would never grow */
    if (isnan(series[at])) state[i] = s->mean[i];
  }
}

/* A value that is outside its bounds, moved well inside: on a bound it might be 0 for good. */
static double bring_within(const pp_fit_rule *rule, double value) {
  if (rule->held || (value >= rule->lower && value <= rule->upper)) return value;
  const double bound = value < rule->lower ? rule->lower : rule->upper;
  const double inset =
      fmin(bound == 0 ? fabs(value) : fabs(bound) / 4, (rule->upper - rule->lower) / 4);
  return value < rule->lower ? bound + inset : bound - inset;
}

pp_candidate pp_guess(const pp_data_summary *s, int index, bool any_sign) {
  const pp_problem *given = s->given;
  const pp_model *model = given->model;
  const pp_fit_rule *rules = s->request->rules;
  pp_candidate guess = {.rss = INFINITY};
  double *values = guess.estimate.values;
  for (size_t k = 0; k < model->parameter_count; k++) {
    const pp_quantity *q = &model->parameters[k];
    double value = isnan(given->parameters[k]) ? 1 : given->parameters[k];
    for (size_t u = 0; !rules[k].guessed && u < 3; u++) value *= pow(s->units[u], q->units[u]);
    /* Multiples of square roots spread evenly over -1 to 1, and are the same on every run. */
    const double scatter = 2 * fmod((index - 1) * sqrt(2.3 + 1.7 * (double)k), 1) - 1;
    if (index > 1 && !rules[k].held && q->minimum <= 0) value *= exp(1.2 * scatter);
    if (any_sign && pp_sign_is_free(model, rules, k) &&
        (index == 1 || fmod(97 * fabs(scatter), 1) > 0.6))
      value = -value;
    *values++ = bring_within(&rules[k], value);
  }
  rules += model->parameter_count;
  for (size_t g = 0; g < s->filled.groups; g++) {
    pp_guess_state(s, &s->filled, s->filled.first[g], values);
    for (size_t i = 0; i < model->species_count; i++, values++) {
      if (rules[i].guessed || !s->filled.series[i])
        *values = isnan(given->start[i]) ? 1 : given->start[i];
      *values = bring_within(&rules[i], *values);
    }
  }
  if (index % 2) return guess;
  pp_descent d = s->whole;
  d.data = &s->filled;
  d.loss = s->search_loss;
  d.slopes = true;
  d.open = any_sign;
  d.iterations = 12;
  pp_descend(&d, &guess);
  return guess;
}
