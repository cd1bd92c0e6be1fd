/* The number writers against the C library, whose printf and strtod are exact. */
#include "harness.h"

#include "number.h"
#include "vector.h"

#include <float.h>
#include <locale.h>

static int significant_digits(const char *text) {
  int count = 0;
  int zeros = 0;
  for (; *text && *text != 'e'; text++) {
    if (!pp_is_digit(*text) || (*text == '0' && !count)) continue;
    count++;
    zeros = *text == '0' ? zeros + 1 : 0;
  }
  return count - zeros;
}

/* Whether either neighbour of the value among the decimals of this length reads back as it. */
static bool fits_in(double value, int digits) {
  char text[64];
  snprintf(text, sizeof text, "%.*Le", digits - 1, (long double)value);
  const long double nearest = strtold(text, NULL);
  const long double unit =
      powl(10, (long double)(strtol(strchr(text, 'e') + 1, NULL, 10) - digits + 1));
  if (strtod(text, NULL) == value) return true;
  snprintf(text, sizeof text, "%.*Le", digits - 1, nearest + (nearest < value ? unit : -unit));
  return strtod(text, NULL) == value;
}

/* Check's assertions cost a system call each, so these loops call them only on failure. */
static void check_one(double value) {
  const pp_number_text number = pp_number(value);
  const int digits = significant_digits(number.text);
  char expected[64];
  if (pp_bits(strtod(number.text, NULL)) != pp_bits(value) ||
      strlen(number.text) > PP_NUMBER_LENGTH)
    ck_abort_msg("%a was written as %s", value, number.text);
  if (digits > 1 && fits_in(value, digits - 1)) ck_abort_msg("%s is not the shortest", number.text);
  snprintf(expected, sizeof expected, "%.*e", digits ? digits - 1 : 0, value);
  if (strtod(expected, NULL) == value && strtold(expected, NULL) != strtold(number.text, NULL))
    ck_abort_msg("%s is not the closest: %s is", number.text, expected);
  char fixed[PP_NUMBER_ROOM];
  *pp_write_scientific(fixed, value) = '\0';
  snprintf(expected, sizeof expected, "%24.16e", value);
  if (strcmp(fixed, expected) != 0) ck_abort_msg("'%s', not '%s'", fixed, expected);
}

static void check_lists(const double *values, size_t count) {
  const size_t room = count * (PP_NUMBER_LENGTH + 1) + PP_NUMBER_ROOM;
  char *expected = keep(malloc(room));
  char *end = expected;
  for (size_t k = 0; k < count; k++) end = stpcpy(pp_write_number(end, values[k]), ",");
  *end = '\0';
  for (pp_isa isa = PP_ISA_PORTABLE; isa <= pp_isa_best(); isa++) {
    char *got = keep(malloc(room));
    *pp_write_numbers(got, values, count, isa) = '\0';
    size_t at = 0;
    while (got[at] && got[at] == expected[at]) at++;
    at -= got[at] != expected[at] && at > 20 ? 20 : 0;
    ck_assert_msg(strcmp(got, expected) == 0, "%s: %.50s, not %.50s", pp_isa_name(isa), got + at,
                  expected + at);
  }
}

static void check_all(const double *values, size_t count) {
  for (size_t k = 0; k < count; k++)
    if (isfinite(values[k])) check_one(values[k]);
  check_lists(values, count);
}

START_TEST(numbers_have_their_known_texts) {
  static const struct {
    double value;
    const char *text;
  } CASES[] = {{0, "0"},
               {-0.0, "-0"},
               {5000, "5000"},
               {0.001, "0.001"},
               {0.1 + 0.2, "0.30000000000000004"},
               {1e-5, "0.00001"},
               {9.5e-6, "9.5e-6"},
               {1e15, "1000000000000000"},
               {1e16, "1e16"},
               {1e23, "1e23"},
               {-1.5, "-1.5"},
               {5e-324, "5e-324"},
               {DBL_MAX, "1.7976931348623157e308"},
               {-DBL_MIN, "-2.2250738585072014e-308"},
               {NAN, "null"},
               {-INFINITY, "null"}};
  for (size_t k = 0; k < PP_COUNT(CASES); k++) {
    const pp_number_text number = pp_number(CASES[k].value);
    ck_assert_str_eq(number.text, CASES[k].text);
  }
}

START_TEST(any_double_is_shortest_and_parses_back) {
  enum { COUNT = 1000000, CHECKED = 60000 };
  double *values = keep(malloc(COUNT * sizeof *values));
  uint64_t seed = 1;
  for (size_t k = 0; k < COUNT; k++) values[k] = pp_from_bits(random_bits(&seed));
  check_all(values, CHECKED);
  check_lists(values, COUNT);
}

START_TEST(both_ends_of_every_exponent_parse_back) {
  double *values = keep(malloc(sizeof(double[2048][6])));
  for (uint64_t k = 0; k < 2048 * 6UL; k++)
    values[k] = pp_from_bits((k / 6 << 52) + (k % 6 < 3 ? k % 6 : (1UL << 52) + k % 6 - 6));
  check_all(values, 2048 * 6UL);
}

/* Short decimals, whole numbers and halves are where ties and exact boundaries occur. */
START_TEST(round_numbers_stay_short) {
  enum { COUNT = 90000 };
  double *values = keep(malloc(COUNT * sizeof *values));
  uint64_t seed = 2;
  for (size_t k = 0; k < COUNT; k += 3) {
    char text[64];
    const uint64_t bits = random_bits(&seed);
    snprintf(text, sizeof text, "%lue%d", (unsigned long)(bits >> bits % 64),
             (int)(random_bits(&seed) % 70) - 45);
    values[k] = strtod(text, NULL);
    values[k + 1] = -nextafter(values[k], bits & 64 ? 0 : INFINITY);
    values[k + 2] = ldexp((double)(bits >> (11 + bits % 53)), (int)(random_bits(&seed) % 60) - 40);
  }
  check_all(values, COUNT);
  for (size_t count = 0; count < 140; count++) check_lists(values, count);
}

START_TEST(rounding_keeps_the_digits_asked_for) {
  uint64_t seed = 3;
  for (int k = 0; k < 60000; k++) {
    const int digits = 1 + k % 17;
    const double value = k % 3
                             ? (double)(random_bits(&seed) % 100000) / (k % 2 ? 1000 : -64)
                             : ldexp(random_share(&seed), (int)(random_bits(&seed) % 2000) - 1000);
    char text[64];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    if (pp_round_digits(value, digits) != strtod(text, NULL))
      ck_abort_msg("%.17g to %d digits is %s", value, digits, text);
  }
  ck_assert_double_eq(pp_round_digits(DBL_MAX, 1), 1e308);
  const pp_number_text large = pp_rounded(-2.46e9, 2);
  ck_assert_str_eq(large.text, "-2.5e9");
}

/* The build compiles this locale into LOCPATH. */
START_TEST(a_comma_decimal_locale_changes_nothing) {
  setenv("LOCPATH", LOCALE_DIR, 1);
  ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, "de_DE.UTF-8"));
  ck_assert_str_eq(text_of("%.1f", 2.5), "2,5");
  char text[2 * PP_NUMBER_ROOM];
  *pp_write_scientific(pp_write_number(text, 2.5), 0x1p-25) = '\0'; /* a tie at 17 digits */
  ck_assert_str_eq(text, "2.5  2.9802322387695312e-08");
  ck_assert_double_eq(pp_round_digits(0.125, 2), 0.12);
  ck_assert_double_eq(pp_round_digits(1.26e-100, 2), 1.3e-100);
  double value = 0;
  ck_assert_uint_eq(pp_scan_decimal("2.5,1", &value), 3);
  ck_assert_double_eq(value, 2.5);
  setlocale(LC_NUMERIC, "C");
}

void add_tests(TCase *tests) {
  tcase_add_test(tests, numbers_have_their_known_texts);
  tcase_add_test(tests, any_double_is_shortest_and_parses_back);
  tcase_add_test(tests, both_ends_of_every_exponent_parse_back);
  tcase_add_test(tests, round_numbers_stay_short);
  tcase_add_test(tests, rounding_keeps_the_digits_asked_for);
  tcase_add_test(tests, a_comma_decimal_locale_changes_nothing);
}
