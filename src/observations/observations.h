/* Turns a table, as people keep them, into the observations of a fit. It finds which columns or
 * labels hold the times, the species and the groups, from the user's choices or else by guessing.
 * Every guess is recorded, so that the user can be told. */
#ifndef PREDPREY_OBSERVATIONS_H
#define PREDPREY_OBSERVATIONS_H

#include "gather.h"

/* Lists the table's columns in the reader. This needs no model. False on a halt. */
bool pp_offer_columns(pp_table_view *view);

/* `out->view` must have its reader and its table, and the rest must be zero. False after a fault or
 * a halt. */
bool pp_find_observations(const pp_table_choices *choices, pp_loss loss,
                          pp_table_observations *out);

#endif
