#include "shape.h"

#include <string.h>

static const char SEPARATORS[] = "\t;|, ";

static int ones(uint64_t bits) { return __builtin_popcountll(bits); }

static bool is_running(const pp_records *r) { return r->context->halt == PP_RUNNING; }

size_t pp_sample_end(const pp_records *r, size_t line) {
  for (size_t taken = 0; line < r->line_count && taken < PP_LINES_SAMPLED; line++)
    taken += *r->lines[line] && !pp_records_comment(r, line);
  return line;
}

/* Words do not count against a row, unless they are what the wrong separator leaves of numbers:
 * "5 2" of "1,5 2,5". */
static bool is_row(const pp_records *r, pp_cell_kinds kinds) {
  const int numbers = ones(kinds.numbers);
  if (numbers < 2) return numbers > ones(kinds.words) && r->count >= 3;
  int fragments = 0;
  for (uint64_t words = kinds.words; words; words &= words - 1) {
    const char *cell = r->cells[__builtin_ctzll(words)];
    fragments += !cell[strspn(cell, "0123456789 \t.,;|")];
  }
  return numbers > fragments;
}

pp_cell_kinds pp_split_kinds(pp_records *r, size_t line, char separator) {
  r->next = line + 1;
  if (pp_records_comment(r, line)) return (pp_cell_kinds){0};
  pp_records_split(r, line, separator);
  return pp_records_kinds(r);
}

bool pp_split_row(pp_records *r, size_t line, char separator) {
  return is_row(r, pp_split_kinds(r, line, separator));
}

/* The separator that makes the most rows of numbers. */
static pp_shape choose_separator(pp_records *r) {
  pp_shape best = {',', 0, r->line_count};
  size_t most = 0;
  const size_t end = pp_sample_end(r, 0);
  for (const char *separator = SEPARATORS; *separator; separator++) {
    pp_shape shape = {*separator, 0, 0};
    int votes[PP_MAX_COLUMNS] = {0};
    size_t rows = 0;
    for (size_t k = 0; k < end && is_running(r); k = r->next) {
      const pp_cell_kinds kinds = pp_split_kinds(r, k, *separator);
      if (!is_row(r, kinds)) continue;
      if (!rows++) shape.first = k;
      for (size_t c = 0; c < r->width && c < PP_MAX_COLUMNS; c++)
        votes[c] += (int)(kinds.numbers >> c & 1) - (int)(kinds.words >> c & 1);
    }
    if (rows <= most + most / 4) continue;
    for (size_t c = 0; c < PP_MAX_COLUMNS; c++) shape.numeric |= (uint64_t)(votes[c] > 0) << c;
    most = rows;
    best = shape;
  }
  return best;
}

/* The rows begin with the first that has no word where numbers belong, or with the faulty or
 * nearly empty ones that lead up to it. A title may have numbers in it too. */
static size_t find_first_row(pp_records *r, const pp_shape *shape) {
  size_t lead = SIZE_MAX;
  size_t header_width = 0; /* of the last record that had only words there */
  for (size_t k = 0, end = pp_sample_end(r, 0); k < end && is_running(r); k = r->next) {
    const pp_cell_kinds kinds = pp_split_kinds(r, k, shape->separator);
    const int numbers = ones(kinds.numbers & shape->numeric);
    const int words = ones(kinds.words & shape->numeric);
    const bool belongs =
        r->count >= 2 && (numbers > words || (numbers && r->width == header_width));
    if (!numbers && words >= 2) header_width = r->width;
    if (belongs && lead == SIZE_MAX) lead = k;
    if (belongs && numbers >= 2 && !words) return lead;
    if (!belongs && words && words + numbers >= 2) lead = SIZE_MAX;
  }
  return shape->first;
}

size_t pp_find_commented_row(pp_records *r) {
  for (size_t k = 0; k < r->line_count && k < PP_LINES_SAMPLED && is_running(r); k++) {
    for (const char *separator = SEPARATORS; pp_records_comment(r, k) && *separator; separator++) {
      pp_records_split(r, k, *separator);
      const pp_cell_kinds kinds = pp_records_kinds(r);
      if (is_row(r, kinds) && ones(kinds.numbers) > ones(kinds.words)) return k;
    }
  }
  return r->line_count;
}

bool pp_is_like_row(const pp_records *r, const pp_shape *shape) {
  const pp_cell_kinds kinds = pp_records_kinds(r);
  const uint64_t words = kinds.words & shape->numeric;
  /* The first cell may be a spreadsheet's #REF!. Any other word there may be a setting's name. */
  const bool setting = words && !strpbrk(r->cells[0], "!?");
  return words <= 1 && ones(kinds.numbers & shape->numeric) > setting && r->count >= 2 &&
         r->count >= (size_t)ones(shape->numeric);
}

pp_shape pp_find_shape(pp_records *r) {
  pp_shape shape = choose_separator(r);
  if (shape.first == r->line_count) return shape;
  shape.first = find_first_row(r, &shape);
  return shape;
}
