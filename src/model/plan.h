/* A model's equations made ready for one choice of coordinates and of fixed parameters. Systems
 * that share a plan belong to one thread. */
#ifndef PREDPREY_PLAN_H
#define PREDPREY_PLAN_H

#include "compiled.h"
#include "series.h"

typedef struct pp_plan {
  pp_coordinate coordinate[PP_MAX_SPECIES];
  pp_tape tape;
  size_t count;                   /* of the nodes that a system has values for; later ones follow */
  pp_ref outputs[PP_MAX_SPECIES]; /* z' */
  pp_code live;                   /* evaluates them, with the switches */
  pp_code smooth;                 /* a frozen plan's: all but the switches and what they hold */
  size_t switch_count;
  const pp_compiled *compiled; /* NULL unless its kernels give z' */

  /* These are made when they are first needed. */
  pp_ref *jacobian;
  pp_code jacobian_code;
  double *jacobian_values;
  double *stage_values; /* in their block: PP_STAGES for each node that a system has */
  pp_series series;
} pp_plan;

/* For the system's model, form and coordinates. NULL on a halt. */
pp_plan *pp_plan_new(pp_context *context, const pp_system *system, const double *fixed);
/* NULL is allowed. */
void pp_plan_free(pp_context *context, pp_plan *plan);

/* False on a halt. */
bool pp_plan_add_jacobian(pp_plan *plan);
bool pp_plan_add_series(pp_plan *plan);

#endif
