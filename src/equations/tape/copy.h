/* Copies formulas from one tape to another, and changes them on the way. */
#ifndef PREDPREY_COPY_H
#define PREDPREY_COPY_H

#include "tape.h"

/* Gives the node of the new tape that stands for an input or a parameter of the old one. */
typedef pp_ref pp_substitution(void *data, pp_tape *to, const pp_node *leaf);

/* Copies every node, with its inputs and parameters replaced. Returns where each node went, in a
 * block for pp_free. NULL on a halt. */
pp_ref *pp_tape_substitute(const pp_tape *from, pp_substitution *replace, void *data, pp_tape *to);

/* How formulas are specialised for one problem. */
typedef struct {
  /* The parameters, which become numbers; NaN for those that stay parameters. May be NULL. */
  const double *fixed;
  bool drops_zeros; /* a term with a factor of 0 is dropped, even where the rest is undefined */
  uint32_t zeros;   /* the variables that become 0, a bit each */
  bool frozen;      /* min, max and abs become switches */
} pp_copy_rules;

/* Makes a new tape of only what the roots need, and replaces the roots by their copies. A root of
 * NO_NODE becomes 0. False on a halt. */
bool pp_tape_copy(pp_context *context, const pp_tape *from, const pp_copy_rules *rules,
                  pp_ref *roots, size_t count, pp_tape *to);

/* Copies more roots into such a tape. `sides` has an entry for each node of `from`: a switch that
 * has a number there, and not NaN, becomes that number. */
bool pp_tape_copy_more(const pp_tape *from, const pp_copy_rules *rules, const double *sides,
                       pp_ref *roots, size_t count, pp_tape *to);

#endif
