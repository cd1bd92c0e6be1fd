/* How a text was read, for showing it to a person: its statements as syntax trees, and the text
 * with every product spelled out. */
#ifndef PREDPREY_OUTLINE_H
#define PREDPREY_OUTLINE_H

#include <predprey/context.h>

/* A part of the text, or of a word of the outline's own. It is not terminated. */
typedef struct {
  const char *text;
  size_t length;
} pp_span;

/* A word, such as "x" or "+", or a group of parts with a word for its kind, such as "sum". */
typedef struct pp_syntax {
  pp_span word;
  struct pp_syntax *parts; /* NULL for a word */
  size_t count;
} pp_syntax;

typedef struct {
  const char *kind; /* rate, map, start, definition, function, jump or reaction */
  pp_span name;     /* what it defines, which for x'' is x'; empty for a jump or a reaction */
  pp_span source;
  pp_span comment;     /* that of its line, if it is the last statement there */
  pp_syntax arguments; /* of a function */
  pp_syntax syntax;    /* the right-hand side, or the whole of a jump or a reaction */
} pp_statement;

typedef struct pp_outline {
  pp_statement *statements;
  size_t count;
  const char *spelled;
} pp_outline;

#endif
