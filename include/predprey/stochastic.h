/* Whole animals, born and dying at random: many runs of one problem, and their statistics.
 * Run k depends on the seed and on k, and not on how many runs there are, the instruction set, or
 * how the host shares out the work. */
#ifndef PREDPREY_STOCHASTIC_H
#define PREDPREY_STOCHASTIC_H

#include <predprey/model.h>

enum { PP_MAX_REACTIONS = 2048, PP_QUANTILES = 5 };

/* A count above this is infinite. The product of two counts still fits a double. */
#define PP_MOST_ANIMALS 1e150

extern const double PP_QUANTILE_LEVELS[PP_QUANTILES];

typedef struct {
  uint32_t rate;         /* a node of the scheme's tape */
  const double *changes; /* of each species, in animals */
  const char *text;      /* of the rate, if the reaction was typed; not terminated */
  size_t length;
} pp_reaction;

typedef enum {
  PP_NO_FAULT,
  PP_TOO_MANY_REACTIONS,
  PP_NO_FIXED_SIGN,     /* of a term */
  PP_FRACTIONAL_CHANGE, /* a reaction changes a species by a fraction */
  PP_NEGATIVE_RATE,
  PP_UNDEFINED_RATE,
  PP_UNDEFINED_JUMP,
  PP_ENDLESS_JUMPS
} pp_stochastic_fault_kind;

/* Why a problem cannot be simulated. */
typedef struct {
  pp_stochastic_fault_kind kind;
  size_t index;    /* of the reaction or the jump */
  const char *why; /* what is undefined, as in pp_system_fault; may be NULL */
  size_t run;      /* these three tell where a run met it */
  double t;
  pp_vector state;
} pp_stochastic_fault;

/* The events of a problem: its reactions, and one for each term of its other rates. */
typedef struct {
  struct pp_formulas *formulas; /* only their tape and quotes; parameters keep their names */
  pp_reaction *reactions;
  size_t count;
  double doubtful_t; /* a time at which one may be negative, however briefly; or INFINITY */
} pp_reactions;

/* With `transfers`, a term that one species loses and another gains is one event. False on a halt
 * or a fault. The reaction that has the fault is listed. */
bool pp_list_reactions(pp_context *context, const pp_problem *problem, bool transfers,
                       pp_reactions *list, pp_stochastic_fault *fault);

typedef struct {
  size_t runs, paths; /* paths <= runs */
  uint64_t seed;
  double size;         /* animals in one unit of population */
  bool exact;          /* never leap */
  const double *times; /* ascending, from t0 to t1 at most */
  size_t rows;
} pp_ensemble_request;

typedef enum {
  PP_SAMPLE_MEAN,
  PP_SAMPLE_SD,
  PP_EXTINCT_SHARE,
  PP_FIRST_QUANTILE,
  PP_MEAN_ERROR = PP_FIRST_QUANTILE + PP_QUANTILES,
  PP_EXTINCT_ERROR,
  PP_FIRST_PATH
} pp_summary;

/* How many runs something befell, and the earliest time. */
typedef struct {
  size_t runs;
  double t;
} pp_incidence;

typedef struct {
  size_t species, rows;
  double *values; /* see pp_ensemble_series; they belong to the context */
  double events, leaps;
  pp_incidence leaped, diverged;
  uint32_t shortages; /* the species that were too few for an event that was due, a bit each */
  pp_stochastic_fault fault;
  double fitting_runs; /* after a halt for work: about how many runs would fit */
  bool would_leap;     /* likewise: `exact` met counts at which leaps pay */
} pp_ensemble;

/* The rows of a pp_summary, or with PP_FIRST_PATH + k those of run k, in the model's units. */
static inline double *pp_ensemble_series(const pp_ensemble *ensemble, size_t which, size_t i) {
  return ensemble->values + (which * ensemble->species + i) * ensemble->rows;
}

/* Time must run forwards, and each start must be a count of animals over `size`. False on a halt
 * or a fault. What is expected to pass the context's limits is refused beforehand. */
bool pp_simulate(pp_context *context, const pp_problem *problem, const pp_reactions *reactions,
                 const pp_ensemble_request *request, pp_ensemble *ensemble);

#endif
