/* Writes a node of a tape as a formula, in the syntax of typed equations. */
#ifndef PREDPREY_FORMULA_TEXT_H
#define PREDPREY_FORMULA_TEXT_H

#include "buffer.h"
#include "formulas.h"

/* Appends the shortest text of a number. That is the job of a layer above this one. */
typedef void pp_number_writer(pp_buffer *out, double number);

/* Appends the formula, with the names of the model. A very long one is cut, and ends in "...". */
void pp_write_formula(pp_buffer *out, const pp_model *model, const pp_formulas *formulas,
                      pp_ref node, pp_number_writer *write_number);

#endif
