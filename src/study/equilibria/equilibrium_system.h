/* The equations of rest on one face of the orthant, with their slopes, at points and over boxes. */
#ifndef PREDPREY_FIELD_H
#define PREDPREY_FIELD_H

#include <predprey/analysis.h>

#include "bounds.h"
#include "program.h"

/* The species, and after them a parameter that is left free. */
enum { PP_COORDINATES = PP_MAX_SPECIES + 1 };
typedef double pp_point[PP_COORDINATES];
#define PP_NONE SIZE_MAX

/* Sets of species that are factors of their own rates. An absent one is held at 0. A present one
 * rests where its growth is 0, so that its equilibria do not cross those of the face below. */
typedef struct {
  uint32_t absent, present;
} pp_face;

/* A power of one variable's size, times a range. */
typedef struct {
  double power;
  pp_range factor;
} pp_term;

typedef struct {
  pp_context *context;
  pp_tape tape;
  size_t n;
  size_t rows, columns;           /* equations, and unknowns: one more with a free parameter */
  size_t unknown[PP_COORDINATES]; /* the coordinate of each column */
  pp_ref residual[PP_MAX_SPECIES];
  size_t residual_nodes; /* the nodes of the slopes come after these */
  pp_ref *slopes;        /* by rows */
  pp_code code;
  double *values; /* these five have an entry a node */
  pp_range *ranges;
  pp_term *terms;
  bool *marks;
  uint8_t *hazards;
  double *matrix; /* room for a linear system with as many right sides as rows, and its solution */
} pp_field;

/* The species that are factors of their rates and are kept from going below 0. */
uint32_t pp_factors_within(const pp_model *model, const double *low);

/* The face of that region on which the point lies. */
pp_face pp_face_of(const pp_model *model, const double *low, const double *point);

/* `free_quantity` may be PP_NONE. False on a halt. */
bool pp_field_init(pp_context *context, pp_field *field, const pp_problem *problem, pp_face face,
                   size_t free_quantity);
void pp_field_free(pp_field *field);

/* Sets `values`. False on a halt. */
bool pp_field_evaluate(const pp_field *field, const double *point);
/* Sets `ranges` of the first `count` nodes, for a range a column. Returns whether no discrete node
 * among them changes over the box. */
bool pp_field_bound(const pp_field *field, const pp_range *box, size_t count);
/* Whether the residuals may have a steep rise or a pulse between two points, of which the points
 * give no sign. */
bool pp_field_may_pulse(const pp_field *field, const double *a, const double *b);
/* Whether the residuals are 0 but for rounding. Unlike a threshold, this has no units. */
bool pp_field_rests(const pp_field *field, const double *point);

/* Whether the point lies so far beyond the start and every number in the equations that a rate
 * which only tends to 0 may be rounded to it. */
bool pp_field_is_remote(const pp_field *field, const double *start, const double *point);

static inline pp_ref pp_field_slope(const pp_field *field, size_t row, size_t column) {
  return field->slopes[row * field->columns + column];
}

static inline bool pp_holds(pp_range range, double value) {
  return !(range.low > value) && !(range.high < value);
}

/* One operation on ranges, rounded outwards. */
static inline pp_range pp_combine(pp_operation operation, pp_range a, pp_range b) {
  return pp_bound(&(pp_node){.operation = operation, .b = 1, .degree = 1}, (pp_range[]){a, b});
}

#endif
