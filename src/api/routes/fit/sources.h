/* Where in a table each species' times and counts are. */
#ifndef PREDPREY_SOURCES_H
#define PREDPREY_SOURCES_H

#include "sheet.h"

/* The text of the request's parameters; NULL where one is not given. */
typedef struct {
  const char *time, *label, *value, *where, *group;
  const char *species[PP_MAX_SPECIES];
} api_choices;

typedef struct {
  size_t time, counts; /* columns; `counts` is API_NO_COLUMN if the species was not observed */
  size_t level;        /* in a long table, the species' label */
  bool guessed;
} api_source;

typedef struct {
  api_source species[PP_MAX_SPECIES];
  size_t time;         /* the first column of times */
  size_t label, value; /* the columns of a long table; `label` is API_NO_COLUMN in a wide one */
  api_levels labels;
  bool time_guessed, label_guessed, value_guessed;
  bool either_way; /* two species were taken in the table's order */
} api_sources;

/* For a table's being wide, or long. */
typedef enum {
  API_NO_EVIDENCE,
  API_BY_COUNT,  /* as many labels as species */
  API_BY_HEADER, /* one such as "species", or "prey_added" */
  API_BY_NAME,   /* a label or a header is a species' name */
  API_CERTAIN
} api_evidence;

/* Whether the request says that species i was not observed. */
static inline bool api_chose_none(const api_choices *choices, size_t i) {
  return choices->species[i] && pp_same_name(choices->species[i], "none");
}

#endif
