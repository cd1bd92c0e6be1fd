/* Splits a text such as "a, b, c" or "[a, b, c]" into its items. */
#ifndef PREDPREY_LIST_H
#define PREDPREY_LIST_H

#include <predprey/context.h>

typedef struct {
  const char **items;
  size_t count;
} pp_list;

/* The items are trimmed copies, in the context's memory. False on a halt, or if an item is empty.
 * `fault` then gets a message about the list called `name`; on a halt it gets NULL. */
bool pp_split(pp_context *context, const char *name, const char *text, char separator,
              pp_list *list, const char **fault);

#endif
