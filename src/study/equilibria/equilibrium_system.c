#include "equilibrium_system.h"

#include "copy.h"
#include "derive.h"
#include "generated.h"
#include "smoothness.h"
#include "underflow.h"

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
static pp_ref parameter_as_time(void *unused, pp_tape *to, const pp_node *leaf) {
  (void)unused;
  return leaf->operation == OP_INPUT ? leaf->a : (pp_ref)to->variables;
}

static bool make_parameter_an_input(pp_equilibrium_system *equations) {
  pp_tape from = equations->tape;
  if (!pp_tape_init(&equations->tape, equations->context, equations->n)) return false;
  pp_ref *map = pp_tape_substitute(&from, parameter_as_time, NULL, &equations->tape);
  if (!map) return false;
  for (size_t i = 0; i < equations->rows; i++) equations->residual[i] = map[equations->residual[i]];
  pp_free(equations->context, map);
  pp_tape_free(&from);
  return true;
}

static bool copy_residuals(pp_equilibrium_system *equations, const pp_problem *problem,
                           size_t free_quantity) {
  const pp_model *model = problem->model;
  double *fixed = pp_alloc(equations->context, model->parameter_count, sizeof *fixed);
  if (!fixed) return false;
  for (size_t k = 0; k < model->parameter_count; k++)
    fixed[k] = k == free_quantity ? NAN : problem->parameters[k];
  const bool copied = pp_tape_copy(equations->context, &pp_formulas_of(model)->tape,
                                   &(pp_copy_rules){.fixed = fixed, .drops_zeros = !model->typed},
                                   equations->residual, equations->rows, &equations->tape);
  pp_free(equations->context, fixed);
  return copied && (free_quantity == PP_NONE || make_parameter_an_input(equations));
}

static bool derive_jacobian(pp_equilibrium_system *equations) {
  pp_tape *tape = &equations->tape;
  equations->jacobian =
      pp_alloc(equations->context, equations->rows * equations->columns, sizeof(pp_ref));
  pp_jacobian_column columns[PP_COORDINATES];
  for (size_t j = 0; j < equations->columns; j++)
    columns[j] = (pp_jacobian_column){(pp_ref)equations->unknown[j], pp_tape_number(tape, 1)};
  return equations->jacobian && pp_tape_jacobian(tape, equations->residual, equations->rows,
                                                 columns, equations->columns, equations->jacobian);
}

static bool lay_out(pp_equilibrium_system *equations) {
  const size_t count = equations->tape.count;
  equations->values = pp_alloc(equations->context, count, sizeof *equations->values);
  equations->ranges = pp_alloc(equations->context, count,
                               sizeof(pp_range) + sizeof(pp_leading_term) + sizeof(bool) + 1);
  pp_instruction *list = pp_alloc(equations->context, count, sizeof *list);
  if (!equations->values || !equations->ranges || !list) return false;
  equations->terms = (pp_leading_term *)(equations->ranges + count);
  equations->marks = (bool *)(equations->terms + count);
  equations->hazards = memset(equations->marks + count, 0, count);
  equations->program.instructions = list;
  for (pp_ref k = 0; k < count; k++) {
    const pp_node *node = &equations->tape.nodes[k];
    equations->values[k] = node->number;
    equations->ranges[k] = (pp_range){node->number, node->number};
    if (pp_has_operands(node->operation))
      list[equations->program.length++] =
          (pp_instruction){node->operation, k, node->a, node->b, node->c};
  }
  return true;
}

bool pp_equilibrium_system_init(pp_context *context, pp_equilibrium_system *equations,
                                const pp_problem *problem, pp_face face, size_t free_quantity) {
  const pp_formulas *formulas = pp_formulas_of(problem->model);
  *equations = (pp_equilibrium_system){.context = context, .n = problem->model->species_count};
  for (size_t i = 0; i < equations->n; i++) {
    if (face.absent >> i & 1) continue;
    equations->residual[equations->rows++] =
        (face.present >> i & 1 ? formulas->growth : formulas->rate)[i];
    equations->unknown[equations->columns++] = i;
  }
  if (free_quantity != PP_NONE) equations->unknown[equations->columns++] = equations->n;
  if (!copy_residuals(equations, problem, free_quantity)) return false;
  equations->residual_nodes = equations->tape.count;
  return derive_jacobian(equations) && lay_out(equations);
}

void pp_equilibrium_system_free(pp_equilibrium_system *equations) {
  if (!equations->context) return;
  if (equations->tape.context) pp_tape_free(&equations->tape);
  pp_free(equations->context, equations->jacobian);
  pp_free(equations->context, equations->program.instructions);
  pp_free(equations->context, equations->values);
  pp_free(equations->context, equations->ranges);
  equations->context = NULL;
}

bool pp_evaluate_residuals(const pp_equilibrium_system *equations, const double *point) {
  for (size_t j = 0; j < equations->columns; j++)
    equations->values[equations->unknown[j]] = point[equations->unknown[j]];
  pp_program_run(&equations->program, equations->values);
  return pp_spend(equations->context, 1 + (int64_t)equations->tape.count / 16);
}

bool pp_bound_residuals(const pp_equilibrium_system *equations, const pp_range *box, size_t count) {
  pp_range *ranges = equations->ranges;
  bool smooth = true;
  for (size_t j = 0; j < equations->columns; j++) ranges[equations->unknown[j]] = box[j];
  for (size_t k = equations->n + 1; k < count; k++) {
    const pp_node *node = &equations->tape.nodes[k];
    if (!pp_has_operands(node->operation)) continue;
    ranges[k] = pp_bound(node, ranges);
    smooth &= !pp_is_discrete(node->operation) || ranges[k].low == ranges[k].high;
    const pp_range condition = ranges[node->c];
    smooth &= node->operation != OP_SELECT || !pp_holds(condition, 0) || pp_largest(condition) == 0;
  }
  pp_spend(equations->context, 1 + (int64_t)count / 4);
  return smooth;
}

static bool may_pulse(const void *data, const double *a, const double *b) {
  const pp_equilibrium_system *equations = data;
  for (size_t j = 0; j < equations->columns; j++) {
    const size_t i = equations->unknown[j];
    equations->ranges[i] = (pp_range){pp_min(a[i], b[i]), pp_max(a[i], b[i])};
  }
  pp_program residuals = {equations->program.instructions, 0};
  while (residuals.length < equations->program.length &&
         residuals.instructions[residuals.length].result < equations->residual_nodes)
    residuals.length++;
  pp_find_hazards(&equations->tape, &residuals, UINT64_MAX, PP_SPARSELY_SAMPLED, equations->ranges,
                  equations->hazards);
  pp_spend(equations->context, 1 + (int64_t)equations->residual_nodes / 4);
  unsigned hazards = 0;
  for (size_t i = 0; i < equations->rows; i++)
    hazards |= equations->hazards[equations->residual[i]];
  return hazards & PP_MAY_PULSE;
}

/* Whether a node is 0 only because its value, or its divisor, is out of range. */
static bool underflows(const pp_equilibrium_system *equations, size_t k) {
  const pp_node *node = &equations->tape.nodes[k];
  const pp_operation operation = node->operation;
  return (operation == OP_MULTIPLY || operation == OP_DIVIDE || operation == OP_POWER ||
          operation == OP_EXP) &&
         fabs(equations->values[k]) < DBL_MIN && equations->values[node->a] != 0 &&
         equations->values[node->b] != 0;
}

bool pp_is_equilibrium(const pp_equilibrium_system *equations, const double *point) {
  if (!pp_evaluate_residuals(equations, point)) return false;
  bool exact = true;
  bool lost = false;
  for (size_t k = equations->n + 1; k < equations->residual_nodes; k++)
    lost |= underflows(equations, k);
  for (size_t i = 0; i < equations->rows; i++) {
    if (!isfinite(equations->values[equations->residual[i]])) return false;
    exact &= equations->values[equations->residual[i]] == 0;
  }
  if (exact && !lost) return true;
  pp_range box[PP_COORDINATES];
  for (size_t j = 0; j < equations->columns; j++) {
    const double x = point[equations->unknown[j]];
    box[j] = (pp_range){x - 8 * DBL_EPSILON * fabs(x), x + 8 * DBL_EPSILON * fabs(x)};
  }
  /* A jump or a pole changes the sign too. */
  if (!pp_bound_residuals(equations, box, equations->residual_nodes)) return false;
  for (size_t i = 0; i < equations->rows; i++) {
    const pp_range range = equations->ranges[equations->residual[i]];
    if (!pp_holds(range, 0) || !isfinite(pp_width(range)) ||
        (lost && pp_width(range) < PP_FULL_PRECISION))
      return false;
  }
  for (size_t k = equations->n + 1; !lost && k < equations->residual_nodes; k++) {
    const pp_node *node = &equations->tape.nodes[k];
    if (pp_is_function(node->operation) &&
        !pp_is_smooth(node, equations->ranges, equations->ranges[k], PP_DENSELY_SAMPLED))
      return false;
  }
  return true;
}

static double decades_from_one(double x) { return x != 0 ? fabs(log10(fabs(x))) : 0; }

bool pp_is_remote(const pp_equilibrium_system *equations, const double *start,
                  const double *point) {
  enum { REMOTE_DECADES = 12 }; /* nearly all the digits of a double */
  double reach = 0;
  for (size_t k = 0; k < equations->residual_nodes; k++)
    reach = pp_max(reach,
                   decades_from_one(k < equations->n ? start[k] : equations->tape.nodes[k].number));
  for (size_t i = 0; i < equations->n; i++)
    if (decades_from_one(point[i]) > reach + REMOTE_DECADES) return true;
  return false;
}

void pp_sharpen(const pp_equilibrium_system *equations, double *point) {
  pp_point rounded = {0};
  pp_point between = {0};
  for (size_t i = 0; i < equations->n; i++) {
    if (point[i] == 0) continue;
    const double exponent = 4 - floor(log10(fabs(point[i])));
    const double unit = pow(10, fabs(exponent));
    rounded[i] = exponent > 0 ? rint(point[i] * unit) / unit : rint(point[i] / unit) * unit;
    between[i] = point[i] + PP_ODD_SHARE * (rounded[i] - point[i]);
  }
  if (!pp_is_equilibrium(equations, between) || !pp_evaluate_residuals(equations, rounded)) return;
  for (size_t i = 0; i < equations->rows; i++)
    if (equations->values[equations->residual[i]] != 0) return;
  memcpy(point, rounded, equations->n * sizeof *point);
}

static bool linearise(const void *data, const double *point, double *residuals, double *jacobian) {
  const pp_equilibrium_system *equations = data;
  if (!pp_evaluate_residuals(equations, point)) return false;
  for (size_t i = 0; i < equations->rows; i++)
    residuals[i] = equations->values[equations->residual[i]];
  for (size_t k = 0; k < equations->rows * equations->columns; k++)
    jacobian[k] = equations->values[equations->jacobian[k]];
  return true;
}

static bool is_root(const void *equations, const double *point) {
  return pp_is_equilibrium(equations, point);
}

pp_nonlinear_system pp_as_nonlinear_system(const pp_equilibrium_system *equations) {
  return (pp_nonlinear_system){.context = equations->context,
                               .rows = equations->rows,
                               .columns = equations->columns,
                               .unknown = equations->unknown,
                               .data = equations,
                               .linearise = linearise,
                               .is_root = is_root,
                               .may_pulse = may_pulse};
}
