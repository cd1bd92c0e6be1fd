/* The statistics of one species at one time. */
#ifndef PREDPREY_SUMMARY_H
#define PREDPREY_SUMMARY_H

#include "process.h"

/* `counts` has one for each run, and is reordered. */
void pp_summarise(const pp_process *process, double *counts, size_t row, size_t species,
                  pp_ensemble *ensemble);

#endif
