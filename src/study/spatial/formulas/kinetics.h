/* The kinetics of a reaction-diffusion problem are its formulas other than the diffusion. They are
 * on one tape here, with the parameters as numbers. The inputs are the species, x, y and time.
 *
 * A node is evaluated as seldom as its inputs allow. A space node depends only on the place, and is
 * evaluated once for each grid. A time node is evaluated once for each stage of a step. The rest
 * are evaluated at every point of every stage. */
#ifndef PREDPREY_KINETICS_H
#define PREDPREY_KINETICS_H

#include <predprey/spatial.h>

#include "bounds.h"
#include "formulas.h"
#include "program.h"

typedef struct {
  pp_ref *nodes;
  size_t count;
} pp_refs;

/* Formulas that are evaluated at every point, a row of points at a time. */
typedef struct {
  pp_refs roots;
  pp_ref *owners; /* the species of each root */
  pp_program program;
  size_t space_count; /* it needs only this many of the space nodes */
  double cost;        /* in arithmetic operations */
} pp_row_program;

typedef struct {
  const pp_problem *problem;
  const pp_spatial_request *request;
  size_t n;
  pp_tape tape;
  pp_ref x, time;                 /* y follows x */
  uint64_t space_mask, time_mask; /* masks of inputs */
  double *constants;              /* a value for each node, which is right where it has no inputs */
  double *formula_values;         /* the same for the model's own tape */
  pp_ref *starts;                 /* a species each */
  pp_row_program rates, jumps;    /* the roots of jumps are their right sides, in order */
  pp_row_program diagonal, jacobian; /* the roots of the second are by rows, then the rates */

  pp_refs space_nodes; /* those that the row programs read */
  pp_refs time_nodes;  /* likewise, and the constants that they read */
  pp_refs borders;     /* the switches that depend only on the place */
  pp_program of_place; /* evaluates the space nodes, the borders and the starts */
  pp_program of_time;
  double place_cost;

  bool uniform;  /* nothing differs from place to place */
  bool switched; /* a rate has a switch that moves through the region */
  bool population[PP_MAX_SPECIES];
  bool may_die_out[PP_MAX_SPECIES]; /* a population only because it was declared one */
  bool factored[PP_MAX_SPECIES];
  bool bordered[PP_MAX_SPECIES]; /* its start has one of the borders */
} pp_kinetics;

/* False on a halt. */
bool pp_kinetics_init(pp_context *context, const pp_problem *problem,
                      const pp_spatial_request *request, pp_kinetics *kinetics);

/* Sets `population` and `may_die_out`. `signed_starts` has a bit for each species that starts below
 * 0 somewhere. */
bool pp_kinetics_find_populations(pp_context *context, pp_kinetics *kinetics,
                                  uint32_t signed_starts);

/* A copy of `constants`, to evaluate with. NULL on a halt. */
double *pp_kinetics_values(pp_context *context, const pp_kinetics *kinetics);
/* The same as ranges, to bound with. The block also holds `hazards`, a 0 for each node. */
pp_range *pp_kinetics_ranges(pp_context *context, const pp_kinetics *kinetics, uint8_t **hazards);
/* Evaluates the nodes of place. */
void pp_kinetics_at(const pp_kinetics *kinetics, const double *place, double *values);

/* Whether a node has inputs, and all of them are in the mask. */
static inline bool pp_depends_only_on(const pp_node *node, uint64_t mask) {
  return node->inputs && !(node->inputs & ~mask);
}

/* A hash of the sides of borders, with one more. */
static inline uint64_t pp_add_side(uint64_t hash, double side) {
  return (hash + (side == side ? pp_bits(side) >> 32 : 1)) * 0x9e3779b97f4a7c15U;
}

/* Operations as units of work, which take about as long as an evaluation of a small model in a
 * vector. */
static inline double pp_spatial_work(double operations) { return operations / 40; }

#endif
