/* Finds a table's separator, header and decimal mark. libcsv splits and unquotes each line. */
#include "table.h"

#include "cell.h"

#include <csv.h>
#include <math.h>
#include <string.h>

enum { LINES_SAMPLED = 200, CSV_SLACK = 8, MALLOC_SLACK = 4096, SHOWN_BYTES = 40 };

typedef struct {
  pp_context *context;
  pp_table *table;
  char **lines;
  size_t line_count;
  size_t digit_runs; /* in the whole text, so no fewer than its numbers */
  size_t csv_bytes;  /* reserved for the buffer of libcsv */
  char separator, decimal;
  char *cells[PP_MAX_COLUMNS]; /* of the last line split */
  size_t count, width;         /* the cells, and those up to the last that is not empty */
  char *room, *free_room;      /* their text */
} reader;

#define FAIL(r, ...) (pp_appendf(&(r)->table->error, __VA_ARGS__), false)

static void on_cell(void *text, size_t length, void *data) {
  reader *r = data;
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

static int is_padding(unsigned char c) { return c == ' '; }

static size_t comment_marker(const char *line) {
  return strncmp(line, "#N/A", 4) == 0 ? 0 : strspn(line, "#%/");
}

static void split(reader *r, size_t index, char separator) {
  char *line = r->lines[index];
  line += comment_marker(line);
  r->separator = separator;
  r->count = r->width = 0;
  r->free_room = r->room;
  if (!*line) return;
  struct csv_parser parser;
  csv_init(&parser, 0);
  csv_set_delim(&parser, (unsigned char)separator);
  csv_set_space_func(&parser, is_padding);
  const size_t length = strlen(line);
  csv_set_blk_size(&parser, length + CSV_SLACK); /* so that its one buffer never grows */
  for (size_t at = 0, part = 0; at < length; at += part) {
    /* Between spaces, a tab is one too. */
    part = separator == ' ' ? strcspn(line + at, "\t") : length;
    const char *text = part ? line + at : " ";
    part += !part;
    if (csv_parse(&parser, text, part, on_cell, NULL, r) != part)
      pp_context_halt(r->context, PP_HALT_MEMORY);
  }
  csv_fini(&parser, on_cell, NULL, r);
  csv_free(&parser);
  pp_spend(r->context, 8 + (int64_t)(length / 4 + r->count));
}

static size_t count_numbers(const reader *r, size_t *words) {
  size_t numbers = 0;
  *words = 0;
  for (size_t c = 0; c < r->width && c < PP_MAX_COLUMNS; c++) {
    const char *cell = r->cells[c];
    double value = 0;
    /* One that is out of range counts, or a first row that has it would pass for the header. */
    if (pp_cell_number(cell, '.', &value) || pp_cell_number(cell, ',', &value) ||
        pp_cell_date(cell, &value) || !isfinite(value))
      numbers++;
    else
      *words += !pp_cell_is_missing(cell);
  }
  return numbers;
}

static bool is_data(reader *r, size_t index, char separator) {
  if (comment_marker(r->lines[index])) return false;
  split(r, index, separator);
  size_t words = 0;
  const size_t numbers = count_numbers(r, &words);
  return numbers > words && r->count >= 2 && (numbers >= 2 || r->count >= 3);
}

static bool is_running(const reader *r) { return r->context->halt == PP_RUNNING; }

/* Where a sample that begins at `line` ends. Blank lines and comments do not use it up. */
static size_t sample_end(const reader *r, size_t line) {
  for (size_t taken = 0; line < r->line_count && taken < LINES_SAMPLED; line++)
    taken += *r->lines[line] && !comment_marker(r->lines[line]);
  return line;
}

/* The separator that makes the most rows of numbers. Returns the first of those rows. */
static size_t choose_separator(reader *r) {
  size_t best = 0;
  size_t best_first = r->line_count;
  char chosen = ',';
  const size_t end = sample_end(r, 0);
  for (const char *separator = "\t;|, "; *separator; separator++) {
    size_t rows = 0;
    size_t first = 0;
    for (size_t k = end; k-- > 0 && is_running(r);) {
      if (!is_data(r, k, *separator)) continue;
      rows++;
      first = k;
    }
    if (rows <= best + best / 4) continue;
    best = rows;
    best_first = first;
    chosen = *separator;
  }
  r->separator = chosen;
  return best_first;
}

static bool check_width(reader *r) {
  return r->table->column_count <= PP_MAX_COLUMNS || FAIL(r, PP_TOO_MANY_COLUMNS, PP_MAX_COLUMNS);
}

/* The nearest line above the data that is as wide, passing over a line of units. */
static bool read_header(reader *r, size_t first) {
  const char separator = r->separator;
  pp_table *table = r->table;
  split(r, first, separator);
  const size_t width = table->column_count = r->width;
  const bool numbered = strcmp(r->cells[0], "1") == 0; /* R leaves the row names' column unnamed */
  for (size_t k = first; k-- > 0 && is_running(r);) {
    const bool comment = comment_marker(r->lines[k]);
    split(r, k, separator);
    if (comment && r->width == 1 && separator == '\t') split(r, k, ' ');
    const size_t shift = numbered && r->width + 1 == width;
    if (r->width < 2 || strspn(r->cells[1], "([-=")) continue;
    if ((comment || separator == ' ') && r->width + shift != width) continue;
    table->column_count = r->width + shift;
    if (!check_width(r)) return false;
    for (size_t c = 0; c < r->width; c++)
      table->columns[c + shift].name = pp_copy_text(r->context, r->cells[c], strlen(r->cells[c]));
    r->separator = separator;
    return true;
  }
  r->separator = separator;
  for (size_t k = first, end = sample_end(r, first); k < end && is_running(r); k++)
    if (is_data(r, k, separator) && r->width > table->column_count && separator != ',')
      table->column_count = r->width;
  return check_width(r);
}

/* One cell that reads only one way settles it. "1,234" alone does not, and neither does "1.234"
 * between semicolons, which spreadsheets use where the comma is the decimal mark. */
static bool choose_decimal(reader *r, size_t first) {
  size_t line = 0;
  size_t column = 0;
  for (size_t k = first; k < r->line_count && is_running(r); k++) {
    for (size_t c = 0, width = is_data(r, k, r->separator) ? r->width : 0;
         c < width && c < PP_MAX_COLUMNS; c++) {
      double values[2];
      const bool point = pp_cell_number(r->cells[c], '.', &values[0]);
      r->decimal = point ? '.' : ',';
      if (point != pp_cell_number(r->cells[c], ',', &values[1])) return true;
      const bool doubtful =
          r->separator == ';' || (r->separator != ',' && strchr(r->cells[c], ','));
      if (line || !point || values[0] == values[1] || !doubtful) continue;
      line = k + 1;
      column = c;
    }
  }
  r->decimal = '.';
  if (line) split(r, line - 1, r->separator);
  return !line || FAIL(r,
                       "Row %zu, column %zu: '%s' could have a decimal mark or a thousands "
                       "separator. Add decimal=point or decimal=comma.",
                       line, column + 1, r->cells[column]);
}

/* Completes "'cell' ...". */
static const char *explain(const reader *r, const char *cell, bool number) {
  double value = 0;
  if (number) return "mixes dates and numbers in one column. Use one or the other";
  if (!pp_cell_number(cell, r->decimal, &value) && !isfinite(value)) return PP_OUT_OF_RANGE;
  if (strlen(cell) > PP_LONGEST_NUMBER) return "is too long for a number. Correct it, or write NA";
  return "is not a number in this table's style, nor a date like 1900-12-31. Correct it, or write "
         "NA";
}

static void read_cell(reader *r, size_t line, size_t c) {
  pp_table *table = r->table;
  pp_table_column *column = &table->columns[c];
  const char *cell = r->cells[c];
  double value = NAN;
  const bool date = pp_cell_date(cell, &value);
  const bool number = date || pp_cell_number(cell, r->decimal, &value);
  if (number && (!column->numbers || date == column->dates)) {
    table->numbers[table->number_count++] =
        (pp_table_number){value, (uint32_t)table->rows, (uint32_t)c};
    column->numbers++;
    column->dates = date;
  } else if (!column->fault && !pp_cell_is_missing(cell)) {
    pp_buffer fault = {.context = r->context};
    pp_appendf(&fault, "Row %zu, column %zu: '%.*s%s' %s.", line, c + 1, SHOWN_BYTES, cell,
               strlen(cell) > SHOWN_BYTES ? "..." : "", explain(r, cell, number));
    column->fault = pp_buffer_text(&fault);
  }
}

static bool read_rows(reader *r, size_t first) {
  pp_table *table = r->table;
  const size_t most_rows = r->line_count < r->digit_runs ? r->line_count : r->digit_runs;
  table->lines = pp_alloc(r->context, most_rows, sizeof *table->lines);
  table->numbers = pp_alloc(r->context, r->digit_runs, sizeof *table->numbers);
  for (size_t k = first; k < r->line_count && is_running(r); k++) {
    if (comment_marker(r->lines[k])) continue;
    split(r, k, r->separator);
    size_t words = 0;
    if (!count_numbers(r, &words)) {
      table->skipped += words > 0;
      continue;
    }
    if (r->width > table->column_count || (r->separator == ' ' && r->width < table->column_count))
      return FAIL(r,
                  "Row %zu has %zu cells, but the table has %zu columns. Write NA for a missing "
                  "value, and quote numbers that contain the separator.",
                  k + 1, r->width, table->column_count);
    for (size_t c = 0; c < r->width; c++) read_cell(r, k + 1, c);
    table->lines[table->rows++] = k + 1;
  }
  return is_running(r);
}

static bool split_lines(reader *r, char *text) {
  size_t most = 1;
  for (const char *at = text; *at; at++) {
    most += *at == '\n' || (*at == '\r' && at[1] != '\n');
    r->digit_runs += pp_is_digit(*at) && !pp_is_digit(at[1]);
  }
  r->lines = pp_alloc(r->context, most, sizeof *r->lines);
  if (strncmp(text, "\ufeff", 3) == 0) text += 3;
  size_t longest = 0;
  for (bool more = r->lines; more && pp_spend(r->context, 1);) {
    const size_t length = strcspn(text, "\r\n");
    char *end = text + length;
    if (length > longest) longest = length;
    r->lines[r->line_count++] = text + strspn(text, " ");
    more = *end;
    text = end + 1 + (end[0] == '\r' && end[1] == '\n');
    *end = '\0';
  }
  /* Each cell's NUL takes the place of its separator. */
  r->room = pp_alloc(r->context, longest + 1, 1);
  r->csv_bytes = longest + CSV_SLACK + MALLOC_SLACK;
  return is_running(r) && pp_reserve(r->context, r->csv_bytes);
}

bool pp_read_table(pp_context *context, const char *data, size_t size, char decimal,
                   pp_table *table) {
  *table = (pp_table){.error.context = context};
  reader r = {.context = context, .table = table, .decimal = decimal};
  char *text = pp_decode_text(context, data, size);
  if (!text || strncmp(text, "PK\3\4", 4) == 0)
    return FAIL(&r, "The body is a binary file, such as a spreadsheet's own. Save the sheet as CSV "
                    "and send that.");
  if (!split_lines(&r, text)) return false;
  const size_t first = choose_separator(&r);
  if (first == r.line_count)
    return FAIL(&r,
                "The body has no rows of numbers among its first %d lines, comments aside. Send a "
                "table with a column for time and one for each species.",
                LINES_SAMPLED);
  const bool read = is_running(&r) && read_header(&r, first) &&
                    (decimal || choose_decimal(&r, first)) && read_rows(&r, first);
  pp_unreserve(context, r.csv_bytes);
  pp_free(context, r.room);
  pp_free(context, r.lines);
  pp_free(context, text);
  return read;
}

bool pp_table_unpack(pp_context *context, pp_table *table, size_t column) {
  if (table->columns[column].values) return true;
  double *values = table->columns[column].values = pp_alloc(context, table->rows, sizeof *values);
  if (!values) return false;
  for (size_t row = 0; row < table->rows; row++) values[row] = NAN;
  for (size_t k = 0; k < table->number_count; k++)
    if (table->numbers[k].column == column) values[table->numbers[k].row] = table->numbers[k].value;
  return pp_spend(context, (int64_t)table->number_count / 16);
}
