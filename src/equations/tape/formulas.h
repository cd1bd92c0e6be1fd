/* What a model's equations say, as nodes of one tape. */
#ifndef PREDPREY_FORMULAS_H
#define PREDPREY_FORMULAS_H

#include "tape.h"

typedef struct pp_formulas {
  pp_tape tape;
  pp_ref rate[PP_MAX_SPECIES];
  pp_ref growth[PP_MAX_SPECIES]; /* rate / x, where x is a factor of the rate */
  pp_ref start[PP_MAX_SPECIES];  /* where the start is a formula of parameters */
} pp_formulas;

/* NULL on a halt. */
pp_formulas *pp_formulas_new(pp_context *context, size_t variables);
/* Once the rates are there: derives the rest, and gives the formulas to the model. */
bool pp_formulas_finish(pp_formulas *formulas, pp_model *model);

#endif
