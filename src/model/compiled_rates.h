/* A model's rates, compiled for one choice of coordinates and of fixed parameters: a tape of their
 * own, and the programs that evaluate it. Systems that share them belong to one thread. */
#ifndef PREDPREY_COMPILED_RATES_H
#define PREDPREY_COMPILED_RATES_H

#include "extended.h"
#include "generated.h"
#include "series.h"

/* Two for each switch that a run slides along at once. Each slide holds one more variable. */
enum { PP_MAX_APPROACHES = 2 * PP_MAX_SPECIES };

typedef struct pp_compiled_rates {
  pp_coordinate coordinate[PP_MAX_SPECIES];
  pp_tape tape;
  size_t count; /* of the nodes that a system has values for; derivatives add more after them */
  pp_ref outputs[PP_MAX_SPECIES]; /* z' */
  pp_program live;   /* evaluates the outputs and the watched nodes, with the switches */
  pp_program smooth; /* for a frozen system: the same, but the switches keep their sides */
  size_t switch_count;

  /* During a slide: how fast the rates on each side of the switch move towards it. */
  pp_ref approaches[PP_MAX_APPROACHES];
  /* The conditions of the jumps, and then whether each approach is still 0 or more. */
  pp_ref watched[PP_MAX_JUMPS + PP_MAX_APPROACHES];
  size_t condition_count, approach_count;

  bool may_hide; /* a step could miss a switch or a pulse: this is no polynomial of low degree */
  bool underflow_prone;                /* see pp_underflow_prone_operand */
  const pp_generated_model *generated; /* NULL unless its kernels give z' */

  /* These are made when they are first needed. */
  pp_ref *jacobian;
  pp_program jacobian_program;
  double *jacobian_values;
  double *stage_values;  /* in the block of jacobian_values: PP_STAGES for each of `count` nodes */
  pp_extended *extended; /* likewise: one for each node */
  pp_series series;
} pp_compiled_rates;

/* For the system's model, form and coordinates. `fixed` is as in pp_family. NULL on a halt. */
pp_compiled_rates *pp_rates_new(pp_context *context, const pp_system *system, const double *fixed);
/* Builds the programs, once the tape has the outputs and the watched nodes. False on a halt. */
bool pp_rates_finish(pp_compiled_rates *compiled, bool frozen);
/* NULL is allowed. */
void pp_rates_free(pp_context *context, pp_compiled_rates *compiled);

/* These do nothing the second time. False on a halt. */
bool pp_rates_add_jacobian(pp_compiled_rates *compiled);
bool pp_rates_add_series(pp_compiled_rates *compiled);

/* Makes the system evaluate these rates. It owns them, unless they are its family's. False on a
 * halt. */
bool pp_system_adopt(pp_context *context, pp_system *system, pp_compiled_rates *compiled);

#endif
