/* A term that one species loses and another gains is one event, which moves an animal: an
 * infection, growing up, or migration. */
#ifndef PREDPREY_TRANSFERS_H
#define PREDPREY_TRANSFERS_H

#include <predprey/stochastic.h>

/* Joins the births and deaths from `first` on that have the same formula. If no species has that
 * formula twice, all become one event, as in A + B -> C. Otherwise each death is paired with a
 * birth, as when a patch has two neighbours. False on a halt. */
bool pp_join_transfers(pp_context *context, pp_reactions *list, size_t first);

#endif
