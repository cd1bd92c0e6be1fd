#include "pattern.h"

static bool take(const char **at, const char *mark) {
  if (strncmp(*at, mark, strlen(mark)) != 0) return false;
  *at += strlen(mark);
  return true;
}

/* Writes up to the end of the pattern or of its repeat, and returns what follows. */
static const char *write_repeat(FILE *out, const char *at, size_t n, size_t number) {
  while (*at && !take(&at, "»")) {
    if (take(&at, "«")) {
      char *colon = NULL;
      const size_t given = strtoul(at, &colon, 10);
      const char *start = *colon == ':' ? colon + 1 : at;
      const size_t count = *colon == ':' ? given : n;
      for (size_t k = 1; k <= count; k++) at = write_repeat(out, start, n, k);
    } else if (take(&at, "@")) {
      fprintf(out, "%zu", number);
    } else {
      putc_unlocked(*at++, out);
    }
  }
  return at;
}

char *expand(const char *pattern, size_t n) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  write_repeat(out, pattern, n, 0);
  fclose(out);
  return keep(text);
}
