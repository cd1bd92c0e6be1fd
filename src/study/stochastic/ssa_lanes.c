#include "ssa_lanes.h"

enum { MOST_ROUNDS = 256, QUADS = PP_WIDE_BANK / PP_QUAD };

static void lay_out(pp_bank *bank, size_t width) {
  const pp_process *process = bank->process;
  const size_t nodes = process->tape.count;
  bank->width = width;
  bank->sums = bank->values + nodes * width;
  /* With one animal to the unit, the counts are the tape's inputs. */
  bank->counts =
      process->request->size == 1 ? bank->values : bank->sums + process->channel_count * width;
  for (size_t k = 0; k < nodes * width; k++)
    bank->values[k] = process->tape.nodes[k / width].number;
  for (size_t k = 0; k < process->n * width; k++) bank->counts[k] = 1;
}

pp_bank *pp_bank_new(pp_context *context, const pp_process *process, const pp_ledger *ledger) {
  const size_t rows = process->tape.count + process->channel_count + process->n;
  pp_bank *bank = pp_alloc_zeroed(context, 1, sizeof *bank);
  if (!bank || !(bank->values = pp_alloc(context, rows * PP_WIDE_BANK, sizeof(double))))
    return NULL;
  bank->process = process;
  bank->ledger = ledger;
  lay_out(bank, PP_WIDE_BANK);
  return bank;
}

void pp_bank_enter(pp_bank *bank, size_t lane, pp_history *run) {
  const pp_process *process = bank->process;
  bank->runs[lane] = run;
  bank->live[lane] = -1;
  bank->t[lane] = run->t;
  bank->stop[lane] = pp_min(process->row_times[run->row], pp_jump_due(process, run));
  bank->ceiling[lane] = run->ceiling;

  bank->draws[lane] = run->draws;
  bank->review[lane] = run->review;
  bank->held[lane] = run->held;
  for (size_t i = 0; i < process->n; i++) bank->counts[i * bank->width + lane] = run->counts[i];
}

static pp_history *leave(pp_bank *bank, size_t lane, bool in_lane) {
  pp_history *run = bank->runs[lane];
  run->t = bank->t[lane];
  run->events += (double)(bank->draws[lane] - run->draws);
  run->draws = bank->draws[lane];
  run->in_lane = in_lane;
  for (size_t i = 0; i < bank->process->n; i++)
    run->counts[i] = bank->counts[i * bank->width + lane];
  bank->live[lane] = 0;
  bank->left |= 1U << lane;
  return run;
}

void pp_bank_narrow(pp_bank *bank) {
  pp_history *runs[PP_QUAD];
  size_t count = 0;
  for (size_t lane = 0; lane < bank->width; lane++)
    if (bank->live[lane]) runs[count++] = leave(bank, lane, true);
  lay_out(bank, PP_QUAD);
  for (size_t lane = 0; lane < count; lane++) pp_bank_enter(bank, lane, runs[lane]);
}

/* For a lane whose next event, at `next`, lies past its stop. A run that is put down after the
 * ledger's last row keeps its draw, so that it makes the same event when it is taken up. */
PP_INLINE void pass_stop(pp_bank *bank, size_t lane, double next) {
  const pp_process *process = bank->process;
  const pp_ledger *ledger = bank->ledger;
  pp_history *run = bank->runs[lane];
  const double jump = pp_jump_due(process, run);
  const double until = pp_min(next, jump);
  while (run->row < ledger->end && process->row_times[run->row] < until)
    pp_record_row(ledger, process->n, run, bank->counts + lane, bank->width);
  if (run->row == ledger->end) {
    leave(bank, lane, true);
  } else if (next > jump) {
    leave(bank, lane, false);
    run->t = run->next_jump;
    run->draws++;
  } else {
    bank->stop[lane] = pp_min(process->row_times[run->row], jump);
  }
}

#define EACH_QUAD _Pragma("GCC unroll 4") for (size_t q = 0; q < quads; q++)

/* A channel cannot take animals that are not there. */
PP_INLINE void guard(pp_bank *bank, size_t quads, const pp_channel *channel, pp_quad *rate) {
  for (const pp_change *change = channel->changes; change < channel->end; change++) {
    const pp_quad *counts = (const pp_quad *)bank->counts + change->species * quads;
    pp_mask wanting = {0};
    EACH_QUAD {
      const pp_mask lacks = counts[q] < -change->amount;
      wanting |= lacks & (rate[q] > 0) & ((const pp_mask *)bank->live)[q];
      rate[q] = (pp_quad)((pp_mask)rate[q] & ~lacks);
    }
    bank->wanting |= (uint32_t)pp_any(wanting) << change->species;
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
PP_INLINE void sum_rates(pp_bank *bank, size_t quads, pp_quad *total, pp_mask *alarm) {
  const pp_process *process = bank->process;
  const double size = process->request->size;
  pp_quad *values = (pp_quad *)bank->values;
  pp_quad *sums = (pp_quad *)bank->sums;
  const pp_quad *counts = (const pp_quad *)bank->counts;
  for (size_t k = 0, inputs = size == 1 ? 0 : process->n * quads; k < inputs; k++)
    values[k] = counts[k] / size;
  const pp_code code = process->code;
  pp_run_quads(&code, quads, quads * PP_QUAD, values);
  EACH_QUAD total[q] = pp_spread(0), alarm[q] = (pp_mask){0};
  const pp_channel *end = process->channels + process->channel_count;
  for (const pp_channel *channel = process->channels; channel < end; channel++, sums += quads) {
    const pp_quad *rate = values + channel->rate * quads;
    if (channel->guarded) {
      EACH_QUAD sums[q] = rate[q];
      guard(bank, quads, channel, sums);
      rate = sums;
    }
    EACH_QUAD {
      alarm[q] |= (pp_mask)(rate[q] + 0.0); /* -0 + 0 is 0 */
      sums[q] = total[q] += rate[q];
    }
  }
  EACH_QUAD {
    const pp_mask early = ((const pp_mask *)bank->draws)[q] - ((const pp_mask *)bank->review)[q];
    const pp_quad load = PP_LOAD(process, total[q], ((const pp_quad *)bank->t)[q]);
    alarm[q] |= is_not_finite(total[q] * size) |
                (exceeds(load, ((const pp_quad *)bank->ceiling)[q]) & ~early);
  }
  for (size_t k = 0; k < process->condition_count; k++) EACH_QUAD {
      const pp_mask held = (pp_mask)((pp_quad_bits)((const pp_mask *)bank->held)[q] << (63 - k));
      alarm[q] |= held ^ (pp_quad_abs(values[process->conditions[k] * quads + q]) > 0);
    }
}

/* In each lane, fires the first channel whose running sum passes the target. */
PP_INLINE void fire(pp_bank *bank, size_t quads, const pp_quad *target) {
  const pp_process *process = bank->process;
  const pp_quad *sums = (const pp_quad *)bank->sums;
  pp_quad *counts = (pp_quad *)bank->counts;
  pp_mask open[QUADS];
  EACH_QUAD open[q] = ((const pp_mask *)bank->live)[q];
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

enum { BATCH = 4 * PP_WIDE_BANK };

/* The next few rounds' random numbers, round by round. */
typedef struct {
  _Alignas(64) double wait[BATCH], place[BATCH];
} batch;

/* Each loop is short, so that the processor overlaps its turns. */
PP_INLINE void draw_batch(const pp_bank *bank, size_t width, batch *out) {
  const uint64_t seed = bank->process->request->seed;
  _Alignas(64) uint32_t low[BATCH];
  _Alignas(64) uint32_t high[BATCH];
  for (size_t round = 0; round < BATCH / width; round++) {
    for (size_t lane = 0; lane < width; lane++) {
      low[round * width + lane] = (uint32_t)(bank->draws[lane] + round);
      high[round * width + lane] = (uint32_t)((bank->draws[lane] + round) >> 32);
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

PP_INLINE void run_round(pp_bank *bank, size_t quads, const pp_quad *wait, const pp_quad *place) {
  const double size = bank->process->request->size;
  pp_quad *t = (pp_quad *)bank->t;
  pp_quad total[QUADS];
  pp_quad next[QUADS];
  pp_quad target[QUADS];
  pp_mask alarm[QUADS];
  pp_mask flagged[QUADS];
  pp_mask any = {0};
  sum_rates(bank, quads, total, alarm);
  EACH_QUAD {
    next[q] = t[q] + wait[q] / (total[q] * size);
    target[q] = place[q] * total[q];
    any |= flagged[q] = (alarm[q] | exceeds(next[q], ((const pp_quad *)bank->stop)[q])) &
                        ((const pp_mask *)bank->live)[q];
  }
  if ((any[0] | any[1] | any[2] | any[3]) < 0) {
    _Alignas(32) double nexts[PP_WIDE_BANK];
    pp_quad_bits bits = {0};
    EACH_QUAD {
      const pp_quad_bits own = (pp_quad_bits){1, 2, 4, 8} << (PP_QUAD * q);
      bits |=
          (pp_quad_bits)as_mask(flagged[q]) & (own | ((pp_quad_bits)as_mask(alarm[q]) & own << 32));
      ((pp_quad *)nexts)[q] = next[q];
    }
    const uint64_t both = bits[0] | bits[1] | bits[2] | bits[3];
    for (uint32_t lanes = (uint32_t)both; lanes; lanes &= lanes - 1) {
      const size_t lane = (size_t)__builtin_ctz(lanes);
      if (both >> 32 >> lane & 1)
        leave(bank, lane, false);
      else
        pass_stop(bank, lane, nexts[lane]);
    }
  }
  fire(bank, quads, target);
  EACH_QUAD t[q] = next[q], ((pp_mask *)bank->draws)[q] += 1;
}

/* A lane that is left stands idle to the end of the batch. */
PP_INLINE void run_rounds(pp_bank *bank, size_t quads) {
  const size_t width = quads * PP_QUAD;
  batch numbers;
  for (bank->left = 0, bank->rounds = 0; !bank->left && bank->rounds < MOST_ROUNDS;) {
    draw_batch(bank, width, &numbers);
    _Pragma("GCC unroll 1") for (size_t k = 0; k < BATCH; k += width, bank->rounds++) run_round(
        bank, quads, (const pp_quad *)(numbers.wait + k), (const pp_quad *)(numbers.place + k));
  }
}

PP_INLINE void run_bank(pp_bank *bank) {
  if (bank->width == PP_WIDE_BANK)
    run_rounds(bank, QUADS);
  else
    run_rounds(bank, 1);
}
PP_COMPILE_VARIANTS(run_bank, (pp_bank * bank), (bank))

bool pp_bank_run(pp_context *context, pp_bank *bank) {
  static __typeof__(run_bank_portable) *const VARIANTS[] = PP_VARIANTS(run_bank);
  int64_t live = 0;
  for (size_t lane = 0; lane < bank->width; lane++) live -= bank->live[lane];
  VARIANTS[context->isa](bank);
  return pp_spend(context, (int64_t)bank->rounds * live * bank->process->cost);
}
