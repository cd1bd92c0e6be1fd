/* What a model's equations say, as nodes of one tape: its rates, its starts and its jumps. A jump
 * is a statement that sets variables at an instant, such as "every 1: x = x/2". */
#ifndef PREDPREY_FORMULAS_H
#define PREDPREY_FORMULAS_H

#include "tape.h"

enum { PP_MAX_JUMPS = 64 };

typedef struct {
  pp_ref variable, value;
  pp_ref factor; /* value / variable, where that is a factor */
} pp_assignment;

typedef struct {
  enum { PP_AT, PP_EVERY, PP_WHEN } kind;
  /* PP_AT: its times. PP_EVERY: the period, `from` and `until`, the last two NO_NODE if absent.
   * PP_WHEN: the condition. */
  pp_ref *terms;
  size_t term_count;
  pp_assignment *assignments;
  size_t assignment_count;
  int line, column;
} pp_jump;

/* A formula, and the place in the text where it is written. */
typedef struct {
  pp_ref node;
  const char *text;
  size_t length;
  const double *changes; /* of a reaction: to each variable. NULL for a call of a function */
} pp_quote;

/* A formula with a name, such as F = a*x/(1 + x). */
typedef struct {
  const char *name;
  pp_ref node;
  bool unused; /* nothing else in the text needs it */
} pp_named_formula;

typedef struct pp_formulas {
  pp_tape tape;
  pp_ref rate[PP_MAX_SPECIES];
  pp_ref growth[PP_MAX_SPECIES]; /* rate / x, where x is a factor of the rate */
  pp_ref start[PP_MAX_SPECIES];  /* where it is a formula of parameters, or an earlier variable */
  pp_ref next[PP_MAX_SPECIES];   /* of a map: the value in the next generation */
  pp_jump *jumps;
  size_t jump_count;
  /* The rates of the reactions, and the calls whose nodes do not show what was called. */
  pp_quote *quotes;
  size_t quote_count;
  pp_ref written[PP_MAX_SPECIES]; /* where there are quotes: each rate without its reactions */
  const pp_named_formula *named;
  size_t named_count;
  const char *time_name; /* NULL for t */
} pp_formulas;

/* NULL on a halt. */
pp_formulas *pp_formulas_new(pp_context *context, size_t variables);
/* Formulas whose tape can grow. They have only the quotes, and as their rates these nodes of
 * `from`, one for each variable. NULL on a halt. */
pp_formulas *pp_formulas_copy(pp_context *context, const pp_formulas *from, const pp_ref *rates);
/* Once the rates are there: derives the rest, and gives the formulas to the model. */
bool pp_formulas_finish(pp_formulas *formulas, pp_model *model);

#endif
