/* Least-squares fits of a model's parameters and starts to observations. */
#ifndef PREDPREY_FIT_H
#define PREDPREY_FIT_H

#include <predprey/solve.h>

enum {
  PP_MAX_FITTED = 48, /* parameters and starts together */
  PP_MAX_GROUPS = 64,
  PP_MAX_STARTS = 192 /* of all groups together */
};

/* Groups are replicates: they share the parameters, and each starts at its own first time. */
typedef struct {
  size_t rows;
  double *t;                      /* ascending in each group, and not all the same */
  double *series[PP_MAX_SPECIES]; /* NaN where missing; NULL for a species that was not observed */
  size_t groups;
  size_t first[PP_MAX_GROUPS + 1]; /* the row at which each group begins, and then `rows` */
} pp_observations;

/* What is compared: logarithms, which need positive observations, values, or square roots. */
typedef enum { PP_LOSS_LOG, PP_LOSS_LINEAR, PP_LOSS_SQRT } pp_loss;

/* How far `a` is above `b` under the loss. */
double pp_loss_difference(pp_loss loss, double a, double b);

/* What the caller says of a parameter, or of a species' start in every group. */
typedef struct {
  bool held;
  bool unseen;         /* it is held because no observation depends on it */
  bool guessed;        /* the problem's value is the caller's guess, not a default */
  double lower, upper; /* infinite where there is none */
} pp_fit_rule;

typedef struct {
  pp_observations data;
  pp_loss loss;
  bool either_way;                  /* the two series may belong to each other's species */
  pp_fit_rule rules[PP_MAX_FITTED]; /* numbered as pp_problem_quantity does */
} pp_fit_request;

/* The parameters, and then the start of each group. */
typedef struct {
  double values[PP_MAX_FITTED + PP_MAX_STARTS];
} pp_estimate;

/* Where it has quantity k of a group's problem. */
static inline size_t pp_estimate_place(const pp_model *model, size_t k, size_t group) {
  return k < model->parameter_count ? k : k + group * model->species_count;
}

typedef struct {
  pp_estimate estimate;
  pp_estimate errors; /* NaN if held or on a bound, infinite if not determined at all */
  double rss;         /* infinite if no guess could even be solved */
  double explained;   /* the share of the observations' variance */
  bool converged;
  bool patterned;                /* neighbouring residuals are more alike than chance allows */
  bool falls_short;              /* short runs that all but join fit clearly better */
  bool swapped;                  /* the series fit better the other way round */
  bool vanished[PP_MAX_FITTED];  /* the parameter went to where its term leaves the equations */
  const pp_model *simpler_model; /* what the model has then become; may be NULL */
} pp_fit_result;

/* Holds the starts that are formulas of parameters, which follow those, and whatever no observation
 * depends on. False on a halt. */
bool pp_hold_undeterminable(pp_context *context, pp_problem *problem, pp_fit_request *request);

/* How many values were observed, and how many are to be found. */
size_t pp_fit_residuals(const pp_model *model, const pp_fit_request *request);
size_t pp_fit_unknowns(const pp_model *model, const pp_fit_request *request);

/* Searches from first guesses that it derives from the data. False on a halt. */
bool pp_fit(pp_context *context, const pp_problem *problem, const pp_fit_request *request,
            pp_fit_result *result);

/* The problem over one group's times. It borrows the estimate's parameters. */
pp_problem pp_fitted_problem(const pp_model *model, const pp_observations *data,
                             pp_estimate *estimate, size_t group);
/* The model's values at the data's rows, a species after another. NULL on a halt. */
double *pp_fitted_values(pp_context *context, const pp_model *model, const pp_observations *data,
                         pp_estimate *estimate);

#endif
