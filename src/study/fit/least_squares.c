#include "least_squares.h"

#include "stepper.h"

#include <cminpack.h>
#include <lapacke.h>

#define HOPELESS 1e6 /* the residual of a row that the run does not reach */

enum { SOLVE_WORK = 40000 };

/* Each unknown is 1 at the first guess. It moves a positive quantity by factors, so that nothing
 * depends on units and bounds hold by themselves. */
typedef struct {
  pp_descent d;
  int count, residuals;
  size_t quantity[PP_MAX_FITTED];
  double origin[PP_MAX_FITTED], bound[PP_MAX_FITTED], unit[PP_MAX_FITTED]; /* unit 0: by factors */
  double x[PP_MAX_FITTED];
  double scale; /* of the observations, under the linear loss */
  double *model;
  size_t reached;
} unknowns;

static bool prepare(const pp_descent *descent, unknowns *u) {
  const pp_model *model = descent->problem->model;
  const pp_observations *data = &descent->request->data;
  *u = (unknowns){
      .d = *descent, .residuals = (int)(descent->rows * model->species_count), .scale = DBL_MIN};
  for (size_t k = 0; k < (size_t)u->residuals; k++)
    if (data->series[k / descent->rows])
      u->scale = fmax(u->scale, fabs(data->series[k / descent->rows][k % descent->rows]));
  for (size_t k = 0; k < model->parameter_count + (descent->slopes ? 0 : model->species_count);
       k++) {
    if (descent->request->held[k]) continue;
    const bool parameter = k < model->parameter_count;
    const double value = u->origin[u->count] = *pp_problem_quantity(descent->problem, k);
    u->bound[u->count] = parameter ? fmax(model->parameters[k].minimum, 0) : 0;
    const bool any_sign = value <= 0 || (!parameter && model->tape && !descent->request->log_loss);
    if (any_sign) u->unit[u->count] = parameter ? fmax(-value, value == 0) : u->scale;
    u->x[u->count] = 1;
    u->quantity[u->count++] = k;
  }
  u->model = pp_alloc(descent->context, (size_t)u->residuals, sizeof(double));
  return u->model;
}

static void move_to(const unknowns *u, const double *x) {
  for (int k = 0; k < u->count; k++)
    *pp_problem_quantity(u->d.problem, u->quantity[k]) =
        u->unit[k] != 0
            ? u->origin[k] + u->unit[k] * (x[k] - 1)
            : u->bound[k] + (u->origin[k] - u->bound[k]) * exp(fmin(fmax(x[k] - 1, -30), 30));
}

static bool on_piece(void *data, const pp_piece *piece) {
  unknowns *u = data;
  const double *t = u->d.request->data.t + u->reached;
  size_t count = 0;
  while (u->reached + count < u->d.rows && t[count] <= piece->t_end) count++;
  for (size_t i = 0; count && i < piece->system->n; i++)
    pp_piece_sample(piece, u->d.context->isa, i, t, count, u->model + i * u->d.rows + u->reached);
  u->reached += count;
  return true;
}

static void match_values(unknowns *u, double *out) {
  const pp_descent *d = &u->d;
  pp_problem shortened = *d->problem;
  shortened.t1 = d->request->data.t[d->rows - 1];
  pp_outcome outcome;
  u->reached = 0;
  const int64_t limit =
      pp_limit_work(d->context, (int64_t)SOLVE_WORK * (d->tolerance < 1e-10 ? 8 : 1));
  pp_integrate(d->context, &shortened, &(pp_options){.method = &pp_auto, .rtol = d->tolerance},
               &(pp_observer){.piece = on_piece, .data = u}, &outcome);
  d->context->work_limit = limit;
  pp_context_resume(d->context);
  for (size_t k = 0; k < (size_t)u->residuals; k++) {
    const double *series = d->request->data.series[k / d->rows];
    const double seen = series ? series[k % d->rows] : NAN;
    const double got = k % d->rows < u->reached ? u->model[k] : NAN;
    if (isnan(seen))
      out[k] = 0;
    else
      out[k] = d->log_loss ? log(pp_max(DBL_MIN, got / seen)) : (got - seen) / u->scale;
  }
}

/* By the trapezoidal rule between neighbouring complete rows; in logarithms under the log loss. */
static void match_slopes(unknowns *u, double *out) {
  const pp_descent *d = &u->d;
  const pp_observations *data = &d->request->data;
  memset(out, 0, (size_t)u->residuals * sizeof *out);
  pp_system system;
  if (!pp_system_init(d->context, &system, d->problem, false)) return;
  pp_vector x[2] = {0};
  pp_vector rate[2] = {0};
  double before = NAN;
  for (size_t row = 0; row < d->rows; row++) {
    bool complete = true;
    for (size_t i = 0; i < system.n; i++)
      complete &= !isnan(x[1][i] = data->series[i] ? data->series[i][row] : NAN);
    if (!complete) continue;
    if (!pp_spend(d->context, system.model->cost - 1)) break; /* `evaluate` counts the rest */
    pp_system_derivative(&system, data->t[row], x[1], rate[1]);
    for (size_t i = 0; i < system.n; i++) {
      rate[1][i] /= d->log_loss ? x[1][i] : u->scale;
      x[1][i] = d->log_loss ? log(x[1][i]) : x[1][i] / u->scale;
      if (!isnan(before))
        out[i * d->rows + row] =
            x[1][i] - x[0][i] - (data->t[row] - before) * (rate[0][i] + rate[1][i]) / 2;
      x[0][i] = x[1][i];
      rate[0][i] = rate[1][i];
    }
    before = data->t[row];
  }
  pp_system_free(d->context, &system);
}

static int evaluate(void *data, int m, int n, const double *x, double *out, int flag) {
  (void)n, (void)flag;
  unknowns *u = data;
  move_to(u, x);
  (u->d.slopes ? match_slopes : match_values)(u, out);
  for (int k = 0; k < m; k++)
    if (!(fabs(out[k]) < HOPELESS)) out[k] = HOPELESS;
  return pp_spend(u->d.context, m / 2) && pp_expect(u->d.context, 0) ? 0 : -1;
}

double pp_descend(const pp_descent *descent, bool *converged) {
  unknowns u;
  *converged = false;
  if (!prepare(descent, &u)) return INFINITY;
  const int m = u.residuals;
  double *residuals = pp_alloc(descent->context, (size_t)m * ((size_t)u.count + 2), sizeof(double));
  if (!residuals) return INFINITY;
  double work[5][PP_MAX_FITTED];
  int pivots[PP_MAX_FITTED];
  int evaluations = 0;
  for (int k = 0; k < u.count; k++) work[0][k] = 1;
  /* The first step may change the unknowns by about a factor of e. */
  const double enough = descent->tolerance < 1e-10 ? 1e-10 : 1e-2;
  const int info = u.count && u.count <= m
                       ? lmdif(evaluate, &u, m, u.count, u.x, residuals, enough, enough, 0,
                               descent->iterations * (u.count + 1), descent->tolerance, work[0], 2,
                               0.4, 0, &evaluations, residuals + 2 * m, m, pivots, work[1], work[2],
                               work[3], work[4], residuals + m)
                       : evaluate(&u, m, 0, u.x, residuals, 0) + 1;
  move_to(&u, u.x);
  *converged = info > 0 && info != 5;
  double sum = info > 0 ? 0 : INFINITY;
  for (int k = 0; info > 0 && k < m; k++)
    sum += residuals[k] == HOPELESS ? INFINITY : residuals[k] * residuals[k];
  pp_free(descent->context, residuals);
  pp_free(descent->context, u.model);
  return descent->log_loss ? sum : sum * u.scale * u.scale;
}

/* The covariance is variance (J'J)^-1, through the eigenvectors of J'J. One whose eigenvalue is
 * lost in rounding is a direction in which the data say nothing. */
void pp_standard_errors(const pp_descent *descent, double variance, double *errors) {
  for (size_t k = 0; k < PP_MAX_FITTED; k++) errors[k] = NAN;
  unknowns u;
  if (!prepare(descent, &u) || !u.count) return;
  const int m = u.residuals;
  const int n = u.count;
  double *jacobian = pp_alloc(descent->context, (size_t)m * ((size_t)n + 1), sizeof(double));
  if (!jacobian) return;
  const double h = 1e-5;
  for (int k = 0; k < n; k++) {
    double *column = jacobian + k * m;
    for (int side = 0; side < 2; side++) {
      u.x[k] = side ? 1 - h : 1 + h;
      if (evaluate(&u, m, n, u.x, column + side * m, 0) < 0) return;
    }
    u.x[k] = 1;
    for (int r = 0; r < m; r++) column[r] = (column[r] - column[m + r]) / (2 * h);
  }
  for (int k = 0; k < n; k++) *pp_problem_quantity(descent->problem, u.quantity[k]) = u.origin[k];
  double normal[PP_MAX_FITTED * PP_MAX_FITTED] = {0};
  double values[PP_MAX_FITTED];
  double work[4 * PP_MAX_FITTED];
  for (int k = 0; k < n * n && pp_expect(descent->context, 0); k++)
    for (int r = 0; r < m; r++) normal[k] += jacobian[k / n * m + r] * jacobian[k % n * m + r];
  const bool solved = LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', n, normal, n, values, work,
                                         4 * PP_MAX_FITTED) == 0;
  if (!descent->log_loss) variance /= u.scale * u.scale;
  for (int k = 0; k < n; k++) {
    double sum = solved ? 0 : INFINITY;
    for (int j = 0; solved && j < n; j++) {
      const double part = normal[j * n + k] * normal[j * n + k];
      if (values[j] > 1e-13 * values[n - 1])
        sum += variance * part / values[j];
      else if (part > 1e-4)
        sum = INFINITY;
    }
    errors[u.quantity[k]] = sqrt(sum) * (u.unit[k] != 0 ? u.unit[k] : u.origin[k] - u.bound[k]);
  }
}
