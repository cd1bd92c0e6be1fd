/* Undefined names, such as βxy, that are a product of known ones. */
#ifndef PREDPREY_PRODUCTS_H
#define PREDPREY_PRODUCTS_H

#include "parser.h"

/* The tokens with each such name split into its factors; the same tokens if there is none. What was
 * split, and what nearly was, is listed in `doubts`. NULL on an error or a halt. */
const pp_token *pp_split_products(pp_parser *parser, const pp_token *tokens, pp_doubts *doubts);

#endif
