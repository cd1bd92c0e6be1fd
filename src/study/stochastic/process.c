#include "process.h"

#include "copy.h"

/* `auto` leaves a run exact until its rate, kept up until t1, would make this many events. */
#define MOST_EXACT_EVENTS 4e6

/* The species whose absence makes a node 0, even where another factor is then undefined. */
static uint32_t factors_of(const pp_tape *tape, const pp_node *node, const uint32_t *factors) {
  switch (node->operation) {
  case OP_NUMBER: return node->number == 0 ? UINT32_MAX : 0;
  case OP_INPUT: return node->a < tape->variables ? 1U << node->a : 0;
  case OP_MULTIPLY: return factors[node->a] | factors[node->b];
  case OP_ADD:
  case OP_SUBTRACT:
  case OP_SELECT: return factors[node->a] & factors[node->b];
  case OP_POWER: return tape->nodes[node->b].number > 0 ? factors[node->a] : 0;
  case OP_DIVIDE:
  case OP_NEGATE:
  case OP_SQRT: return factors[node->a];
  default: return 0;
  }
}

static void add_channel(pp_process *process, const pp_reaction *reaction, pp_ref rate,
                        uint32_t factors) {
  const uint32_t index = (uint32_t)process->channel_count++;
  pp_channel *channel = &process->channels[index];
  *channel = (pp_channel){rate, process->changes + process->change_count, .factors = factors};
  for (uint32_t i = 0; i < process->n; i++) {
    const double amount = reaction->changes[i];
    const bool factor = factors >> i & 1;
    if (amount == 0) continue;
    process->changes[process->change_count++] = (pp_change){index, i, amount};
    channel->takes |= amount < 0;
    /* If the species is a factor of the rate, that is 0 once none are left, so taking one is safe.
     */
    channel->guarded |= amount < (factor ? -1 : 0);
    if (amount > 0 && !factor) process->absorbing &= ~(1U << i);
  }
  channel->end = process->changes + process->change_count;
}

static bool add_channels(pp_context *context, pp_process *process, const pp_reactions *reactions,
                         const pp_ref *rates) {
  const pp_tape *tape = &process->tape;
  size_t changes = 0;
  for (size_t j = 0; j < reactions->count; j++)
    for (size_t i = 0; i < process->n; i++) changes += reactions->reactions[j].changes[i] != 0;
  uint32_t *factors = pp_alloc(context, tape->count, sizeof *factors);
  process->channels = pp_alloc(context, reactions->count, sizeof(pp_channel));
  process->changes = pp_alloc(context, changes, sizeof(pp_change));
  if (context->halt != PP_RUNNING) return false;
  for (size_t k = 0; k < tape->count; k++) factors[k] = factors_of(tape, &tape->nodes[k], factors);
  for (size_t j = 0; j < reactions->count; j++)
    add_channel(process, &reactions->reactions[j], rates[j], factors[rates[j]]);
  pp_free(context, factors);
  return true;
}

static bool add_jumps(pp_context *context, pp_process *process, const pp_copy_rules *rules) {
  const pp_problem *problem = process->problem;
  const pp_formulas *formulas = problem->model->formulas;
  const pp_tape *tape = &formulas->tape;
  if (!(process->jump_values = pp_alloc_zeroed(context, tape->count, sizeof(double)))) return false;
  pp_tape_bind(tape, tape->count, problem->parameters, process->jump_values);
  process->schedule = pp_schedule_open(problem, process->jump_values);
  pp_schedule_plan(&process->schedule);
  for (const pp_jump *jump = formulas->jumps; jump < formulas->jumps + formulas->jump_count;
       jump++) {
    if (jump->kind == PP_WHEN) process->conditions[process->condition_count++] = jump->terms[0];
    for (size_t k = 0; k < jump->assignment_count; k++)
      if (jump->assignments[k].factor == NO_NODE)
        process->absorbing &= ~(1U << jump->assignments[k].variable);
  }
  return pp_tape_copy_more(tape, rules, NULL, process->conditions, process->condition_count,
                           &process->tape);
}

/* The work of one event in a lane. Basic arithmetic weighs 1, and 24 of those are a unit of work.
 */
static int64_t cost_of(const pp_process *process) {
  size_t weight = process->channel_count + process->change_count;
  for (size_t k = 0; k < process->program.length; k++) {
    const pp_operation operation = process->program.instructions[k].operation;
    if (operation == OP_POWER || pp_is_function(operation))
      weight += 48; /* it is not vectorised */
    else
      weight += operation > OP_NEGATE ? 6 : 1;
  }
  return 1 + (int64_t)weight / 24;
}

bool pp_process_init(pp_context *context, pp_process *process, const pp_problem *problem,
                     const pp_reactions *reactions, const pp_ensemble_request *request) {
  const double span = problem->t1 - problem->t0;
  *process = (pp_process){.problem = problem,
                          .request = request,
                          .n = problem->model->species_count,
                          .span = span,
                          .doubtful = reactions->doubtful_t - problem->t0,
                          .row_times = pp_alloc(context, request->rows, sizeof(double)),
                          .absorbing = UINT32_MAX,
                          .crowded = MOST_EXACT_EVENTS / request->size,
                          .schedule.next = INFINITY};
  pp_ref *roots = pp_alloc(context, reactions->count + PP_MAX_JUMPS, sizeof *roots);
  if (!roots || !process->row_times) return false;
  for (size_t row = 0; row < request->rows; row++)
    process->row_times[row] = request->times[row] - problem->t0;
  /* In a named model, a parameter of 0 switches its term off. In a user's own equations, 0 times an
   * undefined value must still be reported. */
  const pp_copy_rules rules = {.fixed = problem->parameters, .drops_zeros = !problem->model->typed};
  size_t count = 0;
  for (; count < reactions->count; count++) roots[count] = reactions->reactions[count].rate;
  if (!pp_tape_copy(context, &reactions->formulas->tape, &rules, roots, count, &process->tape) ||
      (problem->model->jumps && !add_jumps(context, process, &rules)) ||
      !add_channels(context, process, reactions, roots))
    return false;
  for (size_t k = 0; k < process->condition_count; k++) roots[count++] = process->conditions[k];
  /* Input n, after the species, is time. */
  for (size_t k = 0; k < count; k++)
    process->timed |= process->tape.nodes[roots[k]].inputs >> process->n;
  if (!pp_program_build(&process->tape, roots, count,
                        PP_CONSTANTS | PP_SWITCHES | PP_HELD | PP_MOVING, &process->program))
    return false;
  process->cost = cost_of(process);
  return true;
}

size_t pp_run_state_size(const pp_process *process) {
  return sizeof(pp_run_state) + process->n * sizeof(double);
}

void pp_run_state_start(const pp_process *process, size_t index, pp_run_state *run) {
  *run = (pp_run_state){.index = index,
                        .draws = (uint64_t)index << PP_DRAW_BITS,
                        .jumped = process->schedule.done,
                        .next_jump = process->schedule.next - process->problem->t0,
                        .held = UINT64_MAX,
                        .ceiling = process->crowded,
                        .leap = INFINITY,
                        .window = INFINITY,
                        .leaped_at = NAN,
                        .diverged_at = NAN};
  for (size_t i = 0; i < process->n; i++) {
    const double count = process->problem->start[i] * process->request->size;
    run->counts[i] = i < pp_proper_species(process->problem->model) ? round(count) : count;
  }
}
