/* A term that one species loses and another gains is one event, which moves an animal: an
 * infection, growing up, or migration. */
#ifndef PREDPREY_TRANSFERS_H
#define PREDPREY_TRANSFERS_H

#include <predprey/stochastic.h>

/* Joins each death from `first` on with a birth of another species that has the same formula, if
 * there is one. False on a halt. */
bool pp_join_transfers(pp_context *context, pp_reactions *list, size_t first);

#endif
