/* What a step of a curve could pass over without a sign at its ends. */
#ifndef PREDPREY_HIDDEN_H
#define PREDPREY_HIDDEN_H

#include "field.h"

/* Whether bounds show that the field has no steep rise or pulse between the two points. */
bool pp_is_plain_between(const pp_field *field, const double *a, const double *b);

#endif
