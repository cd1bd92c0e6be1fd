/* Proves which variables are populations: those that cannot go negative.
 *
 * The proof is by interval arithmetic. A variable stays at 0 or above if its rate at 0 does not
 * point downwards and no jump sets it below 0, wherever the other populations are. */
#ifndef PREDPREY_POPULATIONS_H
#define PREDPREY_POPULATIONS_H

#include <predprey/model.h>

#include "bounds.h"
#include "formulas.h"

/* Sets of variables have a bit each. */
typedef struct {
  const pp_tape *tape;
  const double *constants; /* from pp_tape_bind */
  size_t n;                /* variables, which are the first inputs */
  const pp_ref *rates;
  const pp_jump *jumps; /* only their assignments are read */
  size_t jump_count;
  const pp_range *other_inputs; /* the ranges of the rest, such as time */
  bool backward;                /* time runs */
  bool clipped; /* the integrator keeps a population at 0, so it may get there in finite time */
  uint32_t candidates; /* those that start at 0 or above */
  uint32_t safe_rates; /* those whose rates are already known not to take them below 0 */
  uint32_t declared;   /* those that count as populations even without proof */
} pp_population_question;

typedef struct {
  uint32_t populations;
  /* Those that their rates, or their jumps, might take below 0. */
  uint32_t unsafe_rates, unsafe_jumps;
} pp_population_proof;

/* False on a halt. */
bool pp_prove_populations(pp_context *context, const pp_population_question *question,
                          pp_population_proof *proof);

/* Sets `population`, `factored`, `provisional` and `may_die_out` of a system of typed equations.
 * Its formula_values must have the constants. False on a halt. */
bool pp_find_system_populations(pp_context *context, pp_system *system, const pp_problem *problem);

#endif
