/* The equations whose roots are a model's equilibria, with their Jacobian, evaluated at points and
 * bounded over boxes.
 *
 * Each system covers one face of the region: a choice of which species are absent. */
#ifndef PREDPREY_EQUILIBRIUM_SYSTEM_H
#define PREDPREY_EQUILIBRIUM_SYSTEM_H

#include <predprey/analysis.h>

#include "bounds.h"
#include "nonlinear_system.h"
#include "program.h"

/* Two sets of species, a bit each, among those that are factors of their own rates. An absent one
 * is held at 0. A present one has its rate per head as its equation, which leaves out the roots at
 * which it is absent. */
typedef struct {
  uint32_t absent, present;
} pp_face;

/* A power of one variable's size, times a range; see leading_terms.h. */
typedef struct {
  double power;
  pp_range factor;
} pp_leading_term;

typedef struct {
  pp_context *context;
  pp_tape tape;
  size_t n;
  size_t rows, columns;           /* equations, and unknowns: one more with a free parameter */
  size_t unknown[PP_COORDINATES]; /* the coordinate of each column */
  pp_ref residual[PP_MAX_SPECIES];
  size_t residual_nodes; /* the nodes of the Jacobian come after these */
  pp_ref *jacobian;      /* by rows */
  pp_program program;
  double *values; /* these five have an entry a node */
  pp_range *ranges;
  pp_leading_term *terms;
  bool *marks;
  uint8_t *hazards;
} pp_equilibrium_system;

/* The species that are factors of their rates and are kept from going below 0. */
uint32_t pp_factors_within(const pp_model *model, const double *low);

/* The face of that region on which the point lies. */
pp_face pp_face_of(const pp_model *model, const double *low, const double *point);

/* `free_quantity` may be PP_NONE. False on a halt. */
bool pp_equilibrium_system_init(pp_context *context, pp_equilibrium_system *equations,
                                const pp_problem *problem, pp_face face, size_t free_quantity);
void pp_equilibrium_system_free(pp_equilibrium_system *equations);

/* Sets `values`. False on a halt. */
bool pp_evaluate_residuals(const pp_equilibrium_system *equations, const double *point);
/* Sets `ranges` of the first `count` nodes, for a range a column. Returns whether no discrete node
 * among them changes over the box. */
bool pp_bound_residuals(const pp_equilibrium_system *equations, const pp_range *box, size_t count);
/* Whether the residuals are 0 but for rounding. Unlike a threshold, this has no units. */
bool pp_is_equilibrium(const pp_equilibrium_system *equations, const double *point);

/* Rounding blurs a multiple root in half its digits or more. If a point of five digits within the
 * blur is exactly an equilibrium, moves there. */
void pp_sharpen(const pp_equilibrium_system *equations, double *point);

/* The same equations, for Newton's method and continuation. */
pp_nonlinear_system pp_as_nonlinear_system(const pp_equilibrium_system *equations);

/* A share of the way between two points that is unlikely to be a root by coincidence. */
#define PP_ODD_SHARE 0.382

/* Whether the point lies so far beyond the start and every number in the equations that a rate
 * which only tends to 0 may be rounded to it. */
bool pp_is_remote(const pp_equilibrium_system *equations, const double *start, const double *point);

static inline pp_ref pp_jacobian_node(const pp_equilibrium_system *equations, size_t row,
                                      size_t column) {
  return equations->jacobian[row * equations->columns + column];
}

#endif
