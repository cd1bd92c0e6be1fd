#include "machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TEXT_SIZE = 128 };

static FILE *open_file(const char *folder, const char *name) {
  char path[2 * PATH_MAX];
  snprintf(path, sizeof path, "%s/%s", folder, name);
  return fopen(path, "re");
}

/* A file of one or two numbers; empty if it cannot be read. */
static char *read_file(const char *folder, const char *name, char *text) {
  FILE *file = open_file(folder, name);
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

/* Version 2 has a number or "max"; version 1 has a huge number for no limit. */
static double memory_in(const char *folder) {
  char text[TEXT_SIZE];
  double bytes = strtod(read_file(folder, "memory.max", text), NULL);
  if (bytes <= 0) bytes = strtod(read_file(folder, "memory.limit_in_bytes", text), NULL);
  return bytes > 0 ? bytes : INFINITY;
}

typedef double limit_reader(const char *folder);

/* The tightest limit of a group and of those above it. */
static double limit_along(const char *root, const char *mount, const char *group,
                          limit_reader *limit_in) {
  char folder[PATH_MAX];
  snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s/", root, mount, group);
  const size_t top = strlen(root) + strlen("/sys/fs/cgroup/") + strlen(mount);
  double limit = INFINITY;
  for (char *slash = NULL; top < sizeof folder && (slash = strrchr(folder + top, '/'));) {
    *slash = '\0';
    limit = fmin(limit, limit_in(folder));
  }
  return limit;
}

static double group_limit(const char *root, const char *controller, limit_reader *limit_in) {
  double limit = INFINITY;
  FILE *groups = open_file(root, "proc/self/cgroup");
  if (!groups) return limit;
  char *line = NULL;
  size_t room = 0;
  /* Each line is number:controllers:path. Version 2 names no controllers. */
  while (getline(&line, &room, groups) > 0) {
    line[strcspn(line, "\n")] = '\0';
    const char *group = strstr(line, ":/");
    const char *named = strstr(line, controller);
    if (strstr(line, "::/"))
      limit = fmin(limit, limit_along(root, "", group + 1, limit_in));
    else if (group && named && named < group && strchr(",:", named[strlen(controller)]))
      limit = fmin(limit, limit_along(root, controller, group + 1, limit_in));
  }
  free(line);
  fclose(groups);
  return limit;
}

int machine_cpus(const char *root) {
  cpu_set_t set;
  const double cpus = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
  return (int)ceil(fmin(cpus, group_limit(root, "cpu", quota_in)));
}

double machine_memory_limit(const char *root) { return group_limit(root, "memory", memory_in); }
