/* A model's equilibria and their stability, and the long-run behaviour of one start. These are for
 * equations that do not mention time. */
#ifndef PREDPREY_ANALYSIS_H
#define PREDPREY_ANALYSIS_H

#include <predprey/solve.h>

typedef enum {
  PP_STABLE_NODE,
  PP_UNSTABLE_NODE,
  PP_STABLE_FOCUS,
  PP_UNSTABLE_FOCUS,
  PP_SADDLE,
  PP_CENTER,
  PP_DEGENERATE
} pp_equilibrium_kind;

static inline bool pp_is_stable(pp_equilibrium_kind kind) {
  return kind == PP_STABLE_NODE || kind == PP_STABLE_FOCUS;
}

/* What the terms up to third order do where two eigenvalues are imaginary: they draw orbits in
 * (supercritical), or push them out. */
typedef enum { PP_UNDECIDED, PP_SUPERCRITICAL, PP_SUBCRITICAL } pp_criticality;

/* One way in which a small disturbance of an equilibrium can develop. How the growth and the
 * frequency follow from the eigenvalue depends on the kind of model, and stability.c alone knows
 * it. All are NaN where the equilibrium has no linearisation. */
typedef struct {
  double eigenvalue[2]; /* its real and imaginary parts; of a map, the multiplier's */
  double growth;        /* per unit of time; below 0 if it dies away */
  double frequency;     /* angular; 0 if it does not oscillate */
} pp_mode;

typedef struct {
  double state[PP_MAX_SPECIES];
  pp_mode modes[PP_MAX_SPECIES]; /* by falling growth */
  int unstable;                  /* how many of them grow */
  pp_equilibrium_kind kind;
  pp_criticality focus; /* of a center in the plane */
} pp_equilibrium;

typedef struct {
  double low[PP_MAX_SPECIES], high[PP_MAX_SPECIES];
} pp_state_box;

typedef struct {
  pp_equilibrium *items; /* owned by the context; in ascending order of state */
  size_t count;
  bool complete;  /* every equilibrium of the region is listed */
  bool continuum; /* there may be a curve of equilibria, whose points are not listed */
} pp_equilibria;

/* All of them by closed form where the model has one, else by a search of the box. Where that is
 * NULL or a side is NaN, it is unbounded, or 0 for a population. False on a halt. */
bool pp_find_equilibria(pp_context *context, const pp_problem *problem, const pp_state_box *box,
                        pp_equilibria *found);
/* Those that such a search leaves out because a population is below 0, where the box does not say
 * how low to look. It has a budget of work, beyond which the list is not complete. False on a halt.
 */
bool pp_find_negative_equilibria(pp_context *context, const pp_problem *problem,
                                 const pp_state_box *box, pp_equilibria *found);
/* Adds the state where a run came to rest to what a search found, if it is an isolated equilibrium
 * that the search missed. False on a halt. */
bool pp_include_equilibrium(pp_context *context, const pp_problem *problem, const double *state,
                            pp_equilibria *found);
void pp_keep_equilibria_within(const pp_state_box *box, size_t n, pp_equilibria *equilibria);

/* Fills in the modes and the kind from the state. The kind does not depend on any units. */
void pp_classify(pp_context *context, const pp_system *system, pp_equilibrium *equilibrium);
/* At an equilibrium with a mode of this frequency that neither grows nor decays. The system must
 * have plain coordinates. */
pp_criticality pp_criticality_at(pp_context *context, const pp_system *system, const double *state,
                                 double frequency);

/* The range of the orbit from t0 to t1, or of its beginning if it runs away or is very long. */
bool pp_orbit_box(pp_context *context, const pp_problem *problem, pp_state_box *box);

typedef enum { PP_SETTLES, PP_CYCLES, PP_UNBOUNDED, PP_UNDETERMINED } pp_behavior_kind;

typedef struct {
  pp_behavior_kind kind;
  pp_outcome outcome;           /* of the run that was watched */
  double state[PP_MAX_SPECIES]; /* the equilibrium, or a point of the cycle */
  double period;                /* these four describe a cycle */
  double min[PP_MAX_SPECIES], max[PP_MAX_SPECIES], mean[PP_MAX_SPECIES];
  size_t runaway;                                  /* the variable that leaves all bounds */
  enum { PP_UP, PP_DOWN, PP_BOTH_WAYS } direction; /* in which it does */
} pp_behavior;

/* Follows the start for a fixed amount of work at most. False on a halt. */
bool pp_find_behavior(pp_context *context, const pp_problem *problem, pp_behavior *behavior);

#endif
