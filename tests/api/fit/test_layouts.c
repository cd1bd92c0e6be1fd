/* Which of a table's cells become which species' observations. */
#include "fitting.h"
#include "pattern.h"

#define TIMES "\"t\":[0,2,4,6,8]"
#define PREY "\"prey\":[30,70,36,18,22]"
#define BOTH "{" TIMES ",\"series\":{" PREY ",\"predator\":[4,10,59,19,8]}}"

/* The same counts, with text before, between and after the cells of each row. */
#define ROWS(a, b, c, d)                                                                           \
  a "0" b "30" c "4" d a "2" b "70" c "10" d a "4" b "36" c "59" d a "6" b "18" c "19" d a "8" b   \
    "22" c "8" d
#define HARES(a, b) a "0" b "30\n" a "2" b "70\n" a "4" b "36\n" a "6" b "18\n" a "8" b "22\n"
#define LYNXES(a, b) a "0" b "4\n" a "2" b "10\n" a "4" b "59\n" a "6" b "19\n" a "8" b "8\n"
#define LONG "species,t,n\n" LYNXES("Lynx canadensis,", ",") HARES("Lepus americanus,", ",")
#define NUMBERED "1,0,30,4\n2,2,70,10\n3,4,36,59\n4,6,18,19\n5,8,22,8\n"
#define PLAIN ROWS("", ",", ",", "\n")
#define WANDERING "20,0,30,4\n22,2,70,10\n19,4,36,59\n21,6,18,19\n20,8,22,8"

/* With what columns_guessed must say, or NULL if it must be absent. */
static const char *const LAYOUTS[][3] = {
    {"", "site,who,note,t,prey,predator\n" ROWS("A,me,dry,", ",", ",", "\n"), NULL},
    {"", "Fig,Day,Prey,N_Prey,Predator,N_Predator\n" ROWS("1.0,", ",hare,", ",lynx,", "\n"),
     "as prey=N_Prey&predator=N_Predator."},
    {"", "year,day,prey,predator\n" ROWS("2020,", ",", ",", "\n"), NULL},
    {"", "T,day,prey,predator\n" WANDERING, NULL},
    {"", "t,prey,predator\nd,ind/ml,ind/ml\n" ROWS("", ",", ",", "\n"), NULL},
    {"", "t,prey_sd,prey_mean,predator_sd,predator_mean\n" ROWS("", ",1,", ",1,", "\n"), NULL},
    {"", "name,t,n,p\nAnn,0,30,4\nAnn,2,70,10\nBo,4,36,59\nBo,6,18,19\nBo,8,22,8",
     "as prey=n&predator=p."},
    {"", "who,t,prey,predator\nAnn,0,30,4\nAnn,2,70,10\nBo,4,36,59\nBo,6,18,19\nMax,8,22,8", NULL},
    {"", "when,prey,predator\n" ROWS("", ",", ",", "\n"), "as time=when."},
    {"", "no,when,hare,lynx\n" NUMBERED, "as time=when&prey=hare&predator=lynx."},
    {"predator=lynx", "no,t,hare,lynx\n" NUMBERED, "as prey=hare."},
    {"", LONG, "as label=species&value=n&prey=Lepus americanus&predator=Lynx canadensis."},
    {"label=1&value=3&prey=lepus&predator=canad", LONG, NULL},
    {"label=1&value=3&prey=lepus", LONG, "as predator=Lynx canadensis."},
    {"prey=Lepus&predator=Lynx", LONG HARES("Vulpes,", ",x"), "as label=species&value=n."},
    {"", "label,t,value\n" HARES("Prey (hare),", ",") LYNXES("Predator (lynx),", ","), NULL},
    {"label=sp&value=n&prey=fox&predator=fox+2",
     "sp,t,n\n" HARES("fox,", ",") LYNXES("fox 2,", ","), NULL},
    {"label=sp&value=n&prey=7&predator=1", "sp,t,n\n" HARES("7,", ",") LYNXES("1,", ","), NULL},
    {"where=site:A", "site,t,prey,predator\na,1,0,bad\n" ROWS("A,", ",", ",", "\n"), NULL},
    {"where=site:north,+far,Plot:1",
     "site,plot,t,prey,predator\nB,1,3,3,3\n\"North, far\",2,3,3,3\n" ROWS("\"North, far\",1.0,",
                                                                           ",", ",", "\n"),
     NULL},
    {"where=a:b:12:30", "a:b,t,prey,predator\n9:00,3,3,3\n" ROWS("12:30,", ",", ",", "\n"), NULL},
    {"", "time_d,prey/ml,Predator (1000 ind. per km2)\n" PLAIN, NULL},
    {"", "time_searching,prey_eaten,predator (dead)\n" PLAIN,
     "as time=time_searching&prey=prey_eaten&predator=predator (dead)."},
    {"", "time_searching,day,prey,predator\n" WANDERING, NULL},
    {"", "prey_eaten,t,prey_n,predator\n" WANDERING, NULL},
    {"", "prey/predator,t,hare,predator\n" ROWS("1,", ",", ",", "\n"), "as prey=hare."},
    {"prey=hare&predator=lynx", "hare_eaten,t,hare_n,lynx\n" WANDERING, "'hare_n' was taken"},
    {"", "t,day,prey,predator\n" WANDERING, "as time=day."},
    {"", "t,prey,predator,day\n0,30,4,1\n2,70,10,1\n4,36,59,2\n6,18,19,2\n8,22,8,3", "as time=t."},
    {"", "Time,Day,prey,predator\n" ROWS("noon,", ",", ",", "\n"), "as time=Day."},
    {"time=Day", "Time,Day,prey,predator\n" ROWS("09:30,", ",", ",", "\n"), NULL},
    {"", "prey_added,species,time,count\n" HARES("5,hare,", ",") LYNXES("0,lynx,", ","),
     "as label=species&value=count&prey=hare&predator=lynx."},
    {"prey=prey&predator=predator",
     "prey_added,species,time,count\n" HARES("5,prey,", ",") LYNXES("0,predator,", ","),
     "as label=species&value=count."},
    {"", "t,prey,predator\ndays,cells/ml,ind/ml\n" PLAIN, NULL},
    {"", "t,prey,predator\nTage,Hasen,Luchse\n" PLAIN, NULL},
    {"", "site,Day,prey,predator\n,,pelts,thousands\n" ROWS("A,", ",", ",", "\n"), NULL},
    {"", "when,hare,lynx\ndays,1000s,per km2\n" PLAIN, "as time=when&prey=hare&predator=lynx."},
    {"prey=hares&predator=lynxes", "t,a,b\nd,hares,lynxes\n" PLAIN, NULL},
    {"", "days,ind/ml,cells/ml\ntime,prey,predator\n" PLAIN, NULL},
    {"", "Date,Site,Observer\nhrs,prey,predator\n" PLAIN, "as time=hrs."},
    {"", "Date,March 3,Smith\nyr,hare,lynx\n" PLAIN, "as time=yr&prey=hare&predator=lynx."},
    {"", "Site,north,lake\nday,N,P\n" PLAIN, "as prey=N&predator=P."},
    {"", ",prey,predator,note\n" ROWS("", ",", ",", ",dry\n"), "as time=1."},
    {"", ",hare,lynx,note\n" ROWS("", ",", ",", ",dry\n"), "as time=1&prey=hare"},
    {"", ",prey,predator,temp\n0,30,4,20\n2,70,10,21\n4,36,59,23\n6,18,19,24\n8,22,8,27",
     "as time=1."},
    {"", ",when,prey,predator\n" NUMBERED, "as time=when."},
    {"", "Unnamed: 0,when,prey,predator\n" NUMBERED, "as time=when."},
    {"", "t,prey,predator,\n" ROWS("", ",", ",", ",dry\n"), NULL},
    {"", "t,prey,\n" PLAIN, "as predator=3."},
    {"", "t,prey,predator,\n" NUMBERED, "that of column 1."},
    {"", "rep,t,prey,predator,\n" ROWS("1,", ",", ",", ",dry\n"), "that of column 5."},
};

START_TEST(each_layout_gives_the_same_counts) {
  const cJSON *json = fit(LAYOUTS[_i][0], LAYOUTS[_i][1]);
  ck_assert(cJSON_Compare(item_at(json, "data"), parse_json(BOTH), true));
  if (LAYOUTS[_i][2])
    assert_contains(warning_text(json, "columns_guessed"), LAYOUTS[_i][2]);
  else
    ck_assert_ptr_null(warning_of(json, "columns_guessed"));
}

#define HELD "&fix=beta,delta"

static const char *const PREY_ALONE[][2] = {
    {"prey=hare", "no,t,hare\n1,0,30\n2,2,70\n3,4,36\n4,6,18\n7,8,22"},
    {"prey=hare", "t,hare,set\n0,30,1\n2,70,1\n4,36,2\n6,18,3\n8,22,3"},
    {"prey=hare", "t,hare,jar\n0,30,1\n2,70,1\n4,36,1\n6,18,2\n8,22,2"},
    {"predator=none", "t,prey,predator\n" ROWS("", ",", ",", "\n")},
    {"prey=Lepus&predator=none", LONG},
};

START_TEST(a_column_of_bookkeeping_is_no_species) {
  const cJSON *json = fit(text_of("%s" HELD, PREY_ALONE[_i][0]), PREY_ALONE[_i][1]);
  ck_assert(
      cJSON_Compare(item_at(json, "data"), parse_json("{" TIMES ",\"series\":{" PREY "}}"), true));
  assert_contains(warning_text(json, "unobserved_species"), "predator");
}

#define SIDE_BY_SIDE "0,30,0,4\n2,70,3,30\n4,36,4,59\n6,18,7,12\n8,22,,\n"

static const char *const CLOCKS[][2] = {
    {"", "time,prey,time,predator\n" SIDE_BY_SIDE},
    {"time=time", "time,prey,time,predator\n" SIDE_BY_SIDE},
    {"", "t,hare,t.1,lynx\n" SIDE_BY_SIDE},
    {"", "day,prey,time,predator\n" SIDE_BY_SIDE},
    {"", "prey sampling day,prey,predator sampling day,predator\n" SIDE_BY_SIDE},
    {"", "prey,time,predator,time,note\n30,0,4,0,a\n70,2,30,3\n36,4,59,4\n18,6,12,7\n22,8,,"},
    {"", "t,t,note,prey,predator\n0,0,a,30,4\n2,3,,70,30\n4,4,,36,59\n6,7,,18,12\n8,,,22,"},
    {"time=1,3&prey=2&predator=4", SIDE_BY_SIDE},
    {"", "prey,day,predator,day\n30,0,4,0\n70,2,30,3\n36,4,59,4\n18,6,12,7\n22,8,,"},
    {"",
     "time_predator,time_prey,prey,predator\n0,0,30,4\n3,2,70,30\n4,4,36,59\n7,6,18,12\n,8,22,"},
};

START_TEST(each_species_keeps_its_own_times) {
  const cJSON *json = fit(CLOCKS[_i][0], CLOCKS[_i][1]);
  ck_assert(cJSON_Compare(item_at(json, "data"),
                          parse_json("{\"t\":[0,2,3,4,6,7,8],\"series\":{"
                                     "\"prey\":[30,70,null,36,18,null,22],"
                                     "\"predator\":[4,null,30,59,null,12,null]}}"),
                          true));
  ck_assert(number_at(json, "time_columns.prey") != number_at(json, "time_columns.predator"));
}

static const char *const ONE_CLOCK[] = {
    "time (days),prey,predator,time "
    "(hours)\n0,30,4,0\n2,70,30,48\n4,36,59,96\n6,18,12,144\n8,22,9,192",
    "day,prey,day of year,predator\n0,30,120,4\n2,70,122,30\n4,36,124,59\n6,18,126,12\n8,22,128,9",
    "t,prey,predator,note\n0,30,4,\n2,70,30,\"fed on days\n3, 7, 11, and "
    "15\"\n4,36,59,\n6,18,12,\n8,22,9,",
};

START_TEST(neither_restated_times_nor_a_note_add_rows) {
  ck_assert(
      cJSON_Compare(item_at(fit("", ONE_CLOCK[_i]), "data.t"), parse_json("[0,2,4,6,8]"), true));
}

static const char *const PASSED_OVER[][3] = {
    {"time=1", "time,prey,time,predator\n" SIDE_BY_SIDE, "time=1,3"},
    {"time=day", "day,prey,time,predator\n" SIDE_BY_SIDE, "Column 3"},
    {"",
     "day,prey,predator,predator age (days)\n0,30,4,3\n2,70,30,4\n4,36,59,7\n6,18,12,8\n8,22,9,12",
     "Column 4"},
    {"time=day", "day,prey,day_predator_fed,predator\n" SIDE_BY_SIDE, "Column 3"},
    {"", "day,prey,week,predator\n" SIDE_BY_SIDE, "Column 3"},
    {"", "time,prey,time,predator\nd,n,h,n\n" SIDE_BY_SIDE, "Column 3"},
    {"", "t,prey,predator,t\n0,30,4,0\n2,70,30,3\n4,36,59,4\n6,18,12,7\n8,22,9,9", "Column 4"},
};

START_TEST(a_column_of_times_that_is_passed_over_is_mentioned) {
  const cJSON *json = fit(PASSED_OVER[_i][0], PASSED_OVER[_i][1]);
  ck_assert(cJSON_Compare(item_at(json, "data.t"), parse_json("[0,2,4,6,8]"), true));
  assert_contains(warning_text(json, "data_left_out"), PASSED_OVER[_i][2]);
}

static const struct {
  const char *header, *cell;
  double origin, day;
} DAYS[] = {{"Day", "3", 3, 1},
            {"Date", "43900", 43900, 1},
            {"Date", "2020-02-01", 2020 + 31 / 366.0, 1 / 366.0}};

START_TEST(a_time_of_day_is_added_to_its_day) {
  static const char *const CLOCK[] = {"12:30 AM", "6:00", "09:45:36", "12:00 pm", "6:00 PM"};
  static const double HOURS[] = {0.5, 6, 9.76, 12, 18};
  const char *table = text_of("%s,Time,prey,predator", DAYS[_i].header);
  for (int k = 0; k < 5; k++)
    table = text_of("%s\n%s,%s,%d,%d", table, DAYS[_i].cell, CLOCK[k], 30 + k * k, 9 - k);
  const cJSON *json = fit("", table);
  for (int k = 0; k < 5; k++)
    assert_relative(number_at(json, text_of("data.t.%d", k)),
                    DAYS[_i].origin + DAYS[_i].day * HOURS[k] / 24, 1e-15);
  assert_contains(warning_text(json, "dates_converted"), "times of day in 'Time'");
}

START_TEST(runs_that_are_pooled_are_mentioned) {
  assert_contains(warning_text(fit("", data_file("two_runs.csv")), "pooled_rows"), "'run'");
  const char *staggered = "site,t,prey,predator\nB,1,9,9\nB,3,8,7\n" ROWS("A,", ",", ",", "\n");
  assert_contains(warning_text(fit("", staggered), "pooled_rows"), "'site'");
  assert_contains(warning_text(fit("", "t,prey,predator\n" PLAIN "2,60,9"), "pooled_rows"),
                  "rows 3 and 7");
  ck_assert_ptr_null(warning_of(fit("", LONG), "pooled_rows"));
}

START_TEST(a_label_that_is_not_used_is_mentioned) {
  assert_contains(warning_text(fit("prey=Lepus&predator=Lynx", LONG "Lepsu,9,25"), "data_left_out"),
                  "'Lepsu'");
}

static const char *const REFUSED[][4] = {
    {"", "day,count,set\n0,30,1\n2,70,1\n4,36,2\n6,18,2", "body", "prey=none"},
    {"", "site,t,n\n" HARES("A,", ",") LYNXES("B,", ","), "body", "Name the column"},
    {"", LONG HARES("Vulpes,", ","), "body", "'Vulpes'. Pick one"},
    {"label=species&prey=s", LONG, "prey", "more than one label"},
    {"prey=wolf&predator=Lynx", LONG, "prey", "fits no label"},
    {"prey=Lynx&predator=canad", LONG, "predator", "chosen twice"},
    {"label=species&value=species", LONG, "body", "chosen twice"},
    {"", "sp,t,n\na,1,#DIV/0!\n" HARES("a,", ",") LYNXES("b,", ","), "body", "Row 2, column 3"},
    {"", "species,t,a,b\n" ROWS("x,", ",", ",", "\n") ROWS("y,", ",", ",", "\n"), "value",
     "Send value"},
    {"", "t,prey,predator\n" ROWS("", ",", ",", " lynx\n"), "body", "'4 lynx' is not a number"},
    {"group=run", "run,t,prey,predator\nA,0,9,9\n" ROWS(",", ",", ",", "\n"), "group",
     "'run' is blank in row 3 and 4 more"},
    {"where=run:A", "run,t,prey,predator\nA,0,9,9\n,1,8,8\n,2,7,7\nB,0,9,9", "where", "merged"},
    {"", "species,t,n\nprey,9,9\n" HARES(",", ",") "predator,9,9\n" LYNXES(",", ","), "body",
     "'species' is blank in row 3"},
    {"", "Time,prey,predator\n" ROWS("", ":30,", ",", "\n"), "body", "'0:30' is a clock time"},
    {"", "Time,Day,prey,predator\n" ROWS("9:30,", ",", ",", "\n") "9:60,9,9,9", "body",
     "Row 7, column 1: '9:60' is not a time of day"},
    {"", "Date,Time,prey,predator\n" ROWS("01/02/2020,", ":30,", ",", "\n"), "body",
     "'01/02/2020' is not a number"},
    {"label=kind", LONG, "label", "no column 'kind'"},
    {"label=sp", "sp,t,a,b\n" ROWS("x,", ",", ",", "\n"), "value", "Send value"},
    {"prey=none&predator=none", LONG, "body", "No species is observed"},
    {"where=species", LONG, "where", "a column and a value"},
    {"where=species:wolf", LONG, "where", "It has 'Lynx canadensis', 'Lepus americanus'"},
    {"group=run", "run,t,prey,predator\nB,0,1,1\n" ROWS("A,", ",", ",", "\n"), "body", "group 'B'"},
    {"time=1,3,3&prey=2&predator=4", SIDE_BY_SIDE, "time", "3 columns for 2"},
    {"", "site,who,note,t,prey,predator\nA,me,dry,0,12a,3\n" ROWS("A,me,dry,", ",", ",", "\n"),
     "body", "Row 2, column 5: '12a'"},
};

START_TEST(a_layout_that_is_unclear_is_refused_with_its_cause) {
  assert_problem(fit_bytes(REFUSED[_i][0], REFUSED[_i][1], 0), 400, REFUSED[_i][2], REFUSED[_i][3]);
}

/* Served with `most` repeats, and refused with one more. */
static const struct {
  const char *query, *body;
  size_t most;
  int status;
  const char *phrase;
} SIZES[] = {
    {"group=g", "g,t,prey\n«g@,0,1\ng@,1,2\n»", 64, 422, "more than 64 groups"},
    {"label=g&prey=x", "g,t,n\nx,0,1\nx,1,2\nx,2,5\n«g@,0,1\n»", 1023, 400, "1024 labels"},
    {"where=«g:a,»g:a", "g,t,prey\na,0,1\na,1,2\na,2,5", 15, 400, "at most 16"},
    {"", "t,note,prey\n0,a,1\n1,a,2\n2,\"«\n»\",5", 99, 400, "Row 104, column 1"},
};

START_TEST(a_layout_is_served_up_to_its_limit) {
  for (size_t n = SIZES[_i].most; n <= SIZES[_i].most + 1; n++) {
    const reply r = fit_bytes(text_of("equations=prey'=a*prey&%s", expand(SIZES[_i].query, n)),
                              expand(SIZES[_i].body, n), 0);
    if (n == SIZES[_i].most)
      ck_assert_msg(r.status == 200, "%.1000s", r.body);
    else
      assert_problem(r, SIZES[_i].status, NULL, SIZES[_i].phrase);
  }
}

START_TEST(a_refusal_lists_what_there_is_to_choose_from) {
  const reply wide = fit_bytes("", "a,b,c,d\n1,2,3,4\n2,4,5,2\n3,3,3,1\n4,1,2,7\n", 0);
  ck_assert_int_eq(wide.status, 400);
  ck_assert(cJSON_Compare(item_at(wide.json, "available_columns"),
                          parse_json("[\"a\",\"b\",\"c\",\"d\"]"), true));
  ck_assert(!cJSON_HasObjectItem(wide.json, "available_labels"));
  const reply tall =
      fit_bytes("label=who", "t,who,n\n0,x,1\n0,y,2\n0,z,3\n1,x,2\n1,y,3\n1,z,4\n", 0);
  ck_assert_int_eq(tall.status, 400);
  ck_assert(cJSON_Compare(item_at(tall.json, "available_labels"), parse_json("[\"x\",\"y\",\"z\"]"),
                          true));
}

START_TEST(totals_that_are_asked_for_are_data) {
  const char *table = "site,t,prey,predator";
  for (int t = 0; t < 5; t++) {
    for (int site = 0; site < 6; site++)
      table = text_of("%s\n%c,%d,%d,%d", table, 'A' + site, t, 5 + t * t, 9 - t);
    table = text_of("%s\nTotal,%d,%d,%d", table, t, 6 * (5 + t * t), 6 * (9 - t));
  }
  ck_assert_double_eq(number_at(fit("where=site:Total", table), "data.series.prey.4"), 126);
  assert_contains(warning_text(fit("where=site:A", table), "data_left_out"), "total");
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  tcase_add_test(tests, a_refusal_lists_what_there_is_to_choose_from);
  add_table_test(tests, each_layout_gives_the_same_counts, LAYOUTS);
  add_table_test(tests, a_column_of_bookkeeping_is_no_species, PREY_ALONE);
  add_table_test(tests, each_species_keeps_its_own_times, CLOCKS);
  add_table_test(tests, neither_restated_times_nor_a_note_add_rows, ONE_CLOCK);
  add_table_test(tests, a_column_of_times_that_is_passed_over_is_mentioned, PASSED_OVER);
  tcase_add_test(tests, totals_that_are_asked_for_are_data);
  add_table_test(tests, a_time_of_day_is_added_to_its_day, DAYS);
  tcase_add_test(tests, runs_that_are_pooled_are_mentioned);
  tcase_add_test(tests, a_label_that_is_not_used_is_mentioned);
  add_table_test(tests, a_layout_that_is_unclear_is_refused_with_its_cause, REFUSED);
  add_table_test(tests, a_layout_is_served_up_to_its_limit, SIZES);
}
