#include "cpus.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TEXT_SIZE = 2048 };

/* The start of the file; empty if it cannot be read. */
static char *read_file(const char *folder, const char *name, char *text) {
  char path[2 * PATH_MAX];
  snprintf(path, sizeof path, "%s/%s", folder, name);
  FILE *file = fopen(path, "re");
  text[file ? fread(text, 1, TEXT_SIZE - 1, file) : 0] = '\0';
  if (file) fclose(file);
  return text;
}

/* Version 2 has "quota period" in one file, or "max"; version 1 has two files, and -1. */
static double quota_in(const char *folder) {
  char text[TEXT_SIZE];
  char *rest = NULL;
  double quota = strtod(read_file(folder, "cpu.max", text), &rest);
  double period = strtod(rest, NULL);
  if (quota <= 0) {
    quota = strtod(read_file(folder, "cpu.cfs_quota_us", text), NULL);
    period = strtod(read_file(folder, "cpu.cfs_period_us", text), NULL);
  }
  return quota > 0 && period > 0 ? quota / period : INFINITY;
}

/* The tightest quota of a group and of those above it. */
static double quota_along(const char *root, const char *mount, const char *group) {
  char folder[PATH_MAX];
  snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s%s/", root, mount, group);
  const size_t top = strlen(root) + strlen("/sys/fs/cgroup") + strlen(mount);
  double quota = INFINITY;
  for (char *slash = NULL; top < sizeof folder && (slash = strrchr(folder + top, '/'));) {
    *slash = '\0';
    quota = fmin(quota, quota_in(folder));
  }
  return quota;
}

int cpus_available(const char *root) {
  cpu_set_t set;
  double cpus = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
  char text[TEXT_SIZE];
  char *state = NULL;
  /* Each line is number:controllers:path. Version 2 names no controllers. */
  for (char *line = strtok_r(read_file(root, "proc/self/cgroup", text), "\n", &state); line;
       line = strtok_r(NULL, "\n", &state)) {
    const char *group = strstr(line, ":/");
    if (strstr(line, "::/"))
      cpus = fmin(cpus, quota_along(root, "", group + 1));
    else if (group && (strstr(line, "cpu,") || strstr(line, "cpu:")))
      cpus = fmin(cpus, quota_along(root, "/cpu", group + 1));
  }
  return (int)ceil(cpus);
}
