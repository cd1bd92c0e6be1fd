/* Finds the constants of a text that stand only inside products and have no value yet, as a and b
 * do in x' = ax - bxy when it is fitted. The text is then read as it would be if they had values.
 *
 * Names such as rmax, Kx or kxy look alike, so a name is taken for a product only if it has the
 * form of one, and stands as one wherever it appears. */
#ifndef PREDPREY_IMPLIED_CONSTANTS_H
#define PREDPREY_IMPLIED_CONSTANTS_H

#include "buffer.h"
#include "parser.h"

enum { PP_MAX_IMPLIED = 64 };

typedef struct {
  pp_token names[PP_MAX_IMPLIED];
  size_t count;
} pp_implied_constants;

/* Names that stay whole but could well be products are added to `doubts`, as "bx for b*x". */
void pp_find_implied_constants(pp_parser *parser, const pp_token *tokens,
                               pp_implied_constants *implied, pp_buffer *doubts);
bool pp_is_implied(const pp_implied_constants *implied, const pp_token *name);

#endif
