/* Least-squares fits of a model's parameters and start to observations. */
#ifndef PREDPREY_FIT_H
#define PREDPREY_FIT_H

#include <predprey/solve.h>

enum { PP_MAX_FITTED = 48 }; /* parameters and starts together */

typedef struct {
  size_t rows;
  double *t;                      /* ascending; may repeat */
  double *series[PP_MAX_SPECIES]; /* NaN where missing; NULL for a species that was not observed */
} pp_observations;

/* Quantities are numbered as pp_problem_quantity does. */
typedef struct {
  pp_observations data;
  bool log_loss; /* the observations must then be positive */
  bool held[PP_MAX_FITTED];
  bool guessed[PP_MAX_FITTED]; /* the problem's value is the caller's guess, not a default */
  bool thorough;               /* try every first guess, not only the most promising */
} pp_fit_request;

typedef struct {
  pp_problem problem;
  double rss;       /* infinite if no guess could even be solved */
  double explained; /* the share of the observations' variance */
  size_t residuals, fitted;
  bool converged;
  double standard_errors[PP_MAX_FITTED]; /* NaN if held, infinite if not determined at all */
} pp_fit_result;

/* Searches from first guesses that it derives from the data. False on a halt. */
bool pp_fit_search(pp_context *context, const pp_problem *problem, const pp_fit_request *request,
                   pp_fit_result *result);
/* Takes the search's result to full precision, and finds the standard errors. */
bool pp_fit_polish(pp_context *context, const pp_fit_request *request, pp_fit_result *result);

/* A fit that explains this much has the right rhythm, and no other guess will beat it. */
#define PP_CONVINCING 0.85

#endif
