/* Multipart forms, as different clients write them. */
#include "client.h"

#define TYPE "multipart/form-data; boundary=abc"
#define PART(disposition, value)                                                                   \
  "--abc\r\nContent-Disposition: form-data" disposition "\r\n\r\n" value "\r\n"
#define ALPHA PART("; name=\"alpha\"", "3")
#define END "--abc--\r\n"

static reply post(const char *target, const char *type, const char *body) {
  return send_request(
      (request){.target = target, .headers = {text_of("Content-Type: %s", type)}, .body = body});
}

static const struct {
  const char *type, *body, *query;
} FORMS[] = {
    {TYPE, ALPHA PART("; name=\"t1\"", "2") END, "alpha=3&t1=2"},
    {TYPE "; charset=UTF-8", ALPHA END, "alpha=3"},
    {"multipart/form-data; boundary=\"abc\"", ALPHA END, "alpha=3"},
    {"Multipart/Form-Data;charset=\"a;boundary=x\";BOUNDARY=abc ;x=y", ALPHA END, "alpha=3"},
    {"multipart/form-data; boundary=\"=_a;b c\"",
     "--=_a;b c\r\ncontent-disposition:form-data;NAME=alpha\r\n\r\n3\r\n--=_a;b c--", "alpha=3"},
    {TYPE, PART("; name=alpha", "3") END, "alpha=3"},
    {TYPE, PART("; filename=\"a\\\"; name=beta\"; name=\"alpha\"", "3") END, "alpha=3"},
    {TYPE, "A preamble.\r\n--abcd\r\n" ALPHA END "An epilogue.\r\n" ALPHA, "alpha=3"},
    {TYPE, "\xef\xbb\xbf" ALPHA END, "alpha=3"},
    {TYPE, "--abc \t\nContent-Disposition: form-data; name=alpha\n\n3\n--abc--\n", "alpha=3"},
    {TYPE, PART("; name=alpha", "") PART("; name=t1", "2") END, "t1=2"},
    {TYPE, PART("; name=equations", "x'=--abc*x\r\nabc=-1\r\nx(0)=1") END,
     "equations=x'=--abc*x;abc=-1;x(0)=1"},
    {TYPE, PART("; name=alpha\r\nContent-Type: text/plain\r\nContent-Length: 1", "3") END,
     "alpha=3"},
    {TYPE, END, ""},
};

START_TEST(a_form_says_what_a_query_does) {
  ck_assert_str_eq(post("/v1/trajectory?steps=2", FORMS[_i].type, FORMS[_i].body).body,
                   get("/v1/trajectory?steps=2&%s", FORMS[_i].query).body);
}

static const struct {
  const char *type, *body, *phrase;
} MALFORMED[] = {
    {"multipart/form-data", ALPHA END, "names no boundary"},
    {"multipart/form-data; boundary=\"\"", ALPHA END, "names no boundary"},
    {"multipart/form-data; boundary=xyz", ALPHA END, "no line '--xyz'"},
    {"multipart/form-data; boundary=ab", ALPHA END, "no line '--ab'"},
    {"multipart/form-data; boundary=ABC", ALPHA END, "no line '--ABC'"},
    {TYPE, "alpha=3", "no line '--abc'"},
    {TYPE, ALPHA, "cut short"},
    {TYPE, ALPHA "--abc", "cut short"},
    {TYPE, "--abc\r\nContent-Dispo", "cut short"},
    {TYPE, ALPHA PART("; filename=\"a\"", "3") END, "Part 2 of the multipart body has no name"},
    {TYPE, "--abc\r\n\r\n3\r\n" END, "Part 1 of the multipart body has no name"},
};

START_TEST(a_malformed_form_is_refused_with_its_cause) {
  assert_problem(post("/v1/trajectory", MALFORMED[_i].type, MALFORMED[_i].body), 400, "body",
                 MALFORMED[_i].phrase);
  assert_problem(post("/v1/fit", MALFORMED[_i].type, MALFORMED[_i].body), 400, "body",
                 MALFORMED[_i].phrase);
}

/* Shorter than the field beside it, so only being a file makes it the table. */
#define TABLE "0,1\n1,2\n2,5\n3,8"
#define EQUATIONS PART("; name=equations", "x' = a*x # growth with no limit")

static const char *const UPLOADS[] = {
    EQUATIONS PART("; name=\"f\"; filename=\"a.csv\"", TABLE) END,
    PART("; name=f; filename=a.csv; filename*=utf-8''a.csv", TABLE) EQUATIONS END,
    PART("; name=f; filename*=utf-8''%C3%A9.csv", TABLE) EQUATIONS END,
    EQUATIONS PART("; name=\"f\"\r\nContent-Type: multipart/mixed; boundary=in",
                   "--in\r\nContent-Disposition: file; filename=\"a.csv\"\r\n\r\n" TABLE
                   "\r\n--in--") END,
};

START_TEST(the_file_of_a_form_is_the_table) {
  const reply r = post("/v1/fit", TYPE, UPLOADS[_i]);
  ck_assert_int_eq(r.status, 200);
  ck_assert_str_eq(r.body, post("/v1/fit?equations=x'%20=%20a*x%20%23%20growth%20with%20no%20limit",
                                "text/csv", TABLE)
                               .body);
}

START_TEST(without_a_file_the_longest_field_is_the_table) {
  const reply r = post("/v1/fit", TYPE,
                       PART("; name=loss", "log") PART("; name=counts", TABLE)
                           PART("; name=equations", "x'=a*x") END);
  ck_assert_double_eq(number_at(r.json, "rows_used"), 4);
}

START_TEST(a_nul_byte_does_not_end_a_name) {
  static const char BODY[] = PART("; name=alpha\0x", "3") END;
  assert_problem(send_request((request){.target = "/v1/trajectory",
                                        .headers = {"Content-Type: " TYPE},
                                        .body = BODY,
                                        .body_size = sizeof BODY - 1}),
                 400, "body", "no name");
}

START_TEST(an_empty_form_has_no_table) {
  assert_problem(post("/v1/fit", TYPE, END), 400, "body", "empty");
}

void add_tests(TCase *tests) {
  use_shared_service(tests);
  add_table_test(tests, a_form_says_what_a_query_does, FORMS);
  add_table_test(tests, a_malformed_form_is_refused_with_its_cause, MALFORMED);
  add_table_test(tests, the_file_of_a_form_is_the_table, UPLOADS);
  tcase_add_test(tests, without_a_file_the_longest_field_is_the_table);
  tcase_add_test(tests, a_nul_byte_does_not_end_a_name);
  tcase_add_test(tests, an_empty_form_has_no_table);
}
