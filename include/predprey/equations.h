/* A model: its species, its parameters and its equations, and how to read one from text. It is
 * immutable, and can be shared between threads. */
#ifndef PREDPREY_EQUATIONS_H
#define PREDPREY_EQUATIONS_H

#include <predprey/context.h>

enum { PP_MAX_SPECIES = 32 };

typedef double pp_vector[PP_MAX_SPECIES];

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

typedef enum {
  PP_FLOW, /* ordinary differential equations */
  /* One generation from the one before. Its rates are the changes in a generation, so its fixed
   * points are their equilibria. */
  PP_MAP
} pp_model_kind;

/* Where a text may not mean what its author did. Each is a list for a message, or NULL. */
typedef struct {
  const char *products;  /* "xy as x*y": names that were read as products */
  const char *constants; /* "bx for b*x": names that look like products, but were read as one */
  const char *reactions; /* "x -> 0 : 2*x": the mass-action form of rates that omit a reactant */
} pp_doubts;

typedef struct pp_model pp_model;
struct pp_model {
  const char *name;
  const char *title;
  const char *description;
  const char *equations; /* in the syntax of typed equations, one statement a line */
  pp_model_kind kind;
  size_t species_count;
  const pp_quantity *species;
  size_t parameter_count;
  const pp_quantity *parameters;
  double span;         /* the default length of a run */
  int cost;            /* units of work in one evaluation */
  bool typed;          /* by a user, so its variables need not be populations */
  bool time_dependent; /* the equations mention t, or have jumps */
  bool jumps;
  /* Lotka-Volterra's properties: it conserves H = delta x - gamma ln x + beta y - alpha ln y, so
   * every orbit is closed, and in logarithms it is a separable Hamiltonian system. */
  bool conservative;
  uint32_t declared; /* the variables that count as populations without proof, a bit each */
  /* The last of the species are variables that the text does not declare. A constant that a jump
   * sets is one, with the rate 0. So is each earlier generation that a map looks back to. */
  size_t hidden_count;
  pp_doubts doubts;

  /* Writes at most pp_most_equilibria states, among which is every isolated non-negative
   * equilibrium, and returns how many. The others are negative or not finite. Clears *complete when
   * there may be a line of equilibria. NULL when the model has no closed form. */
  size_t (*equilibria)(const pp_model *model, const double *p, double *states, bool *complete);

  const struct pp_formulas *formulas; /* NULL in a named model, whose own the build writes */
};

/* The species without the hidden ones: those that a request and a reply speak of. */
static inline size_t pp_proper_species(const pp_model *model) {
  return model->species_count - model->hidden_count;
}

typedef struct {
  const char *text;
  size_t max_depth;
  /* Constants and starts ("a", "x0") that the caller will set. Their formulas in the text, if they
   * have any, give way. */
  const char *const *supplied;
  size_t supplied_count;
  const char *const *outputs; /* named formulas that the caller wants, which count as used */
  size_t output_count;
  /* If not NULL, it gets how the text was read, and every named formula counts as used. */
  struct pp_outline *outline;
} pp_equations;

typedef struct {
  int line;        /* from 1 */
  int column;      /* in characters, from 1 */
  bool past_limit; /* well-formed, but too deep or too many variables */
  char message[400];
} pp_syntax_error;

/* Fills in the model's formulas and what follows from them, in the context's memory. The parameters
 * that it has already keep their places. Any other name that the text does not define becomes one
 * whose value is NaN, and a missing start is NaN too. False on an error or a halt. */
bool pp_read_equations(pp_context *context, const pp_equations *equations, pp_model *model,
                       pp_syntax_error *error);

/* The same for a text that is one formula, which becomes the start of a model's only variable. */
bool pp_read_start(pp_context *context, const pp_equations *formula, pp_model *model,
                   pp_syntax_error *error);

#endif
