/* Brings a table's cells together by group and time. */
#ifndef PREDPREY_GATHER_H
#define PREDPREY_GATHER_H

#include "sources.h"

#include <predprey/fit.h>

typedef struct {
  api_sheet sheet;
  api_sources sources;
  bool grouped;
  api_levels groups;

  pp_observations data;
  const char *group_names[PP_MAX_GROUPS]; /* of the groups that have data */
  size_t repeated[2]; /* two rows of the table with the same species and time; or both 0 */
} api_observations;

/* Fills in the data from the sources. Records faults, and warns of what it leaves out. */
void api_gather_rows(api_observations *o, pp_loss loss);

#endif
