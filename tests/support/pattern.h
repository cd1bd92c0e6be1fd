/* Long inputs, written briefly. */
#ifndef TESTS_PATTERN_H
#define TESTS_PATTERN_H

#include "harness.h"

/* Repeats what stands between « and ». It begins with a count and a colon, or else is repeated `n`
 * times; within it, @ is the number of the repeat, from 1. Repeats can be nested. */
char *expand(const char *pattern, size_t n);

#endif
