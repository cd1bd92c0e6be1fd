/* Gathers the cells of a table into observations, in the order of their groups and times. */
#ifndef PREDPREY_GATHER_H
#define PREDPREY_GATHER_H

#include "sources.h"

#include <predprey/fit.h>

typedef struct {
  pp_table_view view;
  pp_table_sources sources;
  bool grouped;
  pp_levels groups;

  pp_observations data;
  const char *group_names[PP_MAX_GROUPS]; /* of the groups that have data */
  size_t repeated[2]; /* two rows of the table with the same species and time; or both 0 */
} pp_table_observations;

/* Fills in the data from the sources. Reports faults, and warns of what it leaves out. */
void pp_gather_rows(pp_table_observations *o, pp_loss loss);

#endif
