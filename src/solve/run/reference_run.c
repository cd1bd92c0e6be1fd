#include "reference_run.h"

#include "chatter.h"
#include "linear.h"

#include <lapacke.h>

/* Eigenvalues are costly, so they are found this many times in a run, unless some mode grows. */
enum { LOOKS = 64 };

/* A variable that rests on a switch does so exactly, and is left there. */
static bool set_back(pp_stepper *stepper, size_t i, double to) {
  const pp_system *system = &stepper->system;
  const double z = stepper->z[i];
  const uint64_t sides = pp_hash_sides(system);
  stepper->z[i] = to;
  pp_system_switch(system, stepper->t, stepper->z);
  if (pp_hash_sides(system) != sides) {
    stepper->z[i] = z;
    pp_system_switch(system, stepper->t, stepper->z);
  }
  stepper->nudged[i] = stepper->z[i];
  return stepper->z[i] != z;
}

bool pp_nudge_witness(pp_stepper *stepper) {
  const pp_system *system = &stepper->system;
  bool nudged = false;
  for (size_t i = 0; i < stepper->n; i++) {
    const double z = stepper->z[i];
    const bool plain = system->coordinate[i] == PP_PLAIN;
    const double grain = 2 * DBL_EPSILON * (fabs(z) + !plain) +
                         (system->population[i] ? PP_LEAST_PLAIN / 1e5 : DBL_MIN / 4);
    if (fabs(stepper->dz[i]) > grain) {
      stepper->moved |= 1U << i;
      stepper->heading[i] = copysign(1, stepper->dz[i]);
      stepper->nudged[i] = NAN;
    } else if (fabs(stepper->dz[i]) < grain / 8 && stepper->moved >> i & 1 &&
               system->coordinate[i] != PP_EXTINCT && !(fabs(z - stepper->nudged[i]) < grain / 2)) {
      const bool empty = plain && system->population[i] && z < grain;
      nudged |= set_back(stepper, i, empty ? z + grain : z - stepper->heading[i] * grain);
    }
  }
  if (nudged && isnan(stepper->nudged_t)) stepper->nudged_t = stepper->t;
  return nudged;
}

static bool is_stable_in_plane(size_t n, const double *j, double direction) {
  if (n == 1) return direction * j[0] <= 0;
  return direction * (j[0] + j[3]) <= 0 && j[0] * j[3] >= j[1] * j[2];
}

/* The largest size of an eigenvalue whose mode would grow much in the run. A variable that has
 * never moved has nothing to disturb it. */
static double fastest_growing(pp_stepper *stepper) {
  enum { ROOM = 4 * PP_MAX_SPECIES };
  const size_t n = stepper->n;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(&stepper->system, stepper->t, stepper->z, jacobian);
  double largest = 0;
  for (size_t k = 0; k < n * n; k++) {
    /* LAPACK must never see a NaN: it would print, and might stop the process. */
    if (!(stepper->moved >> k % n & 1) || !(fabs(jacobian[k]) < 1e300)) jacobian[k] = 0;
    largest = pp_max(largest, fabs(jacobian[k]));
  }
  if (n <= 2 && is_stable_in_plane(n, jacobian, copysign(1, stepper->span))) return 0;
  pp_vector re;
  pp_vector im;
  double work[ROOM];
  const lapack_int size = (lapack_int)n;
  stepper->extra_work += 10 * pp_factor_work(&stepper->system);
  if (LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', size, jacobian, size, re, im, NULL, 1, NULL, 1,
                         work, ROOM) != 0)
    return 0;
  double fastest = 0;
  for (size_t i = 0; i < n; i++)
    if (re[i] * stepper->span > 5 && fabs(re[i]) > 1e-10 * largest)
      fastest = pp_max(fastest, hypot(re[i], im[i]));
  return fastest;
}

double pp_longest_witness_step(pp_stepper *stepper) {
  const double usual = PP_WITNESS_SHARE * fabs(stepper->span) / 10;
  const double since = fabs(stepper->t - stepper->judged_t);
  if (!(since < fabs(stepper->span) / (double)LOOKS && since < 8 * stepper->longest)) {
    stepper->judged_t = stepper->t;
    stepper->longest = pp_min(usual, 3 / fastest_growing(stepper));
  }
  return stepper->longest;
}
