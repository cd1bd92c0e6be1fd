#include "residuals.h"

#include "sampling.h"
#include "vector.h"

enum { SOLVE_WORK = 40000 };

/* One segment's run at one value of the unknowns. */
typedef struct pp_trial {
  size_t segment;
  double parameters[PP_MAX_FITTED];
  pp_problem problem;
  pp_job job;
  pp_row_sampler rows;
} trial;

double pp_loss_difference(pp_loss loss, double a, double b) {
  if (loss == PP_LOSS_LOG) return log(pp_max(DBL_MIN, a / b));
  return loss == PP_LOSS_LINEAR ? a - b : copysign(sqrt(fabs(a)), a) - copysign(sqrt(fabs(b)), b);
}

static size_t start_place(const pp_descent *d, size_t segment) {
  return d->model->parameter_count + segment * d->model->species_count;
}

static void add_unknown(pp_residuals *r, const pp_fit_rule *rule, size_t k, size_t place) {
  if (!rule->held)
    r->unknowns[r->count++] = pp_unknown_at(r->d, rule, k, place, r->estimate.values[place]);
}

bool pp_residuals_init(pp_residuals *r, const pp_descent *d, const pp_estimate *estimate) {
  static const pp_fit_rule FREE = {.lower = -INFINITY, .upper = INFINITY};
  const size_t parameters = d->model->parameter_count;
  const size_t n = d->model->species_count;
  *r = (pp_residuals){.d = d, .estimate = *estimate, .options.method = &pp_auto};
  r->unit = d->loss == PP_LOSS_LOG ? 1 : pp_loss_difference(d->loss, d->scale, 0);
  r->family.fixed = r->fixed;
  r->unknowns = pp_alloc(d->context, start_place(d, d->segment_count), sizeof *r->unknowns);
  if (!r->unknowns) return false;
  for (size_t k = 0; k < parameters; k++) {
    r->fixed[k] = d->rules[k].held ? estimate->values[k] : NAN;
    add_unknown(r, &d->rules[k], k, k);
  }
  r->shared = r->count;
  for (size_t s = 0; s < d->segment_count; s++) {
    const bool continues = s && d->segments[s - 1].joined;
    for (size_t i = 0; !d->slopes && i < n; i++)
      add_unknown(r, continues ? &FREE : &d->rules[parameters + i], parameters + i,
                  start_place(d, s) + i);
    r->size += n * (d->segments[s].rows + d->segments[s].joined);
    r->offsets[s + 1] = r->size;
  }
  const size_t runs = r->shared * d->segment_count + r->count - r->shared;
  r->trials = pp_alloc(d->context, runs + d->segment_count, sizeof *r->trials);
  for (size_t k = 0; k < 2 && !d->slopes; k++)
    r->solvers[k] = pp_solver_new(d->context, r->fixed, &r->options, k ? runs : d->segment_count);
  return d->context->halt == PP_RUNNING;
}

void pp_residuals_free(pp_residuals *r) {
  pp_context *context = r->d->context;
  for (size_t k = 0; k < 2; k++) pp_solver_free(r->solvers[k]);
  pp_system_free(context, &r->system);
  pp_family_free(context, &r->family);
  pp_free(context, r->trials);
  pp_free(context, r->unknowns);
}

void pp_residuals_move(pp_residuals *r, const double *x) {
  for (size_t k = 0; k < r->count; k++)
    r->estimate.values[r->unknowns[k].place] = pp_unknown_value(&r->unknowns[k], x[k]);
}

static void pose(const pp_residuals *r, size_t s, double *residuals, trial *tr) {
  const pp_descent *d = r->d;
  const pp_shooting_segment *segment = &d->segments[s];
  const double *t = d->data->t + segment->first;
  const double *values = r->estimate.values;
  tr->segment = s;
  tr->problem = (pp_problem){
      .model = d->model,
      .parameters = memcpy(tr->parameters, values, d->model->parameter_count * sizeof *values),
      .t0 = t[0],
      .t1 = t[segment->rows - !segment->joined]};
  memcpy(tr->problem.start, values + start_place(d, s), d->model->species_count * sizeof *values);
  const bool continues = s && d->segments[s - 1].joined;
  if (!continues) pp_problem_derive_starts(d->context, &tr->problem);
  tr->rows = (pp_row_sampler){t, segment->rows, residuals + r->offsets[s], segment->rows, 0};
  const int64_t allowance = (int64_t)SOLVE_WORK * (d->tolerance < 1e-7 ? 8 : 1);
  tr->job = (pp_job){&tr->problem,
                     d->tolerance,
                     {.step = pp_sample_rows, .data = &tr->rows},
                     .allowance = segment->joined ? allowance / 8 : allowance};
}

static double gap(const pp_residuals *r, double end, double start) {
  return r->d->join_weight * pp_loss_difference(r->d->loss, end, start) / r->unit;
}

/* Turns the values that the trial has sampled into residuals. */
static void match_values(const pp_residuals *r, const trial *tr) {
  const pp_descent *d = r->d;
  const pp_shooting_segment *segment = &d->segments[tr->segment];
  const size_t n = d->model->species_count;
  for (size_t i = 0; i < n; i++) {
    const double *series = d->data->series[i];
    double *out = tr->rows.out + i * segment->rows;
    for (size_t row = 0; row < segment->rows; row++) {
      const double seen = series ? series[segment->first + row] : NAN;
      const double got = row < tr->rows.reached ? out[row] : NAN;
      out[row] = isnan(seen) ? 0 : pp_loss_difference(d->loss, got, seen) / r->unit;
    }
    if (segment->joined)
      tr->rows.out[n * segment->rows + i] =
          gap(r, tr->job.outcome.ending == PP_OK ? tr->job.outcome.state[i] : NAN,
              r->estimate.values[start_place(d, tr->segment + 1) + i]);
  }
}

/* By the trapezoidal rule between neighbouring complete rows; in logarithms under the log loss. A
 * map's change follows from the earlier row alone. */
static void match_slopes(pp_residuals *r, const trial *tr) {
  const pp_descent *d = r->d;
  const pp_observations *data = d->data;
  const pp_shooting_segment *segment = &d->segments[tr->segment];
  const bool logs = d->loss == PP_LOSS_LOG;
  const bool is_map = d->model->kind == PP_MAP;
  double *out = memset(tr->rows.out, 0, d->model->species_count * segment->rows * sizeof *out);
  pp_system *system = &r->system;
  if (!pp_system_bind(d->context, system, &r->family, &tr->problem)) return;
  pp_vector x[2] = {0};
  pp_vector rate[2] = {0};
  double before = NAN;
  for (size_t row = 0; row < segment->rows; row++) {
    const double t = tr->rows.t[row];
    bool complete = true;
    for (size_t i = 0; i < system->n; i++) {
      x[1][i] = data->series[i] ? data->series[i][segment->first + row] : NAN;
      complete &= !isnan(x[1][i]);
    }
    if (!complete) continue;
    if (!pp_spend(d->context, system->model->cost - 1)) break; /* `try_out` counts the rest */
    pp_system_derivative(system, t, x[1], rate[1]);
    for (size_t i = 0; i < system->n; i++) {
      rate[1][i] /= logs ? x[1][i] : d->scale;
      if (logs && is_map) rate[1][i] = log(pp_max(1 + rate[1][i], DBL_EPSILON));
      const double mean_rate = is_map ? rate[0][i] : (rate[0][i] + rate[1][i]) / 2;
      x[1][i] = logs ? log(x[1][i]) : x[1][i] / d->scale;
      if (!isnan(before))
        out[i * segment->rows + row] = x[1][i] - x[0][i] - (t - before) * mean_rate;
      x[0][i] = x[1][i];
      rate[0][i] = rate[1][i];
    }
    before = t;
  }
}

static double capped(double residual) {
  return fabs(residual) < PP_HOPELESS ? residual : PP_HOPELESS;
}

/* Fills in the blocks of the first trials, less `base` if there is one. False on a halt. */
static bool try_out(pp_residuals *r, size_t count, const double *base) {
  enum { AT_ONCE = 256 };
  const pp_descent *d = r->d;
  for (size_t done = 0; !d->slopes && done < count; done += AT_ONCE) {
    pp_job *jobs[AT_ONCE];
    const size_t part = count - done < AT_ONCE ? count - done : AT_ONCE;
    for (size_t k = 0; k < part; k++) jobs[k] = &r->trials[done + k].job;
    if (!pp_solver_run(r->solvers[base != NULL], jobs, part)) return false;
  }
  for (const trial *tr = r->trials; tr < r->trials + count; tr++) {
    if (d->slopes)
      match_slopes(r, tr);
    else
      match_values(r, tr);
    const size_t offset = r->offsets[tr->segment];
    const size_t size = r->offsets[tr->segment + 1] - offset;
    for (size_t k = 0; k < size; k++)
      tr->rows.out[k] = capped(tr->rows.out[k]) - (base ? base[offset + k] : 0);
    if (!pp_spend(d->context, (int64_t)size / 2)) return false;
  }
  return pp_expect(d->context, 0);
}

bool pp_residuals_at(pp_residuals *r, const double *x, double *out) {
  pp_residuals_move(r, x);
  for (size_t s = 0; s < r->d->segment_count; s++) pose(r, s, out, &r->trials[s]);
  return try_out(r, r->d->segment_count, NULL);
}

bool pp_residuals_changes(pp_residuals *r, const double *x, const double *base, const double *steps,
                          double *columns) {
  const pp_descent *d = r->d;
  const size_t n = d->model->species_count;
  size_t count = 0;
  pp_residuals_move(r, x);
  if (d->segment_count > 1) memset(columns, 0, r->count * r->size * sizeof *columns);
  for (size_t k = 0; k < r->count; k++) {
    double *column = columns + k * r->size;
    double *value = &r->estimate.values[r->unknowns[k].place];
    const double before = *value;
    *value = pp_unknown_value(&r->unknowns[k], x[k] + steps[k]);
    if (k < r->shared) {
      for (size_t s = 0; s < d->segment_count; s++) pose(r, s, column, &r->trials[count++]);
    } else {
      /* A start moves only its own segment, and the gap before it. */
      const size_t index = r->unknowns[k].place - d->model->parameter_count;
      const size_t s = index / n;
      pose(r, s, column, &r->trials[count++]);
      if (s && d->segments[s - 1].joined)
        column[r->offsets[s] - n + index % n] = capped(gap(r, before, *value));
    }
    *value = before;
  }
  return try_out(r, count, base);
}

/* The correlation of independent residuals with their neighbours has a standard deviation of about
 * 1 / sqrt(pairs). This asks for one that chance gives once in 2,000 times, and that is not
 * slight. */
static bool is_correlated(const double *sums) {
  const double correlation = sums[0] / sums[1];
  return correlation > 0.25 && correlation * sqrt(sums[2]) > 3.3;
}

bool pp_residuals_patterned(const pp_residuals *r, const double *residuals) {
  const pp_descent *d = r->d;
  double pooled[3] = {0};
  bool any = false;
  for (size_t i = 0; i < d->model->species_count; i++) {
    double sums[3] = {0}; /* of neighbours' products, of squares, and of pairs */
    for (size_t s = 0; d->data->series[i] && s < d->segment_count; s++) {
      const pp_shooting_segment *segment = &d->segments[s];
      double before = 0;
      for (size_t row = 0; row < segment->rows; row++) {
        if (isnan(d->data->series[i][segment->first + row])) continue;
        const double residual = residuals[r->offsets[s] + i * segment->rows + row];
        sums[0] += before * residual;
        sums[1] += residual * residual;
        sums[2] += before != 0;
        before = residual;
      }
    }
    any |= is_correlated(sums);
    for (size_t k = 0; k < 3; k++) pooled[k] += sums[k];
  }
  return any || is_correlated(pooled);
}
