/* Stricter than pp_is_tame, since a step has only its two ends to go by. */
#include "hidden.h"

#define NEGLIGIBLE 1e-9 /* a term's share in the change of its sum */

static bool stays_clear(pp_range r, double singular) {
  return pp_width(r) <= 0.3 * pp_distance(r, singular);
}

static bool is_plain(const pp_node *node, const pp_range *ranges) {
  const pp_range a = ranges[node->a];
  const pp_range b = ranges[node->b];
  const pp_rule *rule = &PP_RULES[node->operation];
  if (node->operation == OP_DIVIDE) return stays_clear(b, 0);
  if (node->operation == OP_POWER)
    return stays_clear(a, 0) || (b.low == b.high && b.low >= 0 && b.low == floor(b.low));
  return !pp_is_function(node->operation) || pp_width(a) <= rule->reach / 10 ||
         (rule->has_singularity && stays_clear(a, rule->singular));
}

bool pp_is_plain_between(const pp_field *field, const double *a, const double *b) {
  pp_range box[PP_COORDINATES];
  for (size_t j = 0; j < field->columns; j++) {
    const size_t i = field->unknown[j];
    box[j] = (pp_range){pp_min(a[i], b[i]), pp_max(a[i], b[i])};
  }
  pp_field_bound(field, box, field->residual_nodes);
  bool *matters = memset(field->marks, 0, field->residual_nodes);
  for (size_t i = 0; i < field->rows; i++) matters[field->residual[i]] = true;
  for (size_t k = field->residual_nodes; k-- > field->n + 1;) {
    const pp_node *node = &field->tape.nodes[k];
    const double change = pp_width(field->ranges[k]);
    if (!matters[k] || !pp_has_operands(node->operation) || change == 0) continue;
    if (!is_plain(node, field->ranges)) return false;
    const bool sum = node->operation == OP_ADD || node->operation == OP_SUBTRACT;
    const pp_ref operands[] = {node->a, node->b, node->c};
    for (size_t j = 0; j < 3; j++)
      matters[operands[j]] |= !sum || pp_width(field->ranges[operands[j]]) >= NEGLIGIBLE * change;
  }
  return true;
}
