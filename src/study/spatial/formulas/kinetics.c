#include "kinetics.h"

#include "generated.h"
#include "derive.h"

static pp_ref import_parameter(pp_kinetics *k, pp_tape *to, const pp_problem *problem,
                               pp_ref index) {
  for (pp_ref axis = 0; axis < k->request->region.dimensions; axis++)
    if (problem->model->typed &&
        strcmp(problem->model->parameters[index].name, k->request->coordinates[axis]) == 0)
      return k->x + axis;
  return pp_tape_number(to, problem->parameters[index]);
}

/* Copies a problem's formulas, and returns where each node went. NULL on a halt. */
static pp_ref *import(pp_kinetics *k, pp_tape *to, const pp_problem *problem) {
  const pp_tape *from = &pp_formulas_of(problem->model)->tape;
  pp_ref *map = pp_alloc(to->context, from->count, sizeof *map);
  for (size_t i = 0; map && i < from->count; i++) {
    const pp_node *node = &from->nodes[i];
    if (node->operation == OP_INPUT)
      map[i] = node->a < from->variables ? node->a : k->time;
    else if (node->operation == OP_NUMBER)
      map[i] = pp_tape_number(to, node->number);
    else if (node->operation == OP_PARAMETER)
      map[i] = import_parameter(k, to, problem, node->a);
    else
      map[i] = pp_tape_apply(to, node->operation, map[node->a], map[node->b], map[node->c]);
  }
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
  for (size_t j = 0; j < n; j++) {
    pp_ref direction[PP_MAX_SPECIES + 3];
    pp_ref column[PP_MAX_SPECIES];
    for (size_t i = 0; i <= k->time; i++) direction[i] = pp_tape_number(&k->tape, i == j);
    if (!pp_derive(&k->tape, direction, k->rates.roots.nodes, n, column)) return false;
    for (size_t i = 0; i < n; i++) matrix[i * n + j] = column[i];
    k->diagonal.roots.nodes[j] = column[j];
  }
  return true;
}

/* In a vector, but for the functions, of which only exp is. */
static double cost_of(pp_operation operation) {
  if (operation == OP_EXP) return 12;
  if (operation == OP_POWER) return 180;
  if (pp_is_function(operation)) return 120;
  return operation < OP_DIVIDE || operation == OP_NEGATE ? 1 : 6;
}

static bool is_moving(const pp_kinetics *k, const pp_node *node) {
  return node->inputs && !pp_depends_only_on(node, k->place) &&
         !pp_depends_only_on(node, k->moment);
}

static void note_read(pp_kinetics *k, pp_ref ref, bool *noted) {
  const pp_node *node = &k->tape.nodes[ref];
  if (noted[ref] || is_moving(k, node)) return;
  noted[ref] = true;
  pp_refs *list = node->inputs & k->place ? &k->ground : &k->weather;
  list->nodes[list->count++] = ref;
}

enum { EVERY_KIND = PP_SWITCHES | PP_HELD | PP_MOVING };

static bool finish_recipe(pp_kinetics *k, pp_recipe *recipe, bool *noted) {
  pp_code *code = &recipe->code;
  if (!pp_code_build(&k->tape, recipe->roots.nodes, recipe->roots.count, EVERY_KIND, code))
    return false;
  const size_t length = code->length;
  code->length = 0;
  for (size_t i = 0; i < length; i++) {
    const pp_instruction at = code->instructions[i];
    if (!is_moving(k, &k->tape.nodes[at.result])) continue;
    code->instructions[code->length++] = at;
    recipe->cost += cost_of(at.operation);
    note_read(k, at.a, noted);
    note_read(k, at.b, noted);
    note_read(k, at.c, noted);
  }
  for (size_t i = 0; i < recipe->roots.count; i++) note_read(k, recipe->roots.nodes[i], noted);
  recipe->grounds = k->ground.count;
  recipe->cost += 2 * (double)(recipe->grounds + k->n);
  return true;
}

static bool sort_nodes(pp_context *context, pp_kinetics *k) {
  const size_t count = k->tape.count;
  bool *noted = pp_alloc_zeroed(context, count, sizeof *noted);
  k->ground.nodes = pp_alloc(context, 3 * count + k->n, sizeof(pp_ref));
  if (!noted || !k->ground.nodes) return false;
  k->weather.nodes = k->ground.nodes + count + k->n;
  k->borders.nodes = k->weather.nodes + count;
  if (!finish_recipe(k, &k->rates, noted) || !finish_recipe(k, &k->diagonal, noted) ||
      !finish_recipe(k, &k->jacobian, noted) || !finish_recipe(k, &k->jumps, noted))
    return false;
  pp_free(context, noted);
  memcpy(k->ground.nodes + k->ground.count, k->starts, k->n * sizeof(pp_ref));
  return pp_code_build(&k->tape, k->ground.nodes, k->ground.count + k->n, EVERY_KIND,
                       &k->of_place) &&
         pp_code_build(&k->tape, k->weather.nodes, k->weather.count, EVERY_KIND, &k->of_time);
}

static void describe(pp_kinetics *k, bool *needed) {
  enum { SCALAR = 16 }; /* the cost of an operation outside a vector */
  k->uniform = !k->ground.count && k->request->noise == 0;
  for (size_t i = 0; i < k->n; i++) k->uniform &= !k->tape.nodes[k->starts[i]].inputs;
  k->place_cost = (double)SCALAR * (double)(4 + k->n + k->ground.count);
  for (size_t i = 0; i < k->of_place.length; i++) {
    const pp_instruction *at = &k->of_place.instructions[i];
    k->place_cost += (double)SCALAR + cost_of(at->operation);
    if (pp_is_discrete(at->operation)) k->borders.nodes[k->borders.count++] = at->result;
  }
  for (size_t i = 0; i < k->n && k->borders.count; i++) {
    pp_tape_mark(&k->tape, k->tape.count, &k->starts[i], 1, true, needed);
    for (size_t b = 0; b < k->borders.count; b++) k->bordered[i] |= needed[k->borders.nodes[b]];
  }
  for (size_t i = 0; i < k->rates.code.length; i++)
    k->switched |= pp_is_discrete(k->rates.code.instructions[i].operation);
}

bool pp_kinetics_init(pp_context *context, const pp_problem *problem,
                      const pp_spatial_request *request, pp_kinetics *k) {
  const pp_ref n = (pp_ref)problem->model->species_count;
  *k = (pp_kinetics){problem,
                     request,
                     n,
                     .x = n,
                     .time = n + 2,
                     .place = (uint64_t)3 << n,
                     .moment = (uint64_t)4 << n};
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
  pp_code_run(&k->of_place, values);
}

/* The least value of a node while species i lies in `own`, anywhere and at any time. */
static double least(const pp_kinetics *k, pp_ref node, size_t i, pp_range own, pp_range *ranges) {
  const pp_region *region = &k->request->region;
  for (size_t j = 0; j < k->n; j++)
    ranges[j] = (pp_range){k->population[j] ? 0 : -INFINITY, INFINITY};
  ranges[i] = own;
  for (size_t axis = 0; axis < 2; axis++)
    ranges[k->x + axis] = (pp_range){region->min[axis], region->max[axis]};
  ranges[k->time] = (pp_range){k->problem->t0, k->problem->t1};
  pp_bound_tape(&k->tape, (size_t)node + 1, k->constants, ranges);
  pp_spend(k->tape.context, 4 * (int64_t)node);
  return ranges[node].low;
}

static bool stays_positive(const pp_kinetics *k, size_t i, pp_range *ranges) {
  for (size_t r = 0; r < k->jumps.roots.count; r++)
    if (k->jumps.owners[r] == i &&
        !(least(k, k->jumps.roots.nodes[r], i, (pp_range){0, INFINITY}, ranges) >= 0))
      return false;
  return !k->problem->model->typed ||
         least(k, k->rates.roots.nodes[i], i, (pp_range){0, 0}, ranges) >= 0;
}

/* Each is assumed to be a population until, given the rest, that cannot be shown. */
bool pp_kinetics_find_populations(pp_context *context, pp_kinetics *k, uint32_t signed_starts) {
  pp_range *ranges = pp_alloc(context, k->tape.count, sizeof *ranges);
  for (size_t i = 0; i < k->n; i++) k->population[i] = !(signed_starts >> i & 1);
  for (bool changed = ranges; changed && context->halt == PP_RUNNING;) {
    changed = false;
    for (size_t i = 0; i < k->n; i++) {
      if (!k->population[i] || stays_positive(k, i, ranges)) continue;
      k->population[i] = k->mortal[i] = k->problem->model->declared >> i & 1;
      changed |= !k->population[i];
    }
  }
  pp_free(context, ranges);
  return context->halt == PP_RUNNING;
}
