/* Whether samples of a formula show all that it does in a box. They do unless the formula switches
 * there, or has a pulse that fits between two of them. Bounds on the tape can rule out both. */
#ifndef PREDPREY_SMOOTHNESS_H
#define PREDPREY_SMOOTHNESS_H

#include "bounds.h"
#include "program.h"

/* Above this degree a product can hide a pulse, as a power can. */
enum { PP_SMOOTH_DEGREE = 12 };

/* How closely the caller looks at the box. */
typedef enum {
  PP_DENSELY_SAMPLED, /* by a series, or by about as many samples as a series has terms */
  PP_SPARSELY_SAMPLED /* at little more than its ends */
} pp_sampling;

/* Whether one operation is smooth over its operands' ranges. `own` is its range. */
bool pp_is_smooth(const pp_node *node, const pp_range *ranges, pp_range own, pp_sampling sampling);

/* What samples could miss. */
typedef enum {
  PP_MAY_SWITCH = 1, /* a condition changes, or there is a kink */
  PP_MAY_PULSE = 2
} pp_hazard;

/* These return sets of pp_hazard, and need the ranges of the node and of those before it. */

/* The hazards of the node's own operation. */
unsigned pp_own_hazards(const pp_tape *tape, pp_ref ref, const pp_range *ranges,
                        pp_sampling sampling);
/* The hazards of its operands that can reach its value. `hazards` has those of the earlier nodes.
 * One in a branch that is not taken cannot, and nor can one that is multiplied by 0. */
unsigned pp_inherited_hazards(const pp_tape *tape, pp_ref ref, const pp_range *ranges,
                              const uint8_t *hazards);

/* Bounds the nodes of the code, and sets the hazards of each, own and inherited. Only nodes that
 * depend on one of `inputs`, a bit each, get any. The caller sets both arrays for the nodes that
 * the code only reads. */
void pp_find_hazards(const pp_tape *tape, const pp_program *program, uint64_t inputs,
                     pp_sampling sampling, pp_range *ranges, uint8_t *hazards);

#endif
