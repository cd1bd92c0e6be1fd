#include <predprey/context.h>

#ifdef PREDPREY_SANITIZED
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size)
#endif
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
  CHECKPOINT_INTERVAL = 8192, /* units of work between two questions to the host */
  ALIGNMENT = 64,             /* a cache line, and the widest vector */
  LARGE = 1 << 20,            /* bytes in a block that is worth mapping at once */
  FIRST_ITEMS = 16            /* of a growing array */
};

/* Stands directly before the bytes handed out. */
struct pp_block {
  struct pp_block *previous, *next;
  void *allocation;
  size_t bytes;
};

enum { OVERHEAD = sizeof(struct pp_block) + ALIGNMENT };

void pp_context_init(pp_context *context) {
  *context = (pp_context){.work_limit = INT64_MAX, .number_limit = SIZE_MAX, .isa = pp_isa_best()};
}

bool pp_context_halt(pp_context *context, pp_halt reason) {
  if (context->halt == PP_RUNNING) context->halt = reason;
  context->next_checkpoint = 0;
  return false;
}

bool pp_context_resume(pp_context *context) {
  if (context->halt == PP_HALT_WORK) context->halt = PP_RUNNING;
  return context->halt == PP_RUNNING;
}

int64_t pp_limit_work(pp_context *context, int64_t allowance) {
  const int64_t limit = context->work_limit;
  if (allowance < limit - context->work) context->work_limit = context->work + allowance;
  if (context->next_checkpoint > context->work_limit)
    context->next_checkpoint = context->work_limit;
  return limit;
}

bool pp_expect(pp_context *context, double work) {
  if (context->halt != PP_RUNNING) return false;
  const int64_t left = context->work_limit - context->work;
  if (!(work <= (double)left && work < 0x1p62)) return pp_context_halt(context, PP_HALT_WORK);
  const pp_host *host = &context->host;
  if (host->proceed && !host->proceed(host->data, context->work + (int64_t)work))
    return pp_context_halt(context, PP_HALT_HOST);
  context->next_checkpoint =
      context->work + (left < CHECKPOINT_INTERVAL ? left + 1 : CHECKPOINT_INTERVAL);
  return true;
}

bool pp_expect_numbers(pp_context *context, double count) {
  return count <= (double)context->number_limit || pp_context_halt(context, PP_HALT_NUMBERS);
}

void pp_parallel(const pp_context *context, pp_task *task, void *argument, size_t count) {
  if (context->host.parallel) {
    context->host.parallel(context->host.data, task, argument, count);
    return;
  }
  for (size_t i = 0; i < count; i++) task(argument, i);
}

bool pp_reserve(pp_context *context, size_t bytes) {
  const pp_host *host = &context->host;
  if (host->reserve && !host->reserve(host->data, (ptrdiff_t)bytes))
    return pp_context_halt(context, PP_HALT_MEMORY);
  context->reserved += bytes;
  return true;
}

void pp_unreserve(pp_context *context, size_t bytes) {
  if (context->host.reserve && bytes) context->host.reserve(context->host.data, -(ptrdiff_t)bytes);
  context->reserved -= bytes;
}

/* A fault for every small page costs more than filling the block. Both hints may be refused. */
static void map_at_once(char *block, size_t bytes) {
  char *page = block - (uintptr_t)block % (uintptr_t)getpagesize();
  madvise(page, bytes, MADV_HUGEPAGE);
#ifdef MADV_POPULATE_WRITE
  madvise(page, bytes, MADV_POPULATE_WRITE);
#endif
}

void *pp_alloc(pp_context *context, size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2) {
    pp_context_halt(context, PP_HALT_MEMORY);
    return NULL;
  }
  if (!pp_reserve(context, bytes + OVERHEAD)) return NULL;
  char *allocation = malloc(bytes + OVERHEAD);
  if (!allocation) {
    pp_unreserve(context, bytes + OVERHEAD);
    pp_context_halt(context, PP_HALT_MEMORY);
    return NULL;
  }
  if (bytes >= LARGE) map_at_once(allocation, bytes);
  void *start = allocation + OVERHEAD - ((uintptr_t)allocation + OVERHEAD) % ALIGNMENT;
  /* The room left over from aligning would hide a short overrun. */
  ASAN_POISON_MEMORY_REGION((char *)start + bytes, (size_t)(allocation + OVERHEAD - (char *)start));
  struct pp_block *block = (struct pp_block *)start - 1;
  *block = (struct pp_block){.next = context->blocks, .allocation = allocation, .bytes = bytes};
  if (block->next) block->next->previous = block;
  context->blocks = block;
  return start;
}

void *pp_alloc_zeroed(pp_context *context, size_t count, size_t size) {
  void *block = pp_alloc(context, count, size);
  return block ? memset(block, 0, count * size) : NULL;
}

static size_t bytes_in(const void *block) {
  return block ? ((const struct pp_block *)block - 1)->bytes : 0;
}

void *pp_resize(pp_context *context, void *block, size_t count, size_t size) {
  void *moved = pp_alloc(context, count, size);
  if (!moved || !block) return moved;
  const size_t had = bytes_in(block);
  memcpy(moved, block, had < count * size ? had : count * size);
  pp_free(context, block);
  return moved;
}

bool pp_grow(pp_context *context, void *address_of_array, size_t count, size_t size) {
  void *array = NULL;
  memcpy(&array, address_of_array, sizeof array);
  const size_t room = bytes_in(array) / size;
  if (count <= room) return true;
  const size_t doubled = 2 * room + FIRST_ITEMS;
  array = pp_resize(context, array, count > doubled ? count : doubled, size);
  if (array) memcpy(address_of_array, &array, sizeof array);
  return array;
}

void pp_free(pp_context *context, void *block) {
  if (!block) return;
  const struct pp_block *header = (struct pp_block *)block - 1;
  if (header->previous)
    header->previous->next = header->next;
  else
    context->blocks = header->next;
  if (header->next) header->next->previous = header->previous;
  const size_t bytes = header->bytes + OVERHEAD;
  free(header->allocation);
  pp_unreserve(context, bytes);
}

char *pp_copy_text(pp_context *context, const char *text, size_t length) {
  char *copy = pp_alloc(context, length + 1, 1);
  if (!copy) return NULL;
  if (length) memcpy(copy, text, length);
  copy[length] = '\0';
  return copy;
}

void pp_context_adopt(pp_context *context, pp_context *other) {
  struct pp_block *last = other->blocks;
  while (last && last->next) last = last->next;
  if (last) {
    last->next = context->blocks;
    if (last->next) last->next->previous = last;
    context->blocks = other->blocks;
  }
  context->reserved += other->reserved;
  context->work += other->work;
  if (other->halt != PP_RUNNING) pp_context_halt(context, other->halt);
  pp_context_init(other);
}

void pp_context_release(pp_context *context) {
  while (context->blocks) {
    void *allocation = context->blocks->allocation;
    context->blocks = context->blocks->next;
    free(allocation);
  }
  pp_unreserve(context, context->reserved);
}
