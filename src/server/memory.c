#include "memory.h"

#include "clock.h"

#include <fcntl.h>
#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum {
  MIB = 1 << 20,
  OUTSIDE = 32 * MIB, /* code, stacks, and what the allocator keeps */
  WATCH_EVERY = 4 * MIB,
  LEAST_KEPT = 6 * MIB
};

#define SHORT_SECONDS 5

/* A quarter is left for the kernel's socket buffers, which a container pays for too. */
int64_t memory_fit(int64_t wanted, double container) {
  return (int64_t)fmin((double)wanted, fmax(0.75 * container - (double)OUTSIDE, container / 8));
}

/* Resident bytes that nobody has taken from the budget. */
static long long measure_unowned(const memory_budget *budget, long long used) {
  char text[64] = "";
  char *resident = text;
  if (pread(budget->statm, text, sizeof text - 1, 0) > 0) strtoll(text, &resident, 10);
  return strtoll(resident, NULL, 10) * getpagesize() - used;
}

void memory_start(memory_budget *budget, int64_t limit, int64_t threads) {
  /* Under a tiny limit, connections and small requests share some of what lies outside it. */
  const long long whole = limit > 8 * MIB ? limit : 8 * MIB;
  *budget = (memory_budget){.ceiling = {limit / 4 * 3, whole / 16 * 15, whole},
                            .refused_at = -INFINITY,
                            .statm = open("/proc/self/statm", O_RDONLY | O_CLOEXEC)};
  budget->unowned = measure_unowned(budget, 0);
#ifdef __GLIBC__
  /* Fixed thresholds: a large reply's memory goes back to the system, and a small one's is reused.
   * Each thread's heap keeps up to the second. */
  mallopt(M_MMAP_THRESHOLD, MIB);
  mallopt(M_TRIM_THRESHOLD, (int)fmax(8.0 * (double)MIB / (double)threads, (double)MIB / 4.0));
#else
  (void)threads;
#endif
}

void memory_stop(memory_budget *budget) {
  if (budget->statm >= 0) close(budget->statm);
}

/* Freed blocks in the middle of a heap stay resident. The fuller the budget, the fewer may. */
static void watch(memory_budget *budget, long long used, long long coming) {
  const long long unowned = measure_unowned(budget, used);
  const long long spare = (budget->ceiling[FOR_SMALL_REQUEST] - used - coming) / 8;
  if (unowned < budget->unowned) budget->unowned = unowned;
  if (unowned - budget->unowned <= (spare > LEAST_KEPT ? spare : LEAST_KEPT)) return;
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  budget->unowned = measure_unowned(budget, budget->used - coming);
}

bool memory_take(memory_budget *budget, long long bytes, memory_use use) {
  long long used = budget->used;
  do {
    if (used + bytes <= budget->ceiling[use]) continue;
    budget->refused_at = clock_now();
    return false;
  } while (!atomic_compare_exchange_weak(&budget->used, &used, used + bytes));
  if (atomic_fetch_add(&budget->unwatched, bytes) + bytes >= WATCH_EVERY &&
      atomic_exchange(&budget->unwatched, 0) >= WATCH_EVERY)
    watch(budget, used, bytes);
  return true;
}

void memory_give(memory_budget *budget, long long bytes) { budget->used -= bytes; }

bool memory_is_short(const memory_budget *budget, double now) {
  return budget->used > budget->ceiling[FOR_SMALL_REQUEST] / 8 * 7 ||
         now < budget->refused_at + SHORT_SECONDS;
}
