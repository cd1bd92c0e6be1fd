/* Each kernel is written once, as loops over lanes, and compiled for each instruction set. No
 * lane's arithmetic depends on another's. */
#include "lane_dense.h"

enum { MIDPOINT_ITERATIONS = 30 };

/* The derivative at `point`, at the time t + share h, into a stage. */
PP_INLINE void evaluate(pp_lane_set *set, bool logarithmic, double share, const double *point,
                        size_t stage) {
  if (set->model->time_dependent) {
    EACH_LANE set->stage_t[lane] = set->t + share * set->h;
  }
  for (size_t at = 0; logarithmic && at < set->n * PP_LANES; at += PP_QUAD) {
    const pp_quad z = *(const pp_quad *)(point + at);
    *(pp_quad *)(set->x + at) =
        is_logarithm(set, at / PP_LANES) ? pp_quad_scaled_exp(*(pp_quad *)(set->start + at), z) : z;
  }
  pp_batch_rates(&set->batch, set->stage_t, logarithmic ? set->x : point,
                 set->k + stage * set->n * PP_LANES);
  set->evaluations++;
}

/* The last stage is at the new point, and also leaves the step in dz. */
PP_INLINE void run_stages(pp_lane_set *set, const pp_tableau *tableau) {
  const size_t stride = set->n * PP_LANES;
  const double h = set->h;
#pragma GCC unroll 16
  for (size_t s = 1; s < tableau->stages; s++) {
    for (size_t at = 0; at < stride; at += PP_LANES) {
      const double *k = set->k + at;
      const double *z = set->z + at;
      double *point = set->point + at;
      double *dz = set->dz + at;
      EACH_LANE {
        const double change = h * pp_weigh(k + lane, stride, tableau->a[s], s);
        if (s == tableau->stages - 1) dz[lane] = change;
        point[lane] = z[lane] + change;
      }
    }
    evaluate(set, false, tableau->c[s], set->point, s);
  }
}

/* Ends a step, whose new point is in `point`, with the slope there in stage `last`. */
PP_INLINE void finish_fixed(pp_lane_set *set, size_t degree, size_t last) {
  if (set->dense) tally_steps(set, degree, last);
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
  run_stages(set, &EULER);
  finish_fixed(set, 1, EULER.stages - 1);
}

PP_INLINE void step_rk4(pp_lane_set *set) {
  run_stages(set, &CLASSIC_RK4);
  finish_fixed(set, 3, CLASSIC_RK4.stages - 1);
}

/* For species i: sets dz to share * h * the slope of a stage, or with `adds` adds that to it. Then
 * sets point to z + dz. */
PP_INLINE void kick(pp_lane_set *set, size_t i, double share, size_t stage, bool adds) {
  const size_t at = i * PP_LANES;
  const double *k = set->k + stage * set->n * PP_LANES + at;
  double *dz = set->dz + at;
  const double h = set->h;
  EACH_LANE {
    dz[lane] = (adds ? dz[lane] : 0) + share * h * k[lane];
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
  const double h = set->h;
  pp_lanes moving;
  for (size_t i = 0; i < set->n; i++) kick(set, i, 0.5, 0, false);
  bool any_moving = true;
  for (int iteration = 0; iteration < MIDPOINT_ITERATIONS && any_moving; iteration++) {
    evaluate(set, false, 0.5, set->point, 1);
    memset(moving, 0, sizeof moving);
    for (size_t at = 0; at < stride; at += PP_LANES) {
      EACH_LANE {
        const double half = set->dz[at + lane];
        const double change = 0.5 * h * set->k[stride + at + lane] - half;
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

#define COMPILE_STEP(kernel) PP_COMPILE_VARIANTS(kernel, (pp_lane_set * set), (set))
COMPILE_STEP(step_euler)
COMPILE_STEP(step_rk4)
COMPILE_STEP(step_verlet)
COMPILE_STEP(step_midpoint)

pp_lane_step *pp_lane_step_for(const pp_scheme *scheme, pp_isa isa) {
  static const struct {
    const pp_scheme *scheme;
    pp_lane_step *variants[PP_ISA_COUNT];
  } KERNELS[] = {
      {&pp_scheme_euler, PP_VARIANTS(step_euler)},
      {&pp_scheme_rk4, PP_VARIANTS(step_rk4)},
      {&pp_scheme_verlet, PP_VARIANTS(step_verlet)},
      {&pp_scheme_midpoint, PP_VARIANTS(step_midpoint)},
  };
  for (size_t k = 0; k < sizeof KERNELS / sizeof *KERNELS; k++)
    if (KERNELS[k].scheme == scheme) return KERNELS[k].variants[isa];
  return NULL;
}
