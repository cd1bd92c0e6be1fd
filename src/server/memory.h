/* The one budget from which connections and requests take their memory. Thread-safe. */
#ifndef PREDPREY_MEMORY_H
#define PREDPREY_MEMORY_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Each may fill more of the budget than the one before, so that large requests cannot shut out
 * connections, nor either of them small requests. */
typedef enum { FOR_LARGE_REQUEST, FOR_CONNECTION, FOR_SMALL_REQUEST, MEMORY_USES } memory_use;

typedef struct {
  long long ceiling[MEMORY_USES];
  atomic_llong used;
  _Atomic double refused_at;

  int statm;              /* the open file that tells the resident size */
  atomic_llong unwatched; /* bytes taken since it was last read */
  atomic_llong unowned;   /* the least that was resident beyond `used`, since the last trim */
} memory_budget;

/* The limit that keeps the whole process within a container's, if `wanted` would not. */
int64_t memory_fit(int64_t wanted, double container);

/* Also tunes the allocator, for so many threads. */
void memory_start(memory_budget *budget, int64_t limit, int64_t threads);
void memory_stop(memory_budget *budget);

bool memory_take(memory_budget *budget, long long bytes, memory_use use);
void memory_give(memory_budget *budget, long long bytes);
/* Whether it is nearly full, or someone was refused in the last few seconds. */
bool memory_is_short(const memory_budget *budget, double now);

#endif
