/* Statements such as "prey + predator -> 2 predator : rate". False on an error or a halt. */
#ifndef PREDPREY_REACTIONS_H
#define PREDPREY_REACTIONS_H

#include "buffer.h"
#include "parser.h"

/* Makes its species variables. */
bool pp_declare_reaction(pp_parser *parser, const pp_token *first);
/* Adds it to their rates. */
/* If the rate omits a reactant, the reaction's mass-action form is added to `doubts`. */
bool pp_read_reaction(pp_parser *parser, const pp_token *first, pp_buffer *doubts);

#endif
