/* What one thread needs to move one run at a time: the rates at a point, and over a box. */
#ifndef PREDPREY_WALKER_H
#define PREDPREY_WALKER_H

#include "process.h"
#include "smoothness.h"

/* In units of a process's cost: an evaluation, and bounds, outside the lanes. */
enum { PP_RATES_COST = 6, PP_BOUNDS_COST = 30 };

typedef struct {
  pp_context *context;
  const pp_process *process;
  const pp_ledger *ledger;
  pp_history *run;
  pp_flaw flaw;
  uint32_t wanting; /* as in pp_ensemble */

  double *values; /* of the tape's nodes */
  double *rates;  /* of the channels, on the tape's scale */
  double total;
  bool mended; /* a rate was undefined or just below 0, and counts as 0 */

  pp_range *ranges; /* of the tape's nodes */
  uint8_t *hazards; /* likewise */
  pp_range *bounds; /* of the channels' rates */

  double *stages;      /* PP_STAGE_ROWS for each channel */
  bool *leaping;       /* for each channel */
  double *jump_values; /* of the model's own tape */
} pp_walker;

enum { PP_STAGE_ROWS = 5 };

/* False on a halt. */
bool pp_walker_init(pp_walker *walker, pp_context *context, const pp_process *process,
                    const pp_ledger *ledger);

PP_INLINE pp_draw pp_walker_draw(pp_walker *walker) {
  return pp_draw_at(walker->process->request->seed, walker->run->draws++);
}

/* Records the flaw, with the run's time and state. Always returns false. */
bool pp_walker_fail(pp_walker *walker, pp_flaw_kind kind, size_t index, const char *why);

/* Sets the values of the nodes. */
void pp_walker_evaluate(pp_walker *walker, const double *counts, double t);
/* From the values at the run's own state, sets the rates and their total, which may be infinite.
 * False on a flaw. */
bool pp_walker_read_rates(pp_walker *walker);

/* The counts and times that a run is expected to stay within. */
typedef struct {
  pp_range counts[PP_MAX_SPECIES];
  double length; /* from the run's time on */
} pp_box;

/* Sets the ranges and the bounds. The values must be those at the run's own state. */
void pp_walker_bound(pp_walker *walker, const pp_box *box);
/* After that: whether every condition of a jump keeps its truth. */
bool pp_conditions_are_settled(const pp_walker *walker);

static inline void pp_fire(const pp_channel *channel, double times, double *counts) {
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    counts[change->species] += times * change->amount;
}

#endif
