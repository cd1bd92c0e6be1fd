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
  double scale;                /* of the observations, under the linear loss */
  double fixed[PP_MAX_FITTED]; /* the parameters that are held, and NaN */
  pp_options options;
  pp_solver *solvers[2]; /* for one trial, and for one an unknown */
  pp_family family;
  pp_system system;
  struct trial *trials;
} unknowns;

/* The residuals at one value of the unknowns. */
typedef struct trial {
  const unknowns *u;
  double parameters[PP_MAX_FITTED];
  pp_problem problem;
  pp_job job;
  double *out;
  size_t reached; /* rows */
} trial;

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
    const bool any_sign = value <= 0 || (!parameter && model->typed && !descent->request->log_loss);
    if (any_sign) u->unit[u->count] = parameter ? fmax(-value, value == 0) : u->scale;
    u->x[u->count] = 1;
    u->quantity[u->count++] = k;
  }
  for (size_t k = 0; k < model->parameter_count; k++)
    u->fixed[k] = descent->request->held[k] ? descent->problem->parameters[k] : NAN;
  u->family.fixed = u->fixed;
  u->options.method = &pp_auto;
  u->trials = pp_alloc(descent->context, (size_t)u->count + 1, sizeof *u->trials);
  for (size_t k = 0; k < 2 && !descent->slopes; k++)
    u->solvers[k] =
        pp_solver_new(descent->context, u->fixed, &u->options, k ? (size_t)u->count : 1);
  return descent->context->halt == PP_RUNNING;
}

static void release(unknowns *u) {
  for (size_t k = 0; k < 2; k++) pp_solver_free(u->solvers[k]);
  pp_system_free(u->d.context, &u->system);
  pp_family_free(u->d.context, &u->family);
  pp_free(u->d.context, u->trials);
}

static void move_to(const unknowns *u, const double *x, pp_problem *problem) {
  for (int k = 0; k < u->count; k++)
    *pp_problem_quantity(problem, u->quantity[k]) =
        u->unit[k] != 0
            ? u->origin[k] + u->unit[k] * (x[k] - 1)
            : u->bound[k] + (u->origin[k] - u->bound[k]) * exp(fmin(fmax(x[k] - 1, -30), 30));
}

static bool on_piece(void *data, const pp_piece *piece) {
  trial *tr = data;
  const pp_descent *d = &tr->u->d;
  const double *t = d->request->data.t + tr->reached;
  size_t count = 0;
  while (tr->reached + count < d->rows && t[count] <= piece->t_end) count++;
  for (size_t i = 0; count && i < piece->system->n; i++)
    pp_piece_sample(piece, i, t, count, tr->out + i * d->rows + tr->reached);
  tr->reached += count;
  return true;
}

static void pose(const unknowns *u, const double *x, double *out, trial *tr) {
  const pp_descent *d = &u->d;
  tr->u = u;
  tr->problem = *d->problem;
  tr->problem.t1 = d->request->data.t[d->rows - 1];
  tr->problem.parameters = memcpy(tr->parameters, d->problem->parameters,
                                  d->problem->model->parameter_count * sizeof(double));
  move_to(u, x, &tr->problem);
  tr->job = (pp_job){&tr->problem,
                     d->tolerance,
                     {.piece = on_piece, .data = tr},
                     .allowance = (int64_t)SOLVE_WORK * (d->tolerance < 1e-10 ? 8 : 1)};
  tr->out = out;
  tr->reached = 0;
}

/* Turns the values that the trial has sampled into residuals. */
static void match_values(const unknowns *u, const trial *tr) {
  const pp_descent *d = &u->d;
  for (size_t i = 0; i < d->problem->model->species_count; i++) {
    const double *series = d->request->data.series[i];
    double *out = tr->out + i * d->rows;
    for (size_t row = 0; row < d->rows; row++) {
      const double seen = series ? series[row] : NAN;
      const double got = row < tr->reached ? out[row] : NAN;
      if (isnan(seen))
        out[row] = 0;
      else
        out[row] = d->log_loss ? log(pp_max(DBL_MIN, got / seen)) : (got - seen) / u->scale;
    }
  }
}

/* By the trapezoidal rule between neighbouring complete rows; in logarithms under the log loss. */
static void match_slopes(unknowns *u, const trial *tr) {
  double *out = tr->out;
  const pp_descent *d = &u->d;
  const pp_observations *data = &d->request->data;
  memset(out, 0, (size_t)u->residuals * sizeof *out);
  pp_system *system = &u->system;
  if (!pp_system_bind(d->context, system, &u->family, &tr->problem)) return;
  pp_vector x[2] = {0};
  pp_vector rate[2] = {0};
  double before = NAN;
  for (size_t row = 0; row < d->rows; row++) {
    bool complete = true;
    for (size_t i = 0; i < system->n; i++)
      complete &= !isnan(x[1][i] = data->series[i] ? data->series[i][row] : NAN);
    if (!complete) continue;
    if (!pp_spend(d->context, system->model->cost - 1)) break; /* `evaluate` counts the rest */
    pp_system_derivative(system, data->t[row], x[1], rate[1]);
    for (size_t i = 0; i < system->n; i++) {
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
}

/* Fills in the residuals of the first trials. False on a halt. */
static bool try_out(unknowns *u, int count) {
  pp_job *jobs[PP_MAX_FITTED];
  for (int k = 0; k < count; k++) jobs[k] = &u->trials[k].job;
  if (!u->d.slopes && !pp_solver_run(u->solvers[count > 1], jobs, (size_t)count)) return false;
  for (const trial *tr = u->trials; tr < u->trials + count; tr++) {
    if (u->d.slopes)
      match_slopes(u, tr);
    else
      match_values(u, tr);
    for (int k = 0; k < u->residuals; k++)
      if (!(fabs(tr->out[k]) < HOPELESS)) tr->out[k] = HOPELESS;
  }
  return pp_spend(u->d.context, (int64_t)count * u->residuals / 2) && pp_expect(u->d.context, 0);
}

/* The residuals with each unknown in turn moved by `step`, a column each. */
static bool try_each(unknowns *u, const double *x, double step, double *columns) {
  double moved[PP_MAX_FITTED];
  memcpy(moved, x, (size_t)u->count * sizeof *x);
  for (int k = 0; k < u->count; k++) {
    moved[k] = x[k] + step;
    pose(u, moved, columns + k * u->residuals, &u->trials[k]);
    moved[k] = x[k];
  }
  return try_out(u, u->count);
}

/* MINPACK asks for the residuals with flag 1, and then for their Jacobian with flag 2. */
static int evaluate(void *data, int m, int n, const double *x, double *out, double *jacobian,
                    int stride, int flag) {
  (void)stride;
  unknowns *u = data;
  if (flag != 2) {
    pose(u, x, out, u->trials);
    return try_out(u, 1) ? 0 : -1;
  }
  const double step = sqrt(u->d.tolerance);
  if (!try_each(u, x, step, jacobian)) return -1;
  for (int k = 0; k < n; k++)
    for (int r = 0; r < m; r++) jacobian[k * m + r] = (jacobian[k * m + r] - out[r]) / step;
  return 0;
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
  int jacobians = 0;
  for (int k = 0; k < u.count; k++) work[0][k] = 1;
  /* The first step may change the unknowns by about a factor of e. */
  const double enough = descent->tolerance < 1e-10 ? 1e-10 : 1e-2;
  const int info =
      u.count && u.count <= m
          ? lmder(evaluate, &u, m, u.count, u.x, residuals, residuals + 2 * m, m, enough, enough, 0,
                  descent->iterations + 2, work[0], 2, 0.4, 0, &evaluations, &jacobians, pivots,
                  work[1], work[2], work[3], work[4], residuals + m)
          : evaluate(&u, m, 0, u.x, residuals, NULL, m, 1) + 1;
  move_to(&u, u.x, descent->problem);
  *converged = info > 0 && info != 5;
  double sum = info > 0 ? 0 : INFINITY;
  for (int k = 0; info > 0 && k < m; k++)
    sum += residuals[k] == HOPELESS ? INFINITY : residuals[k] * residuals[k];
  pp_free(descent->context, residuals);
  release(&u);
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
  const double h = 1e-5;
  double *jacobian = pp_alloc(descent->context, 2 * (size_t)m * (size_t)n, sizeof(double));
  if (!jacobian || !try_each(&u, u.x, h, jacobian) || !try_each(&u, u.x, -h, jacobian + m * n))
    return;
  for (int k = 0; k < m * n; k++) jacobian[k] = (jacobian[k] - jacobian[m * n + k]) / (2 * h);
  release(&u);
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
