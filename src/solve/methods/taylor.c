/* A population is x = start e^z with z' = g. Since x' = g x, its series is one more product. */
#include "taylor.h"

#include "recurrences.h"
#include "smoothness.h"

#define LANE(row, lane) (((double *)(row))[lane])
#define LANE_OF(row, lane) (((const double *)(row))[lane])

const pp_scheme pp_scheme_taylor = {.logarithmic = true};

/* Jorba and Zou: the series costs least near the order -ln(tolerance) / 2. A step has fixed costs
 * too, which a few more terms repay. */
size_t pp_taylor_order(double rtol) {
  const int order = 7 - ilogb(rtol) / 3;
  return (size_t)pp_min(order, PP_MAX_DEGREE);
}

PP_INLINE bool is_logarithm(const pp_taylor *s, size_t i) {
  return s->plan->coordinate[i] == PP_LOGARITHM;
}

PP_INLINE const pp_quad *rate_row(const pp_taylor *s, size_t i, size_t quads) {
  return pp_row(s->rows, s->plan->series.rows[i], quads);
}

PP_INLINE void evaluate(pp_taylor *s, size_t quads) {
  const size_t n = s->plan->tape.variables;
  for (size_t i = 0; i < n; i++) {
    const pp_taylor_variable *v = &s->variables[i];
    EACH_QUAD s->values[i * quads + q] =
        is_logarithm(s, i) ? pp_quad_scaled_exp(v->start[q], v->z[q]) : v->z[q];
  }
  EACH_QUAD s->values[n * quads + q] = s->t[q];
  pp_run_quads(&s->plan->series.values, quads, s->used, s->values);
}

PP_INLINE void expand(pp_taylor *s, size_t quads) {
  const pp_series series = s->plan->series;
  const size_t n = s->plan->tape.variables;
  const size_t order = s->order;
  const pp_quad *values = s->values;
  pp_quad *rows = s->rows;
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
    inputs[count].rate = rate_row(s, i, quads);
    inputs[count++].logarithm = is_logarithm(s, i);
  }
  EACH_QUAD pp_row(rows, n, quads)[quads + q] = s->unit[q];
  pp_begin_rows(&series, values, quads, rows);
  for (size_t k = 1; k < order; k++) {
    pp_quad scale[PP_MOST_QUADS];
    EACH_QUAD scale[q] = s->unit[q] * PP_RECIPROCALS[k];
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

/* A double's bits are nearly its logarithm. These are good to 6% and 0.3%. */
PP_INLINE pp_quad rough_log2(pp_quad x) {
  const pp_quad shifted = (pp_quad)((pp_quad_bits)x >> 12 | (pp_quad_bits)pp_spread(0x1p52));
  return (shifted - 0x1p52) * 0x1p-40 - 1023;
}

PP_INLINE pp_quad rough_exp2(pp_quad y) {
  const pp_quad off = pp_quad_abs(y - ((y + 0x1.8p52) - 0x1.8p52));
  return (pp_quad)((pp_quad_bits)((y - 0.344 * off * (1 - off) + 1023) * 0x1p40 + 0x1p52) << 12);
}

/* As pp_allowance, at z. It is next to 0 for a variable that has not left 0. */
PP_INLINE pp_quad allowance(const pp_taylor *s, size_t i, size_t q) {
  const pp_taylor_variable *v = &s->variables[i];
  const pp_quad size = pp_quad_abs(v->z[q]);
  if (is_logarithm(s, i)) return s->rtol[q] + DBL_EPSILON / 4 * size;
  return s->rtol[q] * pp_quad_max(size, v->share[q] * v->peak[q]) + v->least[q];
}

/* Both of the last two terms must be small, since one can vanish by symmetry. Sets the step, and
 * gives its powers in the unit of the series. */
PP_INLINE void choose_step(pp_taylor *s, size_t quads, pp_quad *powers) {
  const size_t order = s->order;
  EACH_QUAD {
    pp_quad terms[2] = {pp_spread(0), pp_spread(0)};
    for (size_t i = 0; i < s->plan->tape.variables; i++) {
      pp_taylor_variable *v = &s->variables[i];
      if (!is_logarithm(s, i)) v->peak[q] = pp_quad_max(pp_quad_abs(v->z[q]), v->peak[q]);
      const pp_quad allowed = allowance(s, i, q) + DBL_MIN;
      const pp_mask counts =
          is_logarithm(s, i) ? allowed > 0 : (v->z[q] != 0) | (v->share[q] * v->peak[q] > 0);
      for (size_t j = 0; j < 2; j++) {
        const pp_quad term =
            pp_quad_abs(rate_row(s, i, quads)[(order - 1 - j) * quads + q] * s->unit[q]);
        terms[j] += pp_pick(counts, term / allowed, pp_spread(0));
      }
    }
    pp_quad log_size = pp_spread(20);
    for (size_t j = 0; j < 2; j++)
      log_size = pp_quad_min(
          rough_log2(terms[j] * PP_RECIPROCALS[order - j]) * -PP_RECIPROCALS[order - j], log_size);
    const pp_quad left = s->t_stop[q] - s->t[q];
    const pp_quad size = pp_quad_min(pp_quad_abs(s->unit[q]) * rough_exp2(log_size), s->longest[q]);
    s->old_t[q] = s->t[q];
    s->t[q] =
        pp_pick(size >= pp_quad_abs(left), s->t_stop[q], s->t[q] + pp_pick(left < 0, -size, size));
    s->h[q] = s->t[q] - s->old_t[q];
    s->longest[q] = pp_spread(INFINITY);
    powers[q] = pp_spread(1);
    powers[quads + q] = s->h[q] / s->unit[q];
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
  return tail <= 1e-2 * (pp_quad_abs(w[0]) + pp_quad_abs(w[quads]) * powers[quads]);
}

PP_INLINE void find_tame(pp_taylor *s, size_t quads, const pp_quad *powers) {
  const pp_series *series = &s->plan->series;
  EACH_QUAD s->tame[q] = pp_spread(s->steep) == 0;
  for (size_t i = 0; i < s->plan->tape.variables; i++) {
    const pp_quad *x = pp_row(s->rows, i, quads);
    if (!is_logarithm(s, i) || !(series->inputs >> i & 1)) continue;
    EACH_QUAD s->tame[q] &= converges(x + q, powers + q, s->order, quads) & (x[q] > 1e-280);
  }
  for (const pp_recurrence *r = series->recurrences; r < series->recurrences + series->count; r++) {
    if (r->kind == PP_QUOTIENT) {
      EACH_QUAD s->tame[q] &=
          converges(pp_row(s->rows, r->row, quads) + q, powers + q, s->order, quads) &
          (pp_quad_abs(pp_row(s->rows, r->b, quads)[q]) >= PP_FAINT);
    }
    if (r->kind != PP_CHAIN) continue;
    const pp_quad *a = pp_row(s->rows, r->a, quads);
    EACH_QUAD {
      pp_quad motion = pp_spread(0);
      for (size_t k = 1; k < (r->straight ? 2 : s->order); k++)
        motion += pp_quad_abs(a[k * quads + q]) * powers[k * quads + q];
      s->tame[q] &= motion <= r->reach + r->share * pp_quad_abs(a[q] - r->singular);
    }
  }
}

/* Sums the series with compensation, and leaves the slope at its end in `excess`. A step that is
 * short though the solution hardly bends in it is a vote for stiffness. */
PP_INLINE void advance(pp_taylor *s, size_t quads, const pp_quad *powers) {
  pp_mask straight[PP_MOST_QUADS];
  EACH_QUAD straight[q] = pp_spread(0) == 0;
  for (size_t i = 0; i < s->plan->tape.variables; i++) {
    pp_taylor_variable *v = &s->variables[i];
    const pp_quad *rate = rate_row(s, i, quads);
    pp_quad dz[PP_MOST_QUADS];
    pp_quad rise[PP_MOST_QUADS];
    EACH_QUAD dz[q] = rise[q] = pp_spread(0);
    for (size_t k = s->order; k > 0; k--) {
      EACH_QUAD {
        const pp_quad term = rate[(k - 1) * quads + q] * powers[(k - 1) * quads + q] * s->h[q];
        rise[q] += term;
        dz[q] += v->c[k][q] = term * PP_RECIPROCALS[k];
      }
    }
    EACH_QUAD {
      straight[q] &= pp_quad_abs(v->c[3][q]) <=
                     s->smoothness * pp_quad_abs(v->c[1][q]) + 1000 * allowance(s, i, q);
      const pp_quad whole = dz[q] + v->carry[q];
      v->c[0][q] = v->z[q];
      v->old_carry[q] = v->carry[q];
      v->dz[q] = dz[q];
      v->excess[q] = rise[q];
      v->z[q] += whole;
      v->carry[q] = whole - (v->z[q] - v->c[0][q]);
    }
  }
  EACH_QUAD s->votes[q] =
      pp_pick(straight[q], s->votes[q] + 1, pp_quad_max(s->votes[q] - 1, pp_spread(0)));
}

/* The last terms say nothing of what is still far off, as a recovery is in a trough. The defect at
 * the end of the step does. It is a net for gross errors, so it stays well above rounding. */
PP_INLINE unsigned verify(pp_taylor *s, size_t quads) {
  unsigned troubled = 0;
  EACH_QUAD {
    pp_mask sound = pp_spread(0) == 0;
    pp_mask fine = s->tame[q] & (s->votes[q] < s->patience[q]) & (s->t[q] != s->t_stop[q]) &
                   (pp_quad_abs(s->h[q]) > 16 * DBL_EPSILON * pp_quad_abs(s->t[q]) + DBL_MIN);
    for (size_t i = 0; i < s->plan->tape.variables; i++) {
      pp_taylor_variable *v = &s->variables[i];
      const pp_quad rise = s->h[q] * s->values[s->plan->series.outputs[i] * quads + q];
      const pp_quad allowed = (4 * (double)s->order + 1e-13 / s->rtol[q]) * allowance(s, i, q) +
                              64 * DBL_EPSILON * pp_quad_abs(v->c[1][q]) + DBL_MIN;
      v->excess[q] = pp_quad_abs(rise - v->excess[q]) - allowed;
      sound &= v->excess[q] <= 0;
      fine &= pp_quad_abs(s->values[i * quads + q]) < 1e300;
    }
    s->sound[q] = sound;
    s->old_unit[q] = s->unit[q];
    s->unit[q] = s->h[q];
    const pp_mask bits = ~(sound & fine) & (pp_mask){1, 2, 4, 8};
    troubled |= (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]) << PP_QUAD * q;
  }
  return troubled;
}

PP_INLINE unsigned step(pp_taylor *s, size_t quads) {
  if (s->stale) {
    pp_run_quads(&s->plan->series.setup, quads, s->used, s->values);
    evaluate(s, quads);
    s->stale = false;
  }
  pp_quad powers[(PP_MAX_DEGREE + 1) * PP_MOST_QUADS];
  expand(s, quads);
  choose_step(s, quads, powers);
  find_tame(s, quads, powers);
  advance(s, quads, powers);
  evaluate(s, quads);
  return verify(s, quads);
}

#define COMPILE_WIDTH(quads)                                                                       \
  PP_INLINE void step##quads(pp_taylor *s, unsigned *result) { *result = step(s, quads); }         \
  PP_COMPILE_VARIANTS(step##quads, (pp_taylor * s, unsigned *result), (s, result))
COMPILE_WIDTH(1)
COMPILE_WIDTH(2)
COMPILE_WIDTH(4)

pp_taylor *pp_taylor_new(pp_context *context, pp_plan *plan, size_t lanes) {
  static void (*const STEPS[][PP_ISA_COUNT])(pp_taylor *, unsigned *) = {
      PP_VARIANTS(step1), PP_VARIANTS(step2), PP_VARIANTS(step4)};
  if (!pp_plan_add_series(plan)) return NULL;
  const pp_tape *tape = &plan->tape;
  const size_t n = tape->variables;
  const size_t quads = lanes <= 4 ? 1 : lanes <= 8 ? 2 : 4;
  const size_t vectors = (tape->count + (n + 1 + plan->series.count) * PP_ROW_TERMS) * quads;
  const size_t head = (sizeof(pp_taylor) + n * sizeof(pp_taylor_variable) + 63) / 64 * 64;
  pp_taylor *s =
      pp_alloc(context, 1, head + vectors * sizeof(pp_quad) + plan->count * sizeof(pp_ref));
  if (!s) return NULL;
  *s = (pp_taylor){.plan = plan, .step = STEPS[quads / 2][context->isa], .quads = quads};
  s->values = (pp_quad *)((char *)s + head);
  s->rows = s->values + tape->count * quads;
  s->leaves = (pp_ref *)(s->values + vectors);
  for (size_t i = 0; i < n; i++)
    memset(&s->variables[i], 0, offsetof(pp_taylor_variable, old_carry));
  memset(pp_row(s->rows, n, quads), 0, PP_ROW_TERMS * quads * sizeof(pp_quad));
  for (pp_ref k = 0; k < tape->count; k++) {
    const pp_node *node = &tape->nodes[k];
    EACH_QUAD s->values[k * quads + q] = pp_spread(node->number);
    if (k >= plan->count) continue;
    if (node->operation == OP_PARAMETER || pp_is_switch(tape, node)) s->leaves[s->leaf_count++] = k;
    s->steep |= node->degree > PP_SMOOTH_DEGREE;
  }
  return s;
}

/* Radau's steps span about (1e7 rtol)^(1/6) of the solution's own time scale. It is worth trying
 * once those of the series span a quarter of that. */
void pp_taylor_prepare(pp_taylor *taylor, size_t order, double rtol, size_t used) {
  taylor->order = order;
  taylor->smoothness = cbrt(1e7 * rtol) / 100;
  taylor->used = used;
}

void pp_taylor_load(pp_taylor *s, size_t lane, const pp_stepper *stepper, double t_stop,
                    double longest) {
  const double left = t_stop - stepper->t;
  LANE(s->t, lane) = stepper->t;
  LANE(s->t_stop, lane) = t_stop;
  LANE(s->rtol, lane) = stepper->rtol;
  LANE(s->unit, lane) = stepper->h > 0 ? copysign(stepper->h, left) : left;
  LANE(s->longest, lane) = longest;
  for (size_t i = 0; i < stepper->n; i++) {
    pp_taylor_variable *v = &s->variables[i];
    LANE(v->start, lane) = stepper->system.start[i];
    LANE(v->z, lane) = stepper->z[i];
    LANE(v->carry, lane) = stepper->carry[i];
    LANE(v->peak, lane) = stepper->peak[i];
    LANE(v->least, lane) = stepper->system.population[i] ? PP_LEAST_PLAIN / 100 : 0;
    LANE(v->share, lane) = stepper->system.population[i] ? 0 : PP_PEAK_SHARE;
  }
  for (size_t k = 0; k < s->leaf_count; k++)
    LANE(s->values + s->leaves[k] * s->quads, lane) = stepper->system.values[s->leaves[k]];
  s->stale = true;
}

void pp_taylor_begin(pp_taylor *s, size_t lane, int patience) {
  LANE(s->votes, lane) = 0;
  LANE(s->patience, lane) = patience;
}

void pp_taylor_fetch(const pp_taylor *s, size_t lane, pp_stepper *stepper, double *peaks,
                     pp_taylor_report *report) {
  pp_piece *piece = &stepper->piece;
  piece->t = stepper->t = LANE_OF(s->old_t, lane);
  piece->h = LANE_OF(s->h, lane);
  piece->t_end = LANE_OF(s->t, lane);
  piece->degree = s->order;
  report->finite = true;
  report->sound = s->sound[lane / PP_QUAD][lane % PP_QUAD];
  report->tame = s->tame[lane / PP_QUAD][lane % PP_QUAD];
  report->stiff = LANE_OF(s->votes, lane) >= LANE_OF(s->patience, lane);
  report->unit = fabs(LANE_OF(s->old_unit, lane));
  for (size_t i = 0; i < stepper->n; i++) {
    const pp_taylor_variable *v = &s->variables[i];
    for (size_t k = 0; k <= s->order; k++) piece->c[i][k] = LANE_OF(v->c[k], lane);
    stepper->z[i] = piece->c[i][0];
    stepper->carry[i] = LANE_OF(v->old_carry, lane);
    stepper->dz[i] = LANE_OF(v->dz, lane);
    if (LANE_OF(v->peak, lane) > stepper->peak[i])
      peaks[i] = stepper->peak[i] = LANE_OF(v->peak, lane);
    report->excess[i] = LANE_OF(v->excess, lane);
    report->finite &= fabs(stepper->z[i] + stepper->dz[i]) <= DBL_MAX;
  }
}
