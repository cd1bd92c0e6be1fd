/* What this process may use of the machine, within the limits of its control group. /proc and /sys
 * are looked for under `root`, which is "" but in tests. */
#ifndef PREDPREY_MACHINE_H
#define PREDPREY_MACHINE_H

/* The CPUs that it may run on, cut to the quota, rounded up. */
int machine_cpus(const char *root);
/* In bytes; infinite or huge when there is no limit. */
double machine_memory_limit(const char *root);

#endif
