/* A problem's reactions made ready to simulate as a Markov jump process, and the state of one run.
 * Each reaction becomes a channel: a rate, and the changes that one event makes. */
#ifndef PREDPREY_PROCESS_H
#define PREDPREY_PROCESS_H

#include <predprey/stochastic.h>

#include "jump_schedule.h"
#include "program.h"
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

/* Immutable, and shared by the threads. The tape works in the model's units and with its time.
 * Everything else counts animals, and the time since t0, so that a late t0 costs no digits. */
typedef struct {
  const pp_problem *problem;
  const pp_ensemble_request *request;
  size_t n;
  double span;
  double doubtful; /* from t0, a time at which every run looks at its rates */
  double *row_times;

  pp_tape tape;
  pp_program program; /* the rates and the conditions */
  pp_channel *channels;
  size_t channel_count;
  pp_change *changes; /* of all channels, in their order */
  size_t change_count;
  pp_ref conditions[PP_MAX_JUMPS];
  size_t condition_count;
  bool timed;         /* a rate or a condition depends on time */
  uint32_t absorbing; /* the species that nothing brings back from 0 */
  double crowded;     /* the load (see PP_LOAD) above which `auto` may leap */
  int64_t cost;       /* the work of an event in a lane */

  double *jump_values; /* of the constant nodes of the model's own tape; NULL without jumps */
  pp_schedule schedule;
} pp_process;

/* False on a halt. */
bool pp_process_init(pp_context *context, pp_process *process, const pp_problem *problem,
                     const pp_reactions *reactions, const pp_ensemble_request *request);

/* All that a run's future depends on, so that it can be suspended and resumed on any thread. */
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
  bool in_lane;        /* it was suspended between two events of a lane */

  double events, leaps;
  double leaped_at, diverged_at; /* NaN until then */
  double counts[];
} pp_run_state;

size_t pp_run_state_size(const pp_process *process);
void pp_run_state_start(const pp_process *process, size_t index, pp_run_state *run);

/* Where some rows of all the runs go. */
typedef struct {
  size_t first, end;
  size_t runs;
  double *counts; /* by row, species and run; NULL to keep none */
} pp_sample_buffer;

/* The run's next row. The counts are `stride` apart. */
PP_INLINE void pp_record_row(const pp_sample_buffer *samples, size_t n, pp_run_state *run,
                             const double *counts, size_t stride) {
  const size_t first = (run->row++ - samples->first) * n;
  for (size_t i = 0; samples->counts && i < n; i++)
    samples->counts[(first + i) * samples->runs + run->index] = counts[i * stride];
}

/* The events that a total rate would make from t to the end, on the tape's scale. */
#define PP_LOAD(process, total, t) ((total) * ((process)->span - (t)))

/* From this time on, a run's next jump is due. */
static inline double pp_jump_due(const pp_process *process, const pp_run_state *run) {
  if (isinf(run->next_jump)) return run->next_jump;
  return run->next_jump - pp_time_slack(&process->schedule, process->problem->t0 + run->next_jump);
}

#endif
