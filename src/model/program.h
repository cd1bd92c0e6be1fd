/* A tape bound to parameter values: constants are computed once, and an evaluation runs only the
 * instructions that the selected outputs need. */
#ifndef PREDPREY_PROGRAM_H
#define PREDPREY_PROGRAM_H

#include "tape.h"

typedef struct {
  pp_operation operation;
  pp_ref result, a, b;
} pp_instruction;

typedef struct pp_program {
  const pp_tape *tape;
  pp_ref outputs[PP_MAX_SPECIES];
  pp_instruction *instructions; /* of the nodes that depend on an input */
  size_t length;
  double *values; /* these three have an entry a node */
  double *tangents;
  bool *needed;
  double *slopes; /* two an instruction */
} pp_program;

/* One block, freed with pp_free. */
pp_program *pp_program_new(pp_context *context, const pp_tape *tape, const double *parameters);
/* Chooses the outputs: growth where per_capita is set, else the rate. NULL means all rates. */
void pp_program_select(pp_program *program, const bool *per_capita);

pp_rates pp_program_rates;
pp_jacobian pp_program_jacobian;
extern pp_batch_rates *const pp_program_batch[PP_ISA_COUNT];
/* The first operation of the last evaluation that left its domain, or NULL. */
const char *pp_program_fault(const pp_program *program);

#endif
