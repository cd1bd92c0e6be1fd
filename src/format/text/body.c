#include "body.h"

#include "buffer.h"
#include "number.h"

#include <csv.h>
#include <math.h>
#include <string.h>

enum { CELL = PP_NUMBER_LENGTH + 2 };

struct pp_part {
  enum {
    TEXT,
    NUMBERS,
    WORDS,
    CSV,
    TXT,
    CELLS
  } kind; /* CELLS: CSV whose rows may not fit one read */
  const void *data;
  size_t items; /* bytes, numbers, words, rows or cells */
  size_t columns;
};

static void add(pp_body *body, struct pp_part part) {
  if (part.items && PP_GROW(body->context, body->parts, body->count + 1))
    body->parts[body->count++] = part;
}

void pp_body_text(pp_body *body, const char *text, size_t length) {
  add(body, (struct pp_part){TEXT, text, length, 0});
}

void pp_body_numbers(pp_body *body, const double *values, size_t count) {
  add(body, (struct pp_part){NUMBERS, values, count, 1});
}

void pp_body_words(pp_body *body, const char *const *words, size_t count) {
  add(body, (struct pp_part){WORDS, words, count, 1});
}

void pp_append_csv_text(pp_buffer *out, const char *text) {
  pp_buffer cell = {.context = out->context};
  pp_appendf(&cell, "%s%s", strspn(text, "=+-@") ? "'" : "", text);
  if (!strpbrk(text, ",\"\r\n")) {
    pp_append_text(out, pp_buffer_text(&cell));
    return;
  }
  const size_t room = 2 * cell.length + 2;
  char *quoted = pp_alloc(out->context, room, 1);
  if (quoted) pp_append(out, quoted, csv_write(quoted, room, pp_buffer_text(&cell), cell.length));
}

void pp_body_table(pp_body *body, pp_table_style style, const pp_column *columns,
                   size_t column_count, size_t rows) {
  pp_column *copy = pp_alloc(body->context, column_count, sizeof *copy);
  if (!copy) return;
  memcpy(copy, columns, column_count * sizeof *copy);
  pp_buffer header = {.context = body->context};
  for (size_t c = 0; style == PP_TABLE_CSV && c < column_count; c++) {
    pp_append_csv_text(&header, columns[c].name);
    pp_append_text(&header, c + 1 < column_count ? "," : "\n");
  }
  pp_body_text(body, header.data, header.length);
  if (style == PP_TABLE_CSV && column_count * CELL > PP_BODY_LEAST_READ / 2)
    add(body, (struct pp_part){CELLS, copy, rows * column_count, column_count});
  else
    add(body, (struct pp_part){style == PP_TABLE_CSV ? CSV : TXT, copy, rows, column_count});
}

static size_t item_bound(const struct pp_part *part) {
  if (part->kind == CELLS) return CELL;
  return part->kind == TEXT ? 1 : part->columns * CELL + (part->kind != NUMBERS);
}

size_t pp_body_bound(const pp_body *body) {
  size_t bound = PP_NUMBER_ROOM;
  for (size_t p = 0; p < body->count; p++)
    bound += body->parts[p].items * item_bound(&body->parts[p]);
  return bound;
}

const char *pp_body_as_text(const pp_body *body, size_t *length) {
  if (body->count != 1 || body->parts->kind != TEXT) return NULL;
  *length = body->parts->items;
  return body->parts->data;
}

static char *write_cell(char *out, const pp_column *column, size_t row) {
  if (column->labels) return stpcpy(out, column->labels[row]);
  return isfinite(column->values[row]) ? pp_write_number(out, column->values[row]) : out;
}

static char *write_cells(char *out, const struct pp_part *part, size_t first, size_t count) {
  for (size_t k = first; k < first + count; k++) {
    const size_t c = k % part->columns;
    out = write_cell(out, (const pp_column *)part->data + c, k / part->columns);
    *out++ = c + 1 < part->columns ? ',' : '\n';
  }
  return out;
}

static char *write_row(char *out, const struct pp_part *part, size_t row) {
  const pp_column *columns = part->data;
  for (size_t c = 0; c < part->columns; c++) {
    if (part->kind == TXT) {
      out[0] = out[1] = ' ';
      out = pp_write_scientific(out + 2, columns[c].values[row]);
      continue;
    }
    if (c) *out++ = ',';
    out = write_cell(out, &columns[c], row);
  }
  *out = '\n';
  return out + 1;
}

static char *write_word(char *out, const char *word) {
  *out = '"';
  return stpcpy(stpcpy(out + 1, word), "\",");
}

static char *write_items(char *out, const struct pp_part *part, size_t first, size_t count,
                         pp_isa isa) {
  if (part->kind == TEXT)
    return (char *)memcpy(out, (const char *)part->data + first, count) + count;
  if (part->kind == CELLS) return write_cells(out, part, first, count);
  if (part->kind == NUMBERS)
    out = pp_write_numbers(out, (const double *)part->data + first, count, isa);
  for (size_t k = first; part->kind != NUMBERS && k < first + count; k++)
    out = part->kind == WORDS ? write_word(out, ((const char *const *)part->data)[k])
                              : write_row(out, part, k);
  const bool is_list = part->kind == NUMBERS || part->kind == WORDS;
  return out - (is_list && first + count == part->items); /* no comma after the last */
}

size_t pp_body_read(pp_body *body, char *out, size_t room) {
  size_t used = 0;
  while (body->part < body->count && used + PP_NUMBER_ROOM <= room) {
    const struct pp_part *part = &body->parts[body->part];
    const size_t fit = (room - used - PP_NUMBER_ROOM) / item_bound(part);
    const size_t left = part->items - body->item;
    const size_t count = fit < left ? fit : left;
    if (!count) break;
    used = (size_t)(write_items(out + used, part, body->item, count, body->context->isa) - out);
    body->item += count;
    if (count < left) break;
    body->part++;
    body->item = 0;
  }
  return used;
}
