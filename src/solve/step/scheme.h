/* The contract between the driver and a scheme, which is a formula for taking steps.
 *
 * The driver asks for one step from where the stepper is. The scheme tries as often as it must, and
 * leaves the step in the stepper's `step` and `attempt`. It changes neither t nor z, unless it has
 * run ahead: see `in_lanes`. */
#ifndef PREDPREY_SCHEME_H
#define PREDPREY_SCHEME_H

#include "controller.h"
#include "stepper.h"
#include "tableau.h"

typedef struct {
  double t_end;   /* a fixed step ends here, and an adaptive one no later */
  double h;       /* of a fixed step: t_end - t, but free of their rounding */
  double longest; /* adaptive steps */

  /* For a scheme in lanes. */
  bool every_step; /* the driver must see every step, so the scheme may not run ahead */
  bool free;       /* the evaluations are not counted as work */
  int patience;    /* how many steps must look stiff before the run is called so */
} pp_step_request;

typedef struct {
  enum {
    PP_STEP_TAKEN,
    PP_STEP_WAITING, /* ask again after the lanes have advanced */
    PP_STEP_FAILED
  } status;
  pp_ending ending;    /* why it failed */
  double smooth_share; /* of the step, from its start: the rest might hide a pulse */
  bool stiff;          /* an implicit scheme would take, or did take, far longer steps here */
} pp_step_result;

typedef struct pp_scheme {
  pp_step_result (*step)(pp_stepper *stepper, const pp_step_request *request);
  /* Resets its private state, before its first step in a run. May be NULL. */
  void (*begin)(pp_stepper *stepper);

  bool logarithmic; /* it holds populations as logarithms */
  bool implicit;    /* it needs the Jacobian */
  bool keeps_slope; /* it needs the stepper's slope, and sets the attempt's new_slope */
  /* It steps several runs at once in vector lanes, and so can answer PP_STEP_WAITING. It may also
   * run ahead through steps in which nothing happens, and then moves the stepper to the start of
   * the last. `longest` limits only its first step. */
  bool in_lanes;
  double fewest_steps; /* adaptive: no step is longer than the run divided by this */

  /* For the schemes whose `step` is one of those in attempts.h. `attempt` tries a step of size h.
   * It sets dz, and on success the polynomial if that is needed. It returns the error as a share of
   * what is allowed, so above 1, or NaN, is a failure. */
  double (*attempt)(pp_stepper *stepper, double h);
  const pp_tableau *tableau; /* if it is an explicit Runge-Kutta method */
  double error_order;        /* the estimated error goes as h to this power */
  pp_controller controller;
} pp_scheme;

static inline pp_step_result pp_step_failed(pp_ending ending) {
  return (pp_step_result){.status = PP_STEP_FAILED, .ending = ending};
}

#endif
