/* A model's equations made ready for one choice of coordinates and of fixed parameters. Systems
 * that share a plan belong to one thread. */
#ifndef PREDPREY_PLAN_H
#define PREDPREY_PLAN_H

#include "generated.h"
#include "series.h"
#include "extended.h"

/* Two for each switch that a run slides along at once. Each slide holds one more variable. */
enum { PP_MAX_PUSHES = 2 * PP_MAX_SPECIES };

typedef struct pp_plan {
  pp_coordinate coordinate[PP_MAX_SPECIES];
  pp_tape tape;
  size_t count;                   /* of the nodes that a system has values for; later ones follow */
  pp_ref outputs[PP_MAX_SPECIES]; /* z' */
  pp_code live;                   /* evaluates them, with the switches */
  pp_code smooth;                 /* a frozen plan's: all but the switches and what they hold */
  size_t switch_count;
  /* Live nodes beside z': the conditions of the jumps, then whether each push is 0 or more. */
  pp_ref watched[PP_MAX_JUMPS + PP_MAX_PUSHES];
  size_t condition_count, push_count;
  pp_ref pushes[PP_MAX_PUSHES]; /* how fast each side approaches the switch that is slid along */
  bool may_hide; /* it has a switch, or is more than a polynomial of low degree in z */
  bool delicate; /* some operand matters even when it is too small for a double */
  const pp_compiled *compiled; /* NULL unless its kernels give z' */

  /* These are made when they are first needed. */
  pp_ref *jacobian;
  pp_code jacobian_code;
  double *jacobian_values;
  double *stage_values; /* in their block: PP_STAGES for each node that a system has */
  pp_wide *wide;        /* likewise: one for each node */
  pp_series series;
} pp_plan;

/* For the system's model, form and coordinates. NULL on a halt. */
pp_plan *pp_plan_new(pp_context *context, const pp_system *system, const double *fixed);
/* Once the tape has the outputs and what is watched. False on a halt. */
bool pp_plan_finish(pp_plan *plan, bool frozen);
/* NULL is allowed. */
void pp_plan_free(pp_context *context, pp_plan *plan);

/* False on a halt. */
bool pp_plan_add_jacobian(pp_plan *plan);
bool pp_plan_add_series(pp_plan *plan);

/* Gives the system a plan, which is its own unless it is the shared one. False on a halt. */
bool pp_system_adopt(pp_context *context, pp_system *system, pp_plan *plan);
/* After pp_system_switch has flipped a switch straight back: changes to the plan that slides along
 * it, if both sides push towards it. `before` has the values from before. False on a halt. */
bool pp_system_slide(pp_context *context, pp_system *system, const double *before);
/* After pp_system_switch: whether a side has ceased to push. pp_system_reshape ends the slide. */
bool pp_system_slips(const pp_system *system);

#endif
