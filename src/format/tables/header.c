#include "header.h"

#include "cell.h"
#include "names.h"

#include <math.h>
#include <string.h>

size_t pp_split_header(pp_records *r, const pp_header *header, size_t line, char separator) {
  pp_records_split(r, line, separator);
  if (pp_records_comment(r, line) && r->width == 1 && separator == '\t')
    pp_records_split(r, line, ' ');
  return header->numbered && r->width + 1 == header->width;
}

/* What a record's cells would be as a header. */
typedef struct {
  size_t width, units;
  bool time, date, species, numbers;
  bool repeats; /* counts may have the same unit, but not the same name */
} wording;

static wording wording_of(const pp_records *r) {
  wording w = {.width = r->width, .numbers = pp_records_kinds(r).numbers};
  if (r->width > PP_MAX_COLUMNS) return w;
  for (size_t c = 0; c < r->width; c++) {
    w.units += pp_is_unit(r->cells[c]) || pp_cell_is_missing(r->cells[c]);
    w.time |= pp_names_time(r->cells[c]);
    w.date |= pp_header_is(r->cells[c], "date", PP_EXACT);
    w.species |= pp_header_is(r->cells[c], "prey", PP_WITH_UNIT) ||
                 pp_header_is(r->cells[c], "predator", PP_WITH_UNIT);
  }
  pp_spend(r->context, 16 * (int64_t)r->width);
  w.repeats = r->width > 2 && *r->cells[1] && strcmp(r->cells[1], r->cells[r->width - 1]) == 0;
  return w;
}

/* "day,count" may be units too, but not under a title such as "Site,North lake". */
static bool gives_units(wording above, wording below) {
  if (above.width < below.width || above.numbers || above.units == above.width) return false;
  const bool titled = below.species || (above.date && 2 * below.units <= below.width);
  if (titled && !above.species) return false; /* as under "Date,Site,Observer" */
  if (above.time) return !below.time || 2 * below.units > below.width;
  return below.units == below.width && (below.width > 2 || !below.time);
}

/* Whether the column's numbers seldom fall, in a sample of the rows. */
static bool rises(pp_records *r, const pp_shape *shape, size_t column) {
  size_t steps = 0;
  size_t falls = 0;
  double last = NAN;
  for (size_t k = shape->first, end = pp_sample_end(r, k);
       k < end && r->context->halt == PP_RUNNING; k = r->next) {
    if (!(pp_split_kinds(r, k, shape->separator).numbers >> column & 1)) continue;
    double x = 0;
    const char *cell = r->cells[column];
    if (!pp_cell_date(cell, &x) && !pp_cell_number(cell, '.', &x)) pp_cell_number(cell, ',', &x);
    steps += isnan(last) ? 0 : 1;
    falls += x < last;
    last = x;
  }
  return 4 * falls < steps;
}

/* A spreadsheet pads R's short header with a separator, and then it looks like one whose last
 * column has no name. The times tell the two apart. */
static void settle_padding(pp_records *r, const pp_shape *shape, pp_header *header) {
  if (!pp_split_header(r, header, header->names, shape->separator) || r->count < header->count ||
      r->width >= PP_MAX_COLUMNS)
    return;
  size_t time = 0;
  for (size_t c = r->width; c-- > 0;)
    if (pp_names_time(r->cells[c])) time = c;
  header->doubtful = true;
  header->numbered = rises(r, shape, time + 1);
}

pp_header pp_find_header(pp_records *r, const pp_shape *shape) {
  const char separator = shape->separator;
  pp_records_split(r, shape->first, separator);
  pp_header header = {
      SIZE_MAX, SIZE_MAX, r->width, r->count, r->width && strcmp(r->cells[0], "1") == 0, false};
  wording names = {0};
  for (size_t k = 0; k < shape->first && r->context->halt == PP_RUNNING; k = r->next) {
    const size_t shift = pp_split_header(r, &header, k, separator);
    if (r->width < 2 || strspn(r->cells[1], "([-=")) continue;
    const bool comment = pp_records_comment(r, k);
    if ((comment || separator == ' ') && r->width + shift != header.width) continue;
    if (comment && pp_is_like_row(r, shape)) continue;
    const wording w = wording_of(r);
    if (header.names != SIZE_MAX &&
        (gives_units(names, w) || (w.repeats && w.width == header.width))) {
      header.units = k;
      continue;
    }
    header.names = k;
    header.units = SIZE_MAX;
    names = w;
  }
  if (header.names != SIZE_MAX) settle_padding(r, shape, &header);
  return header;
}
