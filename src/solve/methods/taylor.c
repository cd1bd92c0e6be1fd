/* A step expands each variable in its series, chooses the length from the last terms, sums the
 * series, and checks the result against the rates at its end.
 *
 * A population is x = start e^z with z' = g. Since x' = g x, its series is one more product. */
#include "taylor.h"

#include "recurrences.h"
#include "smoothness.h"

#define LANE(row, lane) (((double *)(row))[lane])
#define LANE_OF(row, lane) (((const double *)(row))[lane])

/* A row counts as converging once its last two terms are this share of its first two. */
#define CONVERGING 1e-2
/* The step is at most 2^20 times the last. */
#define MOST_DOUBLINGS 20
/* A value above this is left to the driver, which looks for an overflow. */
#define NEAR_OVERFLOW 1e300
/* A cubic term below this many allowed errors is no sign that the solution bends. At rest, where
 * the linear term is 0 too, it is all that the truncation leaves. */
#define NEGLIGIBLE_BEND 1000
/* The rounding of a rate, relative to its variable, that the test of the defect tolerates. */
#define RATE_ROUNDING 1e-13

/* Jorba and Zou: the series costs least near the order -ln(tolerance) / 2, which is about
 * -log2(tolerance) / 3. A step has fixed costs too, which 7 more terms repay. */
size_t pp_taylor_order(double rtol) {
  const int order = 7 - ilogb(rtol) / 3;
  return (size_t)pp_min(order, PP_MAX_DEGREE);
}

PP_INLINE bool is_logarithm(const pp_taylor *taylor, size_t i) {
  return taylor->compiled->coordinate[i] == PP_LOGARITHM;
}

PP_INLINE const pp_quad *rate_row(const pp_taylor *taylor, size_t i, size_t quads) {
  return pp_row(taylor->rows, taylor->compiled->series.rows[i], quads);
}

PP_INLINE void evaluate(pp_taylor *taylor, size_t quads) {
  const size_t n = taylor->compiled->tape.variables;
  for (size_t i = 0; i < n; i++) {
    const pp_taylor_variable *v = &taylor->variables[i];
    EACH_QUAD taylor->values[i * quads + q] =
        is_logarithm(taylor, i) ? pp_quad_scaled_exp(v->start[q], v->z[q]) : v->z[q];
  }
  EACH_QUAD taylor->values[n * quads + q] = taylor->t[q];
  pp_run_quads(&taylor->compiled->series.values, quads, taylor->used, taylor->values);
}

PP_INLINE void expand(pp_taylor *taylor, size_t quads) {
  const pp_series series = taylor->compiled->series;
  const size_t n = taylor->compiled->tape.variables;
  const size_t order = taylor->order;
  const pp_quad *values = taylor->values;
  pp_quad *rows = taylor->rows;
  struct {
    pp_quad *x;
    const pp_quad *rate;
    bool logarithm;
  } inputs[PP_MAX_SPECIES];
  size_t count = 0;
  for (size_t i = 0; i <= n; i++) {
    pp_quad *x = pp_row(rows, i, quads);
    EACH_QUAD x[q] = values[i * quads + q];
    if (i == n || !(series.inputs >> i & 1)) continue;
    inputs[count].x = x;
    inputs[count].rate = rate_row(taylor, i, quads);
    inputs[count++].logarithm = is_logarithm(taylor, i);
  }
  /* Row n is time, whose linear term is the unit of the series. */
  EACH_QUAD pp_row(rows, n, quads)[quads + q] = taylor->unit[q];
  pp_begin_rows(&series, values, quads, rows);
  for (size_t k = 1; k < order; k++) {
    pp_quad scale[PP_MOST_QUADS];
    EACH_QUAD scale[q] = taylor->unit[q] * PP_RECIPROCALS[k];
    for (size_t i = 0; i < count; i++) {
      pp_quad *x = inputs[i].x;
      const pp_quad *rate = inputs[i].rate;
      pp_quad sum[PP_MOST_QUADS];
      if (!inputs[i].logarithm) {
        EACH_QUAD sum[q] = rate[(k - 1) * quads + q];
      } else if (k == 1) {
        EACH_QUAD sum[q] = rate[q] * x[q];
      } else {
        pp_convolve(rate, x, k - 1, quads, sum);
      }
      EACH_QUAD x[k * quads + q] = sum[q] * scale[q];
    }
    pp_extend_rows(&series, values, k, quads, rows);
  }
}

/* A double's bits, read as an integer, are nearly its logarithm (Mitchell's approximation).
 * rough_exp2 inverts that, with a parabola as a correction. They are good to 6% and 0.3%, which is
 * enough for a step size, and need no call to the C library. Adding 2^52 moves between an integer
 * and its bits, and adding and subtracting 1.5 * 2^52 rounds to an integer. */
PP_INLINE pp_quad rough_log2(pp_quad x) {
  const pp_quad shifted = (pp_quad)((pp_quad_bits)x >> 12 | (pp_quad_bits)pp_spread(0x1p52));
  return (shifted - 0x1p52) * 0x1p-40 - 1023;
}

PP_INLINE pp_quad rough_exp2(pp_quad y) {
  const pp_quad off = pp_quad_abs(y - ((y + 0x1.8p52) - 0x1.8p52));
  return (pp_quad)((pp_quad_bits)((y - 0.344 * off * (1 - off) + 1023) * 0x1p40 + 0x1p52) << 12);
}

/* The error that error_norm.h allows at z, in vector form so that many runs can step together. It
 * is almost 0 for a variable that has been 0 so far. */
PP_INLINE pp_quad allowed_error(const pp_taylor *taylor, size_t i, size_t q) {
  const pp_taylor_variable *v = &taylor->variables[i];
  const pp_quad size = pp_quad_abs(v->z[q]);
  if (is_logarithm(taylor, i)) return taylor->rtol[q] + DBL_EPSILON / 4 * size;
  return taylor->rtol[q] * pp_quad_max(size, v->share[q] * v->peak[q]) + v->least[q];
}

/* Both of the last two terms must be small, since one can vanish by symmetry. Sets the step, and
 * gives its powers in the unit of the series. */
PP_INLINE void choose_step(pp_taylor *taylor, size_t quads, pp_quad *powers) {
  const size_t order = taylor->order;
  EACH_QUAD {
    pp_quad terms[2] = {pp_spread(0), pp_spread(0)};
    for (size_t i = 0; i < taylor->compiled->tape.variables; i++) {
      pp_taylor_variable *v = &taylor->variables[i];
      if (!is_logarithm(taylor, i)) v->peak[q] = pp_quad_max(pp_quad_abs(v->z[q]), v->peak[q]);
      const pp_quad allowed = allowed_error(taylor, i, q) + DBL_MIN;
      /* A plain variable that has always been 0 does not limit the step. */
      const pp_mask counts =
          is_logarithm(taylor, i) ? allowed > 0 : (v->z[q] != 0) | (v->share[q] * v->peak[q] > 0);
      for (size_t j = 0; j < 2; j++) {
        const pp_quad term =
            pp_quad_abs(rate_row(taylor, i, quads)[(order - 1 - j) * quads + q] * taylor->unit[q]);
        terms[j] += pp_pick(counts, term / allowed, pp_spread(0));
      }
    }
    pp_quad log_size = pp_spread(MOST_DOUBLINGS);
    for (size_t j = 0; j < 2; j++)
      log_size = pp_quad_min(
          rough_log2(terms[j] * PP_RECIPROCALS[order - j]) * -PP_RECIPROCALS[order - j], log_size);
    const pp_quad left = taylor->t_stop[q] - taylor->t[q];
    const pp_quad size =
        pp_quad_min(pp_quad_abs(taylor->unit[q]) * rough_exp2(log_size), taylor->longest[q]);
    taylor->old_t[q] = taylor->t[q];
    taylor->t[q] = pp_pick(size >= pp_quad_abs(left), taylor->t_stop[q],
                           taylor->t[q] + pp_pick(left < 0, -size, size));
    taylor->h[q] = taylor->t[q] - taylor->old_t[q];
    taylor->longest[q] = pp_spread(INFINITY);
    powers[q] = pp_spread(1);
    powers[quads + q] = taylor->h[q] / taylor->unit[q];
  }
  for (size_t k = 2; k <= order; k++) {
    EACH_QUAD powers[k * quads + q] = powers[k / 2 * quads + q] * powers[(k + 1) / 2 * quads + q];
  }
}

/* Whether a row's last terms have begun to fall off, measured by its first. */
PP_INLINE pp_mask converges(const pp_quad *w, const pp_quad *powers, size_t order, size_t quads) {
  const size_t last = (order - 1) * quads;
  const pp_quad tail =
      pp_quad_abs(w[last]) * powers[last] + pp_quad_abs(w[last - quads]) * powers[last - quads];
  return tail <= CONVERGING * (pp_quad_abs(w[0]) + pp_quad_abs(w[quads]) * powers[quads]);
}

/* Whether the series of every population, quotient and function holds over the step. */
PP_INLINE void check_convergence(pp_taylor *taylor, size_t quads, const pp_quad *powers) {
  const pp_series *series = &taylor->compiled->series;
  /* A steep tape never counts as converged. */
  EACH_QUAD taylor->converged[q] = pp_spread(taylor->steep) == 0;
  for (size_t i = 0; i < taylor->compiled->tape.variables; i++) {
    const pp_quad *x = pp_row(taylor->rows, i, quads);
    if (!is_logarithm(taylor, i) || !(series->inputs >> i & 1)) continue;
    EACH_QUAD taylor->converged[q] &=
        converges(x + q, powers + q, taylor->order, quads) & (x[q] > PP_FULL_PRECISION);
  }
  for (const pp_recurrence *r = series->recurrences; r < series->recurrences + series->count; r++) {
    if (r->kind == PP_QUOTIENT) {
      EACH_QUAD taylor->converged[q] &=
          converges(pp_row(taylor->rows, r->row, quads) + q, powers + q, taylor->order, quads) &
          (pp_quad_abs(pp_row(taylor->rows, r->b, quads)[q]) >= PP_NEAR_UNDERFLOW);
    }
    if (r->kind != PP_CHAIN) continue;
    const pp_quad *a = pp_row(taylor->rows, r->a, quads);
    EACH_QUAD {
      pp_quad motion = pp_spread(0);
      for (size_t k = 1; k < (r->linear_in_time ? 2 : taylor->order); k++)
        motion += pp_quad_abs(a[k * quads + q]) * powers[k * quads + q];
      taylor->converged[q] &= motion <= r->reach + r->share * pp_quad_abs(a[q] - r->singular);
    }
  }
}

/* Sums the series with compensation, and leaves h times the slope at its end in `excess`, which
 * `verify` turns into the defect beyond what is allowed. A step that is short though the solution
 * hardly bends in it is a vote for stiffness. */
PP_INLINE void advance(pp_taylor *taylor, size_t quads, const pp_quad *powers) {
  pp_mask straight[PP_MOST_QUADS];
  EACH_QUAD straight[q] = pp_spread(0) == 0;
  for (size_t i = 0; i < taylor->compiled->tape.variables; i++) {
    pp_taylor_variable *v = &taylor->variables[i];
    const pp_quad *rate = rate_row(taylor, i, quads);
    pp_quad dz[PP_MOST_QUADS];
    pp_quad rise[PP_MOST_QUADS];
    EACH_QUAD dz[q] = rise[q] = pp_spread(0);
    for (size_t k = taylor->order; k > 0; k--) {
      EACH_QUAD {
        const pp_quad term = rate[(k - 1) * quads + q] * powers[(k - 1) * quads + q] * taylor->h[q];
        rise[q] += term;
        v->c[k][q] = term * PP_RECIPROCALS[k];
        dz[q] += v->c[k][q];
      }
    }
    EACH_QUAD {
      straight[q] &= pp_quad_abs(v->c[3][q]) <= taylor->straightness * pp_quad_abs(v->c[1][q]) +
                                                    NEGLIGIBLE_BEND * allowed_error(taylor, i, q);
      const pp_quad whole = dz[q] + v->carry[q];
      v->c[0][q] = v->z[q];
      v->old_carry[q] = v->carry[q];
      v->dz[q] = dz[q];
      v->excess[q] = rise[q];
      v->z[q] += whole;
      v->carry[q] = whole - (v->z[q] - v->c[0][q]);
    }
  }
  EACH_QUAD taylor->votes[q] =
      pp_pick(straight[q], taylor->votes[q] + 1, pp_quad_max(taylor->votes[q] - 1, pp_spread(0)));
}

/* The last terms say nothing of what is still far off, such as the recovery of a population that is
 * now tiny. The defect does: the gap between the polynomial's slope and the rate, at the end of the
 * step. This test is only for gross errors, so it allows far more than rounding. Returns the lanes
 * that must be examined. */
PP_INLINE unsigned verify(pp_taylor *taylor, size_t quads) {
  unsigned troubled = 0;
  EACH_QUAD {
    pp_mask sound = pp_spread(0) == 0;
    pp_mask fine =
        taylor->converged[q] & (taylor->votes[q] < taylor->patience[q]) &
        (taylor->t[q] != taylor->t_stop[q]) &
        (pp_quad_abs(taylor->h[q]) > 16 * DBL_EPSILON * pp_quad_abs(taylor->t[q]) + DBL_MIN);
    for (size_t i = 0; i < taylor->compiled->tape.variables; i++) {
      pp_taylor_variable *v = &taylor->variables[i];
      const pp_quad rise =
          taylor->h[q] * taylor->values[taylor->compiled->series.outputs[i] * quads + q];
      /* Differentiating multiplies the truncation error by the order, and 4 is a margin on that.
       * The allowed error over rtol is the variable's size. */
      const pp_quad allowed = (4 * (double)taylor->order + RATE_ROUNDING / taylor->rtol[q]) *
                                  allowed_error(taylor, i, q) +
                              64 * DBL_EPSILON * pp_quad_abs(v->c[1][q]) + DBL_MIN;
      v->excess[q] = pp_quad_abs(rise - v->excess[q]) - allowed;
      sound &= v->excess[q] <= 0;
      fine &= pp_quad_abs(taylor->values[i * quads + q]) < NEAR_OVERFLOW;
    }
    taylor->sound[q] = sound;
    taylor->old_unit[q] = taylor->unit[q];
    taylor->unit[q] = taylor->h[q];
    const pp_mask bits = ~(sound & fine) & (pp_mask){1, 2, 4, 8};
    troubled |= (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]) << PP_QUAD * q;
  }
  return troubled;
}

PP_INLINE unsigned step(pp_taylor *taylor, size_t quads) {
  if (taylor->stale) {
    pp_run_quads(&taylor->compiled->series.setup, quads, taylor->used, taylor->values);
    evaluate(taylor, quads);
    taylor->stale = false;
  }
  pp_quad powers[(PP_MAX_DEGREE + 1) * PP_MOST_QUADS];
  expand(taylor, quads);
  choose_step(taylor, quads, powers);
  check_convergence(taylor, quads, powers);
  advance(taylor, quads, powers);
  evaluate(taylor, quads);
  return verify(taylor, quads);
}

#define COMPILE_WIDTH(quads)                                                                       \
  PP_INLINE void step##quads(pp_taylor *taylor, unsigned *result) {                                \
    *result = step(taylor, quads);                                                                 \
  }                                                                                                \
  PP_COMPILE_VARIANTS(step##quads, (pp_taylor * taylor, unsigned *result), (taylor, result))
COMPILE_WIDTH(1)
COMPILE_WIDTH(2)
COMPILE_WIDTH(4)

pp_taylor *pp_taylor_new(pp_context *context, pp_compiled_rates *compiled, size_t lanes) {
  static void (*const STEPS[][PP_ISA_COUNT])(pp_taylor *, unsigned *) = {
      PP_VARIANTS(step1), PP_VARIANTS(step2), PP_VARIANTS(step4)};
  if (!pp_rates_add_series(compiled)) return NULL;
  const pp_tape *tape = &compiled->tape;
  const size_t n = tape->variables;
  size_t quads = 1;
  while (quads * PP_QUAD < lanes) quads *= 2;
  const size_t vectors = (tape->count + (n + 1 + compiled->series.count) * PP_ROW_TERMS) * quads;
  const size_t head = (sizeof(pp_taylor) + n * sizeof(pp_taylor_variable) + 63) / 64 * 64;
  pp_taylor *taylor =
      pp_alloc(context, 1, head + vectors * sizeof(pp_quad) + compiled->count * sizeof(pp_ref));
  if (!taylor) return NULL;
  *taylor =
      (pp_taylor){.compiled = compiled, .step = STEPS[quads / 2][context->isa], .quads = quads};
  taylor->values = (pp_quad *)((char *)taylor + head);
  taylor->rows = taylor->values + tape->count * quads;
  taylor->leaves = (pp_ref *)(taylor->values + vectors);
  /* The fields before old_carry are a step's inputs. Each step writes the rest. */
  for (size_t i = 0; i < n; i++)
    memset(&taylor->variables[i], 0, offsetof(pp_taylor_variable, old_carry));
  memset(pp_row(taylor->rows, n, quads), 0, PP_ROW_TERMS * quads * sizeof(pp_quad));
  for (pp_ref k = 0; k < tape->count; k++) {
    const pp_node *node = &tape->nodes[k];
    EACH_QUAD taylor->values[k * quads + q] = pp_spread(node->number);
    if (k >= compiled->count) continue;
    if (node->operation == OP_PARAMETER || pp_is_switch(tape, node))
      taylor->leaves[taylor->leaf_count++] = k;
    taylor->steep |= node->degree > PP_SMOOTH_DEGREE;
  }
  return taylor;
}

/* Radau's steps span about (1e7 rtol)^(1/6) of the solution's own time scale. It is worth trying
 * once those of the series span a quarter of that. The ratio of the cubic term to the linear one is
 * a sixth of the square of that span. */
void pp_taylor_prepare(pp_taylor *taylor, size_t order, double rtol) {
  taylor->order = order;
  taylor->straightness = cbrt(1e7 * rtol) / 100;
  taylor->used = 0;
}

void pp_taylor_load(pp_taylor *taylor, size_t lane, const pp_stepper *stepper, double t_stop,
                    double longest) {
  const double left = t_stop - stepper->t;
  if (taylor->used <= lane) taylor->used = lane + 1;
  LANE(taylor->t, lane) = stepper->t;
  LANE(taylor->t_stop, lane) = t_stop;
  LANE(taylor->rtol, lane) = stepper->norm.rtol;
  LANE(taylor->unit, lane) = stepper->h > 0 ? copysign(stepper->h, left) : left;
  LANE(taylor->longest, lane) = longest;
  for (size_t i = 0; i < stepper->n; i++) {
    pp_taylor_variable *v = &taylor->variables[i];
    LANE(v->start, lane) = stepper->system.start[i];
    LANE(v->z, lane) = stepper->z[i];
    LANE(v->carry, lane) = stepper->carry[i];
    LANE(v->peak, lane) = stepper->norm.peak[i];
    LANE(v->least, lane) = stepper->system.population[i] ? PP_LEAST_ALLOWED : 0;
    LANE(v->share, lane) = stepper->system.population[i] ? 0 : PP_PEAK_SHARE;
  }
  for (size_t k = 0; k < taylor->leaf_count; k++)
    LANE(taylor->values + taylor->leaves[k] * taylor->quads, lane) =
        stepper->system.values[taylor->leaves[k]];
  taylor->stale = true;
}

void pp_taylor_reset_votes(pp_taylor *taylor, size_t lane, int patience) {
  LANE(taylor->votes, lane) = 0;
  LANE(taylor->patience, lane) = patience;
}

void pp_taylor_fetch(const pp_taylor *taylor, size_t lane, pp_stepper *stepper,
                     pp_taylor_report *report) {
  pp_dense_step *step = &stepper->step;
  step->t = stepper->t = LANE_OF(taylor->old_t, lane);
  step->h = LANE_OF(taylor->h, lane);
  step->t_end = LANE_OF(taylor->t, lane);
  const size_t order = taylor->order;
  step->degree = order;
  report->finite = true;
  report->sound = taylor->sound[lane / PP_QUAD][lane % PP_QUAD];
  report->converged = taylor->converged[lane / PP_QUAD][lane % PP_QUAD];
  report->stiff = LANE_OF(taylor->votes, lane) >= LANE_OF(taylor->patience, lane);
  report->unit = fabs(LANE_OF(taylor->old_unit, lane));
  for (size_t i = 0; i < stepper->n; i++) {
    const pp_taylor_variable *v = &taylor->variables[i];
#pragma GCC unroll 4
    for (size_t k = 0; k <= order; k++) step->c[i][k] = LANE_OF(v->c[k], lane);
    stepper->z[i] = step->c[i][0];
    stepper->carry[i] = LANE_OF(v->old_carry, lane);
    stepper->attempt.dz[i] = LANE_OF(v->dz, lane);
    if (LANE_OF(v->peak, lane) > stepper->norm.peak[i]) {
      stepper->norm.peak[i] = LANE_OF(v->peak, lane);
      stepper->largest[i] = stepper->norm.peak[i];
    }
    report->excess[i] = LANE_OF(v->excess, lane);
    report->finite &= fabs(stepper->z[i] + stepper->attempt.dz[i]) <= DBL_MAX;
  }
}
