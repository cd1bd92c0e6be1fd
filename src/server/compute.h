/* Where a reply is made. Every request is first tried on its network thread with a small allowance.
 * One that outgrows it starts over on a worker, so no route has to predict its cost.
 *
 * All of these are called on the network thread. */
#ifndef PREDPREY_COMPUTE_H
#define PREDPREY_COMPUTE_H

#include "exchange.h"

/* Makes the reply on this thread, unless it is long work. Returns whether it did. */
bool compute_here(exchange *x);
/* Suspends the connection until a worker has made the reply, or none has room. False, with the
 * reply made, if the server is stopping. */
bool compute_on_worker(exchange *x);
/* Refuses a request that is still in the queue, if it has waited too long or its client has left.
 */
void compute_review(exchange *x, double now);

#endif
