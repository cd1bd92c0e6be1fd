/* The vector kernel of the Taylor method. Each lane holds one run, with a step size of its own, and
 * one call takes a step in all lanes. taylor_scheme.c fits it to the contract of a scheme. */
#ifndef PREDPREY_TAYLOR_H
#define PREDPREY_TAYLOR_H

#include "compiled_rates.h"
#include "stepper.h"

enum { PP_TAYLOR_LANES = 16 };
typedef pp_quad pp_taylor_row[PP_TAYLOR_LANES / PP_QUAD]; /* a value for each lane */

typedef struct {
  pp_taylor_row start, z, carry, peak;
  /* Its error is relative to at least this share of its peak, and may always be `least`. */
  pp_taylor_row share, least;
  pp_taylor_row old_carry, dz, excess, c[PP_MAX_DEGREE + 1]; /* of the last step */
} pp_taylor_variable;

typedef struct pp_taylor {
  pp_taylor_row t, t_stop, rtol;
  pp_taylor_row unit;    /* of time, in which the series stay in range: about the next step */
  pp_taylor_row longest; /* a limit on the next step */
  /* Steps that look stiff, less those that do not; and how many make the run stiff. */
  pp_taylor_row votes, patience;
  pp_taylor_row old_t, old_unit, h;
  pp_mask sound[PP_TAYLOR_LANES / PP_QUAD], converged[PP_TAYLOR_LANES / PP_QUAD];

  const pp_compiled_rates *compiled;
  void (*step)(struct pp_taylor *taylor, unsigned *result);
  size_t quads, used; /* the lanes from `used` on are idle */
  size_t order;
  double straightness; /* the ratio of a step's cubic to its linear term that looks stiff */
  bool stale;          /* a lane was loaded since the last step */
  bool steep;          /* the tape has a product of so high a degree that it could hide a pulse */
  pp_quad *values, *rows;
  pp_ref *leaves; /* the nodes that differ between lanes: parameters and switches */
  size_t leaf_count;
  pp_taylor_variable variables[];
} pp_taylor;

/* One block, freed with pp_free. NULL on a halt. */
pp_taylor *pp_taylor_new(pp_context *context, pp_compiled_rates *compiled, size_t lanes);
/* The order that is cheapest for a tolerance. */
size_t pp_taylor_order(double rtol);
/* Must come before any lane is loaded. */
void pp_taylor_prepare(pp_taylor *taylor, size_t order, double rtol);

/* Puts a run into a lane, to go on from where its stepper is. */
void pp_taylor_load(pp_taylor *taylor, size_t lane, const pp_stepper *stepper, double t_stop,
                    double longest);
/* Starts counting the lane's stiff steps anew. */
void pp_taylor_reset_votes(pp_taylor *taylor, size_t lane, int patience);

/* Every lane takes a step, sound or not. Returns the lanes, a bit each, that have reached their
 * stop or whose step must be examined. */
static inline unsigned pp_taylor_step(pp_taylor *taylor) {
  unsigned result = 0;
  taylor->step(taylor, &result);
  return result;
}

typedef struct {
  bool finite;
  bool sound;     /* the polynomial's slope at its end is the rate there */
  bool converged; /* the series of every node holds over the whole step */
  bool stiff;
  double unit;
  pp_vector excess; /* unless sound: how far each defect is above what is allowed */
} pp_taylor_report;

/* Puts the stepper at the start of the lane's last step, with that step as its attempt. */
void pp_taylor_fetch(const pp_taylor *taylor, size_t lane, pp_stepper *stepper,
                     pp_taylor_report *report);

#endif
