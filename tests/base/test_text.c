#include "harness.h"

/* Both sides of 15 digits and of 10^22, where a short cut ends. */
START_TEST(decimals_read_as_strtod_reads_them) {
  uint64_t seed = 1;
  for (int k = 0; k < 200000; k++) {
    char text[64];
    const int digits = 1 + k % 18;
    for (int d = 0; d < digits; d++) text[d] = (char)('0' + random_bits(&seed) % 10);
    snprintf(text + digits, 32, "e%d", (int)(random_bits(&seed) % 51) - 25);
    double value = 0;
    if (pp_scan_decimal(text, &value) != strlen(text) || value != strtod(text, NULL))
      ck_abort_msg("%s gives %.17g", text, value);
  }
}

START_TEST(trimming_cuts_blanks_but_not_letters_that_end_like_them) {
  ck_assert_str_eq(pp_trim(text_of("\u00a0 a b\t\u202f\u00a0 ")), "a b");
  ck_assert_str_eq(pp_trim(text_of("voil\u00e0 ")), "voil\u00e0");
  ck_assert_str_eq(pp_trim(text_of(" \u00a0")), "");
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, decimals_read_as_strtod_reads_them);
  tcase_add_test(tests, trimming_cuts_blanks_but_not_letters_that_end_like_them);
}
