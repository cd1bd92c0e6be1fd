/* What is solved: a model's descriptor, a problem posed on it, and the system that evaluates it.
 * Descriptors are immutable and can be shared between threads; a system cannot. */
#ifndef PREDPREY_MODEL_H
#define PREDPREY_MODEL_H

#include <predprey/context.h>

enum {
  PP_MAX_SPECIES = 32,
  PP_LANES = 64 /* runs that a batch evaluates side by side */
};

/* A parameter, or a species and its start. */
typedef struct {
  const char *name;
  const char *help;
  double value;         /* the default; NaN when there is none */
  double minimum;       /* -INFINITY when any sign is allowed */
  bool exclusive;       /* the minimum itself is not allowed */
  signed char units[3]; /* its powers of time, prey and predators; all 0 if the scales are fixed */
  double low;           /* low to high is a range worth exploring, as on a slider */
  double high;
  int line; /* typed equations: where the name first appears */
  int column;
} pp_quantity;

typedef struct pp_system pp_system;

/* Writes one value a species. */
typedef void pp_rates(const pp_system *system, double t, const double *x, double *out);
/* Writes n x n values: out[i * n + j] is the derivative of value i by x[j]. */
typedef void pp_jacobian(const pp_system *system, double t, const double *x, double *out);

/* One quantity in each of the runs of a batch. */
typedef double pp_lanes[PP_LANES];
/* pp_rates for a batch. `p` has a row a parameter, and `scratch` has batch_rows rows. */
typedef void pp_batch_rates(const pp_system *system, const double *p, const double *t,
                            const double *x, double *out, double *scratch);

/* One step of a batch by a four-stage method whose stages each use only the one before: stage s + 1
 * lies shares[s] h along stage s. In one loop with the equations, the stages stay in registers. */
typedef void pp_batch_step(const double *p, double h, const double *shares, const double *weights,
                           double *x);

typedef struct pp_model pp_model;
struct pp_model {
  const char *name;
  const char *title;
  const char *description;
  const char *equations; /* in the syntax of typed equations, one statement a line */
  size_t species_count;
  const pp_quantity *species;
  size_t parameter_count;
  const pp_quantity *parameters;
  double span;         /* the default length of a run */
  int cost;            /* units of work in one evaluation */
  bool time_dependent; /* the equations mention t */
  const char *domain;  /* how the equations can be undefined; NULL if they cannot */

  pp_rates *rates;       /* x' */
  pp_rates *growth;      /* x' / x, in a form that stays exact as x goes to 0 */
  pp_jacobian *jacobian; /* of `growth` */
  pp_batch_rates *batch_rates[PP_ISA_COUNT];
  pp_batch_rates *batch_growth[PP_ISA_COUNT];
  pp_batch_step *batch_step[PP_ISA_COUNT]; /* named models only */
  size_t batch_rows;

  /* Writes at most pp_most_equilibria states, among which is every isolated non-negative
   * equilibrium, and returns how many. The others are negative or not finite. Clears *complete when
   * there may be a line of equilibria. NULL when the model has no closed form. */
  size_t (*equilibria)(const pp_model *model, const double *p, double *states, bool *complete);

  const struct pp_tape *tape; /* typed equations only */
};

size_t pp_most_equilibria(const pp_model *model);

/* The models with fixed species, ending in NULL. */
extern const pp_model *const pp_models[];
extern const pp_model pp_lotka_volterra;
/* The order of its parameters. */
enum { PP_ALPHA, PP_BETA, PP_GAMMA, PP_DELTA };

/* What the catalogue says of the two families whose members are built by the functions below. */
extern const pp_model pp_generalized_family;
extern const pp_model pp_custom_family;

/* Generalized Lotka-Volterra for n species, owned by the context. Its parameters are r1..rn, then
 * A1_1..An_n by rows. `names` may be NULL, and must otherwise outlive the model. */
const pp_model *pp_generalized(pp_context *context, size_t n, const char *const *names);

typedef struct {
  const char *text;
  size_t max_depth;
  /* Constants and starts ("a", "x0") that the caller will set. Their formulas in the text, if they
   * have any, give way. */
  const char *const *supplied;
  size_t supplied_count;
} pp_equations;

typedef struct {
  int line;        /* from 1 */
  int column;      /* in characters, from 1 */
  bool past_limit; /* well-formed, but too deep or too many variables */
  char message[400];
} pp_syntax_error;

/* Typed equations as a model, owned by the context. A name that the text does not define becomes a
 * parameter whose value is NaN, and so does a missing start. NULL on an error or a halt. */
const pp_model *pp_compile(pp_context *context, const pp_equations *equations,
                           pp_syntax_error *error);

typedef struct {
  const pp_model *model;
  double *parameters; /* parameter_count values, owned by whoever posed the problem */
  double start[PP_MAX_SPECIES];
  double t0;
  double t1;
} pp_problem;

/* The model's defaults, with the parameters allocated from the context. */
bool pp_problem_init(pp_context *context, pp_problem *problem, const pp_model *model);
/* A problem's quantities are numbered: its parameters, then its starts. */
double *pp_problem_quantity(pp_problem *problem, size_t index);
/* Recomputes the starts that typed equations give as formulas of parameters: x(0) = K / 2. */
bool pp_problem_derive_starts(pp_context *context, pp_problem *problem);

/* The coordinate z in which a system holds a species x. */
typedef enum {
  PP_PLAIN,     /* z = x */
  PP_LOGARITHM, /* z = ln(x / start): exact at the start, and free of units */
  PP_EXTINCT    /* z = x = 0, for good */
} pp_coordinate;

/* A problem made ready for evaluation. */
struct pp_system {
  const pp_model *model;
  const double *p;
  size_t n;
  bool logarithmic; /* populations are held as logarithms */
  bool population[PP_MAX_SPECIES];
  pp_coordinate coordinate[PP_MAX_SPECIES];
  double start[PP_MAX_SPECIES];
  pp_rates *rates; /* z' as a function of x, before extinct species are masked */
  struct pp_program *program;
};

/* The problem's parameters must outlive the system and not change under it. With `logarithmic`
 * false, z is x and the functions below are the plain rates and their Jacobian. False on a halt. */
bool pp_system_init(pp_context *context, pp_system *system, const pp_problem *problem,
                    bool logarithmic);
void pp_system_free(pp_context *context, pp_system *system);

/* From the coordinate of species i to its value, and back. */
double pp_system_value(const pp_system *system, size_t i, double z);
double pp_system_coordinate(const pp_system *system, size_t i, double x);

/* z' at z. */
void pp_system_derivative(const pp_system *system, double t, const double *z, double *out);
/* The exact n x n Jacobian of z' by z, by rows. */
void pp_system_jacobian(const pp_system *system, double t, const double *z, double *out);
/* Why z' is not finite at z, as a phrase such as "the logarithm of a negative number". NULL when it
 * is finite, or merely overflows. */
const char *pp_system_fault(const pp_system *system, double t, const double *z);

#endif
