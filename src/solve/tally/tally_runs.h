/* Tallies many runs of one model, side by side in vector lanes where the method allows. */
#ifndef PREDPREY_TALLY_RUNS_H
#define PREDPREY_TALLY_RUNS_H

#include "tally.h"

/* `fixed` is as for pp_solver_new. A run that passes the compiled rates' allowance ends as
 * PP_HALTED. False on a halt of the context. */
bool pp_tally_runs(pp_context *context, const double *fixed, const pp_options *options,
                   const pp_tally_request *request, pp_run **runs, size_t count);

#endif
