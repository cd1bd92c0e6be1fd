/* The state of the parser, and its names. */
#ifndef PREDPREY_PARSER_H
#define PREDPREY_PARSER_H

#include "buffer.h"
#include "formulas.h"
#include "lexer.h"

enum { PP_MAX_ARGUMENTS = 16 };

/* A name that the equations define or mention. */
typedef struct pp_symbol {
  pp_token name;               /* where it first appears */
  const pp_token *declared_at; /* where it is first said to be a variable; NULL if it is none */
  const pp_token *formula;     /* the right-hand side of its statement, if it has one */
  const pp_token *start;       /* the right-hand side of x(0) = ... */
  const pp_token *arguments;   /* a function's: the first of their names, between commas */
  size_t argument_count;
  struct pp_symbol *velocity; /* x', if the text has x'' or x'(0) */
  struct pp_symbol *rate_of;  /* x for dxdt, which is no parameter even if it is a number */
  size_t lags;                /* a map's variable: how many earlier generations the text uses */
  pp_ref first_lag;           /* the variable that holds the last of them; the others follow it */
  pp_ref node;                /* NO_NODE until it is known */
  bool supplied, start_supplied; /* the caller sets it, or its start */
  bool stepwise;                 /* a constant that a jump sets */
  bool is_formula;               /* it has been resolved, and is no parameter */
  bool resolving;
  bool used;
} pp_symbol;

/* The function whose formula is being read, and the values that it was called with. */
typedef struct {
  const pp_symbol *function; /* NULL outside a function */
  const pp_ref *values;
} pp_scope;

typedef struct pp_parser {
  pp_context *context;
  const pp_equations *equations;
  pp_syntax_error *error;
  /* The grammar leaves each name to this function, which may need formulas parsed in its turn. */
  pp_ref (*parse_name)(struct pp_parser *parser, const pp_token *name);
  pp_formulas *formulas;
  pp_tape *tape; /* theirs */
  pp_token time;
  pp_symbol *symbols; /* with room for every name in the text */
  size_t symbol_count;
  pp_symbol **slots; /* the symbols by the hash of their names; at least half stay empty */
  size_t slot_count;
  pp_quantity *parameters; /* with room as for the symbols */
  size_t parameter_count;
  const pp_token *at;
  size_t depth;
  pp_scope scope;
  size_t expanded;        /* the tokens of functions that have been read, once for each call */
  pp_buffer open_factors; /* "r(...) as r*(...)", for the names without a value that were read so */
  const pp_token *first_map, *first_rate; /* the first statement of each kind; NULL if none */
  bool has_statements;                    /* it reads equations, and not a lone formula */
  struct pp_outliner *outliner;           /* NULL unless an outline is wanted */
} pp_parser;

#define FAIL(parser, ...) (pp_syntax_fail((parser)->error, __VA_ARGS__), NO_NODE)

/* Forgets all names, and makes room for those of the tokens. */
bool pp_parser_begin(pp_parser *parser, const pp_token *tokens);
/* The symbol of this name, added if it is new. */
pp_symbol *pp_parser_symbol(pp_parser *parser, const pp_token *name);
/* NULL if there is none. */
pp_symbol *pp_parser_find(pp_parser *parser, const pp_token *name);

/* Which of the function's arguments has this name; else their count. */
size_t pp_find_argument(const pp_symbol *function, const pp_token *name);
/* Whether the name is an argument of the function that is being read. */
bool pp_parser_is_argument(const pp_parser *parser, const pp_token *name);
/* Whether it is the name of time, or `time` with no other meaning. In a map, so is t. */
bool pp_parser_is_time(pp_parser *parser, const pp_token *name);
/* Whether the name at `at` is followed by "(t)", as in x(t), which is x. */
bool pp_is_of_time(pp_parser *parser, const pp_token *at);
/* Whether the text defines the name, or the caller sets it, or it is time or pi. */
bool pp_parser_has_value(pp_parser *parser, const pp_token *name);

/* Whether the caller sets the name followed by `suffix`. */
bool pp_parser_is_supplied(const pp_parser *parser, const pp_token *name, const char *suffix);
/* Notes the same in all symbols so far. */
bool pp_parser_mark_supplied(pp_parser *parser);

#endif
