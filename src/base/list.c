#include "list.h"

#include "buffer.h"

#include <string.h>

bool pp_split(pp_context *context, const char *name, const char *text, char separator,
              pp_list *list, const char **fault) {
  *fault = NULL;
  const size_t length = strlen(text);
  const size_t bracket = text[0] == '[' && strchr(text, ']') == text + length - 1;
  char *at = pp_copy_text(context, text + bracket, length - 2 * bracket);
  size_t count = 1;
  for (size_t k = 0; k < length; k++) count += text[k] == separator;
  const char **items = pp_alloc(context, count, sizeof *items);
  if (!at || !items) return false;
  for (size_t k = 0; k < count; k++) {
    if (!pp_spend(context, 1)) return false;
    char *end = k + 1 < count ? strchr(at, separator) : at + strlen(at);
    *end = '\0';
    items[k] = pp_trim(at);
    at = end + 1;
    if (*items[k]) continue;
    *fault = pp_format(context, "Item %zu of %s is empty. Remove the extra '%c'.", k + 1, name,
                       separator);
    return false;
  }
  *list = (pp_list){items, count};
  return true;
}
