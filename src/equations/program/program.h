/* A program lists some of a tape's nodes as instructions, to be evaluated many times: at one point,
 * or at a row of points in vector lanes. */
#ifndef PREDPREY_PROGRAM_H
#define PREDPREY_PROGRAM_H

#include "tape.h"

typedef struct {
  pp_operation operation;
  pp_ref result, a, b, c;
} pp_instruction;

typedef struct {
  pp_instruction *instructions;
  size_t length;
} pp_program;

/* The kinds of nodes that have operands, by when their values change. */
enum {
  PP_CONSTANTS = 1, /* never */
  PP_SWITCHES = 2,  /* when they flip */
  PP_HELD = 4,      /* when a switch that they depend on flips */
  PP_MOVING = 8     /* with every change of the inputs */
};

/* Lists the nodes of these kinds that the roots need. The list is freed with pp_free. */
bool pp_program_build(const pp_tape *tape, const pp_ref *roots, size_t count, unsigned kinds,
                      pp_program *program);

/* `values` has an entry a node. */
void pp_program_run(const pp_program *program, double *values);
/* `values` has a row of `width`, a multiple of PP_QUAD, for each node. Only the first `used` of
 * each row need be computed. */
void pp_program_run_rows(const pp_program *program, pp_isa isa, size_t width, size_t used,
                         double *values);

/* A row of any operation but the arithmetic ones. */
void pp_run_function(const pp_instruction *at, size_t width, size_t used, double *values);

#define AS_QUADS(name, value)                                                                      \
  case name:                                                                                       \
    for (size_t q = 0; q < quads; q++) {                                                           \
      const pp_quad a = left[q];                                                                   \
      const pp_quad b = right[q];                                                                  \
      (void)b;                                                                                     \
      result[q] = value;                                                                           \
    }                                                                                              \
    break;

/* pp_program_run_rows, for a kernel that knows its width. */
PP_INLINE void pp_run_quads(const pp_program *program, size_t quads, size_t used, pp_quad *rows) {
  const pp_instruction *end = program->instructions + program->length;
  for (const pp_instruction *at = program->instructions; at < end; at++) {
    const pp_quad *left = rows + at->a * quads;
    const pp_quad *right = rows + at->b * quads;
    pp_quad *result = rows + at->result * quads;
    switch (at->operation) {
      ARITHMETIC(AS_QUADS)
    default: pp_run_function(at, quads * PP_QUAD, used, (double *)rows);
    }
  }
}

#endif
