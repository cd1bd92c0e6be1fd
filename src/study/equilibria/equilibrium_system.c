#include "equilibrium_system.h"

#include "generated.h"
#include "derive.h"
#include "smoothness.h"

#include <float.h>

uint32_t pp_factors_within(const pp_model *model, const double *low) {
  uint32_t factors = 0;
  for (size_t i = 0; i < model->species_count; i++)
    factors |= (uint32_t)(pp_formulas_of(model)->growth[i] != NO_NODE && low[i] >= 0) << i;
  return factors;
}

pp_face pp_face_of(const pp_model *model, const double *low, const double *point) {
  const uint32_t factors = pp_factors_within(model, low);
  uint32_t absent = 0;
  for (size_t i = 0; i < model->species_count; i++) absent |= (uint32_t)(point[i] == 0) << i;
  return (pp_face){factors & absent, factors & ~absent};
}

/* The equations do not mention time, so its input can stand for the one parameter that is left. */
static bool make_parameter_an_input(pp_field *field) {
  pp_tape from = field->tape;
  pp_tape *to = &field->tape;
  pp_ref *map = pp_alloc(field->context, from.count, sizeof *map);
  if (!map || !pp_tape_init(to, field->context, field->n)) return false;
  for (pp_ref k = 0; k < from.count; k++) {
    const pp_node *node = &from.nodes[k];
    if (pp_has_operands(node->operation))
      map[k] = pp_tape_apply(to, node->operation, map[node->a], map[node->b], map[node->c]);
    else if (node->operation == OP_NUMBER)
      map[k] = pp_tape_number(to, node->number);
    else
      map[k] = node->operation == OP_INPUT ? k : (pp_ref)field->n;
  }
  for (size_t i = 0; i < field->rows; i++) field->residual[i] = map[field->residual[i]];
  pp_free(field->context, map);
  pp_tape_free(&from);
  return field->context->halt == PP_RUNNING;
}

static bool copy_residuals(pp_field *field, const pp_problem *problem, size_t free_quantity) {
  const pp_model *model = problem->model;
  double *fixed = pp_alloc(field->context, model->parameter_count, sizeof *fixed);
  if (!fixed) return false;
  for (size_t k = 0; k < model->parameter_count; k++)
    fixed[k] = k == free_quantity ? NAN : problem->parameters[k];
  const bool copied = pp_tape_copy(field->context, &pp_formulas_of(model)->tape,
                                   &(pp_copy_rules){.fixed = fixed, .drops_zeros = !model->typed},
                                   field->residual, field->rows, &field->tape);
  pp_free(field->context, fixed);
  return copied && (free_quantity == PP_NONE || make_parameter_an_input(field));
}

static bool derive_slopes(pp_field *field) {
  pp_tape *tape = &field->tape;
  field->slopes = pp_alloc(field->context, field->rows * field->columns, sizeof(pp_ref));
  if (!field->slopes) return false;
  for (size_t j = 0; j < field->columns; j++) {
    pp_ref direction[PP_COORDINATES];
    pp_ref column[PP_MAX_SPECIES];
    for (size_t i = 0; i <= field->n; i++)
      direction[i] = pp_tape_number(tape, i == field->unknown[j]);
    if (!pp_derive(tape, direction, field->residual, field->rows, column)) return false;
    for (size_t i = 0; i < field->rows; i++) field->slopes[i * field->columns + j] = column[i];
  }
  return true;
}

static bool lay_out(pp_field *field) {
  const size_t count = field->tape.count;
  field->values = pp_alloc(field->context, count + 3 * field->columns * (field->columns + 1),
                           sizeof *field->values);
  field->ranges =
      pp_alloc(field->context, count, sizeof(pp_range) + sizeof(pp_term) + sizeof(bool) + 1);
  pp_instruction *list = pp_alloc(field->context, count, sizeof *list);
  if (!field->values || !field->ranges || !list) return false;
  field->matrix = field->values + count;
  field->terms = (pp_term *)(field->ranges + count);
  field->marks = (bool *)(field->terms + count);
  field->hazards = memset(field->marks + count, 0, count);
  field->code.instructions = list;
  for (pp_ref k = 0; k < count; k++) {
    const pp_node *node = &field->tape.nodes[k];
    field->values[k] = node->number;
    field->ranges[k] = (pp_range){node->number, node->number};
    if (pp_has_operands(node->operation))
      list[field->code.length++] = (pp_instruction){node->operation, k, node->a, node->b, node->c};
  }
  return true;
}

bool pp_field_init(pp_context *context, pp_field *field, const pp_problem *problem, pp_face face,
                   size_t free_quantity) {
  const pp_formulas *formulas = pp_formulas_of(problem->model);
  *field = (pp_field){.context = context, .n = problem->model->species_count};
  for (size_t i = 0; i < field->n; i++) {
    if (face.absent >> i & 1) continue;
    field->residual[field->rows++] = (face.present >> i & 1 ? formulas->growth : formulas->rate)[i];
    field->unknown[field->columns++] = i;
  }
  if (free_quantity != PP_NONE) field->unknown[field->columns++] = field->n;
  if (!copy_residuals(field, problem, free_quantity)) return false;
  field->residual_nodes = field->tape.count;
  return derive_slopes(field) && lay_out(field);
}

void pp_field_free(pp_field *field) {
  if (!field->context) return;
  if (field->tape.context) pp_tape_free(&field->tape);
  pp_free(field->context, field->slopes);
  pp_free(field->context, field->code.instructions);
  pp_free(field->context, field->values);
  pp_free(field->context, field->ranges);
  field->context = NULL;
}

bool pp_field_evaluate(const pp_field *field, const double *point) {
  for (size_t j = 0; j < field->columns; j++)
    field->values[field->unknown[j]] = point[field->unknown[j]];
  pp_code_run(&field->code, field->values);
  return pp_spend(field->context, 1 + (int64_t)field->tape.count / 16);
}

bool pp_field_bound(const pp_field *field, const pp_range *box, size_t count) {
  pp_range *ranges = field->ranges;
  bool smooth = true;
  for (size_t j = 0; j < field->columns; j++) ranges[field->unknown[j]] = box[j];
  for (size_t k = field->n + 1; k < count; k++) {
    const pp_node *node = &field->tape.nodes[k];
    if (!pp_has_operands(node->operation)) continue;
    ranges[k] = pp_bound(node, ranges);
    smooth &= !pp_is_discrete(node->operation) || ranges[k].low == ranges[k].high;
    const pp_range condition = ranges[node->c];
    smooth &= node->operation != OP_SELECT || !pp_holds(condition, 0) || pp_largest(condition) == 0;
  }
  pp_spend(field->context, 1 + (int64_t)count / 4);
  return smooth;
}

bool pp_field_may_pulse(const pp_field *field, const double *a, const double *b) {
  for (size_t j = 0; j < field->columns; j++) {
    const size_t i = field->unknown[j];
    field->ranges[i] = (pp_range){pp_min(a[i], b[i]), pp_max(a[i], b[i])};
  }
  pp_code residuals = {field->code.instructions, 0};
  while (residuals.length < field->code.length &&
         residuals.instructions[residuals.length].result < field->residual_nodes)
    residuals.length++;
  pp_find_hazards(&field->tape, &residuals, UINT64_MAX, PP_SPARSELY_SAMPLED, field->ranges,
                  field->hazards);
  pp_spend(field->context, 1 + (int64_t)field->residual_nodes / 4);
  unsigned hazards = 0;
  for (size_t i = 0; i < field->rows; i++) hazards |= field->hazards[field->residual[i]];
  return hazards & PP_MAY_PULSE;
}

/* Whether a node is 0 only because its value, or its divisor, is out of range. */
static bool underflows(const pp_field *field, size_t k) {
  const pp_node *node = &field->tape.nodes[k];
  const pp_operation operation = node->operation;
  return (operation == OP_MULTIPLY || operation == OP_DIVIDE || operation == OP_POWER ||
          operation == OP_EXP) &&
         fabs(field->values[k]) < DBL_MIN && field->values[node->a] != 0 &&
         field->values[node->b] != 0;
}

bool pp_field_rests(const pp_field *field, const double *point) {
  if (!pp_field_evaluate(field, point)) return false;
  bool exact = true;
  bool lost = false;
  for (size_t k = field->n + 1; k < field->residual_nodes; k++) lost |= underflows(field, k);
  for (size_t i = 0; i < field->rows; i++) {
    if (!isfinite(field->values[field->residual[i]])) return false;
    exact &= field->values[field->residual[i]] == 0;
  }
  if (exact && !lost) return true;
  pp_range box[PP_COORDINATES];
  for (size_t j = 0; j < field->columns; j++) {
    const double x = point[field->unknown[j]];
    box[j] = (pp_range){x - 8 * DBL_EPSILON * fabs(x), x + 8 * DBL_EPSILON * fabs(x)};
  }
  /* A jump or a pole changes the sign too. */
  if (!pp_field_bound(field, box, field->residual_nodes)) return false;
  for (size_t i = 0; i < field->rows; i++) {
    const pp_range range = field->ranges[field->residual[i]];
    if (!pp_holds(range, 0) || !isfinite(pp_width(range)) || (lost && pp_width(range) < 1e-280))
      return false;
  }
  for (size_t k = field->n + 1; !lost && k < field->residual_nodes; k++) {
    const pp_node *node = &field->tape.nodes[k];
    if (pp_is_function(node->operation) &&
        !pp_is_smooth(node, field->ranges, field->ranges[k], PP_DENSELY_SAMPLED))
      return false;
  }
  return true;
}

static double decades_from_one(double x) { return x != 0 ? fabs(log10(fabs(x))) : 0; }

bool pp_field_is_remote(const pp_field *field, const double *start, const double *point) {
  double reach = 0;
  for (size_t k = 0; k < field->residual_nodes; k++)
    reach = pp_max(reach, decades_from_one(k < field->n ? start[k] : field->tape.nodes[k].number));
  for (size_t i = 0; i < field->n; i++)
    if (decades_from_one(point[i]) > reach + 12) return true;
  return false;
}
