#include "inspect.h"

bool pp_inspector_init(pp_context *context, pp_inspector *inspector, const pp_kinetics *k,
                       bool of_place) {
  const size_t count = k->tape.count;
  pp_range *ranges = pp_alloc_zeroed(context, count, sizeof *ranges + sizeof(bool));
  if (!ranges) return false;
  *inspector =
      (pp_inspector){k, of_place ? &k->of_place : &k->of_time,
                     of_place ? (pp_refs){k->ground.nodes, k->ground.count + k->n} : k->weather,
                     ranges, (bool *)(ranges + count)};
  for (size_t i = 0; i < count; i++) ranges[i] = (pp_range){k->constants[i], k->constants[i]};
  return true;
}

void pp_inspector_free(pp_context *context, pp_inspector *inspector) {
  pp_free(context, inspector->ranges);
}

bool pp_may_pulse(const pp_node *node, const pp_range *ranges, pp_range own) {
  const bool flat = pp_largest(own) < 1e-30 || pp_width(own) < 1e-14 * pp_largest(own);
  return !flat && !pp_is_tame(node, ranges, own);
}

/* A branch that is not taken does not count, since it may be undefined. */
unsigned pp_inspect(pp_context *context, pp_inspector *inspector) {
  const pp_node *nodes = inspector->kinetics->tape.nodes;
  const pp_code *code = inspector->code;
  pp_range *ranges = inspector->ranges;
  bool *live = inspector->live;
  for (size_t i = 0; i < code->length; i++) {
    const pp_ref ref = code->instructions[i].result;
    ranges[ref] = pp_bound(&nodes[ref], ranges);
    live[ref] = false;
  }
  for (size_t i = 0; i < inspector->roots.count; i++) live[inspector->roots.nodes[i]] = true;
  unsigned found = 0;
  for (size_t i = code->length; i-- > 0;) {
    const pp_instruction *at = &code->instructions[i];
    const pp_range own = ranges[at->result];
    if (!live[at->result]) continue;
    const bool chooses = at->operation == OP_SELECT;
    live[at->a] |= !chooses || pp_largest(ranges[at->c]) > 0;
    live[at->b] |= !chooses || pp_distance(ranges[at->c], 0) == 0;
    live[at->c] = true;
    if (pp_is_discrete(at->operation) && own.low != own.high) found |= PP_MAY_SWITCH;
    if (pp_may_pulse(&nodes[at->result], ranges, own)) found |= PP_MAY_PULSE;
  }
  pp_spend(context, 1 + 6 * (int64_t)code->length);
  return found;
}
