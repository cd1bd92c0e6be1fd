/* The orbit is followed in legs of doubling length. After each, it is tested for a return to the
 * state that it has reached, and the cycle for whether it attracts. */
#include "map_behavior.h"

#include "underflow.h"
#include "vector.h"

enum { FIRST_LEG = 1024, LONGEST_PERIOD = 1024, MOST_WORK = 600000 };
/* Relative distances: within the first a state has returned, and the second is a small push. */
#define RETURNED 1e-11
#define PUSH 1e-6
/* An orbit that nears a cycle from alternate sides returns sooner to itself than to the cycle. So a
 * divisor of the period is the period if it comes this close. */
#define NEARLY_RETURNED 1e-7
/* Shares of a variable's largest size: below the first it counts as 0, and an absent one is pushed
 * as if it had the second. */
#define DIED_OUT 1e-30
#define RARE 1e-20

typedef struct {
  size_t n;
  double *states; /* the latest, in a ring of LONGEST_PERIOD + 1 */
  size_t count;
  struct {
    double least, most;
    bool peaked;   /* it has risen and fallen */
    bool vanished; /* it has fallen to 0 */
  } species[PP_MAX_SPECIES];
} orbit;

static double *state_ago(const orbit *o, size_t generations) {
  return o->states + (o->count - 1 - generations) % (LONGEST_PERIOD + 1) * o->n;
}

static bool on_generation(void *data, double t, const double *state) {
  (void)t;
  orbit *o = data;
  o->count++;
  memcpy(state_ago(o, 0), state, o->n * sizeof *state);
  for (size_t i = 0; i < o->n && o->count > 1; i++) {
    __typeof__(*o->species) *s = &o->species[i];
    const double last = state_ago(o, 1)[i];
    s->least = pp_min(state[i], s->least);
    s->most = pp_max(state[i], s->most);
    s->vanished |= state[i] == 0 && last != 0;
    s->peaked |= o->count > 2 && last > state[i] && last > state_ago(o, 2)[i];
  }
  return true;
}

static void follow(pp_context *context, pp_problem *leg, double length, orbit *o,
                   pp_outcome *outcome) {
  leg->t1 = leg->t0 + length;
  const pp_observer observer = {
      .data = o, .generation = on_generation, .from = leg->t0 + (o->count > 0)};
  pp_integrate(context, leg, &(pp_options){.method = &pp_auto}, &observer, outcome);
  leg->t0 = outcome->t;
  memcpy(leg->start, outcome->state, o->n * sizeof(double));
}

/* A variable that has all but died out is measured by a tiny share of what it once was. */
static double size_of(const orbit *o, size_t i, double value) {
  const double largest = pp_max(o->species[i].most, -o->species[i].least);
  return pp_max(fabs(value), pp_max(DIED_OUT * largest, DBL_MIN));
}

static double distance(const orbit *o, const double *a, const double *b) {
  double largest = 0;
  for (size_t i = 0; i < o->n; i++)
    largest = pp_worse(fabs(a[i] - b[i]) / size_of(o, i, a[i]), largest);
  return largest;
}

/* 0 if the orbit has not returned. */
static size_t find_period(const orbit *o) {
  size_t period = 1;
  while (period <= LONGEST_PERIOD &&
         !(distance(o, state_ago(o, 0), state_ago(o, period)) <= RETURNED))
    period++;
  if (period > LONGEST_PERIOD) return 0;
  for (size_t divisor = 1; divisor < period; divisor++)
    if (period % divisor == 0 &&
        distance(o, state_ago(o, 0), state_ago(o, divisor)) <= NEARLY_RETURNED)
      return 0;
  return period;
}

typedef struct {
  const pp_problem *cycle; /* its start is a point of the cycle */
  size_t period;
  pp_vector push;
} push_test;

static bool stays_near(void *data, double t, const double *state) {
  enum { TRANSIENT_GROWTH = 1000 }; /* a push can grow for a while even near a stable cycle */
  const push_test *test = data;
  if (fmod(t - test->cycle->t0, (double)test->period) != 0) return true;
  for (size_t i = 0; i < test->cycle->model->species_count; i++)
    if (!(fabs(state[i] - test->cycle->start[i]) <= (double)TRANSIENT_GROWTH * test->push[i]))
      return false;
  return true;
}

/* Rounding can put a chaotic orbit, or one that underflows, exactly on a cycle that repels. So the
 * state is pushed, in the variables that were not 0 all along, and must not move far away. */
static bool attracts(pp_context *context, const pp_problem *leg, const orbit *o, size_t period) {
  pp_problem pushed = *leg;
  push_test test = {leg, period, {0}};
  for (size_t i = 0; i < o->n; i++) {
    const double largest = pp_max(o->species[i].most, -o->species[i].least);
    test.push[i] = PUSH * pp_max(fabs(leg->start[i]), RARE * largest) / (double)(i + 1);
    pushed.start[i] += test.push[i];
  }
  pushed.t1 = pushed.t0 + (double)(FIRST_LEG + period);
  pp_outcome outcome;
  pp_integrate(context, &pushed, &(pp_options){.method = &pp_auto},
               &(pp_observer){.data = &test, .generation = stays_near, .from = pushed.t0},
               &outcome);
  return outcome.ending == PP_OK;
}

typedef struct {
  size_t n;
  uint64_t bits;
} checksum;

static bool add_to_checksum(void *data, double t, const double *state) {
  (void)t;
  checksum *sum = data;
  for (size_t i = 0; i < sum->n; i++) sum->bits = pp_mix_bits(sum->bits + pp_bits(state[i]));
  return true;
}

/* Whether rounding plays no part in the orbit's first leg, so that a reference run repeats it. */
static bool is_exact(pp_context *context, const pp_problem *problem) {
  pp_problem leg = *problem;
  leg.t0 = 0;
  leg.t1 = FIRST_LEG;
  checksum sums[2] = {{problem->model->species_count, 0}, {problem->model->species_count, 0}};
  pp_job run = {&leg, .observer = {.data = &sums[0], .generation = add_to_checksum}};
  pp_job reference = {&leg, .observer = {.data = &sums[1], .generation = add_to_checksum},
                      .reference = true};
  const pp_options options = {.method = &pp_auto};
  pp_solver *solver = pp_solver_new(context, leg.parameters, &options, 2);
  const bool ran = solver && pp_solver_run(solver, (pp_job *[]){&run, &reference}, 2);
  pp_solver_free(solver);
  return ran && sums[0].bits == sums[1].bits;
}

static void describe_cycle(const orbit *o, size_t period, pp_behavior *behavior) {
  behavior->kind = period == 1 ? PP_SETTLES : PP_CYCLES;
  behavior->period = (double)period;
  for (size_t i = 0; i < o->n; i++) {
    behavior->min[i] = INFINITY;
    behavior->max[i] = -INFINITY;
    for (size_t k = period; k-- > 0;) {
      const double value = state_ago(o, k)[i];
      behavior->state[i] = fabs(value) < size_of(o, i, value) ? 0 : value;
      behavior->min[i] = pp_min(behavior->state[i], behavior->min[i]);
      behavior->max[i] = pp_max(behavior->state[i], behavior->max[i]);
      behavior->mean[i] += behavior->state[i] / (double)period;
    }
  }
}

static bool has_vanished(const orbit *o, size_t declared) {
  bool vanished = false;
  for (size_t i = 0; i < declared; i++) vanished |= o->species[i].vanished;
  return vanished;
}

static void describe_overflow(const orbit *o, size_t declared, pp_behavior *behavior) {
  const double *state = behavior->outcome.state;
  size_t i = 0;
  for (size_t k = 1; k < declared; k++)
    if (fabs(state[k]) > fabs(state[i])) i = k;
  behavior->kind = PP_UNBOUNDED;
  behavior->runaway = i;
  behavior->direction = state[i] > 0 ? PP_UP : PP_DOWN;
  const bool alternates = o->count > 2 && (state[i] > 0) != (state_ago(o, 1)[i] > 0);
  if (alternates || (o->species[i].peaked && has_vanished(o, declared)))
    behavior->direction = PP_BOTH_WAYS;
}

/* In Nicholson and Bailey's model, the troughs underflow long before the peaks overflow. The sign
 * of that is a species that crashed, and that nothing limits while the others are absent. */
static void look_for_widening_swings(pp_context *context, const pp_problem *problem, const orbit *o,
                                     pp_behavior *behavior) {
  const size_t declared = pp_proper_species(problem->model);
  for (size_t i = 0; i < declared && behavior->kind == PP_UNDETERMINED; i++) {
    if (!o->species[i].vanished) continue;
    pp_problem alone = {problem->model, problem->parameters, .t1 = 16 * (double)FIRST_LEG};
    alone.start[i] = o->species[i].most;
    pp_outcome outcome;
    pp_integrate(context, &alone, &(pp_options){.method = &pp_auto}, &(pp_observer){0}, &outcome);
    if (outcome.ending != PP_DIVERGED || !(outcome.state[i] > alone.start[i])) continue;
    behavior->kind = PP_UNBOUNDED;
    behavior->runaway = i;
    behavior->direction = PP_BOTH_WAYS;
  }
}

bool pp_find_map_behavior(pp_context *context, const pp_problem *problem, pp_behavior *behavior) {
  const size_t n = problem->model->species_count;
  orbit o = {n, .states = pp_alloc(context, (LONGEST_PERIOD + 1) * n, sizeof(double))};
  *behavior = (pp_behavior){.kind = PP_UNDETERMINED};
  if (!o.states) return false;
  pp_problem leg = *problem;
  leg.t0 = 0;
  for (size_t i = 0; i < n; i++) o.species[i].least = o.species[i].most = problem->start[i];
  size_t period = 0;
  for (size_t length = FIRST_LEG; !period; length *= 2) {
    follow(context, &leg, (double)length, &o, &behavior->outcome);
    if (behavior->outcome.ending != PP_OK) break;
    period = find_period(&o);
    if (4 * (int64_t)length * problem->model->cost > MOST_WORK) break;
  }
  /* A start that is a fixed point stays there, even if that repels. */
  const bool never_moved = period == 1 && distance(&o, leg.start, problem->start) == 0;
  if (behavior->outcome.ending == PP_DIVERGED)
    describe_overflow(&o, pp_proper_species(problem->model), behavior);
  else if (period &&
           (never_moved || attracts(context, &leg, &o, period) || is_exact(context, problem)))
    describe_cycle(&o, period, behavior);
  else if (period)
    look_for_widening_swings(context, problem, &o, behavior);
  pp_free(context, o.states);
  return context->halt == PP_RUNNING;
}
