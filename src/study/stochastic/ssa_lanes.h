/* Gillespie's direct method, for runs side by side in vector lanes. A lane makes events at rates
 * that hold between them, and records rows. For anything else its run leaves. A walker must
 * get the same bits for the rates and conditions, or it would send the run straight back. */
#ifndef PREDPREY_GILLESPIE_H
#define PREDPREY_GILLESPIE_H

#include "process.h"

enum { PP_WIDE_BANK = 16 };

typedef struct {
  double t[PP_WIDE_BANK];
  double stop[PP_WIDE_BANK]; /* its next row or jump */
  double ceiling[PP_WIDE_BANK];
  uint64_t draws[PP_WIDE_BANK], review[PP_WIDE_BANK], held[PP_WIDE_BANK];
  int64_t live[PP_WIDE_BANK]; /* a mask */
  pp_history *runs[PP_WIDE_BANK];

  const pp_process *process;
  const pp_ledger *ledger;
  size_t width;                   /* PP_WIDE_BANK, or PP_QUAD for the last few runs */
  double *values, *counts, *sums; /* a row of that width for each node, species and channel */
  uint32_t left;                  /* the lanes whose runs have left */
  uint32_t wanting;               /* as in pp_ensemble */
  size_t rounds;
} pp_bank;

/* NULL on a halt. It is wide, and empty. */
pp_bank *pp_bank_new(pp_context *context, const pp_process *process, const pp_ledger *ledger);
void pp_bank_enter(pp_bank *bank, size_t lane, pp_history *run);
/* At most PP_QUAD runs may be in it. They move to the first lanes. */
void pp_bank_narrow(pp_bank *bank);

/* Makes some events in each lane. The runs that left are still in `runs`, and up to date. Those
 * with `in_lane` have all the ledger's rows. False on a halt. */
bool pp_bank_run(pp_context *context, pp_bank *bank);

#endif
