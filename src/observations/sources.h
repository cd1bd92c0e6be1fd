/* Where in a table each species' times and counts are. */
#ifndef PREDPREY_SOURCES_H
#define PREDPREY_SOURCES_H

#include "table_view.h"

/* What the user says of the table, as text. NULL where there is no such choice. */
typedef struct {
  const char *time, *label, *value, *where, *group;
  const char *species[PP_MAX_SPECIES];
} pp_table_choices;

typedef struct {
  size_t time, counts; /* columns; `counts` is PP_NO_COLUMN if the species was not observed */
  size_t level;        /* in a long table, the species' label */
  bool guessed;
} pp_species_source;

typedef struct {
  pp_species_source species[PP_MAX_SPECIES];
  size_t time;         /* the first column of times */
  size_t label, value; /* the columns of a long table; `label` is PP_NO_COLUMN in a wide one */
  pp_levels labels;
  bool time_guessed, label_guessed, value_guessed;
  bool either_way; /* two species were taken in the table's order */
} pp_table_sources;

/* How strong the signs are that a table is wide, with a column for each species, or long, with a
 * row for each species and time. */
typedef enum {
  PP_NO_EVIDENCE,
  PP_BY_COUNT,  /* as many labels as species */
  PP_BY_HEADER, /* one such as "species", or "prey_added" */
  PP_BY_NAME,   /* a label or a header is a species' name */
  PP_BY_CHOICE  /* the user has said so, or every species has a header */
} pp_layout_evidence;

/* Whether the user says that species i was not observed. */
static inline bool pp_chose_none(const pp_table_choices *choices, size_t i) {
  return choices->species[i] && pp_same_name(choices->species[i], "none");
}

#endif
