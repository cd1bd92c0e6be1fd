/* The workspace of the stochastic simulation algorithm (SSA) for one thread. It evaluates the rates
 * of one run at a time: at its state, or as bounds over a box of states. */
#ifndef PREDPREY_SSA_H
#define PREDPREY_SSA_H

#include "process.h"
#include "smoothness.h"

/* In units of a process's cost: an evaluation, and bounds, outside the lanes. */
enum { PP_RATES_COST = 6, PP_BOUNDS_COST = 30 };

typedef struct {
  pp_context *context;
  const pp_process *process;
  const pp_sample_buffer *samples;
  pp_run_state *run;
  pp_stochastic_fault fault;
  uint32_t shortages; /* as in pp_ensemble */

  double *values; /* of the tape's nodes */
  double *rates;  /* of the channels, on the tape's scale */
  double total;
  bool clamped; /* a rate was undefined or just below 0, and counts as 0 */

  pp_range *ranges; /* of the tape's nodes */
  uint8_t *hazards; /* likewise */
  pp_range *bounds; /* of the channels' rates */

  double *stages;      /* PP_STAGE_ROWS for each channel */
  bool *leaping;       /* for each channel */
  double *jump_values; /* of the model's own tape */
} pp_ssa;

enum { PP_STAGE_ROWS = 5 };

/* False on a halt. */
bool pp_ssa_init(pp_ssa *ssa, pp_context *context, const pp_process *process,
                 const pp_sample_buffer *samples);

PP_INLINE pp_draw pp_ssa_draw(pp_ssa *ssa) {
  return pp_draw_at(ssa->process->request->seed, ssa->run->draws++);
}

/* Records the fault, with the run's time and state. Always returns false. */
bool pp_ssa_fail(pp_ssa *ssa, pp_stochastic_fault_kind kind, size_t index, const char *why);

/* Sets the values of the nodes. */
void pp_ssa_evaluate(pp_ssa *ssa, const double *counts, double t);
/* From the values at the run's own state, sets the rates and their total, which may be infinite.
 * False on a fault. */
bool pp_ssa_read_rates(pp_ssa *ssa);

/* The counts and times that a run is expected to stay within. */
typedef struct {
  pp_range counts[PP_MAX_SPECIES];
  double length; /* from the run's time on */
} pp_count_box;

/* Sets the ranges and the bounds. The values must be those at the run's own state. */
void pp_ssa_bound(pp_ssa *ssa, const pp_count_box *box);
/* After that: whether every condition of a jump keeps its truth. */
bool pp_conditions_are_settled(const pp_ssa *ssa);

static inline void pp_fire(const pp_channel *channel, double times, double *counts) {
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    counts[change->species] += times * change->amount;
}

#endif
