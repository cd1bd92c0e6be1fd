/* Sample points for the formulas of place. An interval search crowds them where bounds say that a
 * formula may switch or have a pulse, so that some fall into every patch, however narrow. */
#ifndef PREDPREY_PROBES_H
#define PREDPREY_PROBES_H

#include "kinetics.h"

/* The axes of a point are x, y and time, which are consecutive inputs of the tape. */
enum { PP_TIME_AXIS = 2, PP_AXES };

typedef struct {
  double at[PP_AXES];
  double box[PP_AXES]; /* the sides of the box that it samples */
} pp_probe_point;

typedef struct {
  pp_refs watched;     /* the formulas that are sampled */
  pp_program program;  /* evaluates them */
  const double *state; /* the species' values, which are the same at every point */

  pp_probe_point *points;
  size_t count;
  /* The axes along which a formula of place may switch, and may have a pulse; a bit each. */
  unsigned switch_axes, pulse_axes;
} pp_probes;

/* Samples the roots, and the formulas of place within them. False on a halt. */
bool pp_place_probes(pp_context *context, const pp_kinetics *kinetics, pp_refs roots,
                     const double *state, pp_probes *probes);
void pp_probes_free(pp_context *context, pp_probes *probes);

/* The region along x or y, or the run along time. */
pp_range pp_axis_range(const pp_kinetics *kinetics, size_t axis);

#endif
