/* The variables of a map, in this generation and in earlier ones: x, x[n], x(t), x_t and x[n-1]. */
#ifndef PREDPREY_GENERATIONS_H
#define PREDPREY_GENERATIONS_H

#include "parser.h"

/* Once the left-hand sides are read: notes how far back each variable is used. False on an error.
 */
bool pp_declare_generations(pp_parser *parser, const pp_token *tokens);
/* Shortens each token such as x_t or rx_n to the name before its index. */
void pp_drop_subscripts(pp_parser *parser, pp_token *tokens);

/* Whether an index, such as [n-1] or (t), begins at this token. */
bool pp_is_index(pp_parser *parser, const pp_token *open);
/* Reads on through the index after the variable's name. NO_NODE on an error. */
pp_ref pp_parse_generation(pp_parser *parser, const pp_token *name, const pp_symbol *variable);

/* Once the formulas of the declared variables are in the rates: makes them the next generation, and
 * adds the earlier ones to `species`. False on a halt. */
bool pp_compile_map(pp_parser *parser, pp_quantity *species);

#endif
