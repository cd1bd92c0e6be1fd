#include "switch_location.h"

pp_switch_sample pp_sample_switch(pp_stepper *stepper, const pp_instruction *at, double t) {
  const pp_dense_step *step = &stepper->step;
  const double *values = stepper->system.values;
  pp_vector z;
  pp_vector rates;
  for (size_t i = 0; i < stepper->n; i++)
    z[i] = pp_step_coordinate(step, i, (t - step->t) / step->h);
  pp_system_derivative(&stepper->system, t, z, rates);
  stepper->counts.uncharged += stepper->system.model->cost;
  const double side = pp_operate(at->operation, values[at->a], values[at->b], 0);
  const double gap = at->operation == OP_FLOOR
                         ? fabs(values[at->a] - values[at->result] - 0.5) - 0.5
                         : values[at->a] - values[at->b];
  return (pp_switch_sample){t, gap, pp_bits(side) != pp_bits(values[at->result])};
}

/* The least difference of times near t. Close to t = 0, a tiny share of the step stands in. */
static double time_resolution(const pp_dense_step *step, double t) {
  return DBL_EPSILON * pp_max(fabs(t), 1e-15 * fabs(step->h));
}

/* Regula falsi with the Illinois rule, down to neighbouring times. Where that is slow, every other
 * iteration bisects. Returns the time that has flipped. */
static double close_in(pp_stepper *stepper, const pp_instruction *at, pp_switch_sample before,
                       pp_switch_sample after) {
  enum { MOST_ITERATIONS = 200, USUAL_ITERATIONS = 6 };
  bool last_flipped = false;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const double width = after.t - before.t;
    const double resolution =
        time_resolution(&stepper->step, pp_max(fabs(before.t), fabs(after.t)));
    const double least = pp_min(resolution / fabs(width), 0.5);
    double share = before.gap / (before.gap - after.gap);
    if (!(share >= 0 && share <= 1) || (iteration > USUAL_ITERATIONS && iteration % 2)) share = 0.5;
    double t = before.t + pp_clamp(share, least, 1 - least) * width;
    if (t == before.t || t == after.t) t = before.t + width / 2;
    if (fabs(width) < resolution / 2 || t == before.t || t == after.t) break;
    const pp_switch_sample middle = pp_sample_switch(stepper, at, t);
    const bool same_end_again = iteration && middle.flipped == last_flipped;
    if (middle.flipped) {
      after = middle;
      if (same_end_again) before.gap /= 2;
    } else {
      before = middle;
      if (same_end_again) after.gap /= 2;
    }
    last_flipped = middle.flipped;
  }
  return after.t;
}

/* x > 1 and x >= 1 differ only at the tie, which a variable passes in no time. Stopping beyond it
 * makes them flip together. */
static double pass_tie(pp_stepper *stepper, const pp_instruction *at, double t) {
  const pp_dense_step *step = &stepper->step;
  const uint64_t inputs = stepper->system.compiled->tape.nodes[at->result].inputs;
  if (inputs == (uint64_t)1 << stepper->n || at->operation == OP_EQUAL ||
      pp_sample_switch(stepper, at, t).gap != 0)
    return t;
  const double room = pp_min(fabs(step->t_end - t), 1e-13 * fabs(stepper->span));
  for (int doublings = 0; doublings < 60; doublings++) {
    const double ahead = ldexp(time_resolution(step, t), doublings);
    if (ahead > room) break;
    const pp_switch_sample next = pp_sample_switch(stepper, at, t + copysign(ahead, step->h));
    if (next.flipped && next.gap != 0) return next.t;
  }
  return t;
}

double pp_locate_flip(pp_stepper *stepper, const pp_instruction *at, pp_switch_sample before,
                      pp_switch_sample after) {
  return pass_tie(stepper, at, close_in(stepper, at, before, after));
}

bool pp_step_over_switch(pp_stepper *stepper, double t_end) {
  const pp_system *system = &stepper->system;
  const pp_program *live = &system->compiled->live;
  pp_dense_step *step = &stepper->step;
  pp_vector slope;
  pp_system_derivative(system, stepper->t, stepper->z, slope);
  const double smallest = pp_max(pp_smallest_step(stepper->t), 1e-30 * fabs(stepper->span));
  for (int doublings = 0; doublings <= 12; doublings += 2) {
    const double left = t_end - stepper->t;
    step->t = stepper->t;
    step->t_end = ldexp(smallest, doublings) < fabs(left)
                      ? stepper->t + copysign(ldexp(smallest, doublings), left)
                      : t_end;
    step->h = step->t_end - step->t;
    step->degree = 1;
    for (size_t i = 0; i < stepper->n; i++) {
      step->c[i][0] = stepper->z[i];
      step->c[i][1] = stepper->attempt.dz[i] = step->h * slope[i];
      if (!isfinite(slope[i])) return false;
    }
    for (const pp_instruction *at = live->instructions; at < live->instructions + live->length;
         at++)
      if (pp_is_switch(&system->compiled->tape, &system->compiled->tape.nodes[at->result]) &&
          pp_sample_switch(stepper, at, step->t_end).flipped)
        return true;
  }
  return false;
}
