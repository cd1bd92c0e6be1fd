/* Rates that are written as definitions, as in R and Python: dNdt, dN_dt, dN.dt or dN = .... */
#ifndef PREDPREY_RATE_NAMES_H
#define PREDPREY_RATE_NAMES_H

#include "parser.h"

/* Makes N a variable for each such definition, unless the text makes sense with it as a plain name.
 */
void pp_find_named_rates(pp_parser *parser, const pp_token *tokens);

#endif
