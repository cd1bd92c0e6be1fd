/* The Taylor series of a tape's nodes, by automatic differentiation: recurrences give each order
 * from the lower ones (Jorba and Zou, 2005). The coefficients of one node are called its row.
 *
 * Order 0 comes from evaluating the tape. Above it constant terms vanish, so any run of sums and
 * constant factors is one recurrence, and a function's follows from its derivative. */
#ifndef PREDPREY_SERIES_H
#define PREDPREY_SERIES_H

#include "program.h"

/* Each recurrence fills the row of one node. The first rows are the inputs'. */
typedef struct {
  enum {
    PP_SUM,      /* of the terms from a to before b */
    PP_PRODUCT,  /* of the rows a and b */
    PP_QUOTIENT, /* likewise */
    PP_CHAIN,    /* a function of row a, whose derivative is row b */
    PP_CHOICE    /* row a if the node `condition` holds, else row b */
  } kind;
  uint32_t row, a, b;
  pp_ref node, condition;
  bool linear_in_time; /* said of a sum itself, and of a chain's operand */
  /* A chain's series can be believed while its operand moves by no more than
   * reach + share * |operand - singular|. */
  double reach, share, singular;
} pp_recurrence;

/* A term of a sum: a row times a constant node. */
typedef struct {
  pp_ref weight;
  uint32_t row;
} pp_series_term;

typedef struct {
  pp_recurrence *recurrences;
  size_t count;
  pp_series_term *terms;
  size_t term_count;
  uint64_t inputs;                /* a bit for each whose series is used */
  pp_ref outputs[PP_MAX_SPECIES]; /* equal to those given, but for rounding */
  uint32_t rows[PP_MAX_SPECIES];  /* theirs */
  pp_program setup, values;       /* order 0: what stays between switches, and what moves */
} pp_series;

/* For one output a variable, on a tape without min, max and abs, to which it adds nodes. The series
 * must be freed even if this fails. */
bool pp_series_build(pp_tape *tape, const pp_ref *outputs, pp_series *series);
void pp_series_free(pp_context *context, pp_series *series);

#endif
