/* A run as a table of rows, with its error measured against other runs. */
#ifndef PREDPREY_TRAJECTORY_H
#define PREDPREY_TRAJECTORY_H

#include <predprey/solve.h>

enum { PP_MAX_OUTPUTS = 32 };

typedef enum {
  PP_ROWS_GRID,  /* options.steps equal parts */
  PP_ROWS_TIMES, /* adaptive methods only */
  PP_ROWS_SOLVER /* adaptive methods only */
} pp_rows;

typedef struct {
  pp_options options; /* under `auto`, rtol bounds the error of the rows */
  pp_rows rows;
  size_t every;        /* keep every k-th row, and the last; at least 1 */
  const double *times; /* strictly monotone from t0 towards t1, and within them */
  size_t time_count;
  const uint32_t *outputs; /* nodes of the model's formulas, to be evaluated at every row */
  size_t output_count;
  size_t extra_columns; /* that the caller will add, which count against the limit on numbers */
  bool check;
} pp_trajectory_request;

typedef enum {
  PP_NOT_CHECKED, /* not asked for */
  PP_CHECKED,
  PP_CHECK_PAST_LIMIT, /* it would have passed the work limit */
  PP_CHECK_FAILED      /* the accurate run did not get as far */
} pp_check;

typedef enum {
  PP_WORK_LIMIT,   /* smaller steps would help, but cost too much */
  PP_ROUNDING,     /* the tightest steps are not enough */
  PP_CANCELLATION, /* the rates themselves have lost digits */
  PP_EQUILIBRIUM,  /* the solution came within rounding of one, and left again */
  PP_MAP_ROUNDING, /* a map amplifies its rounding */
  PP_OUTPUT        /* the species are accurate, but an output is not */
} pp_cause;

/* The arrays belong to the context. */
typedef struct {
  pp_outcome outcome;
  size_t rows;
  double *t;
  double *series[PP_MAX_SPECIES];
  double *outputs[PP_MAX_OUTPUTS]; /* not finite where a formula is undefined */
  pp_event *events;                /* in the order of the run */
  size_t event_count;
  double *event_states;

  pp_check check;
  double error;           /* PP_CHECKED: the largest relative error of a row or an event */
  double threshold;       /* the error above which the run counts as inaccurate */
  double inaccurate_t;    /* the first row above it; else NaN */
  pp_cause cause;         /* of that, under `auto` */
  double uncertain_t;     /* the first event that may or may not be real; else NaN */
  double doubt, stop_gap; /* the errors in the times of such events, and of the stop */
  double stop_t;          /* where a reference run stopped */
} pp_trajectory;

/* False on a halt; outcome.t is then the time reached. */
bool pp_solve(pp_context *context, const pp_problem *problem, const pp_trajectory_request *request,
              pp_trajectory *trajectory);
void pp_trajectory_free(pp_context *context, pp_trajectory *trajectory);

/* The error above which a run is inaccurate: rtol under `auto`, and else 1%. */
double pp_error_threshold(const pp_options *options);

/* What the error of species i is relative to at least, given its largest magnitude in a reference
 * run. */
double pp_error_floor(const pp_outcome *reference, size_t i, double largest);

/* Rounding can throw a run across an equilibrium that later turns unstable. A reference run then
 * diverges at another time, or not at all. */
bool pp_is_false_divergence(const pp_problem *problem, const pp_outcome *run,
                            const pp_outcome *reference);

/* A level that is only approached can be crossed by the run's own error. These options have each
 * stop that the run ended on, or all if it did not stop, moved on by about that error. A run that
 * stops under them has really crossed the level. */
pp_options pp_stops_beyond_error(const pp_options *options, const pp_outcome *run);

/* How `auto` turns a bound on the whole run into tolerances for single steps, for callers that
 * compare something other than rows. */
double pp_first_tolerance(const pp_model *model, double rtol);
double pp_reference_tolerance(double tolerance);
/* The tolerance to try after `tolerance` gave `error`; 0 when there is no point in trying. */
double pp_next_tolerance(double tolerance, double error, double rtol);

#endif
