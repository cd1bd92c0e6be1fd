/* What one computation may use: counted work, memory, and the machine's vector instructions.
 *
 * A computation that runs out of one of them is halted: functions then return false or NULL, and
 * the context says why. It owns every block allocated through it, so a caller that gives up halfway
 * has one thing to release. A context belongs to one thread at a time. */
#ifndef PREDPREY_CONTEXT_H
#define PREDPREY_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Every vector kernel gives the same bits under each of these. */
typedef enum { PP_ISA_PORTABLE, PP_ISA_AVX2, PP_ISA_AVX512, PP_ISA_COUNT } pp_isa;

/* The widest instruction set that this processor runs. */
pp_isa pp_isa_best(void);
const char *pp_isa_name(pp_isa isa);

/* Why a computation was given up. Only the first reason is kept. */
typedef enum {
  PP_RUNNING,
  PP_HALT_WORK,    /* past work_limit */
  PP_HALT_NUMBERS, /* the result would hold more than number_limit numbers */
  PP_HALT_MEMORY,  /* malloc failed, or the host refused the memory */
  PP_HALT_HOST     /* the host said stop */
} pp_halt;

typedef void pp_task(void *argument, size_t index);

/* How the embedding program takes part. Any member may be NULL. Tasks run by `parallel` call
 * `proceed` and `reserve` from their own threads. */
typedef struct {
  void *data;
  /* Asked every few thousand units of work, with the total done or announced. False halts. */
  bool (*proceed)(void *data, int64_t work);
  /* Asked before memory is taken, and told with a negative count when it is given back. */
  bool (*reserve)(void *data, ptrdiff_t bytes);
  /* Runs task(argument, i) for every i below count, on any threads, and returns when all have. */
  void (*parallel)(void *data, pp_task *task, void *argument, size_t count);
} pp_host;

typedef struct {
  int64_t work; /* in evaluations of a two-species model */
  int64_t work_limit;
  size_t number_limit;
  pp_isa isa;
  pp_host host;
  pp_halt halt;

  int64_t next_checkpoint;
  struct pp_block *blocks;
  size_t reserved;
} pp_context;

/* A context with no limits and no host. */
void pp_context_init(pp_context *context);
/* Frees every block. The context can then be used again. */
void pp_context_release(pp_context *context);

/* Takes over the blocks, the work and the halt of a context with the same host, as used by a task.
 */
void pp_context_adopt(pp_context *context, pp_context *other);

/* Records the reason unless there is one already. Always returns false. */
bool pp_context_halt(pp_context *context, pp_halt reason);
/* Takes back a halt for work, so that a result that is already there can still be delivered.
 * False if the context is halted for another reason. */
bool pp_context_resume(pp_context *context);

/* Lowers work_limit to allow at most this much more. Returns the old limit, to be put back. */
int64_t pp_limit_work(pp_context *context, int64_t allowance);

/* Announces work before it is done. False, and halted, if it would not fit. */
bool pp_expect(pp_context *context, double work);
/* False, and halted, if a result of this many numbers would not fit. */
bool pp_expect_numbers(pp_context *context, double count);

/* Counts work that was done. False once the computation must stop. */
static inline bool pp_spend(pp_context *context, int64_t work) {
  context->work += work;
  return context->work < context->next_checkpoint || pp_expect(context, 0);
}

/* Whether the host lets the work go on. Unlike pp_spend this changes nothing, so tasks that share a
 * context may call it. */
static inline bool pp_host_allows(const pp_context *context) {
  return !context->host.proceed || context->host.proceed(context->host.data, context->work);
}

/* Runs the tasks through the host, or one after another when there is none. */
void pp_parallel(const pp_context *context, pp_task *task, void *argument, size_t count);

/* Room for count items, aligned to 64 bytes. NULL, and halted, on failure. */
void *pp_alloc(pp_context *context, size_t count, size_t size);
void *pp_alloc_zeroed(pp_context *context, size_t count, size_t size);
/* Moves a block, which may be NULL, to one of another size. On failure the old block stays. */
void *pp_resize(pp_context *context, void *block, size_t count, size_t size);
/* Makes sure that a growing array, which may be NULL, has room for `count` items. Its room doubles
 * when it must move, so appending takes constant time on average. False on a halt; the array then
 * stays as it was. */
#define PP_GROW(context, array, count) pp_grow(context, &(array), count, sizeof *(array))
bool pp_grow(pp_context *context, void *address_of_array, size_t count, size_t size);
/* Gives a block back early. NULL is allowed. */
void pp_free(pp_context *context, void *block);
/* A NUL-terminated copy of `length` bytes. */
char *pp_copy_text(pp_context *context, const char *text, size_t length);
/* Accounts for memory that another library allocates, until it is unreserved or all is released. */
bool pp_reserve(pp_context *context, size_t bytes);
void pp_unreserve(pp_context *context, size_t bytes);

#endif
