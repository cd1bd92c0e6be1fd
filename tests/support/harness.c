#include "harness.h"

#include <pthread.h>
#include <stdarg.h>

typedef struct kept {
  void *memory;
  struct kept *next;
} kept;

static kept *all_kept;
static pthread_mutex_t kept_lock = PTHREAD_MUTEX_INITIALIZER;

void *keep(void *memory) {
  kept *entry = malloc(sizeof *entry);
  if (!entry) abort();
  pthread_mutex_lock(&kept_lock);
  *entry = (kept){memory, all_kept};
  all_kept = entry;
  pthread_mutex_unlock(&kept_lock);
  return memory;
}

char *text_of(const char *format, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  if (vasprintf(&text, format, arguments) < 0) abort();
  va_end(arguments);
  return keep(text);
}

char *read_stream(FILE *file, size_t *size) {
  if (!file) return NULL;
  char *text = NULL;
  size_t length = 0;
  FILE *copy = open_memstream(&text, &length);
  char block[4096];
  for (size_t count = 0; (count = fread(block, 1, sizeof block, file));)
    fwrite(block, 1, count, copy);
  fclose(copy);
  fclose(file);
  if (size) *size = length;
  return keep(text);
}

char *read_file(const char *path, size_t *size) { return read_stream(fopen(path, "rbe"), size); }

char *read_outside_file(const char *name, size_t *size) {
  char *text = read_file(text_of("%s/%s", OUTSIDE_DATA, name), size);
  if (!text) printf("skipped: %s is absent\n", name);
  return text;
}

uint64_t random_bits(uint64_t *seed) {
  uint64_t z = *seed += 0x9e3779b97f4a7c15U;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
  z = (z ^ z >> 27) * 0x94d049bb133111ebU;
  return z ^ z >> 31;
}

double random_share(uint64_t *seed) { return (double)(random_bits(seed) >> 11) * 0x1p-53; }

static void free_kept(void) {
  while (all_kept) {
    kept *entry = all_kept;
    all_kept = entry->next;
    free(entry->memory);
    free(entry);
  }
}

int main(int argc, char **argv) {
  (void)argc;
  Suite *suite = suite_create(strrchr(argv[0], '/') ? strrchr(argv[0], '/') + 1 : argv[0]);
  TCase *tests = tcase_create("all");
  tcase_set_timeout(tests, 180); /* catches a hang; it is no test of speed */
  tcase_add_checked_fixture(tests, NULL, free_kept);
  add_tests(tests);
  suite_add_tcase(suite, tests);
  SRunner *runner = srunner_create(suite);
  srunner_run_all(runner, CK_ENV);
  const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
  srunner_free(runner);
  return !passed;
}
