/* What the descriptors of the named models share. */
#ifndef PREDPREY_NAMED_H
#define PREDPREY_NAMED_H

#include <predprey/model.h>

#include "text.h"

#include <math.h>
#include <string.h>

/* The units of parameters. */
#define UNITLESS 0, 0, 0
#define RATE -1, 0, 0
#define RATE_PER_PREY -1, -1, 0
#define RATE_PER_PREDATOR -1, 0, -1

/* A quantity that may be zero, and one that may not. Its units come last. */
#define NON_NEGATIVE(name_, value_, low_, high_, help_, ...)                                       \
  {                                                                                                \
    .name = (name_), .help = (help_), .value = (value_), .low = (low_), .high = (high_),           \
    .units = {                                                                                     \
      __VA_ARGS__                                                                                  \
    }                                                                                              \
  }
#define POSITIVE(name_, value_, low_, high_, help_, ...)                                           \
  {                                                                                                \
    .name = (name_), .help = (help_), .value = (value_), .exclusive = true, .low = (low_),         \
    .high = (high_), .units = {                                                                    \
      __VA_ARGS__                                                                                  \
    }                                                                                              \
  }

/* The members of a descriptor that follow from the file's tables and its function. */
#define NAMED_MEMBERS                                                                              \
  .species_count = PP_COUNT(SPECIES), .species = SPECIES, .parameter_count = PP_COUNT(PARAMETERS), \
  .parameters = PARAMETERS, .cost = 1, .equilibria = equilibria

/* Entries that several models have in common. */
#define PREY(value, high) NON_NEGATIVE("prey", value, 0, high, "Prey at the start", UNITLESS)
#define PREDATOR(value, high)                                                                      \
  NON_NEGATIVE("predator", value, 0, high, "Predators at the start", UNITLESS)
#define CAPACITY(value, low, high)                                                                 \
  POSITIVE("K", value, low, high, "Carrying capacity: where the prey settle without predators", 0, \
           1, 0)
#define LOTKA_VOLTERRA_COEFFICIENTS                                                                \
  NON_NEGATIVE("alpha", 2, 0, 10, "Growth rate of the prey without predators", RATE),              \
      NON_NEGATIVE("beta", 0.001, 0, 0.005, "Death rate of the prey per predator",                 \
                   RATE_PER_PREDATOR),                                                             \
      NON_NEGATIVE("gamma", 10, 0, 30, "Death rate of the predators without prey", RATE),          \
      NON_NEGATIVE("delta", 0.002, 0, 0.01, "Growth rate of the predators per prey",               \
                   RATE_PER_PREY)
#define PREY_GROWTH NON_NEGATIVE("r", 1, 0, 3, "Growth rate of the prey when they are rare", RATE)
#define ATTACK_RATE                                                                                \
  NON_NEGATIVE("a", 1, 0, 3, "Attack rate of a searching predator", RATE_PER_PREDATOR)
#define HANDLING_TIME(value)                                                                       \
  NON_NEGATIVE("h", value, 0, 2, "Time a predator spends on one catch", 1, -1, 1)
#define EFFICIENCY NON_NEGATIVE("e", 0.5, 0, 1, "Predators born per prey eaten", 0, -1, 1)
#define MORTALITY NON_NEGATIVE("m", 0.3, 0, 1, "Death rate of the predators", RATE)

enum { MOST_ENUMERATED = 10 }; /* species, of whose subsets each can be an equilibrium */

/* Of x_i' = x_i (r_i + sum_j A_ij x_j), with r and then A in `p`. */
size_t pp_linear_equilibria(size_t n, const double *p, double *states, bool *complete);
/* Of a x^2 + b x + c. NaN if they are not real. */
void pp_quadratic_roots(double a, double b, double c, double *roots);

/* Copies an array of states out, and gives their number. */
#define LIST_STATES(states, list) (memcpy(states, list, sizeof(list)), PP_COUNT(list))

extern const pp_model pp_logistic;
extern const pp_model pp_rosenzweig_macarthur;
extern const pp_model pp_beddington_deangelis;
extern const pp_model pp_holling_tanner;
extern const pp_model pp_hastings_powell;

#endif
