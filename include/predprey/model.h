/* The catalogue of models, a problem posed on one, and the system that evaluates it. */
#ifndef PREDPREY_MODEL_H
#define PREDPREY_MODEL_H

#include <predprey/equations.h>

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

/* Typed equations as a model, owned by the context. NULL on an error or a halt. */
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

/* Whether the times of a model's jumps suit the problem. If not, the message names the jump. */
bool pp_check_jumps(pp_context *context, const pp_problem *problem, pp_syntax_error *error);

/* The coordinate z in which a system holds a species x. */
typedef enum {
  PP_PLAIN,     /* z = x */
  PP_LOGARITHM, /* z = ln(x / start): exact at the start, and free of units */
  PP_EXTINCT    /* z = x = 0, unless a jump changes it */
} pp_coordinate;

/* What a system is made for. */
typedef enum {
  PP_LOGARITHMIC = 1, /* populations are held as logarithms */
  PP_FROZEN = 2       /* switches keep their sides until pp_system_switch, so rates are smooth */
} pp_form;

/* A problem made ready for evaluation, by one thread. */
typedef struct pp_system {
  const pp_model *model;
  const double *p;
  size_t n;
  bool logarithmic, frozen;
  bool population[PP_MAX_SPECIES];  /* it cannot go negative */
  bool factored[PP_MAX_SPECIES];    /* a population whose rate is x times something finite */
  bool provisional[PP_MAX_SPECIES]; /* factored, but a jump might make it negative */
  bool may_die_out[PP_MAX_SPECIES]; /* a population that may reach 0, and then stays there */
  pp_coordinate coordinate[PP_MAX_SPECIES];
  pp_vector start; /* or the value after its last jump */

  struct pp_compiled_rates *compiled; /* what it evaluates: `shared`, or its own */
  struct pp_compiled_rates *shared;   /* those of its family; may be NULL */
  size_t recompilations;              /* how often `compiled` has changed since it was bound */
  double *values;                     /* of the compiled nodes */
  double *formula_values; /* typed equations: of the formulas' nodes, with the constants set */
  size_t value_room, formula_room;
} pp_system;

/* The problem's parameters must outlive the system and not change under it. `form` is a set of
 * pp_form; with none, z is x and the functions below are the plain rates and their Jacobian. False
 * on a halt. */
bool pp_system_init(pp_context *context, pp_system *system, const pp_problem *problem,
                    unsigned form);
void pp_system_free(pp_context *context, pp_system *system);

/* A family is problems that differ only in their starts and in some parameters, as in a sweep.
 * They share their compiled rates. `fixed` has the parameters, with NaN for those that differ. It
 * and the family must outlive the systems. */
typedef struct {
  const double *fixed;
  unsigned form;
  struct pp_compiled_rates
      *compiled; /* NULL at first; they are made for the first problem's coordinates */
} pp_family;

/* As pp_system_init for a member of a family, and far quicker. The system must be zeroed, or have
 * been bound before. */
bool pp_system_bind(pp_context *context, pp_system *system, pp_family *family,
                    const pp_problem *problem);
void pp_family_free(pp_context *context, pp_family *family);

/* Gives species i a new start, and the coordinate that suits it. Returns its z. */
double pp_system_set_start(pp_system *system, size_t i, double x);
/* Compiles the rates anew. This must follow any change of the coordinates, and ends any slide. */
bool pp_system_recompile(pp_context *context, pp_system *system);
/* Sets every switch of a frozen system to the side that z is on. */
void pp_system_switch(const pp_system *system, double t, const double *z);

/* From the coordinate of species i to its value, and back. */
double pp_system_value(const pp_system *system, size_t i, double z);
double pp_system_coordinate(const pp_system *system, size_t i, double x);

/* z' at z. */
void pp_system_derivative(const pp_system *system, double t, const double *z, double *out);
/* Whether z' depends on a population that is too small for a double, as x / (x + y) can. Once the
 * Jacobian is prepared, every function here but pp_system_rates copes with that. */
bool pp_system_underflows(const pp_system *system, double t, const double *z);
/* z' as a function of x. */
void pp_system_rates(const pp_system *system, double t, const double *x, double *out);
/* Must come before the Jacobian, and again after the coordinates change. */
bool pp_system_prepare_jacobian(const pp_system *system);
/* The exact n x n Jacobian of z' by z, by rows. */
void pp_system_jacobian(const pp_system *system, double t, const double *z, double *out);

/* The units of work in a Jacobian and one factorisation of it. */
static inline int64_t pp_factor_work(const pp_system *system) {
  const int64_t n = (int64_t)system->n;
  return n * system->model->cost + n * n * n / 64;
}

/* Evaluates the stages of an implicit step together. Each array has a row a species. The Jacobian
 * must have been evaluated since the system was last bound or switched. */
enum { PP_STAGES = 8 };
typedef double pp_stages[PP_STAGES];
void pp_system_stages(const pp_system *system, pp_isa isa, size_t used, const double *t,
                      pp_stages *z, pp_stages *out);

/* Why z' is not finite at z, as a phrase such as "the logarithm of a negative number". NULL when it
 * is finite, or merely overflows. */
const char *pp_system_fault(const pp_system *system, double t, const double *z);

#endif
