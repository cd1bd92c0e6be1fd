#include "moving_borders.h"

enum { MOST_ZONES = 64, MOST_BOXES = 6000, TIMES = 5 };

/* A zone is known by the sides of the borders, and is as wide as the largest box within it. */
typedef struct {
  pp_context *context;
  const pp_kinetics *k;
  pp_range *ranges;
  size_t count; /* of the nodes, up to the last border */
  int boxes;
  size_t zones;
  uint64_t names[MOST_ZONES];
  double widths[MOST_ZONES];
} survey;

static bool is_border(const pp_kinetics *k, const pp_node *node) {
  return pp_is_discrete(node->operation) && node->inputs & k->place && node->inputs & k->moment &&
         pp_depends_only_on(node, k->place | k->moment);
}

/* False if a border may cross the box. */
static bool name_zone(const survey *s, uint64_t *name) {
  pp_bound_tape(&s->k->tape, s->count, s->k->constants, s->ranges);
  pp_spend(s->context, 6 * (int64_t)s->count);
  for (size_t i = 0; i < s->count; i++) {
    if (!is_border(s->k, &s->k->tape.nodes[i])) continue;
    if (s->ranges[i].low != s->ranges[i].high) return false;
    *name = pp_add_side(*name, s->ranges[i].low);
  }
  return true;
}

static void visit(survey *s, double width) {
  const size_t dimensions = s->k->request->region.dimensions;
  uint64_t name = 0;
  if (s->boxes++ >= MOST_BOXES || s->context->halt != PP_RUNNING) return;
  if (name_zone(s, &name)) {
    size_t zone = 0;
    while (zone < s->zones && s->names[zone] != name) zone++;
    if (zone == MOST_ZONES) return;
    s->widths[zone] = zone < s->zones ? pp_max(s->widths[zone], width) : width;
    s->names[zone] = name;
    s->zones += zone == s->zones;
    return;
  }
  pp_range *box = s->ranges + s->k->x;
  const pp_range whole[] = {box[0], box[1]};
  for (size_t part = 0; width > (dimensions == 1 ? 1e-6 : 1.0 / 512) && part < 2 * dimensions;
       part++) {
    pp_part_of_box(whole, dimensions, part, box);
    visit(s, width / 2);
  }
  memcpy(box, whole, sizeof whole);
}

/* Two borders may all but meet at one time, so the narrowest of the times is passed over. */
double pp_narrowest_zone(pp_context *context, const pp_kinetics *k, pp_range *ranges) {
  survey s = {context, k, .ranges = ranges};
  for (size_t i = 0; i < k->tape.count; i++)
    if (is_border(k, &k->tape.nodes[i])) s.count = i + 1;
  double least[] = {INFINITY, INFINITY};
  for (int time = 0; s.count && time < TIMES; time++) {
    ranges[k->time].low = ranges[k->time].high =
        k->problem->t0 + (k->problem->t1 - k->problem->t0) * (time + M_LOG10E) / TIMES;
    s.zones = 0;
    s.boxes = 0;
    visit(&s, 1);
    double narrowest = INFINITY;
    for (size_t zone = 0; zone < s.zones; zone++) narrowest = pp_min(narrowest, s.widths[zone]);
    least[1] = pp_min(least[1], pp_max(least[0], narrowest));
    least[0] = pp_min(least[0], narrowest);
  }
  return least[1];
}
