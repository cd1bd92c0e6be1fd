/* Calls of functions. These read on from the opening bracket, and return NO_NODE on an error or a
 * halt. */
#ifndef PREDPREY_CALLS_H
#define PREDPREY_CALLS_H

#include "functions.h"

pp_ref pp_parse_call(pp_parser *parser, const pp_token *name, const pp_function *function);
/* A function that the text defines is expanded: its formula is read anew for each call. */
pp_ref pp_parse_own_call(pp_parser *parser, const pp_token *name, pp_symbol *function);

#endif
