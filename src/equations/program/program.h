/* Some of a tape's nodes, made ready to be evaluated many times. */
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
} pp_code;

/* The kinds of nodes that have operands. */
enum { PP_CONSTANTS = 1, PP_SWITCHES = 2, PP_HELD = 4 /* by switches */, PP_MOVING = 8 };

/* Lists the nodes of these kinds that the roots need. The list is freed with pp_free. */
bool pp_code_build(const pp_tape *tape, const pp_ref *roots, size_t count, unsigned kinds,
                   pp_code *code);

/* `values` has an entry a node. */
void pp_code_run(const pp_code *code, double *values);
/* `values` has a row of `width`, a multiple of PP_QUAD, for each node. Only the first `used` of
 * each row need be computed. */
void pp_code_run_rows(const pp_code *code, pp_isa isa, size_t width, size_t used, double *values);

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

/* pp_code_run_rows, for a kernel that knows its width. */
PP_INLINE void pp_run_quads(const pp_code *code, size_t quads, size_t used, pp_quad *rows) {
  const pp_instruction *end = code->instructions + code->length;
  for (const pp_instruction *at = code->instructions; at < end; at++) {
    const pp_quad *left = rows + at->a * quads;
    const pp_quad *right = rows + at->b * quads;
    pp_quad *result = rows + at->result * quads;
    switch (at->operation) {
      ARITHMETIC(AS_QUADS)
    default: pp_run_function(at, quads * PP_QUAD, used, (double *)rows);
    }
  }
}

/* How formulas are copied into a program. */
typedef struct {
  const double
      *fixed;       /* the parameters, which become numbers; NaN for those that stay. May be NULL */
  bool drops_zeros; /* a term with a factor of 0 goes, even where the rest is undefined */
  uint32_t zeros;   /* the variables that become 0, a bit each */
  bool frozen;      /* min, max and abs become switches */
} pp_copy_rules;

/* Makes a new tape of what the roots need, and moves the roots there. NO_NODE becomes 0. */
bool pp_tape_copy(pp_context *context, const pp_tape *from, const pp_copy_rules *rules,
                  pp_ref *roots, size_t count, pp_tape *to);

/* Copies more into such a tape. `sides` has an entry a node: a switch that has a number there
 * becomes that number. */
bool pp_tape_copy_more(const pp_tape *from, const pp_copy_rules *rules, const double *sides,
                       pp_ref *roots, size_t count, pp_tape *to);

#endif
