/* Statements that begin with at, every or when. */
#ifndef PREDPREY_JUMP_STATEMENTS_H
#define PREDPREY_JUMP_STATEMENTS_H

#include "parser.h"

/* Adds the jump to the formulas. False on an error or a halt. */
bool pp_read_jump(pp_parser *parser, const pp_token *first);

/* Marks the constants that the jump sets as stepwise. The variables must be known. */
void pp_declare_jump(pp_parser *parser, const pp_token *first);

#endif
