#include "spikes.h"

/* In a spike, the excess at d is over this share of that at 2 d. That leaves out a smooth peak
 * (0.25), a kink (0.5) and the cusp of a square root (0.71). */
#define SPIKE_RATIO 0.8
/* An excess counts only above this many times the rounding at the probe, plus LEAST_EXCESS. */
#define ROUNDINGS 1e6
#define LEAST_EXCESS 1e-100
/* The work of evaluating an instruction once as a number and once as a range, which takes several
 * evaluations. */
#define WORK_WITH_RANGE 7
/* As a share of an axis. No grid comes near it. */
#define SHORTEST_DISTANCE 1e-12

enum { ROWS = 5 };

bool pp_spike_gauge_init(pp_context *context, const pp_kinetics *k, const pp_probes *probes,
                         bool frozen, pp_spike_gauge *gauge) {
  uint8_t *unused = NULL;
  *gauge = (pp_spike_gauge){
      context,
      k,
      probes,
      .nearby.instructions = pp_alloc(context, probes->program.length, sizeof(pp_instruction)),
      .values = pp_kinetics_values(context, k),
      .ranges = pp_kinetics_ranges(context, k, &unused),
      .rows = pp_alloc(context, ROWS * probes->watched.count, sizeof(double))};
  if (context->halt != PP_RUNNING) return false;
  for (size_t i = 0; i < k->n; i++) {
    gauge->values[i] = probes->state[i];
    gauge->ranges[i] = (pp_range){probes->state[i], probes->state[i]};
  }
  for (size_t i = 0; i < probes->program.length; i++) {
    const pp_instruction *at = &probes->program.instructions[i];
    const bool of_place = k->tape.nodes[at->result].inputs & k->space_mask;
    /* Keeps the continuous operations and, unless `frozen`, the switches that depend on place. The
     * other switches keep their values at the probe. */
    if (!pp_is_discrete(at->operation) || (of_place && !frozen))
      gauge->nearby.instructions[gauge->nearby.length++] = *at;
  }
  return true;
}

void pp_spike_gauge_free(pp_spike_gauge *gauge) {
  pp_free(gauge->context, gauge->nearby.instructions);
  pp_free(gauge->context, gauge->values);
  pp_free(gauge->context, gauge->ranges);
  pp_free(gauge->context, gauge->rows);
}

static double *row_of(const pp_spike_gauge *gauge, size_t row) {
  return gauge->rows + row * gauge->probes->watched.count;
}

static void record(const pp_spike_gauge *gauge, size_t row) {
  const pp_refs watched = gauge->probes->watched;
  for (size_t i = 0; i < watched.count; i++)
    row_of(gauge, row)[i] = gauge->values[watched.nodes[i]];
}

uint64_t pp_gauge_probe(pp_spike_gauge *gauge, const pp_probe_point *point) {
  const pp_kinetics *k = gauge->kinetics;
  const pp_program *program = &gauge->probes->program;
  gauge->point = point;
  for (size_t axis = 0; axis < PP_AXES; axis++) {
    gauge->values[k->x + axis] = point->at[axis];
    gauge->ranges[k->x + axis] = (pp_range){point->at[axis], point->at[axis]};
  }
  pp_program_run(program, gauge->values);
  record(gauge, 0);
  pp_spend(gauge->context, 1 + WORK_WITH_RANGE * (int64_t)program->length);
  uint64_t sides = 0;
  for (size_t i = 0; i < program->length; i++) {
    const pp_ref ref = program->instructions[i].result;
    const pp_node *node = &k->tape.nodes[ref];
    gauge->ranges[ref] = pp_bound(node, gauge->ranges);
    if (pp_is_discrete(node->operation) && node->inputs & k->space_mask)
      sides = pp_add_side(sides, gauge->values[ref]);
  }
  return sides;
}

/* A wall is a mirror, and a ring repeats. Time is not continued beyond the run. */
static double fold(const pp_kinetics *k, size_t axis, double position) {
  const pp_range whole = pp_axis_range(k, axis);
  if (position >= whole.low && position <= whole.high) return position;
  const double edge = position < whole.low ? whole.low : whole.high;
  if (axis == PP_TIME_AXIS) return edge;
  if (k->request->region.periodic) return position + copysign(pp_width(whole), edge - position);
  return 2 * edge - position;
}

/* Fills two rows with the watched values at this distance either side of the probe. */
static void sample_sides(const pp_spike_gauge *gauge, size_t axis, double distance, size_t row) {
  const pp_kinetics *k = gauge->kinetics;
  const double centre = gauge->point->at[axis];
  for (size_t side = 0; side < 2; side++) {
    gauge->values[k->x + axis] = fold(k, axis, side ? centre + distance : centre - distance);
    pp_program_run(&gauge->nearby, gauge->values);
    record(gauge, row + side);
  }
  gauge->values[k->x + axis] = centre;
  pp_spend(gauge->context, 1 + 2 * (int64_t)gauge->nearby.length);
}

/* How far watched value i at the probe is above both values of two rows; or, with a `sign` of -1,
 * below. NaN where one is undefined. */
static double excess(const pp_spike_gauge *gauge, size_t i, size_t row, double sign) {
  const double left = sign * (row_of(gauge, 0)[i] - row_of(gauge, row)[i]);
  const double right = sign * (row_of(gauge, 0)[i] - row_of(gauge, row + 1)[i]);
  return isnan(left) ? left : pp_min(left, right);
}

static bool has_spike(const pp_spike_gauge *gauge, size_t axis, double distance) {
  const pp_refs watched = gauge->probes->watched;
  bool sampled_further = false;
  sample_sides(gauge, axis, distance, 1);
  for (size_t i = 0; i < watched.count; i++) {
    const double sign = row_of(gauge, 0)[i] > row_of(gauge, 1)[i] ? 1 : -1;
    const double near = excess(gauge, i, 1, sign);
    if (!(near > ROUNDINGS * pp_width(gauge->ranges[watched.nodes[i]]) + LEAST_EXCESS)) continue;
    if (!sampled_further) sample_sides(gauge, axis, 2 * distance, 3);
    sampled_further = true;
    if (near > SPIKE_RATIO * excess(gauge, i, 3, sign)) return true;
  }
  return false;
}

/* A periodic pattern looks flat at a multiple of its period, so the distance is halved at least
 * down to the size of the probe's own box. */
double pp_spike_reach(const pp_spike_gauge *gauge, size_t axis, double longest) {
  const double whole = pp_width(pp_axis_range(gauge->kinetics, axis));
  double least = INFINITY;
  double distance = pp_min(longest, whole / 2);
  while (distance > SHORTEST_DISTANCE * whole) {
    if (has_spike(gauge, axis, distance))
      least = distance;
    else if (distance < gauge->point->box[axis])
      break;
    distance /= 2;
  }
  /* Halving finds the distance within a factor of 2, and one more test within its square root. */
  return least < INFINITY && has_spike(gauge, axis, least * M_SQRT1_2) ? least * M_SQRT1_2 : least;
}
