/* Recording the frames of a run, and comparing two runs. */
#ifndef PREDPREY_FILM_H
#define PREDPREY_FILM_H

#include "discretisation.h"
#include "resolution.h"

/* What all runs of a request share. */
typedef struct {
  pp_context *context;
  const pp_kinetics *kinetics;
  pp_finest finest;
  pp_medium screen; /* on the request's points */
  double *t;        /* of the frames */
} pp_studio;

/* An empty film with room for all frames. False on a halt. */
bool pp_film_init(const pp_studio *studio, pp_film *film);
/* Empties it for a run on this grid. */
void pp_film_rewind(pp_film *film, const pp_grid *grid);

/* Carries out the jumps that are due at t, and if `framed`, records the next frame. Returns whether
 * the run can go on: if not, the film has its ending, or the context is halted. */
bool pp_film_arrive(pp_studio *studio, pp_film *film, pp_medium *medium, double *state, double t,
                    uint64_t due, bool framed);

/* What a species' errors in a frame are a share of: its peak there, but at least a tenth of the
 * greatest so far, which this updates. */
static inline double pp_film_scale(double peak, double *greatest) {
  *greatest = pp_max(*greatest, peak);
  return pp_max(pp_max(peak, *greatest / 10), PP_FAINTEST);
}

/* The largest difference in the frames that both have, as a share of the second's scales. *first is
 * when it first passes `threshold`, or NaN. */
double pp_film_gap(const pp_studio *studio, const pp_film *film, const pp_film *truth,
                   double threshold, double *first);

/* Two runs in which a population has all but died out are close, though a finer grid might keep it
 * alive. This is how large its error could be, in the same shares, judging by how much the two
 * differ in its logarithm. */
double pp_film_extinction_doubt(const pp_studio *studio, const pp_film *coarse,
                                const pp_film *fine);

#endif
