/* Finds a table's header and decimal mark, and reads its rows. */
#include "table.h"

#include "cell.h"
#include "encoding.h"
#include "shape.h"

#include <math.h>
#include <string.h>

enum { SHOWN_BYTES = 40 };

#define FAIL(table, ...) (pp_appendf(&(table)->error, __VA_ARGS__), false)

static bool is_running(const pp_records *r) { return r->context->halt == PP_RUNNING; }

static bool check_width(pp_table *table) {
  return table->column_count <= PP_MAX_COLUMNS || FAIL(table, PP_TOO_MANY_COLUMNS, PP_MAX_COLUMNS);
}

static void split_header(pp_records *r, size_t line, char separator) {
  pp_records_split(r, line, separator);
  if (pp_records_comment(r, line) && r->width == 1 && separator == '\t')
    pp_records_split(r, line, ' ');
}

/* The nearest record above the rows that could name their columns, passing over one of units. */
static bool read_header(pp_table *table, const pp_shape *shape) {
  pp_records *r = table->records;
  const char separator = shape->separator;
  pp_records_split(r, shape->first, separator);
  const size_t width = table->column_count = r->width;
  /* R leaves the row names' column unnamed. */
  const bool numbered = width && strcmp(r->cells[0], "1") == 0;
  size_t header = SIZE_MAX;
  for (size_t k = 0; k < shape->first && is_running(r); k = r->next) {
    split_header(r, k, separator);
    const size_t shift = numbered && r->width + 1 == width;
    if (r->width < 2 || strspn(r->cells[1], "([-=")) continue;
    if ((pp_records_comment(r, k) || separator == ' ') && r->width + shift != width) continue;
    /* Counts may have the same unit, but not the same name. */
    if (header != SIZE_MAX && r->width > 2 && r->width == width && width <= PP_MAX_COLUMNS &&
        *r->cells[1] && strcmp(r->cells[1], r->cells[width - 1]) == 0)
      continue;
    header = k;
  }
  if (header == SIZE_MAX) {
    const size_t end = pp_sample_end(r, shape->first);
    for (size_t k = shape->first; k < end && is_running(r); k = r->next)
      if (pp_split_row(r, k, separator) && r->width > table->column_count &&
          (separator != ',' || width < 2))
        table->column_count = r->width;
    return check_width(table);
  }
  split_header(r, header, separator);
  const size_t shift = numbered && r->width + 1 == width;
  table->column_count = r->width + shift;
  if (!check_width(table)) return false;
  for (size_t c = 0; c < r->width; c++)
    table->columns[c + shift].name = pp_copy_text(r->context, r->cells[c], strlen(r->cells[c]));
  return true;
}

/* One cell that reads only one way settles it. "1,234" alone does not, and neither does "1.234"
 * between semicolons, which spreadsheets use where the comma is the decimal mark. */
static bool choose_decimal(pp_table *table, const pp_shape *shape) {
  pp_records *r = table->records;
  const char separator = shape->separator;
  size_t line = 0;
  size_t column = 0;
  for (size_t k = shape->first; k < shape->end && is_running(r); k = r->next) {
    for (size_t c = 0, width = pp_split_row(r, k, separator) ? r->width : 0;
         c < width && c < PP_MAX_COLUMNS; c++) {
      double values[2];
      if (!(shape->numeric >> c & 1)) continue;
      const bool point = pp_cell_number(r->cells[c], '.', &values[0]);
      table->decimal = point ? '.' : ',';
      if (point != pp_cell_number(r->cells[c], ',', &values[1])) return true;
      const bool doubtful = separator == ';' || (separator != ',' && strchr(r->cells[c], ','));
      if (line || !point || values[0] == values[1] || !doubtful) continue;
      line = k + 1;
      column = c;
    }
  }
  table->decimal = '.';
  if (!line || !is_running(r)) return is_running(r);
  pp_records_split(r, line - 1, separator);
  return FAIL(table,
              "Row %zu, column %zu: '%s' could have a decimal mark or a thousands "
              "separator. Add decimal=point or decimal=comma.",
              line, column + 1, column < r->width ? r->cells[column] : "");
}

static void read_cell(pp_table *table, size_t c) {
  pp_table_column *column = &table->columns[c];
  const char *cell = table->records->cells[c];
  double value = NAN;
  const bool date = pp_cell_date(cell, &value);
  const bool number = date || pp_cell_number(cell, table->decimal, &value);
  if (number && (!column->numbers || date == column->dates)) {
    table->numbers[table->number_count++] =
        (pp_table_number){value, (uint32_t)table->rows, (uint32_t)c};
    column->numbers++;
    column->dates = date;
  } else {
    column->words += !pp_cell_is_missing(cell);
  }
}

static bool read_rows(pp_table *table, const pp_shape *shape) {
  pp_records *r = table->records;
  const size_t most_rows = r->line_count < r->digit_runs ? r->line_count : r->digit_runs;
  table->lines = pp_alloc(r->context, most_rows, sizeof *table->lines);
  table->numbers = pp_alloc(r->context, r->digit_runs, sizeof *table->numbers);
  for (size_t k = shape->first; k < r->line_count && is_running(r); k = r->next) {
    r->next = k + 1;
    if (pp_records_comment(r, k)) continue;
    pp_records_split(r, k, shape->separator);
    const pp_cell_kinds kinds = pp_records_kinds(r);
    if (!kinds.numbers) {
      table->skipped += kinds.words != 0;
      continue;
    }
    if (k >= shape->end || pp_is_subtotal(r, shape)) {
      table->totals++;
      continue;
    }
    if (r->width > table->column_count ||
        (shape->separator == ' ' && r->width < table->column_count))
      return FAIL(table,
                  "Row %zu has %zu cells, but the table has %zu columns. Write NA for a missing "
                  "value, and quote numbers that contain the separator.",
                  k + 1, r->width, table->column_count);
    for (size_t c = 0; c < r->width; c++) read_cell(table, c);
    table->lines[table->rows++] = k + 1;
  }
  return is_running(r);
}

bool pp_read_table(pp_context *context, const char *data, size_t size, char decimal,
                   pp_table *table) {
  *table = (pp_table){.decimal = decimal, .error.context = context};
  char *text = pp_decode_text(context, data, size);
  if (!text || strncmp(text, "PK\3\4", 4) == 0)
    return FAIL(table, "The body is a binary file, such as a spreadsheet's own. Save the sheet as "
                       "CSV and send that.");
  pp_records *r = table->records = pp_alloc(context, 1, sizeof *r);
  if (!r || !pp_records_init(r, context, text)) return false;
  const pp_shape shape = pp_find_shape(r);
  table->separator = shape.separator;
  if (shape.first == r->line_count)
    return FAIL(table,
                "The body has no rows of numbers among its first %d lines, comments aside. Send a "
                "table with a column for time and one for each species.",
                PP_LINES_SAMPLED);
  const bool read = is_running(r) && read_header(table, &shape) &&
                    (decimal || choose_decimal(table, &shape)) && read_rows(table, &shape);
  r->line = SIZE_MAX;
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

const char *pp_table_cell(pp_table *table, size_t row, size_t column) {
  pp_records *r = table->records;
  if (!r) {
    const double value = table->columns[column].values[row];
    if (isnan(value)) return "";
    table->shown = pp_number(value);
    return table->shown.text;
  }
  if (r->line != table->lines[row] - 1)
    pp_records_split(r, table->lines[row] - 1, table->separator);
  return column < r->width ? r->cells[column] : "";
}

/* Completes "'cell' ...". */
static const char *explain(const pp_table *table, const char *cell) {
  double value = 0;
  if (pp_cell_date(cell, &value) || pp_cell_number(cell, table->decimal, &value))
    return "mixes dates and numbers in one column. Use one or the other";
  if (!isfinite(value)) return PP_OUT_OF_RANGE;
  if (strlen(cell) > PP_LONGEST_NUMBER) return "is too long for a number. Correct it, or write NA";
  return "is not a number in this table's style, nor a date like 1900-12-31. Correct it, or write "
         "NA";
}

const char *pp_table_fault(pp_table *table, size_t row, size_t column) {
  if (!table->columns[column].words || !isnan(table->columns[column].values[row]))
    return table->columns[column].fault;
  const char *cell = pp_table_cell(table, row, column);
  if (pp_cell_is_missing(cell)) return NULL;
  pp_buffer fault = {.context = table->records->context};
  pp_appendf(&fault, "Row %zu, column %zu: '%.*s%s' %s.", table->lines[row], column + 1,
             SHOWN_BYTES, cell, strlen(cell) > SHOWN_BYTES ? "..." : "", explain(table, cell));
  return pp_buffer_text(&fault);
}
