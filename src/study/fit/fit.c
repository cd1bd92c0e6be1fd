/* First guesses, and the search from them.
 *
 * Oscillating data has a local minimum for every wrong number of cycles. So each guess is fitted to
 * the first cycle or so, where no such minimum exists, and then to ever more of the data. */
#include "least_squares.h"

#include <predprey/analysis.h>

#include "linear.h"
#include "stepper.h"

enum { GUESSES = 14, PERIODOGRAM_ROWS = 1000, PERIODOGRAM_WORK = 40 /* a value */ };

typedef struct {
  pp_vector mean;
  double frequency; /* angular */
  double total;     /* sum of squares about the means, under the loss */
  bool positive;
  size_t count;
} summary;

/* The peak of the periodogram, to a tenth of a cycle over the data. */
static double find_frequency(const pp_observations *data, size_t n, const summary *s) {
  const double span = data->t[data->rows - 1] - data->t[0];
  const size_t stride = data->rows / PERIODOGRAM_ROWS + 1;
  enum { PER_CYCLE = 10, MOST = 60 * PER_CYCLE };
  const size_t count = data->rows * PER_CYCLE / 2 < MOST ? data->rows * PER_CYCLE / 2 : MOST;
  double power[MOST] = {0};
  for (size_t i = 0; i < n; i++) {
    pp_complex sums[MOST] = {0};
    for (size_t row = 0; data->series[i] && row < data->rows; row += stride) {
      const double angle = 2 * M_PI / PER_CYCLE * (data->t[row] - data->t[0]) / span;
      const pp_complex turn = {cos(angle), sin(angle)};
      pp_complex term = {tanh(data->series[i][row] / s->mean[i] - 1), 0};
      for (size_t k = 0; !isnan(term.re) && k < count; k++, term = pp_times(term, turn))
        sums[k] = (pp_complex){sums[k].re + term.re, sums[k].im + term.im};
    }
    for (size_t k = 0; k < count; k++)
      power[k] += sums[k].re * sums[k].re + sums[k].im * sums[k].im;
  }
  size_t best = PER_CYCLE * 7 / 10;
  for (size_t k = best; k < count; k++)
    if (power[k] > power[best]) best = k;
  return 2 * M_PI / PER_CYCLE * (double)best / span;
}

static summary summarise(const pp_fit_request *request, size_t n) {
  const pp_observations *data = &request->data;
  summary s = {.positive = true};
  for (size_t i = 0; i < n; i++) {
    double count = 0;
    double middle = 0;
    for (size_t row = 0; data->series[i] && row < data->rows; row++) {
      const double x = data->series[i][row];
      if (isnan(x)) continue;
      const double value = request->log_loss ? log(x) : x;
      const double deviation = value - middle;
      middle += deviation / ++count;
      s.total += deviation * (value - middle);
      s.mean[i] += (fabs(x) - s.mean[i]) / count;
      s.positive &= x > 0;
    }
    s.count += (size_t)count;
  }
  s.frequency = find_frequency(data, n, &s);
  return s;
}

/* The units of time, prey and predators in which the model's defaults turn about the data's means
 * at the data's frequency. */
static void find_units(pp_context *context, const pp_model *model, const summary *s,
                       double *units) {
  pp_problem defaults;
  pp_equilibria found;
  units[0] = units[1] = units[2] = 1;
  if (model->typed || !pp_problem_init(context, &defaults, model) ||
      !pp_find_equilibria(context, &defaults, NULL, &found))
    return;
  for (const pp_equilibrium *e = found.items; e < found.items + found.count; e++) {
    if (e->state[0] == 0 || e->state[1] == 0) continue;
    units[0] = hypot(e->eigenvalues[0][0], e->eigenvalues[0][1]) / s->frequency;
    for (size_t i = 0; i < 2; i++) units[1 + i] = s->mean[i] > 0 ? s->mean[i] / e->state[i] : 1;
  }
}

/* Guesses 0 and 1 are the defaults in the data's units. Later ones scatter about them. */
static void make_guess(const pp_problem *given, const pp_fit_request *request, const summary *s,
                       const double *units, int index, pp_problem *guess) {
  const pp_model *model = given->model;
  for (size_t k = 0; k < model->parameter_count; k++) {
    const pp_quantity *q = &model->parameters[k];
    double value = isnan(given->parameters[k]) ? 1 : given->parameters[k];
    for (size_t u = 0; !request->guessed[k] && u < 3; u++) value *= pow(units[u], q->units[u]);
    const double scatter = 2 * fmod((index - 1) * sqrt(2.3 + 1.7 * (double)k), 1) - 1;
    if (index > 1 && !request->held[k] && q->minimum <= 0) value *= exp(1.2 * scatter);
    guess->parameters[k] = value;
  }
  for (size_t i = 0; i < model->species_count; i++) {
    const double *series = request->data.series[i];
    guess->start[i] = isnan(given->start[i]) ? 1 : given->start[i];
    if (request->guessed[model->parameter_count + i] || !series) continue;
    while (isnan(*series)) series++;
    guess->start[i] = model->typed || *series > 0 ? *series : s->mean[i] / 20;
  }
}

static double descend_in_stages(pp_descent d, const summary *s) {
  const pp_observations *data = &d.request->data;
  const size_t least = d.problem->model->parameter_count + 2;
  bool converged = false;
  double rss = INFINITY;
  d.rows = 0;
  for (int stage = 0; d.rows < data->rows; stage++) {
    const double end = data->t[0] + 2 * M_PI / s->frequency * ldexp(1.3, stage);
    while (d.rows < data->rows && (d.rows < least || data->t[d.rows] <= end)) d.rows++;
    if (4 * d.rows > 3 * data->rows) d.rows = data->rows;
    d.iterations = d.rows < data->rows ? 3 : 8;
    rss = pp_descend(&d, &converged);
  }
  if (d.log_loss == d.request->log_loss) return rss;
  d.log_loss = d.request->log_loss;
  return pp_descend(&d, &converged);
}

bool pp_fit_search(pp_context *context, const pp_problem *problem, const pp_fit_request *request,
                   pp_fit_result *result) {
  const pp_model *model = problem->model;
  const double values =
      fmin((double)request->data.rows, PERIODOGRAM_ROWS) * (double)model->species_count;
  if (!pp_expect(context, values * PERIODOGRAM_WORK)) return false;
  const summary s = summarise(request, model->species_count);
  pp_problem guess;
  *result = (pp_fit_result){.rss = INFINITY, .explained = -INFINITY, .residuals = s.count};
  if (!pp_problem_init(context, &guess, model) ||
      !pp_problem_init(context, &result->problem, model))
    return false;
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++)
    result->fitted += !request->held[k];
  guess.t0 = request->data.t[0];
  guess.t1 = request->data.t[request->data.rows - 1];
  double units[3];
  find_units(context, model, &s, units);
  /* A thorough search keeps back work for the polish. */
  const int64_t last_start = context->work + (context->work_limit - context->work) / 5;
  for (int index = 0; index < (request->thorough ? GUESSES : 1) && context->work <= last_start;
       index++) {
    make_guess(problem, request, &s, units, index, &guess);
    pp_descent d = {context,    request,        &guess, request->data.rows,
                    s.positive, index % 2 == 0, 1e-6,   12};
    bool converged = false;
    if (d.slopes) pp_descend(&d, &converged);
    d.slopes = false;
    const double rss = descend_in_stages(d, &s);
    if (context->halt != PP_RUNNING) return false;
    if (!(rss < result->rss)) continue;
    double *parameters = memcpy(result->problem.parameters, guess.parameters,
                                model->parameter_count * sizeof(double));
    result->problem = guess;
    result->problem.parameters = parameters;
    result->rss = rss;
    result->explained = 1 - rss / s.total;
  }
  return true;
}

bool pp_fit_polish(pp_context *context, const pp_fit_request *request, pp_fit_result *result) {
  const pp_descent d = {
      context, request, &result->problem, request->data.rows, request->log_loss, false, 1e-12, 100};
  const double rss = pp_descend(&d, &result->converged);
  if (result->rss > 0) result->explained = 1 - (1 - result->explained) * rss / result->rss;
  result->rss = rss;
  pp_standard_errors(&d, rss / (double)(result->residuals - result->fitted),
                     result->standard_errors);
  return context->halt == PP_RUNNING;
}
