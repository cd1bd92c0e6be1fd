#include "resolution.h"

#include "spikes.h"

#include <stdlib.h>

/* The cells across a feature on the first grid; the next has half as many again, or more. A patch
 * has edges, which take more cells than a pulse, but only a line can afford them. */
enum { CELLS_ACROSS = 2, CELLS_ACROSS_PATCH_ON_LINE = 4 };

/* A part of a patch this many widths from a wider part is taken for its rim or its tip. That holds
 * for corners down to 4 degrees. */
#define RIM_WIDTHS 8

enum { SPACE_AXES = 3, TIME_AXIS = 1 << PP_TIME_AXIS }; /* as sets of axes */

void pp_finest_init(pp_finest *finest) {
  finest->spacing[0] = finest->spacing[1] = INFINITY;
  for (size_t window = 0; window < PP_TIME_WINDOWS; window++) finest->steps[window] = INFINITY;
  finest->limits_steps = false;
}

static size_t window_of(const pp_problem *problem, double t) {
  const double share = (t - problem->t0) / (problem->t1 - problem->t0);
  return (size_t)pp_min(pp_max(share * (double)PP_TIME_WINDOWS, 0), PP_TIME_WINDOWS - 1);
}

double pp_finest_step(const pp_finest *finest, const pp_problem *problem, double t) {
  double step = INFINITY;
  for (size_t k = finest->limits_steps ? window_of(problem, t) : PP_TIME_WINDOWS;
       k < PP_TIME_WINDOWS; k++) {
    const double until = pp_max(pp_grid_time(problem->t0, problem->t1, k, PP_TIME_WINDOWS) - t, 0);
    if (until >= step) break;
    step = pp_min(step, until + finest->steps[k]);
  }
  return step;
}

/* Makes room for a feature of this width, along these axes, around a probe. */
static void resolve(const pp_kinetics *k, const pp_probe_point *point, unsigned axes, double width,
                    double cells, pp_finest *finest) {
  for (size_t axis = 0; axis < k->request->region.dimensions; axis++)
    if (axes >> axis & 1) finest->spacing[axis] = pp_min(finest->spacing[axis], width / cells);
  if (!(axes & TIME_AXIS) || width == INFINITY) return;
  const double t = point->at[PP_TIME_AXIS];
  for (size_t s = window_of(k->problem, t - width); s <= window_of(k->problem, t + width); s++)
    finest->steps[s] = pp_min(finest->steps[s], width);
  finest->limits_steps = true;
}

/* The width that is already allowed for at a probe. Only a narrower feature changes anything. */
static double resolved_width(const pp_kinetics *k, const pp_probe_point *point, size_t axis,
                             const pp_finest *finest) {
  if (axis == PP_TIME_AXIS) return finest->steps[window_of(k->problem, point->at[axis])];
  return finest->spacing[axis] * (double)CELLS_ACROSS;
}

/* A smooth pulse has a spike at the least distance from its middle, so that is half its width. */
static bool resolve_pulses(pp_context *context, const pp_kinetics *k, const pp_probes *probes,
                           unsigned axes, pp_finest *finest) {
  pp_spike_gauge gauge;
  if (!pp_spike_gauge_init(context, k, probes, true, &gauge)) return false;
  for (size_t p = 0; p < probes->count && context->halt == PP_RUNNING; p++) {
    const pp_probe_point *point = &probes->points[p];
    pp_gauge_probe(&gauge, point);
    for (size_t axis = 0; axis < PP_AXES; axis++) {
      if (!(axes >> axis & 1)) continue;
      const double reach = pp_spike_reach(&gauge, axis, resolved_width(k, point, axis, finest) / 2);
      resolve(k, point, 1U << axis, 2 * reach, CELLS_ACROSS, finest);
    }
  }
  pp_spike_gauge_free(&gauge);
  return context->halt == PP_RUNNING;
}

/* The shortest line through a probe across the patch that it is in. */
typedef struct {
  const pp_probe_point *point;
  uint64_t sides; /* of the switches, which tell the patches apart */
  double length;
} chord;

static int longest_first(const void *a, const void *b) {
  const double first = ((const chord *)a)->length;
  const double second = ((const chord *)b)->length;
  return (first < second) - (first > second);
}

static bool is_near(const chord *longer, const chord *own, unsigned axes) {
  for (size_t axis = 0; axis < PP_AXES; axis++)
    if (axes >> axis & 1 &&
        fabs(longer->point->at[axis] - own->point->at[axis]) > RIM_WIDTHS * longer->length)
      return false;
  return true;
}

/* One switch can make several patches. Two chords are in the same one if the line between them is,
 * which is tried at distances that double. */
static bool is_connected(pp_spike_gauge *gauge, const chord *longer, const chord *own,
                         unsigned axes) {
  const double *from = own->point->at;
  const double *to = longer->point->at;
  double apart = 0;
  for (size_t axis = 0; axis < PP_AXES; axis++)
    if (axes >> axis & 1) apart = pp_max(apart, fabs(to[axis] - from[axis]));
  for (int doublings = 0; ldexp(own->length, doublings) < apart; doublings++) {
    const double share = ldexp(own->length, doublings) / apart;
    pp_probe_point between = *own->point;
    for (size_t axis = 0; axis < PP_AXES; axis++)
      if (axes >> axis & 1) between.at[axis] += share * (to[axis] - from[axis]);
    if (pp_gauge_probe(gauge, &between) != own->sides) return false;
  }
  return true;
}

/* The chords must be sorted. */
static bool is_at_rim(pp_spike_gauge *gauge, const chord *chords, const chord *own, unsigned axes) {
  bool found = false;
  const chord *longer = chords;
  for (; !found && longer->length > own->length; longer++)
    found = longer->sides == own->sides && is_near(longer, own, axes) &&
            is_connected(gauge, longer, own, axes);
  pp_spend(gauge->context, (longer - chords) / 4);
  return found;
}

/* A patch between switches has a spike at the greatest distance from its edge, so that is its
 * width. Chords near the rim of a disc are short, so only the longest of a neighbourhood count. */
static bool resolve_patches(pp_context *context, const pp_kinetics *k, const pp_probes *probes,
                            unsigned axes, pp_finest *finest) {
  pp_spike_gauge gauge;
  chord *chords = pp_alloc(context, probes->count, sizeof *chords);
  if (!chords || !pp_spike_gauge_init(context, k, probes, false, &gauge)) return false;
  size_t count = 0;
  for (size_t p = 0; p < probes->count && context->halt == PP_RUNNING; p++) {
    chord own = {&probes->points[p], pp_gauge_probe(&gauge, &probes->points[p]), INFINITY};
    for (size_t axis = 0; axis < PP_AXES; axis++)
      if (axes >> axis & 1)
        own.length = pp_min(own.length, pp_spike_reach(&gauge, axis, own.length));
    if (own.length < INFINITY) chords[count++] = own;
  }
  const double cells =
      k->request->region.dimensions == 1 ? CELLS_ACROSS_PATCH_ON_LINE : CELLS_ACROSS;
  qsort(chords, count, sizeof *chords, longest_first);
  for (const chord *own = chords; own < chords + count && context->halt == PP_RUNNING; own++)
    if (!is_at_rim(&gauge, chords, own, axes))
      resolve(k, own->point, axes, own->length, cells, finest);
  pp_spike_gauge_free(&gauge);
  pp_free(context, chords);
  return context->halt == PP_RUNNING;
}

bool pp_resolve_features(pp_context *context, const pp_kinetics *k, const pp_probes *probes,
                         bool in_time, pp_finest *finest) {
  const unsigned wanted = in_time ? SPACE_AXES | TIME_AXIS : SPACE_AXES;
  const unsigned pulses = probes->pulse_axes & wanted;
  const unsigned switches = probes->switch_axes & wanted;
  return (!pulses || resolve_pulses(context, k, probes, pulses, finest)) &&
         (!switches || resolve_patches(context, k, probes, switches & SPACE_AXES, finest)) &&
         (!(switches & TIME_AXIS) || resolve_patches(context, k, probes, TIME_AXIS, finest));
}
