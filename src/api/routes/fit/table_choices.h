/* Reads the observations of a fit from its request: the table, and the parameters that say what is
 * where in it. */
#ifndef PREDPREY_TABLE_CHOICES_H
#define PREDPREY_TABLE_CHOICES_H

#include "call.h"
#include "observations.h"

/* `reader` must live as long as the observations. False after a fault or a halt. */
bool api_read_observations(api_call *call, pp_loss loss, pp_table_reader *reader,
                           pp_table_observations *out);

#endif
