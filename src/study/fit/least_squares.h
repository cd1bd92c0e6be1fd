/* Levenberg-Marquardt on one problem's free quantities. */
#ifndef PREDPREY_LEAST_SQUARES_H
#define PREDPREY_LEAST_SQUARES_H

#include <predprey/fit.h>

typedef struct {
  pp_context *context;
  const pp_fit_request *request;
  pp_problem *problem; /* is moved to the optimum */
  size_t rows;         /* the first so many are used */
  bool log_loss;
  bool slopes;      /* match the changes between rows to the rates there, and solve nothing */
  double tolerance; /* of the solver's steps */
  int iterations;
} pp_descent;

/* Returns the sum of squares, infinite if the problem cannot be solved. */
double pp_descend(const pp_descent *descent, bool *converged);
/* For the problem as it stands. `variance` is that of one residual. */
void pp_standard_errors(const pp_descent *descent, double variance, double *errors);

#endif
