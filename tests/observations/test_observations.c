/* From a table to observations, with no request around it. */
#include "harness.h"

#include "observations.h"

static char *reported;

static void on_fault(void *data, const char *subject, bool past_limit, const char *message) {
  (void)data, (void)past_limit;
  reported = text_of("%sfault in %s: %s\n", reported, subject, message);
}

static void on_warning(void *data, const char *code, const char *message) {
  (void)data;
  reported = text_of("%s%s: %s\n", reported, code, message);
}

static bool observe(pp_context *context, const char *text, const pp_table_choices *choices,
                    pp_table_observations *out) {
  static pp_table_reader reader;
  pp_context_init(context);
  reported = text_of("%s", "");
  reader = (pp_table_reader){context, &pp_lotka_volterra, .listener = {NULL, on_fault, on_warning}};
  *out = (pp_table_observations){.view.reader = &reader};
  ck_assert(pp_read_table(context, text, strlen(text), '.', "", &out->view.table));
  return pp_find_observations(choices, PP_LOSS_LOG, out);
}

/* Both hold the same counts, of which one is missing. */
static const char *const LAYOUTS[] = {
    "predator,t,prey\n30,2,NA\n10,0,1\n20,1,2\n40,3,4\n",
    "t,species,count\n0,prey,1\n1,prey,2\n2,prey,NA\n3,prey,4\n"
    "0,predator,10\n1,predator,20\n2,predator,30\n3,predator,40\n",
};

START_TEST(wide_and_long_tables_give_the_same_observations) {
  pp_context context;
  pp_table_observations found;
  ck_assert(observe(&context, LAYOUTS[_i], &(pp_table_choices){0}, &found));
  ck_assert_uint_eq(found.data.rows, 4);
  for (int row = 0; row < 4; row++) {
    ck_assert(found.data.t[row] == row && found.data.series[1][row] == 10 * (row + 1));
    ck_assert(row == 2 ? isnan(found.data.series[0][row]) : found.data.series[0][row] == row + 1);
  }
  assert_contains(reported, "data_left_out: ");
  pp_context_release(&context);
}

START_TEST(a_fault_names_its_choice) {
  pp_context context;
  pp_table_observations found;
  ck_assert(!observe(&context, LAYOUTS[0], &(pp_table_choices){.time = "year"}, &found));
  assert_contains(reported, "fault in time: There is no column 'year'.");
  pp_context_release(&context);
}

void add_tests(TCase *tests) {
  add_table_test(tests, wide_and_long_tables_give_the_same_observations, LAYOUTS);
  tcase_add_test(tests, a_fault_names_its_choice);
}
