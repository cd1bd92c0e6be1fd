/* Formulas. These return NO_NODE on an error or a halt. */
#ifndef PREDPREY_EXPRESSION_H
#define PREDPREY_EXPRESSION_H

#include "parser.h"

/* Reads from parser->at as far as the formula goes. */
pp_ref pp_parse_expression(pp_parser *parser);
/* Reads one that ends its statement, and leaves parser->at as it was. */
pp_ref pp_parse_formula(pp_parser *parser, const pp_token *formula);
/* Passes the ')' after `inside`, which it returns. */
pp_ref pp_close_bracket(pp_parser *parser, const pp_token *open, pp_ref inside);
/* Notes that the tokens from `first` up to `end` spell the node, which it returns. */
pp_ref pp_parser_quote(pp_parser *parser, pp_ref node, const pp_token *first, const pp_token *end,
                       const double *changes);

/* Explains why the token after a complete formula cannot stand there. `open` is the last bracket.
 */
pp_ref pp_fail_on_leftover(pp_parser *parser, const pp_token *open);

#endif
