/* Any bytes give either a table, a sentence on what is wrong, or a halt. */
#include "table.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  pp_context context;
  pp_context_init(&context);
  pp_table table;
  const bool read =
      pp_read_table(&context, pp_copy_text(&context, (const char *)data, size), size, 0, &table);
  if (read == (table.error.length > 0)) abort();
  pp_context_release(&context);
  return 0;
}
