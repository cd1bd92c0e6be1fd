#include "probes.h"

#include "inspect.h"

enum { MOST_PROBES = 8192, MOST_VALUES = 1 << 19, DEEPEST = 30 };

typedef struct {
  pp_range sides[2];
  int depth;
} box;

/* The largest boxes come first, and each is sampled off its centre, where no grid has a point. */
bool pp_probe(pp_context *context, const pp_kinetics *k, pp_probes *probes) {
  const pp_region *region = &k->request->region;
  const size_t width = k->ground.count + k->n;
  const size_t most =
      k->of_place.length ? (size_t)pp_min(MOST_PROBES, MOST_VALUES / (double)width) : 1;
  *probes = (pp_probes){0, pp_alloc(context, most, sizeof *probes->places), width,
                        pp_alloc(context, most * width, sizeof(double))};
  box *boxes = pp_alloc(context, most, sizeof *boxes);
  double *values = pp_kinetics_values(context, k);
  pp_inspector inspector;
  if (!probes->places || !probes->values || !boxes || !values ||
      !pp_inspector_init(context, &inspector, k, true))
    return false;
  boxes[0] = (box){{{region->min[0], region->max[0]}, {region->min[1], region->max[1]}}, 0};
  for (size_t listed = 1; probes->count < listed && context->halt == PP_RUNNING; probes->count++) {
    const box *at = &boxes[probes->count];
    double *place = probes->places[probes->count];
    for (size_t axis = 0; axis < 2; axis++) {
      inspector.ranges[k->x + axis] = at->sides[axis];
      place[axis] =
          at->sides[axis].low + pp_width(at->sides[axis]) * (axis ? M_LOG10E : M_SQRT1_2 - 0.25);
    }
    pp_kinetics_at(k, place, values);
    for (size_t i = 0; i < width; i++)
      probes->values[probes->count * width + i] = values[k->ground.nodes[i]];
    if (listed + 4 > most || at->depth == DEEPEST || !pp_inspect(context, &inspector)) continue;
    for (size_t part = 0; part < 2 * region->dimensions; part++) {
      pp_part_of_box(at->sides, region->dimensions, part, boxes[listed].sides);
      boxes[listed++].depth = at->depth + 1;
    }
  }
  pp_inspector_free(context, &inspector);
  pp_free(context, values);
  pp_free(context, boxes);
  return context->halt == PP_RUNNING;
}
