#include "least_squares.h"

#include "residuals.h"

#include <cminpack.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

typedef struct {
  pp_residuals r;
  double x[PP_MAX_UNKNOWNS];
  double *residuals, *spare, *jacobian;
} minimiser;

static double dot(const double *a, const double *b, size_t count) {
  double sum = 0;
  for (size_t k = 0; k < count; k++) sum += a[k] * b[k];
  return sum;
}

/* The step, turned round if there is no room for it. */
static double step_within(const double *range, double x, double step) {
  if (x + step <= range[1]) return step;
  return range[1] - x > x - range[0] ? range[1] - x : -fmin(step, x - range[0]);
}

/* A value near 0 says nothing of the size at which it would matter. The unit of such an unknown is
 * enlarged until a tenth of it shows in the residuals. */
static bool calibrate(minimiser *m) {
  enum { ROUNDS = 8 };
  pp_residuals *r = &m->r;
  double steps[PP_MAX_UNKNOWNS];
  double units[PP_MAX_UNKNOWNS];
  size_t left = 0;
  for (size_t k = 0; k < r->count; k++) {
    units[k] = r->unknowns[k].origin == 0 ? 1 : r->unknowns[k].unit;
    left += r->unknowns[k].unit_unknown;
  }
  if (left && !pp_residuals_at(r, m->x, m->residuals)) return false;
  for (int round = 0; left && round < ROUNDS; round++) {
    for (size_t k = 0; k < r->count; k++) {
      double range[2];
      pp_unknown_range(&r->unknowns[k], range);
      steps[k] = r->unknowns[k].unit_unknown ? step_within(range, 1, 0.1) : 0;
    }
    if (!pp_residuals_changes(r, m->x, m->residuals, steps, m->jacobian)) return false;
    for (size_t k = 0; k < r->count; k++) {
      pp_unknown *u = &r->unknowns[k];
      if (!u->unit_unknown) continue;
      const double *column = m->jacobian + k * r->size;
      const double change = sqrt(dot(column, column, r->size));
      u->unit_unknown = change < 3e-3 && fabs(steps[k]) == 0.1;
      left -= !u->unit_unknown;
      if (u->unit_unknown)
        u->unit = round + 1 < ROUNDS ? u->unit * fmin(1e6, 1e-2 / change) : units[k];
    }
  }
  return true;
}

static bool prepare(minimiser *m, const pp_descent *d, const pp_estimate *estimate,
                    size_t jacobians) {
  if (!pp_residuals_init(&m->r, d, estimate)) return false;
  const size_t size = m->r.size;
  m->residuals = pp_alloc(d->context, size * (jacobians * m->r.count + 2), sizeof(double));
  if (!m->residuals) return false;
  m->spare = m->residuals + size;
  m->jacobian = m->spare + size;
  for (size_t k = 0; k < m->r.count; k++) m->x[k] = 1;
  return calibrate(m);
}

static void release(minimiser *m) {
  pp_free(m->r.d->context, m->residuals);
  pp_residuals_free(&m->r);
}

/* The work of factoring the Jacobian, or of multiplying it by itself. */
static bool pay_for_algebra(const pp_residuals *r) {
  return pp_spend(r->d->context, (int64_t)(r->size * r->count * r->count / 64));
}

/* MINPACK knows no bounds. So the point is put back on any that it has passed, which leaves the
 * residuals as they are, and an unknown that presses against its bound gets a column of zeros. */
static bool differentiate(minimiser *m, const double *residuals, double *jacobian) {
  pp_residuals *r = &m->r;
  double steps[PP_MAX_UNKNOWNS];
  bool on_bound[PP_MAX_UNKNOWNS];
  for (size_t k = 0; k < r->count; k++) {
    double range[2];
    pp_unknown_range(&r->unknowns[k], range);
    on_bound[k] = m->x[k] <= range[0] || m->x[k] >= range[1];
    m->x[k] = fmin(fmax(m->x[k], range[0]), range[1]);
    steps[k] = step_within(range, m->x[k], sqrt(r->d->tolerance));
  }
  if (!pp_residuals_changes(r, m->x, residuals, steps, jacobian)) return false;
  for (size_t k = 0; k < r->count; k++) {
    double *column = jacobian + k * r->size;
    const bool stuck = steps[k] == 0 || (on_bound[k] && dot(column, residuals, r->size) >= 0);
    const double factor = stuck ? 0 : 1 / steps[k];
    for (size_t row = 0; row < r->size; row++) column[row] *= factor;
  }
  return pay_for_algebra(r);
}

/* MINPACK asks for the residuals with flag 1, and then for their Jacobian at m->x with flag 2. */
static int evaluate(void *data, int rows, int columns, const double *x, double *out,
                    double *jacobian, int stride, int flag) {
  (void)rows, (void)columns, (void)stride;
  minimiser *m = data;
  const bool done = flag == 2 ? differentiate(m, out, jacobian) : pp_residuals_at(&m->r, x, out);
  return done ? 0 : -1;
}

void pp_descend(const pp_descent *d, pp_candidate *candidate) {
  minimiser m;
  candidate->rss = INFINITY;
  if (!prepare(&m, d, &candidate->estimate, 1)) return;
  const int size = (int)m.r.size;
  const int count = (int)m.r.count;
  double work[5][PP_MAX_UNKNOWNS];
  int pivots[PP_MAX_UNKNOWNS];
  int evaluations = 0;
  int jacobians = 0;
  for (int k = 0; k < count; k++) work[0][k] = 1;
  /* The first step may change the unknowns by about a factor of e. Slopes are often linear in the
   * constants, and then one long step finds them. */
  const double reach = d->slopes && d->open ? 1e6 : 0.4;
  /* Heavy joins make a narrow valley, in which short steps still gain much. */
  const double least_step = d->enough / (1 + d->join_weight * d->join_weight);
  const int info =
      count && count <= size
          ? lmder(evaluate, &m, size, count, m.x, m.residuals, m.jacobian, size, d->enough,
                  least_step, 0, d->iterations + 2, work[0], 2, reach, 0, &evaluations, &jacobians,
                  pivots, work[1], work[2], work[3], work[4], m.spare)
          : pp_residuals_at(&m.r, m.x, m.residuals);
  pp_residuals_move(&m.r, m.x);
  double sum = info > 0 ? 0 : INFINITY;
  for (int k = 0; info > 0 && k < size; k++)
    sum += m.residuals[k] == PP_HOPELESS ? INFINITY : m.residuals[k] * m.residuals[k];
  *candidate = (pp_candidate){m.r.estimate, sum * m.r.unit * m.r.unit, info > 0 && info != 5,
                              isfinite(sum) && pp_residuals_patterned(&m.r, m.residuals),
                              candidate->attainable_rss};
  release(&m);
}

/* By central differences. An unknown on its bound is not free to vary, and gets zeros. */
static bool differentiate_finely(minimiser *m) {
  pp_residuals *r = &m->r;
  double steps[2][PP_MAX_UNKNOWNS];
  double *below = m->jacobian + r->size * r->count;
  for (size_t k = 0; k < r->count; k++) {
    double range[2];
    pp_unknown_range(&r->unknowns[k], range);
    steps[0][k] = fmin(1e-5, fmin(range[1] - 1, 1 - range[0]));
    steps[1][k] = -steps[0][k];
  }
  memset(m->spare, 0, r->size * sizeof *m->spare); /* any base cancels */
  if (!pp_residuals_changes(r, m->x, m->spare, steps[0], m->jacobian) ||
      !pp_residuals_changes(r, m->x, m->spare, steps[1], below))
    return false;
  for (size_t k = 0; k < r->count; k++)
    for (size_t at = k * r->size; at < (k + 1) * r->size; at++)
      m->jacobian[at] = steps[0][k] > 0 ? (m->jacobian[at] - below[at]) / (2 * steps[0][k]) : 0;
  return pay_for_algebra(r);
}

/* The covariance is variance (J'J)^-1, through the eigenvectors of J'J. One whose eigenvalue is
 * lost in rounding is a direction in which the data say nothing. */
void pp_standard_errors(const pp_descent *d, const pp_estimate *estimate, double variance,
                        pp_estimate *errors) {
  for (size_t k = 0; k < PP_MAX_UNKNOWNS; k++) errors->values[k] = NAN;
  minimiser m;
  if (!prepare(&m, d, estimate, 2) || !m.r.count || !differentiate_finely(&m)) return;
  const size_t size = m.r.size;
  const size_t n = m.r.count;
  double *normal = pp_alloc_zeroed(d->context, n * n, sizeof *normal);
  if (!normal) return;
  double values[PP_MAX_UNKNOWNS];
  double work[4 * PP_MAX_UNKNOWNS];
  for (size_t k = 0; k < n * n && pp_expect(d->context, 0); k++)
    if (k % n <= k / n) normal[k] = dot(m.jacobian + k / n * size, m.jacobian + k % n * size, size);
  const bool solved = LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', (int)n, normal, (int)n, values,
                                         work, 4 * PP_MAX_UNKNOWNS) == 0;
  variance /= m.r.unit * m.r.unit;
  for (size_t k = 0; k < n; k++) {
    const pp_unknown *u = &m.r.unknowns[k];
    double sum = solved ? 0 : INFINITY;
    for (size_t j = 0; solved && j < n; j++) {
      const double part = normal[j * n + k] * normal[j * n + k];
      if (values[j] > 1e-13 * values[n - 1])
        sum += variance * part / values[j];
      else if (part > 1e-4)
        sum = INFINITY;
    }
    const bool boundless = u->moves == PP_BY_RECIPROCAL && u->origin == pp_boundless(d->scale);
    if (boundless || (u->origin != u->lower && u->origin != u->upper))
      errors->values[u->place] = sqrt(sum) * pp_unknown_slope(u);
  }
  pp_free(d->context, normal);
  release(&m);
}
