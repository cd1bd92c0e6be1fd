/* Steps by Taylor series, in vector lanes that each have a run and a step size of their own. */
#ifndef PREDPREY_TAYLOR_H
#define PREDPREY_TAYLOR_H

#include "compiled_rates.h"
#include "stepper.h"

enum { PP_TAYLOR_LANES = 16 };

typedef pp_quad pp_taylor_row[PP_TAYLOR_LANES / PP_QUAD];

typedef struct {
  pp_taylor_row start, z, carry, peak;
  pp_taylor_row share, least; /* it is judged by that share of its peak, and allowed that error */
  pp_taylor_row old_carry, dz, excess, c[PP_MAX_DEGREE + 1]; /* of the last step */
} pp_taylor_variable;

typedef struct pp_taylor {
  pp_taylor_row t, t_stop, rtol;
  pp_taylor_row unit;    /* of time, in which the series stay in range: about the next step */
  pp_taylor_row longest; /* the next step */
  pp_taylor_row votes, patience; /* for being stiff */
  pp_taylor_row old_t, old_unit, h;
  pp_mask sound[PP_TAYLOR_LANES / PP_QUAD], tame[PP_TAYLOR_LANES / PP_QUAD];

  const pp_plan *plan;
  void (*step)(struct pp_taylor *taylor, unsigned *result);
  size_t quads, used; /* the lanes from `used` on are idle */
  size_t order;
  double smoothness;
  bool stale; /* a lane was loaded since the last step */
  bool steep; /* the tape has a product of too high a degree for any step to be called tame */
  pp_quad *values, *rows;
  pp_ref *leaves; /* the nodes that differ between lanes: parameters and switches */
  size_t leaf_count;
  pp_taylor_variable variables[];
} pp_taylor;

/* One block, freed with pp_free. NULL on a halt. */
pp_taylor *pp_taylor_new(pp_context *context, pp_plan *plan, size_t lanes);

size_t pp_taylor_order(double rtol);
void pp_taylor_prepare(pp_taylor *taylor, size_t order, double rtol, size_t used);

/* Puts a run into a lane, to go on from where its stepper is. */
void pp_taylor_load(pp_taylor *s, size_t lane, const pp_stepper *stepper, double t_stop,
                    double longest);
/* Starts counting the lane's votes anew. */
void pp_taylor_begin(pp_taylor *s, size_t lane, int patience);

/* Every lane takes a step, sound or not. Returns those, a bit each, that have reached their stop or
 * must not go on without a look. */
static inline unsigned pp_taylor_step(pp_taylor *taylor) {
  unsigned result = 0;
  taylor->step(taylor, &result);
  return result;
}

typedef struct {
  bool finite;
  bool sound; /* the polynomial's slope at its end is the rate there */
  bool tame;  /* the series of every node can be believed */
  bool stiff;
  double unit;
  pp_vector excess; /* unless sound: how far each defect is above what is allowed */
} pp_taylor_report;

/* Puts the stepper at the start of the lane's last step, with that step as its attempt. Raises
 * `peaks` to what the lane has seen. */
void pp_taylor_fetch(const pp_taylor *s, size_t lane, pp_stepper *stepper, double *peaks,
                     pp_taylor_report *report);

#endif
