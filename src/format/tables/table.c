/* Finds a table's header and decimal mark, and reads its rows. */
#include "table.h"

#include "cell.h"
#include "encoding.h"
#include "header.h"
#include "summaries.h"

#include <math.h>
#include <string.h>

enum { SHOWN_BYTES = 40 };

#define FAIL(table, ...) (pp_appendf(&(table)->error, __VA_ARGS__), false)

static bool is_running(const pp_records *r) { return r->context->halt == PP_RUNNING; }

static bool check_width(pp_table *table) {
  return table->column_count <= PP_MAX_COLUMNS || FAIL(table, PP_TOO_MANY_COLUMNS, PP_MAX_COLUMNS);
}

static const char *copy_cell(const pp_records *r, size_t c) {
  return pp_copy_text(r->context, r->cells[c], strlen(r->cells[c]));
}

static bool read_header(pp_table *table, const pp_shape *shape, const pp_header *header) {
  pp_records *r = table->records;
  const char separator = shape->separator;
  const size_t width = table->column_count = header->width;
  if (header->names == SIZE_MAX) {
    const size_t end = pp_sample_end(r, shape->first);
    for (size_t k = shape->first; k < end && is_running(r); k = r->next)
      if (pp_split_row(r, k, separator) && r->width > table->column_count &&
          (separator != ',' || width < 2))
        table->column_count = r->width;
    return check_width(table);
  }
  size_t shift = pp_split_header(r, header, header->names, separator);
  table->column_count = r->width + shift;
  if (!check_width(table)) return false;
  for (size_t c = 0; c < r->width; c++) table->columns[c + shift].name = copy_cell(r, c);
  if (header->doubtful) table->guessed_unnamed = shift ? 1 : table->column_count + 1;
  if (header->units == SIZE_MAX) return true;
  shift = pp_split_header(r, header, header->units, separator);
  for (size_t c = 0; c < r->width && c + shift < table->column_count; c++)
    table->columns[c + shift].unit = copy_cell(r, c);
  return true;
}

/* One cell that reads only one way settles it. "1,234" alone does not, and neither does "1.234"
 * between semicolons, which spreadsheets use where the comma is the decimal mark. */
static bool choose_decimal(pp_table *table, const pp_shape *shape) {
  pp_records *r = table->records;
  const char separator = shape->separator;
  size_t line = 0;
  size_t column = 0;
  for (size_t k = shape->first; k < r->line_count && is_running(r); k = r->next) {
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

static void leave_out(pp_left_out *rows, size_t line) {
  if (!rows->count++) rows->first = line + 1;
}

/* Above the header, a comment of numbers is more likely a setting, unless it is as wide as a row.
 */
static void pass_comment(pp_table *table, const pp_shape *shape, size_t line, bool preamble) {
  pp_records *r = table->records;
  pp_records_split(r, line, shape->separator);
  if (pp_is_like_row(r, shape) && !(preamble && r->width != table->column_count))
    leave_out(&table->commented, line);
}

/* A header that ends in separators has columns with no name. A row may fill them if it has as many
 * cells as the header and the first row, since then no separator in it is a stray one; with
 * numbers, only if the first row does too. */
static bool fit_row(pp_table *table, const pp_header *header, size_t named, size_t cells) {
  const pp_records *r = table->records;
  if (r->width <= named && (table->separator != ' ' || r->width == named)) return true;
  const size_t filled = named > header->width ? named : header->width;
  if (r->width > named && r->count == cells && header->count == cells &&
      (filled >= PP_MAX_COLUMNS || !(pp_records_kinds(r).numbers >> filled))) {
    if (r->width > table->column_count) table->column_count = r->width;
    return check_width(table);
  }
  if (r->width > named && cells > named)
    return FAIL(table,
                "Row %zu has a value in column %zu, but the header in row %zu names only %zu "
                "columns before the separator at its end. Name the column, or quote numbers that "
                "contain the separator.",
                r->line + 1, r->width, header->names + 1, named);
  return FAIL(table,
              "Row %zu has %zu cells, but the table has %zu columns. Write NA for a missing "
              "value, and quote numbers that contain the separator.",
              r->line + 1, r->width, named);
}

static bool read_rows(pp_table *table, const pp_shape *shape, const pp_header *header) {
  pp_records *r = table->records;
  const size_t most_rows = r->line_count < r->digit_runs ? r->line_count : r->digit_runs;
  table->lines = pp_alloc(r->context, most_rows, sizeof *table->lines);
  table->numbers = pp_alloc(r->context, r->digit_runs, sizeof *table->numbers);
  const size_t named = table->column_count;
  size_t cells = 0; /* of the header */
  if (header->names != SIZE_MAX) {
    cells = pp_split_header(r, header, header->names, shape->separator);
    cells += r->count;
  }
  pp_summaries summaries;
  pp_summaries_init(&summaries, r, shape, table->wanted);
  for (size_t k = 0; k < r->line_count && is_running(r); k = r->next) {
    r->next = k + 1;
    if (pp_records_comment(r, k))
      pass_comment(table, shape, k, k < shape->first && k < header->names);
    if (pp_records_comment(r, k) || k < shape->first) continue;
    const pp_cell_kinds kinds = pp_split_kinds(r, k, shape->separator);
    if (!kinds.numbers) {
      table->skipped += kinds.words != 0;
    } else if (pp_is_summary(&summaries, r, kinds)) {
      leave_out(&table->totals, k);
    } else {
      if (!fit_row(table, header, named, cells)) return false;
      for (size_t c = 0; c < r->width; c++) read_cell(table, c);
      table->lines[table->rows++] = k + 1;
    }
  }
  return is_running(r);
}

static bool explain_no_rows(pp_table *table) {
  pp_records *r = table->records;
  const size_t line = pp_find_commented_row(r);
  pp_appendf(&table->error,
             "The body has no rows of numbers among its first %d lines, comments aside. ",
             PP_LINES_SAMPLED);
  if (line == r->line_count)
    return FAIL(table, "Send a table with a column for time and one for each species.");
  return FAIL(table,
              "Row %zu begins with '%c', which makes it one. Remove that, or quote the cell.",
              line + 1, *r->lines[line]);
}

bool pp_read_table(pp_context *context, const char *data, size_t size, char decimal,
                   const char *wanted, pp_table *table) {
  *table = (pp_table){.decimal = decimal, .wanted = wanted, .error.context = context};
  char *text = pp_decode_text(context, data, size);
  if (!text || strncmp(text, "PK\3\4", 4) == 0)
    return FAIL(table, "The body is a binary file, such as a spreadsheet's own. Save the sheet as "
                       "CSV and send that.");
  pp_records *r = table->records = pp_alloc(context, 1, sizeof *r);
  if (!r || !pp_records_init(r, context, text)) return false;
  const pp_shape shape = pp_find_shape(r);
  table->separator = shape.separator;
  if (shape.first == r->line_count) return explain_no_rows(table);
  const pp_header header = pp_find_header(r, &shape);
  const bool read = is_running(r) && read_header(table, &shape, &header) &&
                    (decimal || choose_decimal(table, &shape)) && read_rows(table, &shape, &header);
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
  if (pp_cell_clock(cell, &value))
    return "is a clock time. Write the times as numbers, or head this column Time and put a Day "
           "or a Date like 1900-12-31 beside it, with no time parameter";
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
