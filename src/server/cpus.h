#ifndef PREDPREY_CPUS_H
#define PREDPREY_CPUS_H

/* The CPUs that this process may run on, cut to its control group's quota, rounded up. /proc and
 * /sys are looked for under `root`, which is "" but in tests. */
int cpus_available(const char *root);

#endif
