#include "kinetics.h"

#include "copy.h"
#include "derive.h"
#include "generated.h"
#include "populations.h"

typedef struct {
  const pp_kinetics *kinetics;
  const pp_problem *problem; /* whose formulas are copied: the main one, or that of a start */
} source;

/* Parameters become numbers, but for those that have the name of a coordinate. */
static pp_ref replace_leaf(void *data, pp_tape *to, const pp_node *leaf) {
  const pp_kinetics *k = ((const source *)data)->kinetics;
  const pp_problem *problem = ((const source *)data)->problem;
  if (leaf->operation == OP_INPUT)
    return leaf->a < problem->model->species_count ? leaf->a : k->time;
  for (pp_ref axis = 0; problem->model->typed && axis < k->request->region.dimensions; axis++)
    if (strcmp(problem->model->parameters[leaf->a].name, k->request->coordinates[axis]) == 0)
      return k->x + axis;
  return pp_tape_number(to, problem->parameters[leaf->a]);
}

/* Copies a problem's formulas, and returns where each node went. NULL on a halt. */
static pp_ref *import(const pp_kinetics *k, pp_tape *to, const pp_problem *problem) {
  const pp_tape *from = &pp_formulas_of(problem->model)->tape;
  pp_ref *map = pp_tape_substitute(from, replace_leaf, &(source){k, problem}, to);
  return pp_spend(to->context, (int64_t)from->count) ? map : NULL;
}

static pp_ref start_of(pp_tape *to, const pp_problem *problem, const pp_ref *map, size_t i) {
  const pp_ref formula = pp_formulas_of(problem->model)->start[i];
  const bool written = problem->model->typed && formula != NO_NODE;
  return written ? map[formula] : pp_tape_number(to, problem->start[i]);
}

/* The roots are the rates, the starts, and the right sides of the jumps. */
static bool assemble(pp_context *context, pp_kinetics *k) {
  const pp_formulas *formulas = pp_formulas_of(k->problem->model);
  size_t count = 2 * k->n;
  for (size_t j = 0; j < formulas->jump_count; j++) count += formulas->jumps[j].assignment_count;
  pp_ref *roots = pp_alloc(context, 2 * count, sizeof *roots);
  pp_tape draft;
  const pp_ref *map = pp_tape_init(&draft, context, k->time) ? import(k, &draft, k->problem) : NULL;
  if (!roots || !map) return false;
  k->rates.roots = (pp_refs){roots, k->n};
  k->rates.owners = k->diagonal.owners = roots + count;
  k->jumps.owners = roots + count + k->n;
  k->starts = roots + k->n;
  k->jumps.roots = (pp_refs){roots + 2 * k->n, 0};
  for (size_t i = 0; i < k->n; i++) {
    const pp_problem *own = k->request->starts[i];
    const pp_ref *own_map = own ? import(k, &draft, own) : map;
    if (!own_map) return false;
    roots[i] = map[formulas->rate[i]];
    k->rates.owners[i] = (pp_ref)i;
    k->starts[i] = start_of(&draft, own ? own : k->problem, own_map, own ? 0 : i);
    k->factored[i] = formulas->growth[i] != NO_NODE;
  }
  for (const pp_jump *jump = formulas->jumps; k->jumps.roots.count < count - 2 * k->n; jump++) {
    for (size_t a = 0; a < jump->assignment_count; a++) {
      k->jumps.owners[k->jumps.roots.count] = jump->assignments[a].variable;
      k->jumps.roots.nodes[k->jumps.roots.count++] = map[jump->assignments[a].value];
    }
  }
  const pp_copy_rules rules = {.drops_zeros = !k->problem->model->typed, .frozen = true};
  if (context->halt != PP_RUNNING || !pp_tape_copy(context, &draft, &rules, roots, count, &k->tape))
    return false;
  pp_tape_free(&draft);
  return true;
}

static bool differentiate(pp_context *context, pp_kinetics *k) {
  const size_t n = k->n;
  pp_ref *matrix = pp_alloc(context, 2 * n * n + 3 * n, sizeof *matrix);
  if (!matrix) return false;
  k->jacobian.roots = (pp_refs){matrix, n * n + n};
  k->diagonal.roots = (pp_refs){matrix + n * n + n, n};
  k->jacobian.owners = matrix + n * n + 2 * n;
  for (size_t e = 0; e < n * n + n; e++)
    k->jacobian.owners[e] = (pp_ref)(e < n * n ? e / n : e % n);
  memcpy(matrix + n * n, k->rates.roots.nodes, n * sizeof *matrix);
  pp_jacobian_column columns[PP_MAX_SPECIES];
  for (pp_ref j = 0; j < n; j++) columns[j] = (pp_jacobian_column){j, pp_tape_number(&k->tape, 1)};
  if (!pp_tape_jacobian(&k->tape, k->rates.roots.nodes, n, columns, n, matrix)) return false;
  for (size_t j = 0; j < n; j++) k->diagonal.roots.nodes[j] = matrix[j * n + j];
  return true;
}

/* In additions. Arithmetic and exp run in vector lanes; the other functions do not. */
static double cost_of(pp_operation operation) {
  if (operation == OP_EXP) return 12;
  if (operation == OP_POWER) return 180;
  if (pp_is_function(operation)) return 120;
  return operation < OP_DIVIDE || operation == OP_NEGATE ? 1 : 6;
}

static bool is_moving(const pp_kinetics *k, const pp_node *node) {
  return node->inputs && !pp_depends_only_on(node, k->space_mask) &&
         !pp_depends_only_on(node, k->time_mask);
}

/* Lists a node that a row program reads but does not compute, as a space node or a time node. */
static void note_read(pp_kinetics *k, pp_ref ref, bool *noted) {
  const pp_node *node = &k->tape.nodes[ref];
  if (noted[ref] || is_moving(k, node)) return;
  noted[ref] = true;
  pp_refs *list = node->inputs & k->space_mask ? &k->space_nodes : &k->time_nodes;
  list->nodes[list->count++] = ref;
}

enum { EVERY_KIND = PP_SWITCHES | PP_HELD | PP_MOVING };

static bool finish_row_program(pp_kinetics *k, pp_row_program *formulas, bool *noted) {
  pp_program *program = &formulas->program;
  if (!pp_program_build(&k->tape, formulas->roots.nodes, formulas->roots.count, EVERY_KIND,
                        program))
    return false;
  const size_t length = program->length;
  program->length = 0;
  for (size_t i = 0; i < length; i++) {
    const pp_instruction at = program->instructions[i];
    if (!is_moving(k, &k->tape.nodes[at.result])) continue;
    program->instructions[program->length++] = at;
    formulas->cost += cost_of(at.operation);
    note_read(k, at.a, noted);
    note_read(k, at.b, noted);
    note_read(k, at.c, noted);
  }
  for (size_t i = 0; i < formulas->roots.count; i++) note_read(k, formulas->roots.nodes[i], noted);
  formulas->space_count = k->space_nodes.count;
  /* Beside the operations, each coefficient and each species is counted as a load and a store. */
  formulas->cost += 2 * (double)(formulas->space_count + k->n);
  return true;
}

static bool sort_nodes(pp_context *context, pp_kinetics *k) {
  const size_t count = k->tape.count;
  bool *noted = pp_alloc_zeroed(context, count, sizeof *noted);
  k->space_nodes.nodes = pp_alloc(context, 3 * count + k->n, sizeof(pp_ref));
  if (!noted || !k->space_nodes.nodes) return false;
  k->time_nodes.nodes = k->space_nodes.nodes + count + k->n;
  k->borders.nodes = k->time_nodes.nodes + count;
  if (!finish_row_program(k, &k->rates, noted) || !finish_row_program(k, &k->diagonal, noted) ||
      !finish_row_program(k, &k->jacobian, noted) || !finish_row_program(k, &k->jumps, noted))
    return false;
  pp_free(context, noted);
  memcpy(k->space_nodes.nodes + k->space_nodes.count, k->starts, k->n * sizeof(pp_ref));
  return pp_program_build(&k->tape, k->space_nodes.nodes, k->space_nodes.count + k->n, EVERY_KIND,
                          &k->of_place) &&
         pp_program_build(&k->tape, k->time_nodes.nodes, k->time_nodes.count, EVERY_KIND,
                          &k->of_time);
}

static void describe(pp_kinetics *k, bool *needed) {
  enum {
    SCALAR = 16,            /* the cost of an operation outside a vector */
    OVERHEAD_OF_A_POINT = 4 /* about the operations that find its coordinates */
  };
  k->uniform = !k->space_nodes.count && k->request->noise == 0;
  for (size_t i = 0; i < k->n; i++) k->uniform &= !k->tape.nodes[k->starts[i]].inputs;
  k->place_cost = (double)SCALAR * (double)(OVERHEAD_OF_A_POINT + k->n + k->space_nodes.count);
  for (size_t i = 0; i < k->of_place.length; i++) {
    const pp_instruction *at = &k->of_place.instructions[i];
    k->place_cost += (double)SCALAR + cost_of(at->operation);
    if (pp_is_discrete(at->operation)) k->borders.nodes[k->borders.count++] = at->result;
  }
  for (size_t i = 0; i < k->n && k->borders.count; i++) {
    pp_tape_mark(&k->tape, k->tape.count, &k->starts[i], 1, true, needed);
    for (size_t b = 0; b < k->borders.count; b++) k->bordered[i] |= needed[k->borders.nodes[b]];
  }
  for (size_t i = 0; i < k->rates.program.length; i++)
    k->switched |= pp_is_discrete(k->rates.program.instructions[i].operation);
}

bool pp_kinetics_init(pp_context *context, const pp_problem *problem,
                      const pp_spatial_request *request, pp_kinetics *k) {
  const pp_ref n = (pp_ref)problem->model->species_count;
  *k = (pp_kinetics){problem,
                     request,
                     n,
                     .x = n,
                     .time = n + 2,
                     .space_mask = (uint64_t)3 << n,
                     .time_mask = (uint64_t)4 << n};
  if (!assemble(context, k) || !differentiate(context, k) || !sort_nodes(context, k)) return false;
  bool *needed = pp_alloc(context, k->tape.count, sizeof *needed);
  if (!needed) return false;
  describe(k, needed);
  pp_free(context, needed);
  const pp_tape *own = &pp_formulas_of(problem->model)->tape;
  k->constants = pp_alloc_zeroed(context, k->tape.count + own->count, sizeof(double));
  if (!k->constants) return false;
  k->formula_values = k->constants + k->tape.count;
  pp_tape_bind(&k->tape, k->tape.count, NULL, k->constants);
  pp_tape_bind(own, own->count, problem->parameters, k->formula_values);
  return true;
}

double *pp_kinetics_values(pp_context *context, const pp_kinetics *k) {
  double *values = pp_alloc(context, k->tape.count, sizeof *values);
  return values ? memcpy(values, k->constants, k->tape.count * sizeof *values) : NULL;
}

pp_range *pp_kinetics_ranges(pp_context *context, const pp_kinetics *k, uint8_t **hazards) {
  pp_range *ranges = pp_alloc_zeroed(context, k->tape.count, sizeof *ranges + sizeof **hazards);
  if (!ranges) return NULL;
  for (size_t i = 0; i < k->tape.count; i++)
    ranges[i] = (pp_range){k->constants[i], k->constants[i]};
  *hazards = (uint8_t *)(ranges + k->tape.count);
  return ranges;
}

void pp_kinetics_at(const pp_kinetics *k, const double *place, double *values) {
  values[k->x] = place[0];
  values[k->x + 1] = place[1];
  pp_program_run(&k->of_place, values);
}

bool pp_kinetics_find_populations(pp_context *context, pp_kinetics *k, uint32_t signed_starts) {
  const pp_model *model = k->problem->model;
  const pp_region *region = &k->request->region;
  pp_jump all_jumps = {.assignment_count = k->jumps.roots.count};
  all_jumps.assignments = pp_alloc(context, all_jumps.assignment_count, sizeof(pp_assignment));
  if (!all_jumps.assignments) return false;
  for (size_t r = 0; r < all_jumps.assignment_count; r++)
    all_jumps.assignments[r] =
        (pp_assignment){k->jumps.owners[r], k->jumps.roots.nodes[r], NO_NODE};
  const pp_range place_and_time[] = {{region->min[0], region->max[0]},
                                     {region->min[1], region->max[1]},
                                     {k->problem->t0, k->problem->t1}};
  const pp_population_question question = {.tape = &k->tape,
                                           .constants = k->constants,
                                           .n = k->n,
                                           .rates = k->rates.roots.nodes,
                                           .jumps = &all_jumps,
                                           .jump_count = 1,
                                           .other_inputs = place_and_time,
                                           .clipped = true,
                                           .candidates = ~signed_starts,
                                           .safe_rates = model->typed ? 0 : UINT32_MAX,
                                           .declared = model->declared};
  pp_population_proof proof;
  if (!pp_prove_populations(context, &question, &proof)) return false;
  for (size_t i = 0; i < k->n; i++) {
    k->population[i] = proof.populations >> i & 1;
    k->may_die_out[i] = k->population[i] && (proof.unsafe_rates | proof.unsafe_jumps) >> i & 1;
  }
  pp_free(context, all_jumps.assignments);
  return true;
}
