/* Which named model contains which: with K infinite, for example, the logistic model is
 * Lotka-Volterra. A fit starts a model from the best fit of the simpler one. */
#ifndef PREDPREY_NESTING_H
#define PREDPREY_NESTING_H

#include <predprey/model.h>

/* The value at which a parameter's term leaves the equations. */
typedef struct {
  const char *name;
  double value;
  const char *without; /* completes "the model without ..." */
} pp_limit;

/* NULL if the parameter has none. */
const pp_limit *pp_limit_of(const pp_model *model, size_t parameter);

/* A parameter is `name` of the simpler model, divided by `over` if there is one. With no name, it
 * is at its limit. */
typedef struct {
  const char *name, *over;
} pp_counterpart;

typedef struct {
  const pp_model *model, *simpler;
  pp_counterpart counterparts[8]; /* by the parameters of `model` */
} pp_nesting;

/* The richest model that this one contains, or NULL. */
const pp_nesting *pp_nesting_of(const pp_model *model);
/* The place of a parameter that the model has. */
size_t pp_parameter_named(const pp_model *model, const char *name);

#endif
