/* A mixed load from several clients. CI also runs it under ThreadSanitizer. */
#include "client.h"
#include "samples.h"

#include <pthread.h>

static const char *expected[PP_COUNT(SAMPLES)];

static const char *fetch(size_t k) {
  return send_request((request){.target = text_of("%s?%s", SAMPLES[k].path, SAMPLES[k].query),
                                .body = SAMPLES[k].body})
      .body;
}

static void *be_a_client(void *seed) {
  for (int round = 0; round < 25; round++) {
    const size_t k = random_bits(seed) % PP_COUNT(SAMPLES);
    ck_assert_msg(strcmp(fetch(k), expected[k]) == 0, "%s changed under load", SAMPLES[k].path);
    ck_assert_int_eq(get("/metrics").status, 200);
  }
  return NULL;
}

START_TEST(replies_are_the_same_under_load) {
  current = service_start("--threads 3 --workers 3 --access-log");
  for (size_t k = 0; k < PP_COUNT(SAMPLES); k++) expected[k] = fetch(k);
  pthread_t threads[6];
  uint64_t seeds[6] = {1, 2, 3, 4, 5, 6};
  for (size_t k = 0; k < 6; k++) pthread_create(&threads[k], NULL, be_a_client, &seeds[k]);
  for (size_t k = 0; k < 6; k++) pthread_join(threads[k], NULL);
  service_stop(&current);
}

void add_tests(TCase *tests) { tcase_add_test(tests, replies_are_the_same_under_load); }
