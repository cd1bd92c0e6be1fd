#include "ssa_lanes.h"

enum { MOST_ROUNDS = 256, QUADS = PP_SSA_LANES / PP_QUAD };

static void lay_out(pp_ssa_lanes *lanes, size_t width) {
  const pp_process *process = lanes->process;
  const size_t nodes = process->tape.count;
  lanes->width = width;
  lanes->sums = lanes->values + nodes * width;
  /* With one animal to the unit, the counts are the tape's inputs. */
  lanes->counts =
      process->request->size == 1 ? lanes->values : lanes->sums + process->channel_count * width;
  for (size_t k = 0; k < nodes * width; k++)
    lanes->values[k] = process->tape.nodes[k / width].number;
  for (size_t k = 0; k < process->n * width; k++) lanes->counts[k] = 1;
}

pp_ssa_lanes *pp_ssa_lanes_new(pp_context *context, const pp_process *process,
                               const pp_sample_buffer *samples) {
  const size_t rows = process->tape.count + process->channel_count + process->n;
  pp_ssa_lanes *lanes = pp_alloc_zeroed(context, 1, sizeof *lanes);
  if (!lanes || !(lanes->values = pp_alloc(context, rows * PP_SSA_LANES, sizeof(double))))
    return NULL;
  lanes->process = process;
  lanes->samples = samples;
  lay_out(lanes, PP_SSA_LANES);
  return lanes;
}

void pp_ssa_lanes_enter(pp_ssa_lanes *lanes, size_t lane, pp_run_state *run) {
  const pp_process *process = lanes->process;
  lanes->runs[lane] = run;
  lanes->live[lane] = -1;
  lanes->t[lane] = run->t;
  lanes->stop[lane] = pp_min(process->row_times[run->row], pp_jump_due(process, run));
  lanes->ceiling[lane] = run->ceiling;

  lanes->draws[lane] = run->draws;
  lanes->review[lane] = run->review;
  lanes->held[lane] = run->held;
  for (size_t i = 0; i < process->n; i++) lanes->counts[i * lanes->width + lane] = run->counts[i];
}

static pp_run_state *leave(pp_ssa_lanes *lanes, size_t lane, bool in_lane) {
  pp_run_state *run = lanes->runs[lane];
  run->t = lanes->t[lane];
  run->events += (double)(lanes->draws[lane] - run->draws);
  run->draws = lanes->draws[lane];
  run->in_lane = in_lane;
  for (size_t i = 0; i < lanes->process->n; i++)
    run->counts[i] = lanes->counts[i * lanes->width + lane];
  lanes->live[lane] = 0;
  lanes->left |= 1U << lane;
  return run;
}

void pp_ssa_lanes_narrow(pp_ssa_lanes *lanes) {
  pp_run_state *runs[PP_QUAD];
  size_t count = 0;
  for (size_t lane = 0; lane < lanes->width; lane++)
    if (lanes->live[lane]) runs[count++] = leave(lanes, lane, true);
  lay_out(lanes, PP_QUAD);
  for (size_t lane = 0; lane < count; lane++) pp_ssa_lanes_enter(lanes, lane, runs[lane]);
}

/* For a lane whose next event, at `next`, lies past its stop. A run that is suspended after the
 * buffer's last row keeps its draw, so that it makes the same event when it is resumed. */
PP_INLINE void pass_stop(pp_ssa_lanes *lanes, size_t lane, double next) {
  const pp_process *process = lanes->process;
  const pp_sample_buffer *samples = lanes->samples;
  pp_run_state *run = lanes->runs[lane];
  const double jump = pp_jump_due(process, run);
  const double until = pp_min(next, jump);
  while (run->row < samples->end && process->row_times[run->row] < until)
    pp_record_row(samples, process->n, run, lanes->counts + lane, lanes->width);
  if (run->row == samples->end) {
    leave(lanes, lane, true);
  } else if (next > jump) {
    leave(lanes, lane, false);
    run->t = run->next_jump;
    run->draws++;
  } else {
    lanes->stop[lane] = pp_min(process->row_times[run->row], jump);
  }
}

#define EACH_QUAD _Pragma("GCC unroll 4") for (size_t q = 0; q < quads; q++)

/* A channel cannot take animals that are not there. */
PP_INLINE void guard(pp_ssa_lanes *lanes, size_t quads, const pp_channel *channel, pp_quad *rate) {
  for (const pp_change *change = channel->changes; change < channel->end; change++) {
    const pp_quad *counts = (const pp_quad *)lanes->counts + change->species * quads;
    pp_mask shortages = {0};
    EACH_QUAD {
      const pp_mask lacks = counts[q] < -change->amount;
      shortages |= lacks & (rate[q] > 0) & ((const pp_mask *)lanes->live)[q];
      rate[q] = (pp_quad)((pp_mask)rate[q] & ~lacks);
    }
    lanes->shortages |= (uint32_t)pp_any(shortages) << change->species;
  }
}

/* The tests below leave their answer in the sign bit. That takes only subtractions and logic, which
 * unlike comparisons stay in vectors on a processor whose own are narrower than a quad. */
PP_INLINE pp_mask exceeds(pp_quad a, pp_quad b) { return (pp_mask)(b - a); }
PP_INLINE pp_mask is_not_finite(pp_quad a) {
  return (pp_mask)((pp_quad_bits)a | ((pp_quad_bits)a + ((uint64_t)1 << 52)));
}
PP_INLINE pp_mask as_mask(pp_mask sign) { return -(pp_mask)((pp_quad_bits)sign >> 63); }

/* Sets the running sums of the rates. `alarm` gets the lanes that need more than a plain event. */
PP_INLINE void sum_rates(pp_ssa_lanes *lanes, size_t quads, pp_quad *total, pp_mask *alarm) {
  const pp_process *process = lanes->process;
  const double size = process->request->size;
  pp_quad *values = (pp_quad *)lanes->values;
  pp_quad *sums = (pp_quad *)lanes->sums;
  const pp_quad *counts = (const pp_quad *)lanes->counts;
  for (size_t k = 0, inputs = size == 1 ? 0 : process->n * quads; k < inputs; k++)
    values[k] = counts[k] / size;
  const pp_program program = process->program;
  pp_run_quads(&program, quads, quads * PP_QUAD, values);
  EACH_QUAD {
    total[q] = pp_spread(0);
    alarm[q] = (pp_mask){0};
  }
  const pp_channel *end = process->channels + process->channel_count;
  for (const pp_channel *channel = process->channels; channel < end; channel++, sums += quads) {
    const pp_quad *rate = values + channel->rate * quads;
    if (channel->guarded) {
      EACH_QUAD sums[q] = rate[q];
      guard(lanes, quads, channel, sums);
      rate = sums;
    }
    EACH_QUAD {
      alarm[q] |= (pp_mask)(rate[q] + 0.0); /* -0 + 0 is 0 */
      total[q] += rate[q];
      sums[q] = total[q];
    }
  }
  EACH_QUAD {
    const pp_mask early = ((const pp_mask *)lanes->draws)[q] - ((const pp_mask *)lanes->review)[q];
    const pp_quad load = PP_LOAD(process, total[q], ((const pp_quad *)lanes->t)[q]);
    alarm[q] |= is_not_finite(total[q] * size) |
                (exceeds(load, ((const pp_quad *)lanes->ceiling)[q]) & ~early);
  }
  for (size_t k = 0; k < process->condition_count; k++) EACH_QUAD {
      const pp_mask held = (pp_mask)((pp_quad_bits)((const pp_mask *)lanes->held)[q] << (63 - k));
      alarm[q] |= held ^ (pp_quad_abs(values[process->conditions[k] * quads + q]) > 0);
    }
}

/* In each lane, fires the first channel whose running sum passes the target. */
PP_INLINE void fire(pp_ssa_lanes *lanes, size_t quads, const pp_quad *target) {
  const pp_process *process = lanes->process;
  const pp_quad *sums = (const pp_quad *)lanes->sums;
  pp_quad *counts = (pp_quad *)lanes->counts;
  pp_mask open[QUADS];
  EACH_QUAD open[q] = ((const pp_mask *)lanes->live)[q];
  const pp_channel *end = process->channels + process->channel_count;
  for (const pp_channel *channel = process->channels; channel < end; channel++, sums += quads) {
    pp_mask fired[QUADS];
    EACH_QUAD {
      fired[q] = open[q] & as_mask(exceeds(sums[q], target[q]));
      open[q] ^= fired[q];
    }
    const pp_change *last = channel->end;
    for (const pp_change *change = channel->changes; change < last; change++) {
      const pp_mask amount = (pp_mask)pp_spread(change->amount);
      pp_quad *row = counts + change->species * quads;
      EACH_QUAD row[q] += (pp_quad)(fired[q] & amount);
    }
  }
}

enum { BATCH = 4 * PP_SSA_LANES };

/* The next few rounds' random numbers, round by round. */
typedef struct {
  _Alignas(64) double wait[BATCH], place[BATCH];
} random_numbers;

/* Each loop is short, so that the processor overlaps its turns. */
PP_INLINE void draw_batch(const pp_ssa_lanes *lanes, size_t width, random_numbers *out) {
  const uint64_t seed = lanes->process->request->seed;
  _Alignas(64) uint32_t low[BATCH];
  _Alignas(64) uint32_t high[BATCH];
  for (size_t round = 0; round < BATCH / width; round++) {
    for (size_t lane = 0; lane < width; lane++) {
      low[round * width + lane] = (uint32_t)(lanes->draws[lane] + round);
      high[round * width + lane] = (uint32_t)((lanes->draws[lane] + round) >> 32);
    }
  }
  for (size_t k = 0; k < BATCH; k++) pp_scramble(seed, &low[k], &high[k]);
  for (size_t k = 0; k < BATCH; k++) {
    const pp_draw draw = pp_draw_of(low[k], high[k]);
    out->wait[k] = draw.first;
    out->place[k] = draw.second;
  }
  for (size_t k = 0; k < BATCH; k++) out->wait[k] = pp_exponential(out->wait[k]);
}

PP_INLINE void run_round(pp_ssa_lanes *lanes, size_t quads, const pp_quad *wait,
                         const pp_quad *place) {
  const double size = lanes->process->request->size;
  pp_quad *t = (pp_quad *)lanes->t;
  pp_quad total[QUADS];
  pp_quad next[QUADS];
  pp_quad target[QUADS];
  pp_mask alarm[QUADS];
  pp_mask flagged[QUADS];
  pp_mask any = {0};
  sum_rates(lanes, quads, total, alarm);
  EACH_QUAD {
    next[q] = t[q] + wait[q] / (total[q] * size);
    target[q] = place[q] * total[q];
    const pp_mask passes_stop = exceeds(next[q], ((const pp_quad *)lanes->stop)[q]);
    flagged[q] = (alarm[q] | passes_stop) & ((const pp_mask *)lanes->live)[q];
    any |= flagged[q];
  }
  if ((any[0] | any[1] | any[2] | any[3]) < 0) {
    _Alignas(32) double nexts[PP_SSA_LANES];
    pp_quad_bits bits = {0}; /* a bit for each flagged lane, and 32 higher for each with an alarm */
    EACH_QUAD {
      const pp_quad_bits own = (pp_quad_bits){1, 2, 4, 8} << (PP_QUAD * q);
      bits |=
          (pp_quad_bits)as_mask(flagged[q]) & (own | ((pp_quad_bits)as_mask(alarm[q]) & own << 32));
      ((pp_quad *)nexts)[q] = next[q];
    }
    const uint64_t both = bits[0] | bits[1] | bits[2] | bits[3];
    for (uint32_t rest = (uint32_t)both; rest; rest &= rest - 1) {
      const size_t lane = (size_t)__builtin_ctz(rest);
      if (both >> 32 >> lane & 1)
        leave(lanes, lane, false);
      else
        pass_stop(lanes, lane, nexts[lane]);
    }
  }
  fire(lanes, quads, target);
  EACH_QUAD {
    t[q] = next[q];
    ((pp_mask *)lanes->draws)[q] += 1;
  }
}

/* A lane that is left stands idle to the end of the batch. */
PP_INLINE void run_rounds(pp_ssa_lanes *lanes, size_t quads) {
  const size_t width = quads * PP_QUAD;
  random_numbers numbers;
  lanes->left = 0;
  lanes->rounds = 0;
  while (!lanes->left && lanes->rounds < MOST_ROUNDS) {
    draw_batch(lanes, width, &numbers);
#pragma GCC unroll 1
    for (size_t k = 0; k < BATCH; k += width) {
      run_round(lanes, quads, (const pp_quad *)(numbers.wait + k),
                (const pp_quad *)(numbers.place + k));
      lanes->rounds++;
    }
  }
}

PP_INLINE void run_lanes(pp_ssa_lanes *lanes) {
  if (lanes->width == PP_SSA_LANES)
    run_rounds(lanes, QUADS);
  else
    run_rounds(lanes, 1);
}
PP_COMPILE_VARIANTS(run_lanes, (pp_ssa_lanes * lanes), (lanes))

bool pp_ssa_lanes_run(pp_context *context, pp_ssa_lanes *lanes) {
  static __typeof__(run_lanes_portable) *const VARIANTS[] = PP_VARIANTS(run_lanes);
  int64_t live = 0;
  for (size_t lane = 0; lane < lanes->width; lane++) live -= lanes->live[lane];
  VARIANTS[context->isa](lanes);
  return pp_spend(context, (int64_t)lanes->rounds * live * lanes->process->cost);
}
