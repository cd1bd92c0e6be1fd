#include "records.h"

#include "cell.h"

#include <csv.h>
#include <math.h>
#include <string.h>

enum { CSV_SLACK = 8, MALLOC_SLACK = 4096, MOST_LINES = 100 /* of one record */ };

static void on_cell(void *text, size_t length, void *data) {
  pp_records *r = data;
  if (r->separator == ' ' && !length) return;
  /* Between spaces, "Hare (thousands)" is still one name. */
  const bool unit = r->separator == ' ' && r->count && strchr("([", *(char *)text);
  if (unit) r->free_room[-1] = ' ';
  char *cell = r->free_room;
  if (length) memcpy(cell, text, length);
  cell[length] = '\0';
  r->free_room += length + 1;
  if (unit) return;
  if (r->count < PP_MAX_COLUMNS) r->cells[r->count] = pp_trim(cell);
  r->count++;
  if (*pp_skip_blanks(cell)) r->width = r->count;
}

static void on_record(int terminator, void *ended) {
  (void)terminator;
  *(bool *)ended = true;
}

static int is_padding(unsigned char c) { return c == ' '; }

static size_t comment_marker(const char *line) {
  return strncmp(line, "#N/A", 4) == 0 ? 0 : strspn(line, "#%/");
}

bool pp_records_comment(const pp_records *r, size_t line) { return comment_marker(r->lines[line]); }

static void open_parser(const pp_records *r, struct csv_parser *parser, size_t line, size_t end) {
  csv_init(parser, 0);
  csv_set_delim(parser, (unsigned char)r->separator);
  csv_set_space_func(parser, is_padding);
  /* So that its one buffer never grows. */
  csv_set_blk_size(parser, (size_t)(r->lines[end] - r->lines[line]) + CSV_SLACK);
}

static void feed(pp_records *r, struct csv_parser *parser, const char *line, bool keep) {
  const size_t length = strlen(line);
  for (size_t at = 0, part = 0; at < length; at += part) {
    /* Between spaces, a tab is one too. */
    part = r->separator == ' ' ? strcspn(line + at, "\t") : length;
    const char *text = part ? line + at : " ";
    part += !part;
    if (csv_parse(parser, text, part, keep ? on_cell : NULL, NULL, r) != part)
      pp_context_halt(r->context, PP_HALT_MEMORY);
  }
  pp_spend(r->context, 8 + (int64_t)length / 4);
}

static void split_lines(pp_records *r, size_t line, size_t end) {
  r->line = line;
  r->next = end;
  r->count = r->width = 0;
  r->free_room = r->room;
  const char *text = r->lines[line] + comment_marker(r->lines[line]);
  if (!*text) return;
  struct csv_parser parser;
  open_parser(r, &parser, line, end);
  feed(r, &parser, text, true);
  while (++line < end) {
    feed(r, &parser, " ", true);
    feed(r, &parser, r->lines[line], true);
  }
  csv_fini(&parser, on_cell, NULL, r);
  csv_free(&parser);
  pp_spend(r->context, (int64_t)r->count);
}

/* A quote that is never closed was a stray one, and then the record is its one line. */
static size_t record_end(pp_records *r, size_t line) {
  const size_t last = line + MOST_LINES < r->line_count ? line + MOST_LINES : r->line_count;
  struct csv_parser parser;
  open_parser(r, &parser, line, last);
  bool ended = false;
  size_t end = line;
  while (!ended && end < last && r->context->halt == PP_RUNNING) {
    feed(r, &parser, r->lines[end++], false);
    csv_parse(&parser, "\n", 1, NULL, on_record, &ended);
  }
  csv_free(&parser);
  return ended ? end : line + 1;
}

/* Whether two lines each have numbers in the same two or more places. */
static bool are_rows_alike(pp_records *r, size_t a, size_t b) {
  split_lines(r, a, a + 1);
  const uint64_t numbers = pp_records_kinds(r).numbers;
  split_lines(r, b, b + 1);
  return __builtin_popcountll(numbers & pp_records_kinds(r).numbers) >= 2;
}

void pp_records_split(pp_records *r, size_t line, char separator) {
  r->separator = separator;
  size_t quotes = 0;
  for (const char *at = r->lines[line]; (at = strchr(at, '"')); at++) quotes++;
  size_t end = quotes % 2 && !pp_records_comment(r, line) ? record_end(r, line) : line + 1;
  /* Ditto marks pair up too, and must not swallow the rows between them. */
  const char *after = end > line + 1 ? strrchr(r->lines[line], '"') + 1 : NULL;
  const bool alone = after && (*after == separator || strchr(" \t\r", *after));
  if (alone && (are_rows_alike(r, line, line + 1) ||
                (end > line + 2 && are_rows_alike(r, line + 1, line + 2))))
    end = line + 1;
  split_lines(r, line, end);
}

pp_cell_kinds pp_records_kinds(const pp_records *r) {
  pp_cell_kinds kinds = {0};
  for (size_t c = 0; c < r->width && c < PP_MAX_COLUMNS; c++) {
    const char *cell = r->cells[c];
    double value = 0;
    /* One that is out of range counts, or a first row that has it would pass for the header. */
    if (pp_cell_number(cell, '.', &value) || pp_cell_number(cell, ',', &value) ||
        pp_cell_date(cell, &value) || !isfinite(value))
      kinds.numbers |= (uint64_t)1 << c;
    else if (!pp_cell_is_missing(cell))
      kinds.words |= (uint64_t)1 << c;
  }
  return kinds;
}

bool pp_records_init(pp_records *r, pp_context *context, char *text) {
  *r = (pp_records){.context = context};
  size_t most = 2;
  size_t size = 0;
  for (const char *at = text; *at; at++, size++) {
    most += *at == '\n' || (*at == '\r' && at[1] != '\n');
    r->digit_runs += pp_is_digit(*at) && !pp_is_digit(at[1]);
  }
  r->lines = pp_alloc(context, most, sizeof *r->lines);
  /* Each cell's NUL takes the place of its separator. */
  r->room = pp_alloc(context, size + 1, 1);
  if (!r->lines || !r->room) return false;
  if (strncmp(text, "\ufeff", 3) == 0) text += 3;
  for (bool more = true; more && pp_spend(context, 1);) {
    char *end = text + strcspn(text, "\r\n");
    r->lines[r->line_count++] = text + strspn(text, " ");
    more = *end;
    text = end + 1 + (end[0] == '\r' && end[1] == '\n');
    *end = '\0';
  }
  r->lines[r->line_count] = text;
  return context->halt == PP_RUNNING && pp_reserve(context, size + CSV_SLACK + MALLOC_SLACK);
}
