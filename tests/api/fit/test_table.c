/* How a fit's table is read, and what is said of a bad one. */
#include "client.h"

#define COUNTS "0,1\n1,2\n2,5\n"
#define JSON(t, series) "{\"t\":" t ",\"series\":{" series "}}"
/* With the size, so that a table can hold NUL bytes. */
#define BYTES(text) text, sizeof(text) - 1

static reply fit(const char *query, const char *body, size_t size) {
  return send_request((request){.target = text_of("/v1/fit?equations=prey'=a*prey&%s", query),
                                .body = body,
                                .body_size = size});
}

static cJSON *data_of(reply r) {
  ck_assert_msg(r.status == 200, "%.1000s", r.body);
  return item_at(r.json, "data");
}

static const struct {
  const char *query, *body;
  size_t size;
} FORMS[] = {
    {"", BYTES("t,prey\n(d),(n)\n-,-\n" COUNTS)},
    {"", BYTES("0|1\n1|2\n2|5")},
    {"", BYTES("Day (d) Prey [n] Other\n(d) [n] (n)\n0 1 7\n1 2 7\n2 5 7")},
    {"", BYTES("# t prey other\n0\t1\t7\n1\t2\t7\n2\t5\t7")},
    {"", BYTES("# Counts of one, two, three\n// by hand\n" COUNTS)},
    {"", BYTES("Counts of the year\n0 1\n1 2\n% a remark\n2 5")},
    {"", BYTES("\"a\",\"b\"\n\"1\",0,1\n\"2\",1,2\n\"3\",2,5")},
    {"", BYTES("\"\",\"a\",\"b\"\n\"1\",0,1\n\"2\",1,2\n\"3\",2,5")},
    {"", BYTES("t,prey_a,prey\n0,7,1\n1,7,2\n2,7,5")},
    {"", BYTES("t,preying,prey/ha,prey (n)\n0,7,1,7\n1,7,2,7\n2,7,5,7")},
    {"", BYTES("0,1\nA note\n1,2\n#N/A,3\n2,5\n3,\u2014")},
    {"", BYTES("0;1,0\n+1;2\n2;5")},
    {"", BYTES("0;1.0\n1;2\n2;5")},
    {"", BYTES("\xfe\xff\0"
               "0\0,\0"
               "1\0\n\0"
               "1\0,\0"
               "2\0\n\0"
               "2\0,\0"
               "5")},
    {"", BYTES("\0"
               "0\0,\0"
               "1\0\n\0"
               "1\0,\0"
               "2\0\n\0"
               "2\0,\0"
               "5")},
    {"", BYTES("0\0,\0"
               "1\0\n\0"
               "1\0,\0"
               "2\0\n\0"
               "2\0,\0"
               "5\0")},
    {"", BYTES("site,who,note,t,prey\nA,me,dry,0,1\nA,me,,1,2\nA,you,wet,2,5")},
    {"", BYTES("site,who,note,t,prey\nA,me,dry,0,1\nA,me,dry,1,2\nA,,,2,5")},
    {"", BYTES("site;who;t;note;prey\nA;me;0,0;dry;1,0\nA;me;1,0;dry;2,0\nA;me;2,0;wet;5,0")},
    {"", BYTES("Counts from 1900 to 1920\nsite who t prey\nA me 0 1\nA me 1 2\nA me 2 5")},
    {"", BYTES("Place,45.2,12.1\nt,prey,other\n0,1,7\n1,2,7\n2,5,7")},
    {"", BYTES("t,prey\n-1,NA\n" COUNTS)},
    {"", BYTES("t,prey,note\n0,1,\"one\r\ntwo\"\n1,2,\"3 dead,\n\n# 4 born\"\n2,5,")},
    {"", BYTES("t,note,\"prey\n(n)\"\n0,\"a\nb\",1\n1,\"a\nb\",2\n2,\"a\nb\",5")},
    {"", BYTES("t,prey,note\n0,1,\"never closed\n1,2,\n2,5,")},
    {"", BYTES("t,prey,note\n0,1,dry\n1,2,\"\n2,5,\"\n")},
    {"", BYTES("t,prey,note\n0,1,5\" of rain\n1,2,\n2,5,3\"")},
    {"decimal=comma", BYTES("0;1,000\n1;2,000\n2;5,000")},
    {"decimal=point", BYTES("0;1.000\n1;2.000\n2;5.000")},
    {"time=2&prey=1", BYTES("1,0\n2,1\n5,2")},
    {"time=when&prey=n", BYTES("n,when,other\n1,0,x\n2,1,1e-400\n5,2,7")},
    {"prey=2", BYTES("0\t1\n1\t2\t7\n2\t5")},
    {"", BYTES(JSON("[0,1,2,null,4]", "\"other\":[1,1e-400,1,1,1],\"prey\":[1,2,5,7,null]"))},
};

START_TEST(each_form_gives_the_same_counts) {
  ck_assert(cJSON_Compare(data_of(fit(FORMS[_i].query, FORMS[_i].body, FORMS[_i].size)),
                          parse_json(JSON("[0,1,2]", "\"prey\":[1,2,5]")), true));
}

static const struct {
  const char *cell;
  double value;
} NUMBERS[] = {{"1'234.5", 1234.5},    {"1 234", 1234},     {"1\u202f234\u202f567", 1234567},
               {"\u22122.5", -2.5},    {"1.234,5", 1234.5}, {"0,123", 0.123},
               {"1234,567", 1234.567}, {"1E+2", 100}};

START_TEST(a_cell_reads_as_its_number) {
  const reply r = fit("loss=linear", text_of("0\t1\n1\t2\n2\t5\n3\t%s", NUMBERS[_i].cell), 0);
  ck_assert_double_eq(number_at(data_of(r), "series.prey.3"), NUMBERS[_i].value);
}

static const struct {
  const char *cell;
  double year;
} DATES[] = {
    {"1900-03-01", 1900 + 59 / 365.0},
    {"2000-02-29", 2000 + 59 / 366.0},
    {"2004/03", 2004 + 60 / 366.0},
    {"2001-01-01T12:00Z", 2001 + 0.5 / 365},
    {"2001-01-01 24:00:00", 2001 + 1 / 365.0},
    {"2001-01-01T00:01:30.25", 2001 + 90.25 / 86400 / 365},
    {"2001-01-01T12:00+05:30", 2001 + 6.5 / 24 / 365},
    {"2001-01-01T12:00-06:00", 2001 + 18.0 / 24 / 365},
};

START_TEST(a_date_reads_as_a_decimal_year) {
  const char *cell = DATES[_i].cell;
  const char *const bodies[] = {
      text_of("1800-01-01,1\n1850-01-01,2\n%s,5", cell),
      text_of(JSON("[\"1800-01-01\",\"1850-01-01\",\"%s\"]", "\"prey\":[1,2,5]"), cell)};
  for (size_t k = 0; k < PP_COUNT(bodies); k++) {
    const reply r = fit("", bodies[k], 0);
    assert_relative(number_at(data_of(r), "t.2"), DATES[_i].year, 1e-15);
    ck_assert_ptr_nonnull(warning_of(r.json, "dates_converted"));
  }
}

static const char *const NO_DATES[] = {"1900-02-29",
                                       "2001-04-31",
                                       "2001-13-01",
                                       "2001-00-01",
                                       "2001-01-00",
                                       "2001-1-1",
                                       "01/02/2001",
                                       "2001-01-01T25:00",
                                       "2001-01-01T00:60",
                                       "2001-01-01T00:00:61",
                                       "2001-01-01T00:00:00.5e400",
                                       "2001-01-01T00:00:00.",
                                       "2001-01.5"};

START_TEST(an_impossible_date_is_refused) {
  assert_problem(fit("", text_of("1800-01-01,1\n1850-01-01,2\n%s,5", NO_DATES[_i]), 0), 400, "body",
                 text_of("Row 3, column 1: '%s' is not a number", NO_DATES[_i]));
}

static const struct {
  const char *query, *body;
  size_t size;
  const char *phrase;
} REFUSED[] = {
    {"", BYTES("x"), "no rows of numbers"},
    {"", BYTES("t,prey\n"), "no rows of numbers"},
    {"", BYTES(COUNTS "\0"), "binary file"},
    {"", BYTES(COUNTS "\x81\2"), "binary file"},
    {"",
     BYTES("\xff\xfe"
           "0\0,"),
     "binary file"},
    {"",
     BYTES("\xff\xfe"
           "0\0\0\0"),
     "binary file"},
    {"", BYTES("0 1 1\n1 2\n2 5 1"), "Row 2 has 2 cells"},
    {"", BYTES("0\t1\n1\t2,000\n2\t5,000"), "Row 2, column 2: '2,000' could have a decimal mark"},
    {"", BYTES(COUNTS "3,1e-400"), "'1e-400' is outside the range"},
    {"", BYTES("-1,1e-400\n" COUNTS), "Row 1, column 2: '1e-400' is outside the range"},
    {"", BYTES(COUNTS "3,-1e400"), "'-1e400' is outside the range"},
    {"", BYTES(COUNTS "3,1 23\n4,x"), "Row 4, column 2: '1 23' is not a number"},
    {"", BYTES(COUNTS "3,+"), "'+' is not a number"},
    {"", BYTES(COUNTS "2001-01-01,1"), "mixes dates and numbers"},
    {"", BYTES("1,1\n1,2\n1,5"), "too few rows"},
    {"", BYTES("0,1\n1,2"), "too few rows"},
    {"", BYTES("0,1\n1e-101,2\n2e-101,5"), "usable times"},
    {"", BYTES("0,1\n1,2\n1e101,5"), "usable times"},
    {"", BYTES("1e15,1\n1000000000000001,2\n1000000000000002,5"), "usable times"},
    {"", BYTES("0,1,1\n1,2,1\n2,5,1"), "Name the column of each species"},
    {"prey=2", BYTES("t,prey\nx,NA,1,2,3"), "Row 2 has 5 cells"},
    {"", BYTES("id,t,prey\n#1,0,1\n#2,1,2\n#3,2,5"), "Row 2 begins with '#'"},
    {"", BYTES("t,prey,\n" COUNTS "3,1,5"),
     "Row 5 has a value in column 3, but the header in row 1"},
    {"", BYTES("t,prey,\n0,1,\n1,2,\n2,5,5"), "Row 4 has a value in column 3"},
    {"prey=3", BYTES(COUNTS), "no column '3'"},
    {"prey=0", BYTES(COUNTS), "no column '0'"},
    {"time=2x", BYTES("t,prey\n" COUNTS), "one of 't', 'prey'"},
    {"time=1&prey=1", BYTES(COUNTS), "Column 1 is chosen twice"},
    {"decimal=dot", BYTES(COUNTS), "point, comma"},
    {"", BYTES("{\"t\":[0,1"), "not valid JSON"},
    {"", BYTES("{\"t\":[0,1,2]}"), "every array as long as t"},
    {"", BYTES("{\"series\":{}}"), "every array as long as t"},
    {"", BYTES(JSON("[0,1,2]", "\"prey\":[1,2],\"other\":[1,2,5]")), "every array as long as t"},
    {"", BYTES(JSON("[0,1,2]", "\"prey\":[1,2,\"5\"]")), "numbers or null"},
    {"", BYTES(JSON("[0,1,2]", "\"prey\":[1,2,true]")), "numbers or null"},
    {"", BYTES(JSON("[0,1,2],\"t\":[3,4,5]", "\"prey\":[1,2,5]")), "t is given twice"},
    {"", BYTES(JSON("[0,1,2]", "\"prey\":[1,2,0]")), "Row 3, column 2 is 0"},
    {"", BYTES(JSON("[1e-400,1,2]", "\"prey\":[1,2,5]")),
     "t has the value '1e-400', which is outside"},
    {"loss=linear", BYTES(JSON("[0,1,2]", "\"prey\":[1e-400,2,1e400]")),
     "prey has the value '1e-400', which is outside"},
};

START_TEST(a_bad_table_is_refused_with_its_cause) {
  assert_problem(fit(REFUSED[_i].query, REFUSED[_i].body, REFUSED[_i].size), 400, NULL,
                 REFUSED[_i].phrase);
}

START_TEST(a_named_model_takes_no_negative_count) {
  const reply r = send_request(
      (request){.target = "/v1/fit?loss=linear", .body = "0,1,1\n1,-2,2\n2,5,3\n3,8,4"});
  assert_problem(r, 400, "body", "Row 2, column 2 is -2, which is no count");
}

START_TEST(a_species_with_no_header_takes_the_column_that_is_left) {
  const reply r = send_request((request){
      .target = "/v1/fit", .body = "t,lynx,prey\n0,4,30\n2,10,70\n4,59,36\n6,19,18\n8,8,22"});
  ck_assert_str_eq(string_at(r.json, "columns.predator"), "lynx");
  assert_contains(string_at(warning_of(r.json, "columns_guessed"), "message"), "as predator=lynx.");
}

static const char *const HEADERS[][2] = {{"\x94\xed\x90\x48\x8e\xd2", "被食者"},
                                         {"\x83\x7c\x83\x45", "ポウ"},
                                         {"li\x8fvre", "lièvre"},
                                         {"pr\x8e"
                                          "dateur",
                                          "prédateur"},
                                         {"li\xe8vre \x96 \x80", "lièvre – €"}};

START_TEST(a_header_is_read_in_its_legacy_encoding) {
  const reply r = fit("", text_of("t|%s\n0|1\n1|2\n2|5", HEADERS[_i][0]), 0);
  ck_assert_str_eq(string_at(r.json, "columns.prey"), HEADERS[_i][1]);
}

static const char *const TOTALLED[] = {
    "t,prey\n" COUNTS "Total,8",
    "t,prey\n" COUNTS "\nSum:,8\nMean,2.7\nCounted by hand\n",
    "site,t,prey\nA,0,1\nA,1,2\nA,2,5\nTOTAL,3,8",
    "t,prey\n0,1\n1,2\nSubtotal,3\n2,5",
    "kind,t,prey\nmean,0,1\nmean,1,2\nmean,2,5\nTotal,3,8",
    "site,t,prey\nA,0,1\nA,1,2\nA,2,5\nA,Total,8",
    "prey,t\n1,0\n2,1\n5,2\n8,Total",
    "t,prey,note\n" COUNTS "3,8,Total",
    "site,t,prey\nA,0,1\nA,1,2\nB,2,5\nTotal A,1,3\nTotal B,2,5",
    "site,t,prey\nA,0,1\nA,1,2\nA Total,1,3\nB,2,5\nB Total,2,5\nGrand Total,3,8",
    "site,t,prey\nA,0,1\nA,1,2\nMean A,0.5,1.5\nB,2,5\nMean B,2,5",
    "jar,t,prey\nA,0,1\nTotal,0,1\nB,1,2\nB,2,5\nTotal,3,7"};

START_TEST(a_total_is_left_out_with_a_warning) {
  const reply r = fit("", TOTALLED[_i], 0);
  ck_assert(cJSON_Compare(data_of(r), parse_json(JSON("[0,1,2]", "\"prey\":[1,2,5]")), true));
  assert_contains(r.body, "\"data_left_out\",\"message\":\"Left out as a total");
}

static const char *const COMMENTED[][2] = {
    {"t,prey\n0,1\n#0.5,9\n1,2\n% 1.5,9\n2,5", "2 whole rows, from row 3"},
    {"id,t,prey\n#7,-1,9\na,0,1\nb,1,2\nc,2,5", "1 whole rows, from row 2"},
    {"t,prey,x\n0,1,7\n1,2,7\n2,5,7\n#REF!,9,7", "1 whole rows, from row 5"},
    {"t,prey\n#DIV/0!,9\n" COUNTS, "1 whole rows, from row 2"},
    {"# 0 9\n0 1\n1 2\n2 5", "1 whole rows, from row 1"}};

START_TEST(a_row_that_begins_as_a_comment_is_left_out_with_a_warning) {
  const reply r = fit("", COMMENTED[_i][0], 0);
  ck_assert(cJSON_Compare(data_of(r), parse_json(JSON("[0,1,2]", "\"prey\":[1,2,5]")), true));
  assert_contains(r.body, text_of("look like data: %s", COMMENTED[_i][1]));
}

static const char *const WHOLE[][2] = {
    {"", "# seed, 4\nt,prey\n0,1\n# 3 died, 4 were born\n1,2\n2,5"},
    {"", "id,t,prey\n\"#1\",0,1\n\"#2\",1,2\n\"#3\",2,5"},
    {"", "t,prey,note\n0,1,\n1,2,average\n2,5,total eclipse"},
    {"", "weather,t,prey\naverage,0,1\nwet,1,2\ndry,2,5"},
    {"", "site,t,prey\nTotal A,0,1\nTotal A,1,2\nTotal A,2,5"},
    {"where=kind:total", "kind,t,prey\na,0,9\ntotal,0,1\na,1,9\ntotal,1,2\na,2,9\ntotal,2,5"},
    {"where=flag:x", "flag,t,prey\nx,0,1\n,3,9\nx,1,2\n,4,9\nx,2,5\n,5,9"},
    {"", "t,prey,\n0,1,\n1,2,fed\n2,5,"}};

START_TEST(data_is_not_taken_for_a_total_nor_a_remark_for_data) {
  const reply r = fit(WHOLE[_i][0], WHOLE[_i][1], 0);
  ck_assert(cJSON_Compare(data_of(r), parse_json(JSON("[0,1,2]", "\"prey\":[1,2,5]")), true));
  ck_assert_ptr_null(warning_of(r.json, "data_left_out"));
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, each_form_gives_the_same_counts, FORMS);
  add_table_test(tests, a_header_is_read_in_its_legacy_encoding, HEADERS);
  add_table_test(tests, a_total_is_left_out_with_a_warning, TOTALLED);
  add_table_test(tests, a_row_that_begins_as_a_comment_is_left_out_with_a_warning, COMMENTED);
  add_table_test(tests, data_is_not_taken_for_a_total_nor_a_remark_for_data, WHOLE);
  add_table_test(tests, a_cell_reads_as_its_number, NUMBERS);
  add_table_test(tests, a_date_reads_as_a_decimal_year, DATES);
  add_table_test(tests, an_impossible_date_is_refused, NO_DATES);
  add_table_test(tests, a_bad_table_is_refused_with_its_cause, REFUSED);
  tcase_add_test(tests, a_species_with_no_header_takes_the_column_that_is_left);
  tcase_add_test(tests, a_named_model_takes_no_negative_count);
}
