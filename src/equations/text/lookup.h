/* What a name in a formula stands for: time, a variable, a constant, a named formula or a function.
 * These return NO_NODE on an error or a halt. */
#ifndef PREDPREY_LOOKUP_H
#define PREDPREY_LOOKUP_H

#include "parser.h"

/* Reads on from the token after the name, through its arguments if it has any. */
pp_ref pp_parse_name(pp_parser *parser, const pp_token *name);
pp_ref pp_parser_resolve(pp_parser *parser, pp_symbol *symbol);
/* The value that its definition or the caller gives it, which jumps may change later. */
pp_ref pp_parser_define(pp_parser *parser, pp_symbol *symbol);

/* Whether the bracket holds a sum or a difference, outside any brackets within it. */
bool pp_holds_a_sum(const pp_token *open);

#endif
