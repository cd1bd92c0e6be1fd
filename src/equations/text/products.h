/* Undefined names, such as βxy, that are a product of known ones. */
#ifndef PREDPREY_PRODUCTS_H
#define PREDPREY_PRODUCTS_H

#include "parser.h"

/* The tokens with each such name split into its factors, and in `note` what was split. The same
 * tokens if there is none; NULL on an error or a halt. */
const pp_token *pp_split_products(pp_parser *parser, const pp_token *tokens, const char **note);

#endif
