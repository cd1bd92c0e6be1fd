/* A problem's events made ready to simulate, and the state of one run of them. */
#ifndef PREDPREY_PROCESS_H
#define PREDPREY_PROCESS_H

#include <predprey/stochastic.h>

#include "jumps.h"
#include "variates.h"

typedef struct {
  uint32_t reaction, species;
  double amount;
} pp_change;

typedef struct {
  pp_ref rate;
  const pp_change *changes, *end;
  uint32_t factors; /* the species without which its rate is 0, a bit each */
  bool takes;       /* it lowers a count */
  bool guarded;     /* its rate may be positive when there are too few animals to take */
} pp_channel;

/* Immutable, and shared by the threads. The tape takes the model's units, and its time; all else
 * counts animals, and the time since t0, which a late t0 then cannot blur. */
typedef struct {
  const pp_problem *problem;
  const pp_ensemble_request *request;
  size_t n;
  double span;
  double doubtful; /* from t0, a time at which every run looks at its rates */
  double *row_times;

  pp_tape tape;
  pp_code code; /* the rates and the conditions */
  pp_channel *channels;
  size_t channel_count;
  pp_change *changes; /* of all channels, in their order */
  size_t change_count;
  pp_ref conditions[PP_MAX_JUMPS];
  size_t condition_count;
  bool timed;         /* a rate or a condition depends on time */
  uint32_t absorbing; /* the species that nothing brings back from 0 */
  double crowded;     /* the load above which `auto` may leap */
  int64_t cost;       /* the work of an event in a lane */

  double *jump_values; /* of the constant nodes of the model's own tape; NULL without jumps */
  pp_schedule schedule;
} pp_process;

/* False on a halt. */
bool pp_process_init(pp_context *context, pp_process *process, const pp_problem *problem,
                     const pp_reactions *reactions, const pp_ensemble_request *request);

/* All that a run's future depends on, so that it can be put down and taken up again. */
typedef struct {
  uint64_t index;
  uint64_t draws; /* the counter of its next draw */
  double t;
  size_t row; /* the next to record */

  double jumped;    /* as a schedule's `done` */
  double next_jump; /* since t0 */
  uint64_t held;    /* the conditions that were true when last seen */

  double ceiling;      /* above this load it considers a leap, */
  uint64_t review;     /* once `draws` has come this far */
  double leap, window; /* the lengths of its last leap, and of its last window of thinning */
  bool in_lane;        /* it was put down between two events */

  double events, leaps;
  double leaped_at, diverged_at; /* NaN until then */
  double counts[];
} pp_history;

size_t pp_history_size(const pp_process *process);
void pp_history_start(const pp_process *process, size_t index, pp_history *run);

/* Where some rows of all the runs go. */
typedef struct {
  size_t first, end;
  size_t runs;
  double *counts; /* by row, species and run; NULL to keep none */
} pp_ledger;

/* The run's next row. The counts are `stride` apart. */
PP_INLINE void pp_record_row(const pp_ledger *ledger, size_t n, pp_history *run,
                             const double *counts, size_t stride) {
  const size_t first = (run->row++ - ledger->first) * n;
  for (size_t i = 0; ledger->counts && i < n; i++)
    ledger->counts[(first + i) * ledger->runs + run->index] = counts[i * stride];
}

/* The events that a total rate would make from t to the end, on the tape's scale. */
#define PP_LOAD(process, total, t) ((total) * ((process)->span - (t)))

/* From this time on, a run's next jump is due. */
static inline double pp_jump_due(const pp_process *process, const pp_history *run) {
  if (isinf(run->next_jump)) return run->next_jump;
  return run->next_jump - pp_time_slack(&process->schedule, process->problem->t0 + run->next_jump);
}

#endif
