/* Walks through the names that stand as operands in a text's formulas, before those are parsed. */
#ifndef PREDPREY_OPERANDS_H
#define PREDPREY_OPERANDS_H

#include "statements.h"

typedef struct {
  pp_parser *parser;       /* its scope follows the walk */
  const pp_token *at;      /* the operand */
  const pp_token *formula; /* the first token of its formula */
  const pp_token *next;    /* the first token of the next statement */
  bool in_start_or_jump;
} pp_operand_walk;

pp_operand_walk pp_walk_operands(pp_parser *parser, const pp_token *tokens);
/* Moves to the next operand, or the first. False at the end of the text, or on a halt. */
bool pp_next_operand(pp_operand_walk *walk);

/* Whether it is a variable of the text, or an argument of the function that the walk is in. */
bool pp_is_variable(pp_parser *parser, const pp_token *name);

#endif
