/* Statements that begin with at, every or when. */
#ifndef PREDPREY_JUMPS_H
#define PREDPREY_JUMPS_H

#include "parser.h"

/* Adds the jump to the formulas. False on an error or a halt. */
bool pp_read_jump(pp_parser *parser, const pp_token *first);

#endif
