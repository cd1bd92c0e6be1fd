/* A problem on one grid, ready to be evaluated a segment at a time. */
#ifndef PREDPREY_MEDIUM_H
#define PREDPREY_MEDIUM_H

#include "rows.h"
#include "coefficients.h"

/* What a band's thread works in. */
typedef struct {
  double *rows;    /* one a node */
  double *scalars; /* the nodes of time, at t */
  double t;
  double *copies;   /* a row for each root of a recipe */
  double **results; /* likewise */
} pp_band;

typedef struct {
  pp_context *context;
  const pp_kinetics *kinetics;
  pp_grid grid;
  pp_terrain terrain; /* its start has the noise and the margins */
  pp_lean lean;
  pp_vector diffusion;
  /* The rates see no population below this. A stencil can undershoot where a population is all but
   * absent, and that must neither grow nor leave the rates' domain. */
  pp_vector floors;
  /* Whether a species' rates take the correction at borders. That overshoots, turning a 24th of a
   * death rate into growth, so diffusion must be fast enough to even it out. */
  bool resolves_borders[PP_MAX_SPECIES];
  pp_band bands[PP_MOST_BANDS];
} pp_medium;

/* `lean` is as for the terrain. False on a halt. */
bool pp_medium_init(pp_context *context, const pp_kinetics *kinetics, const size_t *cells,
                    pp_lean lean, pp_medium *medium);
void pp_medium_free(pp_medium *medium);
/* The bytes of a medium, with this many states. */
double pp_medium_bytes(const pp_kinetics *kinetics, double points, size_t states);

/* A row for each of the recipe's roots. With `writable` they are copies. */
double *const *pp_react(pp_medium *medium, const pp_recipe *recipe, double t, const double *state,
                        const pp_segment *segment, bool writable);

/* The work of a pass over the grid with this many operations a point. */
double pp_medium_work(const pp_medium *medium, double operations);
/* Counts it. False on a halt. */
static inline bool pp_medium_spend(const pp_medium *medium, double operations) {
  return pp_spend(medium->context, (int64_t)pp_medium_work(medium, operations));
}
/* What the recipe costs a point. */
double pp_medium_cost(const pp_medium *medium, const pp_recipe *recipe);

/* Carries out the jumps that have a bit in `due`, and fills the margins. */
void pp_medium_jump(pp_medium *medium, uint64_t due, double t, double *state);

/* Each species' largest magnitude; infinite if there is a NaN. */
void pp_medium_peaks(const pp_medium *medium, const double *state, double *peaks);

/* The first point where one of the recipe's roots is undefined, if there is one. */
pp_spatial_fault pp_medium_fault(pp_medium *medium, const pp_recipe *recipe, double t,
                                 const double *state);

#endif
