/* Tells rows of totals, means and the like from those of data. */
#ifndef PREDPREY_SUMMARIES_H
#define PREDPREY_SUMMARIES_H

#include "shape.h"

enum { PP_MOST_SUMMARY_LABELS = 128 };

/* A text such as "Total A" or "mean", which may also be the name of a series. */
typedef struct {
  uint32_t hash;
  size_t rows, last_row;
  bool adjacent; /* two of its rows are */
} pp_summary_label;

typedef struct {
  const pp_shape *shape;
  const char *wanted; /* text that names series to keep */
  uint32_t words;     /* those that mark a summary in a column of text, a bit each */
  /* Counted when one is first met. */
  pp_summary_label labels[PP_MOST_SUMMARY_LABELS];
  size_t label_count, rows;
} pp_summaries;

void pp_summaries_init(pp_summaries *summaries, pp_records *r, const pp_shape *shape,
                       const char *wanted);
/* Of the last record split, whose kinds these are. */
bool pp_is_summary(pp_summaries *summaries, pp_records *r, pp_cell_kinds kinds);

#endif
