/* What every test program has: Check, a main function, and a few assertions.
 *
 * A program defines add_tests. Each test runs in a process of its own. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include <check.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

void add_tests(TCase *tests);

/* Runs the test once for each entry of the table, with the index in _i. */
#define add_table_test(tests, test, table) tcase_add_loop_test(tests, test, 0, (int)PP_COUNT(table))

/* |got - expected| <= tolerance * |expected| */
#define assert_relative(got, expected, tolerance)                                                  \
  do {                                                                                             \
    const double got_ = (got);                                                                     \
    const double expected_ = (expected);                                                           \
    ck_assert_msg(fabs(got_ - expected_) <= (tolerance)*fabs(expected_),                           \
                  "%s is %.17g, not %.17g to %g", #got, got_, expected_, (double)(tolerance));     \
  } while (0)

#define assert_contains(text, part)                                                                \
  do {                                                                                             \
    const char *text_ = (text);                                                                    \
    ck_assert_msg(text_ &&strstr(text_, part), "'%s' is not in '%.1500s'", part,                   \
                  text_ ? text_ : "(nothing)");                                                    \
  } while (0)

/* Takes over memory from malloc, and frees it when the test ends. Thread-safe. */
void *keep(void *memory);
char *text_of(const char *format, ...) PP_PRINTF(1, 2);
/* The whole file, followed by a NUL; NULL if it cannot be read. `size` may be NULL. */
char *read_file(const char *path, size_t *size);
/* The same for an open stream, which it closes. */
char *read_stream(FILE *file, size_t *size);
/* A file of other people's data. If it is absent, says "skipped" and returns NULL. */
char *read_outside_file(const char *name, size_t *size);

/* SplitMix64: the same sequence for the same seed, everywhere. */
uint64_t random_bits(uint64_t *seed);
/* In [0, 1). */
double random_share(uint64_t *seed);

#endif
