#include "leading_terms.h"

static pp_leading_term lower_to(pp_leading_term term, double power, pp_range size) {
  if (term.power == power) return term;
  const pp_range drop = {term.power - power, term.power - power};
  return (pp_leading_term){power,
                           pp_combine(OP_MULTIPLY, term.factor, pp_combine(OP_POWER, size, drop))};
}

static pp_leading_term term_of(const pp_equilibrium_system *equations, size_t k, pp_range size) {
  const pp_node *node = &equations->tape.nodes[k];
  const pp_leading_term plain = {0, equations->ranges[k]};
  if (!pp_has_operands(node->operation)) return plain;
  pp_leading_term a = equations->terms[node->a];
  pp_leading_term b = equations->terms[node->b];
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
    if (equations->tape.nodes[node->b].operation != OP_NUMBER) return plain;
    power = a.power * b.factor.low;
    break;
  default: return plain;
  }
  return (pp_leading_term){power, pp_combine(node->operation, a.factor, b.factor)};
}

bool pp_leading_terms_exclude(const pp_equilibrium_system *equations, const pp_range *box,
                              size_t column) {
  const pp_range size = {pp_distance(box[column], 0), pp_largest(box[column])};
  const double sign = box[column].low > 0 ? 1 : -1;
  for (size_t k = 0; k < equations->residual_nodes; k++)
    equations->terms[k] = k == equations->unknown[column] ? (pp_leading_term){1, {sign, sign}}
                                                          : term_of(equations, k, size);
  pp_spend(equations->context, (int64_t)equations->residual_nodes / 2);
  for (size_t i = 0; i < equations->rows; i++)
    if (!pp_holds(equations->terms[equations->residual[i]].factor, 0)) return true;
  return false;
}
