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

/* With what columns_guessed must say, or NULL if it must be absent. */
static const char *const LAYOUTS[][3] = {
    {"", "site,who,note,t,prey,predator\n" ROWS("A,me,dry,", ",", ",", "\n"), NULL},
    {"", "Fig,Day,Prey,N_Prey,Predator,N_Predator\n" ROWS("1.0,", ",hare,", ",lynx,", "\n"),
     "as prey=N_Prey&predator=N_Predator."},
    {"", "year,day,prey,predator\n" ROWS("2020,", ",", ",", "\n"), NULL},
    {"", "T,day,prey,predator\n20,0,30,4\n22,2,70,10\n19,4,36,59\n21,6,18,19\n20,8,22,8", NULL},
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

START_TEST(a_column_of_times_that_is_passed_over_is_mentioned) {
  assert_contains(warning_text(fit("time=1", CLOCKS[0][1]), "data_left_out"), "time=1,3");
}

START_TEST(runs_that_are_pooled_are_mentioned) {
  assert_contains(warning_text(fit("", data_file("two_runs.csv")), "pooled_rows"), "'run'");
  const char *staggered = "site,t,prey,predator\nB,1,9,9\nB,3,8,7\n" ROWS("A,", ",", ",", "\n");
  assert_contains(warning_text(fit("", staggered), "pooled_rows"), "'site'");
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

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, each_layout_gives_the_same_counts, LAYOUTS);
  add_table_test(tests, a_column_of_bookkeeping_is_no_species, PREY_ALONE);
  add_table_test(tests, each_species_keeps_its_own_times, CLOCKS);
  add_table_test(tests, neither_restated_times_nor_a_note_add_rows, ONE_CLOCK);
  tcase_add_test(tests, a_column_of_times_that_is_passed_over_is_mentioned);
  tcase_add_test(tests, runs_that_are_pooled_are_mentioned);
  tcase_add_test(tests, a_label_that_is_not_used_is_mentioned);
  add_table_test(tests, a_layout_that_is_unclear_is_refused_with_its_cause, REFUSED);
  add_table_test(tests, a_layout_is_served_up_to_its_limit, SIZES);
}
