#include "switch_location.h"

pp_probe pp_probe_at(pp_stepper *stepper, const pp_instruction *at, double t) {
  const pp_piece *piece = &stepper->piece;
  const double *values = stepper->system.values;
  pp_vector z;
  pp_vector rates;
  for (size_t i = 0; i < stepper->n; i++)
    z[i] = pp_piece_coordinate(piece, i, (t - piece->t) / piece->h);
  pp_system_derivative(&stepper->system, t, z, rates);
  stepper->extra_work += stepper->system.model->cost;
  const double side = pp_operate(at->operation, values[at->a], values[at->b], 0);
  const double gap = at->operation == OP_FLOOR
                         ? fabs(values[at->a] - values[at->result] - 0.5) - 0.5
                         : values[at->a] - values[at->b];
  return (pp_probe){t, gap, pp_bits(side) != pp_bits(values[at->result])};
}

/* Regula falsi with the Illinois rule, down to neighbouring times. Returns the flipped one. */
static double close_in(pp_stepper *stepper, const pp_instruction *at, pp_probe before,
                       pp_probe after) {
  const pp_piece *piece = &stepper->piece;
  bool last = false;
  for (int iteration = 0; iteration < 200; iteration++) {
    const double width = after.t - before.t;
    const double grain =
        DBL_EPSILON * pp_max(pp_max(fabs(before.t), fabs(after.t)), 1e-15 * fabs(piece->h));
    const double least = pp_min(grain / fabs(width), 0.5);
    double share = before.gap / (before.gap - after.gap);
    if (!(share >= 0 && share <= 1) || (iteration > 6 && iteration % 2)) share = 0.5;
    double t = before.t + pp_min(pp_max(share, least), 1 - least) * width;
    if (t == before.t || t == after.t) t = before.t + width / 2;
    if (fabs(width) < grain / 2 || t == before.t || t == after.t) break;
    const pp_probe middle = pp_probe_at(stepper, at, t);
    if (iteration && middle.flipped == last) (last ? &before : &after)->gap /= 2;
    *((last = middle.flipped) ? &after : &before) = middle;
  }
  return after.t;
}

/* x > 1 and x >= 1 differ only at the tie, which a variable passes in no time. Stopping beyond it
 * makes them flip together. */
static double pass_tie(pp_stepper *stepper, const pp_instruction *at, double t) {
  const pp_piece *piece = &stepper->piece;
  const uint64_t inputs = stepper->system.plan->tape.nodes[at->result].inputs;
  if (inputs == (uint64_t)1 << stepper->n || at->operation == OP_EQUAL ||
      pp_probe_at(stepper, at, t).gap != 0)
    return t;
  const double room = pp_min(fabs(piece->t_end - t), 1e-13 * fabs(stepper->span));
  for (int doublings = 0; doublings < 60; doublings++) {
    const double ahead = ldexp(DBL_EPSILON * pp_max(fabs(t), 1e-15 * fabs(piece->h)), doublings);
    if (ahead > room) break;
    const pp_probe next = pp_probe_at(stepper, at, t + copysign(ahead, piece->h));
    if (next.flipped && next.gap != 0) return next.t;
  }
  return t;
}

double pp_locate_flip(pp_stepper *stepper, const pp_instruction *at, pp_probe before,
                      pp_probe after) {
  return pass_tie(stepper, at, close_in(stepper, at, before, after));
}

bool pp_hop_over_switch(pp_stepper *stepper, double t_end) {
  const pp_system *system = &stepper->system;
  const pp_code *live = &system->plan->live;
  pp_piece *piece = &stepper->piece;
  pp_vector slope;
  pp_system_derivative(system, stepper->t, stepper->z, slope);
  const double smallest = pp_max(pp_smallest_step(stepper->t), 1e-30 * fabs(stepper->span));
  for (int doublings = 0; doublings <= 12; doublings += 2) {
    const double left = t_end - stepper->t;
    piece->t = stepper->t;
    piece->t_end = ldexp(smallest, doublings) < fabs(left)
                       ? stepper->t + copysign(ldexp(smallest, doublings), left)
                       : t_end;
    piece->h = piece->t_end - piece->t;
    piece->degree = 1;
    for (size_t i = 0; i < stepper->n; i++) {
      piece->c[i][0] = stepper->z[i];
      piece->c[i][1] = stepper->dz[i] = piece->h * slope[i];
      if (!isfinite(slope[i])) return false;
    }
    for (const pp_instruction *at = live->instructions; at < live->instructions + live->length;
         at++)
      if (pp_is_switch(&system->plan->tape, &system->plan->tape.nodes[at->result]) &&
          pp_probe_at(stepper, at, piece->t_end).flipped)
        return true;
  }
  return false;
}
