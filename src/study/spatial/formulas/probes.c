#include "probes.h"

#include "interval_search.h"
#include "smoothness.h"

/* For each operation that can make a patch, and in all. A probe lands in a patch about as often as
 * the patch fills its box, so these find one of a 50,000th of a line even if it moves. */
enum { PROBES_ON_LINE = 512, PROBES_ON_RECTANGLE = 2048, MOST_PROBES = 8192 };
#define NARROWEST_BOX 1e-9 /* as a share of its axis */

typedef struct {
  pp_context *context;
  const pp_kinetics *k;
  pp_probes *probes;
  size_t most_probes;
  pp_range *ranges; /* these three have an entry a node */
  uint8_t *hazards;
  uint32_t *bisections; /* that were made for the node's sake */
} search;

pp_range pp_axis_range(const pp_kinetics *k, size_t axis) {
  if (axis == PP_TIME_AXIS) return (pp_range){k->problem->t0, k->problem->t1};
  return (pp_range){k->request->region.min[axis], k->request->region.max[axis]};
}

/* Multiples of these irrational shares spread evenly, and fall on no grid. */
static void add_probe(pp_probes *probes, const pp_search_box *box) {
  static const double STRIDES[PP_AXES] = {M_SQRT2 - 1, M_LOG10E, M_LN2};
  pp_probe_point *point = &probes->points[probes->count++];
  for (size_t axis = 0; axis < PP_AXES; axis++) {
    point->box[axis] = pp_width(box->sides[axis]);
    point->at[axis] =
        box->sides[axis].low + point->box[axis] * fmod((double)probes->count * STRIDES[axis], 1);
  }
}

static bool may_hide_something(const search *s, const pp_search_box *box) {
  const pp_probes *probes = s->probes;
  memcpy(s->ranges + s->k->x, box->sides, sizeof box->sides);
  pp_find_hazards(&s->k->tape, &probes->program, s->k->space_mask, PP_DENSELY_SAMPLED, s->ranges,
                  s->hazards);
  pp_spend(s->context, 1 + 6 * (int64_t)probes->program.length);
  for (size_t i = 0; i < probes->watched.count; i++)
    if (s->hazards[probes->watched.nodes[i]]) return true;
  return false;
}

/* Of these axes, the one of which the box has the largest share. PP_AXES if it is too narrow. */
static size_t widest_axis(const pp_kinetics *k, const pp_search_box *box, unsigned axes) {
  size_t widest = PP_AXES;
  double largest = NARROWEST_BOX;
  for (size_t axis = 0; axis < PP_AXES; axis++) {
    const double share = pp_width(box->sides[axis]) / pp_width(pp_axis_range(k, axis));
    if (!(axes >> axis & 1) || !(share > largest)) continue;
    widest = axis;
    largest = share;
  }
  return widest;
}

/* The halves are ranked by the hazard that has had the fewest bisections, so that a long border
 * cannot use up the probes before a small patch is found. A season counts too, since a patch may
 * be there only while it lasts. */
static pp_box_verdict bisect_for_hazards(const search *s, const pp_search_box *box) {
  const pp_kinetics *k = s->k;
  pp_probes *probes = s->probes;
  unsigned axes = 0;
  pp_ref neediest = NO_NODE;
  for (size_t i = 0; i < probes->program.length; i++) {
    const pp_ref ref = probes->program.instructions[i].result;
    const unsigned own = pp_own_hazards(&k->tape, ref, s->ranges, PP_DENSELY_SAMPLED);
    const unsigned own_axes = (unsigned)(k->tape.nodes[ref].inputs >> k->x);
    const bool of_place = k->tape.nodes[ref].inputs & k->space_mask;
    if (own & PP_MAY_SWITCH || (own && of_place)) axes |= own_axes;
    if (!own || !of_place) continue;
    if (own & PP_MAY_SWITCH) probes->switch_axes |= own_axes;
    if (own & PP_MAY_PULSE) probes->pulse_axes |= own_axes;
    if (neediest == NO_NODE || s->bisections[ref] < s->bisections[neediest]) neediest = ref;
  }
  const size_t axis = widest_axis(k, box, axes);
  if (axis == PP_AXES) return (pp_box_verdict){.action = PP_DISCARD};
  return (pp_box_verdict){PP_BISECT, axis, s->bisections[neediest]++};
}

static pp_box_verdict examine(void *data, const pp_search_box *box) {
  const search *s = data;
  add_probe(s->probes, box);
  if (s->probes->count == s->most_probes || s->context->halt != PP_RUNNING)
    return (pp_box_verdict){.action = PP_END_SEARCH};
  return may_hide_something(s, box) ? bisect_for_hazards(s, box)
                                    : (pp_box_verdict){.action = PP_DISCARD};
}

/* At the one state that is tried, a root may not show a patch. So the formulas of place that the
 * species meet are watched too, and so are those that a switch compares. */
static bool list_watched(pp_context *context, const pp_kinetics *k, pp_refs roots,
                         pp_probes *probes) {
  const pp_node *nodes = k->tape.nodes;
  const uint64_t species = ~(k->space_mask | k->time_mask);
  bool *wanted = pp_alloc_zeroed(context, k->tape.count, sizeof *wanted);
  probes->watched.nodes = pp_alloc(context, k->tape.count, sizeof(pp_ref));
  if (!wanted || !probes->watched.nodes) return false;
  for (size_t i = 0; i < roots.count; i++) wanted[roots.nodes[i]] = true;
  for (size_t i = 0; i < probes->program.length; i++) {
    const pp_instruction *at = &probes->program.instructions[i];
    const bool has_species = nodes[at->result].inputs & species;
    const pp_ref operands[] = {at->a, at->b, at->c};
    for (size_t j = 0; j < 3; j++)
      wanted[operands[j]] |=
          pp_is_discrete(at->operation) || (has_species && !(nodes[operands[j]].inputs & species));
  }
  for (pp_ref ref = 0; ref < k->tape.count; ref++)
    if (wanted[ref] && nodes[ref].inputs & k->space_mask)
      probes->watched.nodes[probes->watched.count++] = ref;
  pp_free(context, wanted);
  return true;
}

static size_t count_probes(const pp_kinetics *k, const pp_program *program) {
  const size_t each = k->request->region.dimensions == 1 ? PROBES_ON_LINE : PROBES_ON_RECTANGLE;
  size_t count = 0;
  for (size_t i = 0; i < program->length && count < MOST_PROBES; i++) {
    const pp_node *node = &k->tape.nodes[program->instructions[i].result];
    const bool can_make_patch = pp_is_switch(&k->tape, node) || pp_is_function(node->operation) ||
                                node->operation == OP_DIVIDE || node->operation == OP_POWER;
    if (can_make_patch && node->inputs & k->space_mask) count += each;
  }
  return count ? count : each;
}

bool pp_place_probes(pp_context *context, const pp_kinetics *k, pp_refs roots, const double *state,
                     pp_probes *probes) {
  *probes = (pp_probes){.state = state};
  if (!pp_program_build(&k->tape, roots.nodes, roots.count, PP_SWITCHES | PP_HELD | PP_MOVING,
                        &probes->program) ||
      !list_watched(context, k, roots, probes))
    return false;
  if (!probes->watched.count) return true;
  const size_t most = count_probes(k, &probes->program);
  search s = {context, k, probes, most,
              .bisections = pp_alloc_zeroed(context, k->tape.count, sizeof(uint32_t))};
  s.ranges = pp_kinetics_ranges(context, k, &s.hazards);
  pp_search_box *queue = pp_alloc(context, most + 1, sizeof *queue);
  probes->points = pp_alloc(context, most, sizeof *probes->points);
  if (context->halt != PP_RUNNING) return false;
  for (size_t i = 0; i < k->n; i++) s.ranges[i] = (pp_range){state[i], state[i]};
  pp_search_box whole = {0};
  for (size_t axis = 0; axis < PP_AXES; axis++) whole.sides[axis] = pp_axis_range(k, axis);
  pp_search_boxes(examine, &s, &whole, queue, most + 1);
  pp_free(context, queue);
  pp_free(context, s.ranges);
  pp_free(context, s.bisections);
  return context->halt == PP_RUNNING;
}

void pp_probes_free(pp_context *context, pp_probes *probes) {
  pp_free(context, probes->points);
  pp_free(context, probes->watched.nodes);
  pp_free(context, probes->program.instructions);
}
