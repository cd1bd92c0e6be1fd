#include "reference_run.h"

#include "chatter.h"
#include "eigenvalues.h"

/* Its longest steps are this share of another run's, so that the two take different ones. */
#define STEP_SHARE 0.73

enum {
  /* Eigenvalues are costly, so they are found this many times in a run, but at least once in so
   * many of the longest steps. */
  LOOKS_IN_A_RUN = 64,
  STEPS_BETWEEN_LOOKS = 8,
  /* A mode matters if it would grow by e to this power over the run. */
  NOTABLE_GROWTH = 5,
  /* Radau follows a mode over a step of this many times its time scale. */
  FOLLOWED_STEP = 3
};
/* A real part below this share of the Jacobian's entries is rounding. */
#define EIGENVALUE_NOISE 1e-10

void pp_reference_start(pp_reference_run *reference, size_t n) {
  reference->moved = 0;
  reference->nudged_t = reference->judged_t = NAN;
  for (size_t i = 0; i < n; i++) reference->nudged_to[i] = NAN;
}

/* Returns whether the variable was moved. One that rests on a switch does so exactly, and is left
 * there. */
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
  return stepper->z[i] != z;
}

/* The least change of a coordinate that rounding cannot have caused. */
static double resolution_of(const pp_system *system, size_t i, double z) {
  const double size = system->coordinate[i] == PP_PLAIN ? fabs(z) : fabs(z) + 1;
  return 2 * DBL_EPSILON * size + (system->population[i] ? PP_FLUSH_TO_ZERO / 1e5 : DBL_MIN / 4);
}

bool pp_nudge_reference(pp_reference_run *reference, pp_stepper *stepper) {
  const pp_system *system = &stepper->system;
  bool nudged = false;
  for (size_t i = 0; i < stepper->n; i++) {
    const double z = stepper->z[i];
    const double dz = stepper->attempt.dz[i];
    const double resolution = resolution_of(system, i, z);
    if (fabs(dz) > resolution) {
      reference->moved |= 1U << i;
      reference->heading[i] = copysign(1, dz);
      reference->nudged_to[i] = NAN;
      continue;
    }
    const bool has_stopped = fabs(dz) < resolution / 8 && reference->moved >> i & 1;
    const bool just_nudged = fabs(z - reference->nudged_to[i]) < resolution / 2;
    if (!has_stopped || just_nudged || system->coordinate[i] == PP_EXTINCT) continue;
    const bool empty = system->coordinate[i] == PP_PLAIN && system->population[i] && z < resolution;
    nudged |= set_back(stepper, i, empty ? z + resolution : z - reference->heading[i] * resolution);
    reference->nudged_to[i] = stepper->z[i];
  }
  if (nudged && isnan(reference->nudged_t)) reference->nudged_t = stepper->t;
  return nudged;
}

/* By the trace and the determinant, for one or two variables. */
static bool is_stable_in_plane(size_t n, const double *j, double direction) {
  if (n == 1) return direction * j[0] <= 0;
  return direction * (j[0] + j[3]) <= 0 && j[0] * j[3] >= j[1] * j[2];
}

/* The largest size of an eigenvalue whose mode would grow much in the run; 0 if there is none. */
static double fastest_growing(const pp_reference_run *reference, pp_stepper *stepper) {
  const size_t n = stepper->n;
  double jacobian[PP_MAX_SPECIES * PP_MAX_SPECIES];
  pp_system_jacobian(&stepper->system, stepper->t, stepper->z, jacobian);
  double largest = 0;
  for (size_t k = 0; k < n * n; k++) {
    /* A variable that has never moved has nothing to disturb it. */
    const bool disturbed = reference->moved >> (k % n) & 1;
    if (!disturbed || !(fabs(jacobian[k]) < PP_LARGEST_ENTRY)) jacobian[k] = 0;
    largest = pp_max(largest, fabs(jacobian[k]));
  }
  if (n <= 2 && is_stable_in_plane(n, jacobian, copysign(1, stepper->span))) return 0;
  stepper->counts.uncharged += 10 * pp_factor_work(&stepper->system);
  pp_complex eigenvalues[PP_MAX_SPECIES];
  if (!pp_eigenvalues(n, jacobian, eigenvalues)) return 0;
  double fastest = 0;
  for (size_t i = 0; i < n; i++) {
    const pp_complex value = eigenvalues[i];
    if (value.re * stepper->span > NOTABLE_GROWTH && fabs(value.re) > EIGENVALUE_NOISE * largest)
      fastest = pp_max(fastest, hypot(value.re, value.im));
  }
  return fastest;
}

double pp_longest_reference_step(pp_reference_run *reference, pp_stepper *stepper) {
  const double span = fabs(stepper->span);
  const double usual = STEP_SHARE * span / stepper->scheme->fewest_steps;
  if (!stepper->scheme->implicit) return usual;
  const double since = fabs(stepper->t - reference->judged_t);
  const bool recent =
      since < span / (double)LOOKS_IN_A_RUN && since < STEPS_BETWEEN_LOOKS * reference->longest;
  if (!recent) {
    reference->judged_t = stepper->t;
    reference->longest = pp_min(usual, FOLLOWED_STEP / fastest_growing(reference, stepper));
  }
  return reference->longest;
}
