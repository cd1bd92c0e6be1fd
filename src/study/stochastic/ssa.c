#include "ssa.h"

/* A rate this far below 0, against the sum of the others, is rounding. */
#define ROUNDING 1e-12

bool pp_walker_init(pp_walker *walker, pp_context *context, const pp_process *process,
                    const pp_ledger *ledger) {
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
  *walker = (pp_walker){context,
                        process,
                        ledger,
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
  if (jump_nodes) memcpy(walker->jump_values, process->jump_values, jump_nodes * sizeof *values);
  return pp_spend(context, (int64_t)(nodes + jump_nodes));
}

bool pp_walker_fail(pp_walker *walker, pp_flaw_kind kind, size_t index, const char *why) {
  const pp_process *process = walker->process;
  const pp_history *run = walker->run;
  walker->flaw = (pp_flaw){kind, index, why, run->index, .t = process->problem->t0 + run->t};
  for (size_t i = 0; i < process->n; i++)
    walker->flaw.state[i] = run->counts[i] / process->request->size;
  return false;
}

void pp_walker_evaluate(pp_walker *walker, const double *counts, double t) {
  const pp_process *process = walker->process;
  for (size_t i = 0; i < process->n; i++) walker->values[i] = counts[i] / process->request->size;
  walker->values[process->n] = process->problem->t0 + t;
  pp_code_run(&process->code, walker->values);
  walker->context->work += PP_RATES_COST * process->cost;
}

/* The species of which the channel would take more than there are. */
static uint32_t lacking(const pp_channel *channel, const double *counts) {
  uint32_t species = 0;
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    species |= (uint32_t)(counts[change->species] < -change->amount) << change->species;
  return species;
}

static bool lacks_a_factor(const pp_walker *walker, const pp_channel *channel) {
  for (size_t i = 0; i < walker->process->n; i++)
    if (channel->factors >> i & 1 && walker->run->counts[i] == 0) return true;
  return false;
}

static bool mend(pp_walker *walker, size_t j) {
  const pp_process *process = walker->process;
  const pp_channel *channel = &process->channels[j];
  const double rate = walker->values[channel->rate];
  if (rate >= -ROUNDING * pp_max(walker->total, 1 / (process->span * process->request->size)) ||
      lacks_a_factor(walker, channel))
    return true;
  if (rate < 0) return pp_walker_fail(walker, PP_NEGATIVE_RATE, j, NULL);
  return pp_walker_fail(walker, PP_UNDEFINED_RATE, j,
                        pp_tape_fault(&process->tape, walker->values, channel->rate));
}

bool pp_walker_read_rates(pp_walker *walker) {
  const pp_process *process = walker->process;
  walker->total = 0;
  walker->mended = false;
  for (size_t j = 0; j < process->channel_count; j++) {
    const pp_channel *channel = &process->channels[j];
    const double rate = walker->values[channel->rate];
    const uint32_t wanting = channel->guarded ? lacking(channel, walker->run->counts) : 0;
    if (rate > 0) walker->wanting |= wanting;
    walker->mended |= !(rate >= 0) && !wanting;
    walker->total += walker->rates[j] = rate > 0 && !wanting ? rate : 0;
  }
  for (size_t j = 0; walker->mended && j < process->channel_count; j++) {
    const pp_channel *channel = &process->channels[j];
    if (!(walker->values[channel->rate] >= 0) && !lacking(channel, walker->run->counts) &&
        !mend(walker, j))
      return false;
  }
  return true;
}

static pp_range bound_channel(const pp_walker *walker, size_t j, const pp_box *box, uint64_t moving,
                              uint32_t absent) {
  const pp_channel *channel = &walker->process->channels[j];
  pp_range bound = walker->process->tape.nodes[channel->rate].inputs & moving
                       ? walker->ranges[channel->rate]
                       : (pp_range){walker->values[channel->rate], walker->values[channel->rate]};
  if (channel->factors & absent) return (pp_range){0, 0};
  for (const pp_change *change = channel->changes; change < channel->end; change++) {
    const pp_range counts = box->counts[change->species];
    if (counts.high < -change->amount) return (pp_range){0, 0};
    if (counts.low < -change->amount) bound.low = pp_min(bound.low, 0);
  }
  bound.high = pp_max(0, bound.high);
  if (bound.low < 0 && bound.low >= -ROUNDING * pp_max(bound.high, walker->total)) bound.low = 0;
  return bound;
}

void pp_walker_bound(pp_walker *walker, const pp_box *box) {
  const pp_process *process = walker->process;
  const double size = process->request->size;
  const double t0 = process->problem->t0;
  const size_t n = process->n;
  pp_range *ranges = walker->ranges;
  uint64_t moving = (uint64_t)(box->length > 0) << n;
  uint32_t absent = 0;
  for (size_t i = 0; i < n; i++) {
    ranges[i] = (pp_range){box->counts[i].low / size, box->counts[i].high / size};
    moving |= (uint64_t)(box->counts[i].low < box->counts[i].high) << i;
    absent |= (uint32_t)(box->counts[i].high == 0) << i;
  }
  ranges[n] = (pp_range){t0 + walker->run->t, t0 + (walker->run->t + box->length)};
  const pp_instruction *end = process->code.instructions + process->code.length;
  for (const pp_instruction *at = process->code.instructions; at < end; at++) {
    const pp_node *node = &process->tape.nodes[at->result];
    const double value = walker->values[at->result];
    /* Bounds allow for rounding, which would leave x + y >= 100 open for as long as it is 100. */
    const bool moves = node->inputs & moving;
    ranges[at->result] = moves ? pp_bound(node, ranges) : (pp_range){value, value};
    walker->hazards[at->result] = 0;
    if (moves)
      walker->hazards[at->result] =
          (uint8_t)(pp_own_hazards(&process->tape, at->result, ranges, PP_SPARSELY_SAMPLED) |
                    pp_inherited_hazards(&process->tape, at->result, ranges, walker->hazards));
  }
  for (size_t j = 0; j < process->channel_count; j++)
    walker->bounds[j] = bound_channel(walker, j, box, moving, absent);
  walker->context->work += PP_BOUNDS_COST * process->cost;
}

bool pp_conditions_are_settled(const pp_walker *walker) {
  for (size_t k = 0; k < walker->process->condition_count; k++) {
    const pp_range range = walker->ranges[walker->process->conditions[k]];
    if (range.low < range.high && pp_distance(range, 0) == 0) return false;
  }
  return true;
}
