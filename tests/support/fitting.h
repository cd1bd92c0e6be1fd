/* Requests for fits. */
#ifndef TESTS_FITTING_H
#define TESTS_FITTING_H

#include "client.h"

/* A size of 0 is strlen(body). */
static inline reply fit_bytes(const char *query, const char *body, size_t size) {
  return send_request(
      (request){.target = text_of("/v1/fit?%s", query), .body = body, .body_size = size});
}

/* Asserts a 200, and returns its JSON. */
static inline cJSON *fit(const char *query, const char *body) {
  const reply r = fit_bytes(query, body, 0);
  ck_assert_msg(r.status == 200, "%.1000s", r.body);
  return r.json;
}

/* Asserts that there is this warning, and returns its message. */
static inline const char *warning_text(const cJSON *json, const char *code) {
  ck_assert_msg(warning_of(json, code), "there is no warning %s", code);
  return string_at(warning_of(json, code), "message");
}

static inline const char *data_file(const char *name) {
  return read_file(text_of(SOURCE_DIR "/tests/data/%s", name), NULL);
}

static inline double gaussian(uint64_t *seed) {
  const double radius = sqrt(-2 * log(1 - random_share(seed)));
  return radius * cos(2 * M_PI * random_share(seed));
}

/* A trajectory as a table with 10% noise. `misfit` is the sum of squares of that noise. */
static inline const char *noisy_table(const cJSON *run, uint64_t *seed, double *misfit) {
  const cJSON *series = item_at(run, "series");
  const char *table = "t";
  for (const cJSON *s = series->child; s; s = s->next) table = text_of("%s,%s", table, s->string);
  *misfit = 0;
  for (int row = 0; row < size_at(run, "t"); row++) {
    const char *line = text_of("%.12g", number_at(run, text_of("t.%d", row)));
    for (const cJSON *s = series->child; s; s = s->next) {
      const double noise = 0.1 * gaussian(seed);
      *misfit += noise * noise;
      line = text_of("%s,%.12g", line, cJSON_GetArrayItem(s, row)->valuedouble * exp(noise));
    }
    table = text_of("%s\n%s", table, line);
  }
  return table;
}

#endif
