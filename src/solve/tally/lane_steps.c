/* One step of each method in all lanes. Each kernel is written once, as loops over lanes, and
 * compiled for each instruction set. No lane's arithmetic depends on another's. */
#include "lane_dense.h"

enum { MIDPOINT_ITERATIONS = 30 };

/* The derivative at `point`, at the time t + share h, into a stage. */
PP_INLINE void evaluate(pp_lane_set *set, bool logarithmic, double share, const double *point,
                        size_t stage) {
  const pp_system *system = &set->system;
  double *out = set->k + stage * set->n * PP_LANES;
  if (system->model->time_dependent) {
    EACH_LANE set->stage_t[lane] = set->t[lane] + share * set->h[lane];
  }
  for (size_t i = 0; logarithmic && i < set->n; i++) {
    const double *z = point + i * PP_LANES;
    const double *start = set->start + i * PP_LANES;
    double *x = set->x + i * PP_LANES;
    if (system->coordinate[i] != PP_LOGARITHM) {
      memcpy(x, z, sizeof(pp_lanes));
      continue;
    }
    EACH_LANE x[lane] = fabs(z[lane]) < PP_EXP_RANGE ? start[lane] * pp_exp(z[lane]) : NAN;
  }
  set->rates(system, set->p, set->stage_t, logarithmic ? set->x : point, out, set->scratch);
  for (size_t i = 0; logarithmic && i < set->n; i++)
    if (system->coordinate[i] == PP_EXTINCT) memset(out + i * PP_LANES, 0, sizeof(pp_lanes));
  set->evaluations++;
}

/* The stages from `from` to before `to`. The one at the new point also leaves the step in dz. */
PP_INLINE void run_stages(pp_lane_set *set, const pp_tableau *tableau, bool logarithmic,
                          size_t from, size_t to) {
  const size_t stride = set->n * PP_LANES;
#pragma GCC unroll 16
  for (size_t s = from; s < to; s++) {
    for (size_t at = 0; at < stride; at += PP_LANES) {
      const double *k = set->k + at;
      const double *z = set->z + at;
      double *point = set->point + at;
      double *dz = set->dz + at;
      EACH_LANE {
        const double change = set->h[lane] * pp_weigh(k + lane, stride, tableau->a[s], s);
        if (s == tableau->stages - 1) dz[lane] = change;
        point[lane] = z[lane] + change;
      }
    }
    evaluate(set, logarithmic, tableau->c[s], set->point, s);
  }
}

/* Ends a fixed step, whose new point is in `point`, with the slope there in stage `last`. */
PP_INLINE void finish_fixed(pp_lane_set *set, size_t degree, size_t last) {
  if (set->dense) tally_steps(set, NULL, degree, last);
  double *old = set->z;
  set->z = set->point;
  set->point = old;
  const size_t stride = set->n * PP_LANES;
  for (size_t i = 0; i < set->n; i++) {
    double *k = set->k + i * PP_LANES;
    EACH_LANE k[lane] = k[last * stride + lane];
  }
}

PP_INLINE void step_euler(pp_lane_set *set) {
  run_stages(set, &EULER, false, 1, EULER.stages);
  finish_fixed(set, 1, EULER.stages - 1);
}

PP_INLINE void step_rk4(pp_lane_set *set) {
  run_stages(set, &CLASSIC_RK4, false, 1, CLASSIC_RK4.stages);
  finish_fixed(set, 3, CLASSIC_RK4.stages - 1);
}

/* dz = (or +=) share h times a stage, and point = z + dz, for one species. */
PP_INLINE void kick(pp_lane_set *set, size_t i, double share, size_t stage, bool adds) {
  const size_t at = i * PP_LANES;
  const double *k = set->k + stage * set->n * PP_LANES + at;
  double *dz = set->dz + at;
  EACH_LANE {
    dz[lane] = (adds ? dz[lane] : 0) + share * set->h[lane] * k[lane];
    set->point[at + lane] = set->z[at + lane] + dz[lane];
  }
}

PP_INLINE void step_verlet(pp_lane_set *set) {
  enum { PREY, PREDATOR };
  kick(set, PREY, 0, 0, false);
  kick(set, PREDATOR, 0.5, 0, false);
  evaluate(set, true, 0.5, set->point, 1);
  kick(set, PREY, 1, 1, false);
  evaluate(set, true, 1, set->point, 1);
  kick(set, PREDATOR, 0.5, 1, true);
  evaluate(set, true, 1, set->point, 1);
  finish_fixed(set, 3, 1);
}

/* By fixed-point iteration, which needs no linear algebra. Where the step is too long for that to
 * converge, the scalar driver's Newton iteration takes over. */
PP_INLINE void step_midpoint(pp_lane_set *set) {
  const size_t stride = set->n * PP_LANES;
  pp_lanes moving;
  for (size_t i = 0; i < set->n; i++) kick(set, i, 0.5, 0, false);
  bool any_moving = true;
  for (int iteration = 0; iteration < MIDPOINT_ITERATIONS && any_moving; iteration++) {
    evaluate(set, false, 0.5, set->point, 1);
    memset(moving, 0, sizeof moving);
    for (size_t at = 0; at < stride; at += PP_LANES) {
      EACH_LANE {
        const double half = set->dz[at + lane];
        const double change = 0.5 * set->h[lane] * set->k[stride + at + lane] - half;
        const double scale = fabs(set->z[at + lane]) + fabs(half);
        moving[lane] += mask((fabs(change) > 2 * DBL_EPSILON * scale) & (set->lost[lane] == 0));
      }
      kick(set, at / PP_LANES, 0.5, 1, false);
    }
    any_moving = false;
    for (size_t lane = 0; lane < PP_LANES; lane++) any_moving |= moving[lane] != 0;
  }
  EACH_LANE set->lost[lane] += moving[lane];
  for (size_t i = 0; i < set->n; i++) kick(set, i, 1, 1, false);
  evaluate(set, false, 1, set->point, 1);
  finish_fixed(set, 3, 1);
}

typedef struct {
  pp_lanes fine, coarse;   /* the two error estimates, as shares of what is allowed */
  pp_lanes slopes, points; /* the differences whose quotient samples the Jacobian */
} estimates;

PP_INLINE void estimate(const pp_lane_set *set, const pp_tableau *tableau, size_t i, estimates *e) {
  const size_t stride = set->n * PP_LANES;
  const size_t last = tableau->stages - 1;
  const double *k = set->k + i * PP_LANES;
  const double *z = set->z + i * PP_LANES;
  const double *dz = set->dz + i * PP_LANES;
  const double *peak = set->peak + i * PP_LANES;
  pp_lanes allowed;
  EACH_LANE allowed[lane] = pp_max(fabs(z[lane]), fabs(z[lane] + dz[lane]));
  if (set->system.coordinate[i] == PP_PLAIN) {
    EACH_LANE allowed[lane] = pp_plain_allowance(set->rtol[lane], allowed[lane], peak[lane]);
  } else {
    EACH_LANE allowed[lane] = pp_logarithm_allowance(set->rtol[lane], allowed[lane]);
  }
  EACH_LANE {
    const double scale = 1 / allowed[lane];
    const double h = set->h[lane];
    const double fine = fabs(h * pp_weigh(k + lane, stride, tableau->error, last + 1));
    const double coarse = fabs(h * pp_weigh(k + lane, stride, tableau->coarse_error, last + 1));
    const double before = h * pp_weigh(k + lane, stride, tableau->a[last - 1], last - 1);
    const double difference = k[last * stride + lane] - k[(last - 1) * stride + lane];
    /* A last slope that is not finite must fail the step, although its weight is 0. */
    e->fine[lane] += scale * fine + 0 * difference;
    e->coarse[lane] += scale * coarse;
    e->slopes[lane] += scale * fabs(h * difference);
    e->points[lane] += scale * fabs(dz[lane] - before);
  }
}

/* In several short loops: in one, the compiler turns the choices into branches. */
PP_INLINE void judge(pp_lane_set *set, const estimates *e) {
  const double smallest = 1e3 * DBL_EPSILON * pp_max(fabs(set->t0), fabs(set->t1));
  const double t1 = set->t1;
  pp_lanes error;
  pp_lanes factor;
  EACH_LANE error[lane] = pp_blend_estimates(e->fine[lane], e->coarse[lane]);
  EACH_LANE factor[lane] = pp_max(PP_SAFETY / sqrt(sqrt(sqrt(error[lane]))), 0.2);
  /* No growth straight after a rejection. */
  EACH_LANE set->size[lane] =
      fabs(set->h[lane]) * pp_min(factor[lane], 1 + (PP_MAX_GROWTH - 1) * set->accepted[lane]);
  EACH_LANE set->accepted[lane] = mask(error[lane] <= 1);
  EACH_LANE factor[lane] = e->slopes[lane] > PP_STIFF_STEP * e->points[lane] ? 1 : -1;
  EACH_LANE set->votes[lane] = pp_max(set->votes[lane] + set->accepted[lane] * factor[lane], 0);
  /* A lane's first step, and its last, may be as short as they like. */
  EACH_LANE factor[lane] = mask((set->h[lane] == 0) | (set->t_end[lane] == t1));
  EACH_LANE factor[lane] *= set->accepted[lane];
  EACH_LANE set->lost[lane] +=
      mask(((set->size[lane] < smallest) & (factor[lane] == 0)) | (set->votes[lane] > 50));
}

PP_INLINE void commit(pp_lane_set *set, size_t last, size_t i) {
  const size_t stride = set->n * PP_LANES;
  const double *dz = set->dz + i * PP_LANES;
  double *z = set->z + i * PP_LANES;
  double *k = set->k + i * PP_LANES;
  double *carry = set->carry + i * PP_LANES;
  double *peak = set->peak + i * PP_LANES;
  EACH_LANE {
    const bool accepted = set->accepted[lane] != 0;
    const double whole = dz[lane] + carry[lane];
    const double change = accepted ? whole : 0;
    const double z_new = z[lane] + change;
    const double slopes[2] = {k[lane], k[last * stride + lane]};
    carry[lane] = change - (z_new - z[lane]);
    k[lane] = accepted ? slopes[1] : slopes[0];
    peak[lane] = pp_max(fabs(z_new), peak[lane]);
    z[lane] = z_new;
  }
}

PP_INLINE void step_dop853(pp_lane_set *set) {
  const pp_tableau *tableau = &DORMAND_PRINCE_853;
  const double t1 = set->t1;
  const double longest = fabs(t1 - set->t0) / 10;
  const double direction = t1 > set->t0 ? 1 : -1;
  EACH_LANE {
    const double size = pp_min(set->size[lane], longest);
    const double t = set->t[lane];
    set->t_end[lane] = 1.01 * size >= fabs(t1 - t) ? t1 : t + direction * size;
    set->h[lane] = set->t_end[lane] - t;
  }
  run_stages(set, tableau, true, 1, tableau->stages);
  estimates e = {0};
  for (size_t i = 0; i < set->n; i++) estimate(set, tableau, i, &e);
  judge(set, &e);
  if (set->dense) {
    run_stages(set, tableau, true, tableau->stages, tableau->dense_stages);
    tally_steps(set, tableau, 3 + tableau->dense_terms, tableau->stages - 1);
  }
  for (size_t i = 0; i < set->n; i++) commit(set, tableau->stages - 1, i);
}

#define COMPILE_STEP(kernel) PP_COMPILE_VARIANTS(kernel, (pp_lane_set * set), (set))
COMPILE_STEP(step_euler)
COMPILE_STEP(step_rk4)
COMPILE_STEP(step_verlet)
COMPILE_STEP(step_midpoint)
COMPILE_STEP(step_dop853)

pp_lane_step *pp_lane_step_for(const pp_scheme *scheme, pp_isa isa) {
  static const struct {
    const pp_scheme *scheme;
    pp_lane_step *variants[PP_ISA_COUNT];
  } KERNELS[] = {
      {&pp_scheme_euler, PP_VARIANTS(step_euler)},
      {&pp_scheme_rk4, PP_VARIANTS(step_rk4)},
      {&pp_scheme_verlet, PP_VARIANTS(step_verlet)},
      {&pp_scheme_midpoint, PP_VARIANTS(step_midpoint)},
      {&pp_scheme_dop853, PP_VARIANTS(step_dop853)},
  };
  for (size_t k = 0; k < sizeof KERNELS / sizeof *KERNELS; k++)
    if (KERNELS[k].scheme == scheme) return KERNELS[k].variants[isa];
  return NULL;
}
