#include "ssa.h"

/* A rate this far below 0, against the sum of the others, is rounding. */
#define ROUNDING 1e-12

bool pp_ssa_init(pp_ssa *ssa, pp_context *context, const pp_process *process,
                 const pp_sample_buffer *samples) {
  const size_t nodes = process->tape.count;
  const size_t channels = process->channel_count;
  const size_t jump_nodes =
      process->jump_values ? process->problem->model->formulas->tape.count : 0;
  double *values =
      pp_alloc(context, nodes + (1 + PP_STAGE_ROWS) * channels + jump_nodes, sizeof *values);
  pp_range *ranges = pp_alloc(context, nodes + channels, sizeof *ranges);
  uint8_t *hazards = pp_alloc_zeroed(context, nodes, sizeof *hazards);
  bool *leaping = pp_alloc_zeroed(context, channels, sizeof *leaping);
  if (!values || !ranges || !hazards || !leaping) return false;
  *ssa = (pp_ssa){context,
                  process,
                  samples,
                  .values = values,
                  .rates = values + nodes,
                  .stages = values + nodes + channels,
                  .jump_values = values + nodes + (1 + PP_STAGE_ROWS) * channels,
                  .ranges = ranges,
                  .bounds = ranges + nodes,
                  .hazards = hazards,
                  .leaping = leaping};
  for (size_t k = 0; k < nodes; k++) {
    values[k] = process->tape.nodes[k].number;
    ranges[k] = (pp_range){values[k], values[k]};
  }
  if (jump_nodes) memcpy(ssa->jump_values, process->jump_values, jump_nodes * sizeof *values);
  return pp_spend(context, (int64_t)(nodes + jump_nodes));
}

bool pp_ssa_fail(pp_ssa *ssa, pp_stochastic_fault_kind kind, size_t index, const char *why) {
  const pp_process *process = ssa->process;
  const pp_run_state *run = ssa->run;
  ssa->fault =
      (pp_stochastic_fault){kind, index, why, run->index, .t = process->problem->t0 + run->t};
  for (size_t i = 0; i < process->n; i++)
    ssa->fault.state[i] = run->counts[i] / process->request->size;
  return false;
}

void pp_ssa_evaluate(pp_ssa *ssa, const double *counts, double t) {
  const pp_process *process = ssa->process;
  for (size_t i = 0; i < process->n; i++) ssa->values[i] = counts[i] / process->request->size;
  ssa->values[process->n] = process->problem->t0 + t;
  pp_program_run(&process->program, ssa->values);
  ssa->context->work += PP_RATES_COST * process->cost;
}

/* The species of which the channel would take more than there are. */
static uint32_t lacking(const pp_channel *channel, const double *counts) {
  uint32_t species = 0;
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    species |= (uint32_t)(counts[change->species] < -change->amount) << change->species;
  return species;
}

static bool lacks_a_factor(const pp_ssa *ssa, const pp_channel *channel) {
  for (size_t i = 0; i < ssa->process->n; i++)
    if (channel->factors >> i & 1 && ssa->run->counts[i] == 0) return true;
  return false;
}

/* For a channel whose rate is negative or undefined. That is harmless if it is only rounding, or if
 * one of the rate's factors is absent. Otherwise this records the fault, and returns false. */
static bool excuse_rate(pp_ssa *ssa, size_t j) {
  const pp_process *process = ssa->process;
  const pp_channel *channel = &process->channels[j];
  const double rate = ssa->values[channel->rate];
  if (rate >= -ROUNDING * pp_max(ssa->total, 1 / (process->span * process->request->size)) ||
      lacks_a_factor(ssa, channel))
    return true;
  if (rate < 0) return pp_ssa_fail(ssa, PP_NEGATIVE_RATE, j, NULL);
  return pp_ssa_fail(ssa, PP_UNDEFINED_RATE, j,
                     pp_tape_fault(&process->tape, ssa->values, channel->rate));
}

bool pp_ssa_read_rates(pp_ssa *ssa) {
  const pp_process *process = ssa->process;
  ssa->total = 0;
  ssa->clamped = false;
  for (size_t j = 0; j < process->channel_count; j++) {
    const pp_channel *channel = &process->channels[j];
    const double rate = ssa->values[channel->rate];
    const uint32_t shortages = channel->guarded ? lacking(channel, ssa->run->counts) : 0;
    if (rate > 0) ssa->shortages |= shortages;
    ssa->clamped |= !(rate >= 0) && !shortages;
    ssa->rates[j] = rate > 0 && !shortages ? rate : 0;
    ssa->total += ssa->rates[j];
  }
  for (size_t j = 0; ssa->clamped && j < process->channel_count; j++) {
    const pp_channel *channel = &process->channels[j];
    if (!(ssa->values[channel->rate] >= 0) && !lacking(channel, ssa->run->counts) &&
        !excuse_rate(ssa, j))
      return false;
  }
  return true;
}

static pp_range bound_channel(const pp_ssa *ssa, size_t j, const pp_count_box *box, uint64_t moving,
                              uint32_t absent) {
  const pp_channel *channel = &ssa->process->channels[j];
  pp_range bound = ssa->process->tape.nodes[channel->rate].inputs & moving
                       ? ssa->ranges[channel->rate]
                       : (pp_range){ssa->values[channel->rate], ssa->values[channel->rate]};
  if (channel->factors & absent) return (pp_range){0, 0};
  for (const pp_change *change = channel->changes; change < channel->end; change++) {
    const pp_range counts = box->counts[change->species];
    if (counts.high < -change->amount) return (pp_range){0, 0};
    if (counts.low < -change->amount) bound.low = pp_min(bound.low, 0);
  }
  bound.high = pp_max(0, bound.high);
  if (bound.low < 0 && bound.low >= -ROUNDING * pp_max(bound.high, ssa->total)) bound.low = 0;
  return bound;
}

void pp_ssa_bound(pp_ssa *ssa, const pp_count_box *box) {
  const pp_process *process = ssa->process;
  const double size = process->request->size;
  const double t0 = process->problem->t0;
  const size_t n = process->n;
  pp_range *ranges = ssa->ranges;
  uint64_t moving = (uint64_t)(box->length > 0) << n;
  uint32_t absent = 0;
  for (size_t i = 0; i < n; i++) {
    ranges[i] = (pp_range){box->counts[i].low / size, box->counts[i].high / size};
    moving |= (uint64_t)(box->counts[i].low < box->counts[i].high) << i;
    absent |= (uint32_t)(box->counts[i].high == 0) << i;
  }
  ranges[n] = (pp_range){t0 + ssa->run->t, t0 + (ssa->run->t + box->length)};
  const pp_instruction *end = process->program.instructions + process->program.length;
  for (const pp_instruction *at = process->program.instructions; at < end; at++) {
    const pp_node *node = &process->tape.nodes[at->result];
    const double value = ssa->values[at->result];
    /* Bounds allow for rounding, which would leave x + y >= 100 open for as long as it is 100. */
    const bool moves = node->inputs & moving;
    ranges[at->result] = moves ? pp_bound(node, ranges) : (pp_range){value, value};
    ssa->hazards[at->result] = 0;
    if (moves)
      ssa->hazards[at->result] =
          (uint8_t)(pp_own_hazards(&process->tape, at->result, ranges, PP_SPARSELY_SAMPLED) |
                    pp_inherited_hazards(&process->tape, at->result, ranges, ssa->hazards));
  }
  for (size_t j = 0; j < process->channel_count; j++)
    ssa->bounds[j] = bound_channel(ssa, j, box, moving, absent);
  ssa->context->work += PP_BOUNDS_COST * process->cost;
}

bool pp_conditions_are_settled(const pp_ssa *ssa) {
  for (size_t k = 0; k < ssa->process->condition_count; k++) {
    const pp_range range = ssa->ranges[ssa->process->conditions[k]];
    if (range.low < range.high && pp_distance(range, 0) == 0) return false;
  }
  return true;
}
