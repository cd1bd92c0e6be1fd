/* Integration: a method advances a problem, and hands each step to an observer as a polynomial.
 * A step allocates nothing, unless the run changes its scheme or its coordinates. */
#ifndef PREDPREY_SOLVE_H
#define PREDPREY_SOLVE_H

#include <predprey/model.h>

/* What a request can ask for. Its scheme is the formula that takes the steps. */
typedef struct {
  const char *name;
  const char *description;
  int order;
  bool adaptive;
  /* rtol bounds the error of the results, and not of single steps: runs are repeated with tighter
   * steps until they meet it. */
  bool bounds_global_error;
  bool keeps_populations;   /* they stay positive, and keep their relative accuracy at any size */
  const pp_model *only_for; /* NULL when it solves every model */
  double rtol;              /* the default; 0 when the method takes none */
  double rtol_min, rtol_max;
  double atol; /* likewise */
  const struct pp_scheme *scheme;
  const struct pp_scheme *stiff_scheme; /* takes over while a run is stiff; may be NULL */
} pp_method;

/* Ends in NULL. */
extern const pp_method *const pp_methods[];
/* The default, which also checks the others. */
extern const pp_method pp_auto;

enum { PP_MAX_DEGREE = 23, PP_MAX_STOPS = 8 };

typedef struct {
  size_t species;
  bool below; /* stop on falling below the level, rather than on rising above it */
  double level;
} pp_stop;

typedef struct {
  const pp_method *method;
  /* For pp_integrate these bound each step's error. Under `auto` a population's error is relative
   * at any size, and other variables are also measured against their largest magnitude so far. */
  double rtol, atol;
  size_t steps;      /* fixed-step methods: how many */
  bool dense;        /* fixed-step methods: interpolate even if no event needs it */
  double extinction; /* 0 for none */
  pp_stop stops[PP_MAX_STOPS];
  size_t stop_count;
  bool peaks;
} pp_options;

/* One step with its dense output. Between t and t_end the coordinate of species i is the polynomial
 * sum_k c[i][k] theta^k, with theta = (time - t) / h. An event can cut a step short of t + h.
 * With jumps, a step of no length comes first, and after each of them. */
typedef struct {
  const pp_system *system;
  pp_isa isa;
  double t, h, t_end;
  double until; /* the last time that may be sampled: t_end, or just short of a jump there */
  double theta_end;
  const double *z_end;
  bool cut;      /* by an event */
  size_t degree; /* 0: there is no polynomial (a fixed step that is not dense) */
  double c[PP_MAX_SPECIES][PP_MAX_DEGREE + 1];
} pp_dense_step;

double pp_step_coordinate(const pp_dense_step *step, size_t i, double theta);
double pp_step_value(const pp_dense_step *step, size_t i, double theta);
/* The values of species i at `count` times inside the step. */
void pp_step_sample(const pp_dense_step *step, size_t i, const double *times, size_t count,
                    double *values);
/* Where species i turns, in (0, theta_end) and ascending. Needs room for PP_MAX_DEGREE. */
size_t pp_step_turns(const pp_dense_step *step, size_t i, double *thetas);
/* The theta between `from` and `to` where the coordinate passes z, which must lie between its
 * values there. */
double pp_step_solve(const pp_dense_step *step, size_t i, double z, double from, double to);
/* The integral over time of species i between two thetas, in the direction of the run. */
double pp_step_integral(const pp_dense_step *step, size_t i, double from, double to);

typedef enum { PP_EXTINCTION, PP_STOP, PP_MAXIMUM, PP_MINIMUM, PP_JUMP } pp_event_kind;

typedef struct {
  pp_event_kind kind;
  size_t species;
  double t;
  const double *state; /* every species' value */
} pp_event;

/* Either function may be NULL, and returns false to end the run as PP_STOPPED. A peak is reported
 * once the curve has clearly left it, which can be several steps later. */
typedef struct {
  bool (*step)(void *data, const pp_dense_step *step);
  bool (*event)(void *data, const pp_event *event);
  void *data;
  /* A map's steps are constants that hold at their ends, and the first has no length. This quicker
   * function gets the same as states, from the time `from` on. May be NULL. */
  bool (*generation)(void *data, double t, const double *state);
  double from;
} pp_observer;

/* Each way to end: its constant, the reply's status, and the warning that goes with it. */
#define PP_ENDINGS(X)                                                                              \
  X(PP_OK, "ok", NULL)                                                                             \
  X(PP_STOPPED, "stopped", NULL)                                                                   \
  X(PP_DIVERGED, "diverged", "diverged")                                                           \
  X(PP_UNDEFINED, "failed", "undefined")                                                           \
  X(PP_NO_CONVERGENCE, "failed", "no_convergence")                                                 \
  X(PP_STEP_TOO_SMALL, "failed", "step_too_small")                                                 \
  X(PP_CHATTERING, "failed", "chattering")                                                         \
  X(PP_HALTED, "failed", NULL)
#define PP_ENDING_CONSTANT(constant, status, warning) constant,
typedef enum { PP_ENDINGS(PP_ENDING_CONSTANT) } pp_ending;

const char *pp_ending_status(pp_ending ending);
const char *pp_ending_warning(pp_ending ending);

typedef struct {
  pp_ending ending;
  double t;          /* the time reached */
  const char *fault; /* PP_UNDEFINED: why */
  int64_t steps, rejected, evaluations, work;
  double state[PP_MAX_SPECIES]; /* at t */
  bool population[PP_MAX_SPECIES];
  uint32_t plain;              /* the variables that have no logarithm, a bit each */
  double peak[PP_MAX_SPECIES]; /* other variables: the largest magnitude at the end of a step */
  double negative_t;           /* when a step first ended on a negative population; else NaN */
  size_t negative_species;
  double nudged_t; /* a reference run: when a variable first moved by less than its rounding */
  bool noisy;      /* the rounding of the rates, as by cancellation, passed what a step allows */
} pp_outcome;

/* Whether the values of variable i are reported as 0 once only rounding is left of them. That holds
 * for a population without a logarithm, under a method that keeps populations. */
static inline bool pp_is_flushed(const pp_options *options, const pp_outcome *outcome, size_t i) {
  return options->method->keeps_populations && outcome->population[i] && outcome->plain >> i & 1;
}

/* One pass from t0 to t1. A halt of the context ends it as PP_HALTED. */
void pp_integrate(pp_context *context, const pp_problem *problem, const pp_options *options,
                  const pp_observer *observer, pp_outcome *outcome);

/* One of many such passes. */
typedef struct {
  const pp_problem *problem;
  double rtol; /* in place of that of the options */
  pp_observer observer;
  int64_t allowance;    /* past this much work it ends as PP_HALTED; 0 for no limit */
  bool uses_spare_lane; /* its series are computed anyway, and are not counted as work */
  bool reference;       /* it is a reference run: another run's error is measured against it */
  pp_outcome outcome;
} pp_job;

/* Runs problems of one model, under `auto` side by side in vector lanes. The bits of a result
 * depend only on its own job and on the least rtol of those that were given with it. */
typedef struct pp_solver pp_solver;

/* `fixed` has the parameters, with NaN for those that differ between the problems. It and the
 * options must outlive the solver. `jobs` is how many will usually come at once. NULL on a halt. */
pp_solver *pp_solver_new(pp_context *context, const double *fixed, const pp_options *options,
                         size_t jobs);
/* False on a halt of the context. */
bool pp_solver_run(pp_solver *solver, pp_job *const *jobs, size_t count);
void pp_solver_free(pp_solver *solver);

/* The work that a complete run is known to need beforehand: 0 for an adaptive method. */
double pp_least_work(const pp_problem *problem, const pp_options *options);

/* Time i of `steps` equal parts: exactly t1 at the end, and never a running sum. */
double pp_grid_time(double t0, double t1, size_t i, size_t steps);

#endif
