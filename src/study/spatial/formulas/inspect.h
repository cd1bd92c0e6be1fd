/* What the formulas of place can do within a box, or those of time within an interval. */
#ifndef PREDPREY_INSPECT_H
#define PREDPREY_INSPECT_H

#include "kinetics.h"

enum { PP_MAY_SWITCH = 1, PP_MAY_PULSE = 2 };

typedef struct {
  const pp_kinetics *kinetics;
  const pp_code *code; /* of place, or of time */
  pp_refs roots;
  pp_range *ranges; /* the caller sets those of the inputs */
  bool *live;
} pp_inspector;

/* False on a halt. */
bool pp_inspector_init(pp_context *context, pp_inspector *inspector, const pp_kinetics *kinetics,
                       bool of_place);
void pp_inspector_free(pp_context *context, pp_inspector *inspector);

/* Whether a node is neither tame nor flat, as the far side of a bell curve or of a tanh is. */
bool pp_may_pulse(const pp_node *node, const pp_range *ranges, pp_range own);

/* A set of the flags above. With none, a few samples show all that happens. */
unsigned pp_inspect(pp_context *context, pp_inspector *inspector);

#endif
