/* A spatial problem on one grid (the method of lines), ready to be evaluated a segment at a time.
 */
#ifndef PREDPREY_DISCRETISATION_H
#define PREDPREY_DISCRETISATION_H

#include "coefficients.h"
#include "jump_schedule.h"
#include "rows.h"

/* What a band's thread works in. */
typedef struct {
  double *rows;    /* one a node */
  double *scalars; /* the nodes of time, at t */
  double t;
  double *copies;   /* a row for each root of a program */
  double **results; /* likewise */
} pp_band;

typedef struct {
  pp_context *context;
  const pp_kinetics *kinetics;
  pp_grid grid;
  pp_coefficients coefficients; /* its start has the noise and the margins */
  pp_lean lean;
  pp_vector diffusion;
  /* The rates see no population below this. A stencil can undershoot where a population is all but
   * absent, and that must neither grow nor leave the rates' domain. */
  pp_vector floors;
  /* Whether a species' rates take the correction at borders. That overshoots, turning a 24th of a
   * death rate into growth, so diffusion must be fast enough to even it out. */
  bool resolves_borders[PP_MAX_SPECIES];
  pp_band bands[PP_MOST_BANDS];
} pp_discretisation;

/* `lean` is as for the coefficients. False on a halt. */
bool pp_discretisation_init(pp_context *context, const pp_kinetics *kinetics, const size_t *cells,
                            pp_lean lean, pp_discretisation *discretisation);
void pp_discretisation_free(pp_discretisation *discretisation);
/* The bytes of a discretisation, with this many states. */
double pp_discretisation_bytes(const pp_kinetics *kinetics, double points, size_t states);

/* A row for each of the program's roots. With `writable` they are copies. */
double *const *pp_evaluate_rows(pp_discretisation *discretisation, const pp_row_program *formulas,
                                double t, const double *state, const pp_segment *segment,
                                bool writable);

/* The work of a pass over the grid with this many operations a point. */
double pp_discretisation_work(const pp_discretisation *discretisation, double operations);
/* Counts it. False on a halt. */
static inline bool pp_discretisation_spend(const pp_discretisation *discretisation,
                                           double operations) {
  return pp_spend(discretisation->context,
                  (int64_t)pp_discretisation_work(discretisation, operations));
}
/* What the program costs a point. */
double pp_discretisation_cost(const pp_discretisation *discretisation,
                              const pp_row_program *formulas);

/* Applies the jumps at every point, and fills the margins. */
void pp_discretisation_jump(pp_discretisation *discretisation, pp_due_jumps due, double t,
                            double *state);

/* Each species' largest magnitude; infinite if there is a NaN. */
void pp_discretisation_peaks(const pp_discretisation *discretisation, const double *state,
                             double *peaks);

/* The first point where one of the program's roots is undefined, if there is one. */
pp_spatial_fault pp_discretisation_fault(pp_discretisation *discretisation,
                                         const pp_row_program *formulas, double t,
                                         const double *state);

#endif
