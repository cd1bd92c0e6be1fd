/* Over many decades plain ranges make nothing of x^2 - x^3 or x / (1 + x). Here each node is a
 * power of |x| times a range, and a sum keeps its highest power. */
#include "leading_terms.h"

static pp_term lower_to(pp_term term, double power, pp_range size) {
  if (term.power == power) return term;
  const pp_range drop = {term.power - power, term.power - power};
  return (pp_term){power, pp_combine(OP_MULTIPLY, term.factor, pp_combine(OP_POWER, size, drop))};
}

static pp_term term_of(const pp_field *field, size_t k, pp_range size) {
  const pp_node *node = &field->tape.nodes[k];
  const pp_term plain = {0, field->ranges[k]};
  if (!pp_has_operands(node->operation)) return plain;
  pp_term a = field->terms[node->a];
  pp_term b = field->terms[node->b];
  double power = 0;
  switch (node->operation) {
  case OP_ADD:
  case OP_SUBTRACT:
    power = pp_max(a.power, b.power);
    a = lower_to(a, power, size);
    b = lower_to(b, power, size);
    break;
  case OP_NEGATE: power = a.power; break;
  case OP_MULTIPLY: power = a.power + b.power; break;
  case OP_DIVIDE: power = a.power - b.power; break;
  case OP_POWER:
    if (field->tape.nodes[node->b].operation != OP_NUMBER) return plain;
    power = a.power * b.factor.low;
    break;
  default: return plain;
  }
  return (pp_term){power, pp_combine(node->operation, a.factor, b.factor)};
}

bool pp_leading_terms_exclude(const pp_field *field, const pp_range *box, size_t column) {
  const pp_range size = {pp_distance(box[column], 0), pp_largest(box[column])};
  const double sign = box[column].low > 0 ? 1 : -1;
  for (size_t k = 0; k < field->residual_nodes; k++)
    field->terms[k] =
        k == field->unknown[column] ? (pp_term){1, {sign, sign}} : term_of(field, k, size);
  pp_spend(field->context, (int64_t)field->residual_nodes / 2);
  for (size_t i = 0; i < field->rows; i++)
    if (!pp_holds(field->terms[field->residual[i]].factor, 0)) return true;
  return false;
}
