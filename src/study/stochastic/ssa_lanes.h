/* Gillespie's direct method, for runs side by side in vector lanes.
 *
 * A lane makes events at rates that are constant between them, and records rows. For anything else,
 * such as a jump or a leap, its run leaves and is stepped by ssa_step.h. That must compute the same
 * bits for the rates and conditions, or it would send the run straight back. */
#ifndef PREDPREY_SSA_LANES_H
#define PREDPREY_SSA_LANES_H

#include "process.h"

enum { PP_SSA_LANES = 16 };

typedef struct {
  double t[PP_SSA_LANES];
  double stop[PP_SSA_LANES]; /* its next row or jump */
  double ceiling[PP_SSA_LANES];
  uint64_t draws[PP_SSA_LANES], review[PP_SSA_LANES], held[PP_SSA_LANES];
  int64_t live[PP_SSA_LANES]; /* a mask */
  pp_run_state *runs[PP_SSA_LANES];

  const pp_process *process;
  const pp_sample_buffer *samples;
  size_t width;                   /* PP_SSA_LANES, or PP_QUAD for the last few runs */
  double *values, *counts, *sums; /* a row of that width for each node, species and channel */
  uint32_t left;                  /* the lanes whose runs have left */
  uint32_t shortages;             /* as in pp_ensemble */
  size_t rounds;
} pp_ssa_lanes;

/* NULL on a halt. It is wide, and empty. */
pp_ssa_lanes *pp_ssa_lanes_new(pp_context *context, const pp_process *process,
                               const pp_sample_buffer *samples);
void pp_ssa_lanes_enter(pp_ssa_lanes *lanes, size_t lane, pp_run_state *run);
/* At most PP_QUAD runs may be in it. They move to the first lanes. */
void pp_ssa_lanes_narrow(pp_ssa_lanes *lanes);

/* Makes some events in each lane. The runs that left are still in `runs`, and up to date. Those
 * with `in_lane` have all the buffer's rows. False on a halt. */
bool pp_ssa_lanes_run(pp_context *context, pp_ssa_lanes *lanes);

#endif
