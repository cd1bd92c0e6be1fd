/* What each statement is about. They may come in any order, so all left-hand sides are read before
 * any formula. */
#ifndef PREDPREY_STATEMENTS_H
#define PREDPREY_STATEMENTS_H

#include "parser.h"

typedef enum { PP_PLAIN_STATEMENT, PP_JUMP_STATEMENT, PP_REACTION_STATEMENT } pp_statement_kind;

pp_statement_kind pp_statement_kind_of(const pp_token *first);
/* The first token of the next statement. */
const pp_token *pp_next_statement(const pp_token *first);

/* The left-hand side of a plain statement. */
typedef struct {
  enum { PP_RATE, PP_START, PP_DEFINITION, PP_FUNCTION, PP_NEXT /* x[n+1] = */ } kind;
  bool of_velocity; /* x'' = or x'(0) = */
  pp_token name;
  pp_token time; /* its kind is TOKEN_END unless the statement names time */
  size_t argument_count;
  const pp_token *formula;
} pp_left_side;

/* False if it has none of the known forms. */
bool pp_read_left_side(const pp_token *first, pp_left_side *out);

/* Begins the parser, and makes the symbols that the statements define. False on an error or a halt.
 */
bool pp_read_statements(pp_parser *parser, const pp_token *tokens);

#endif
