/* Many runs of one problem, over one or two of its quantities, each reduced to a few statistics.
 * The result does not depend on the instruction set or on how the host shares out the work. */
#ifndef PREDPREY_SWEEP_H
#define PREDPREY_SWEEP_H

#include <predprey/analysis.h>
#include <predprey/trajectory.h>

typedef struct {
  size_t quantity; /* as pp_problem_quantity numbers them */
  double from, to;
  size_t count;
  bool log; /* from and to then have the same sign */
} pp_sweep_axis;

/* The value at one of intervals + 1 evenly spaced places: exactly `from` and `to` at the ends. */
double pp_sweep_axis_at(const pp_sweep_axis *axis, size_t index, size_t intervals);

/* Each statistic's constant and name. statistics.c has a definition by that name. */
#define PP_EACH_STATISTIC(X) X(PP_FINAL, final) X(PP_MIN, min) X(PP_MAX, max) X(PP_MEAN, mean)

#define PP_STATISTIC_CONSTANT(constant, name) constant,
typedef enum { PP_EACH_STATISTIC(PP_STATISTIC_CONSTANT) PP_STATISTICS } pp_statistic;

/* By pp_statistic, ending in NULL. */
extern const char *const PP_STATISTIC_NAMES[];

typedef struct {
  pp_options options; /* under `auto`, rtol bounds the error of the statistics */
  pp_sweep_axis axes[2];
  size_t axis_count;
  bool wanted[PP_STATISTICS];
  double discard; /* the time at the start that the statistics and peaks leave out */
  bool check;
  int64_t run_limit; /* the most work for one run */
} pp_sweep_request;

typedef struct {
  double *values;
  size_t count;
} pp_peaks;

typedef struct {
  size_t ending[PP_HALTED + 1]; /* PP_HALTED: the run passed its share of the work limit */
  size_t inaccurate, unchecked;
  size_t false_stops; /* runs that went on, since only their error reached a stop's level */
  size_t peaks;
  double error; /* the largest measured */
} pp_sweep_counts;

/* The arrays belong to the context. They are flat, with the last axis fastest. */
typedef struct {
  size_t runs;
  double *axes[2];
  const char **status;                           /* an ending's status, or "inaccurate" */
  double *values[PP_STATISTICS][PP_MAX_SPECIES]; /* NaN where a run has none */
  pp_peaks *peaks[2][PP_MAX_SPECIES];            /* the maxima, and the minima */
  pp_sweep_counts counts;
  double fitting_runs; /* after a halt for work or numbers: about how many runs would fit */
} pp_sweep_result;

/* False on a halt. A sweep that is expected to pass the context's limits is refused beforehand. */
bool pp_sweep(pp_context *context, const pp_problem *problem, const pp_sweep_request *request,
              pp_sweep_result *result);

typedef enum {
  PP_HOPF,
  PP_TRANSCRITICAL,
  PP_FOLD,
  PP_PERIOD_DOUBLING,
  PP_NEIMARK_SACKER
} pp_bifurcation_kind;

typedef struct {
  pp_bifurcation_kind kind;
  pp_criticality criticality; /* of a Hopf point */
  bool of_stable;             /* its branch is stable on one side of it */
  double value;
  double state[PP_MAX_SPECIES];
} pp_bifurcation;

/* Equilibria along a curve, which may turn back on the axis. */
typedef struct {
  size_t count;
  double *value, *state[PP_MAX_SPECIES];
  bool *stable;
} pp_branch;

/* The arrays belong to the context. */
typedef struct {
  pp_branch *branches;
  size_t branch_count;
  pp_bifurcation *bifurcations; /* in the axis's order */
  size_t bifurcation_count;
  pp_state_box region;
  bool complete; /* each equilibrium of each place is on a whole branch, with its changes located */
  bool continuum; /* at some place there may be a curve of equilibria */
} pp_diagram;

/* The region in which equilibria are looked for along the axis: `given`, and where a side of that
 * is NaN, the widest that pp_find_equilibria would take at either end. False on a halt. */
bool pp_choose_sweep_region(pp_context *context, const pp_problem *problem,
                            const pp_sweep_axis *axes, size_t axis_count, const pp_state_box *given,
                            pp_state_box *region);

/* The axis's own count plays no part. False on a halt. */
bool pp_draw_diagram(pp_context *context, const pp_problem *problem, const pp_sweep_axis *axis,
                     const pp_state_box *given, pp_diagram *diagram);

#endif
