#ifndef PREDPREY_LEADING_H
#define PREDPREY_LEADING_H

#include "equilibrium_system.h"

/* Whether the leading powers of one column, which must keep clear of 0, show that some residual is
 * never 0 in the box. The field's ranges must be those of the box. */
bool pp_leading_terms_exclude(const pp_field *field, const pp_range *box, size_t column);

#endif
