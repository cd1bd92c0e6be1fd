#include "summaries.h"

#include "names.h"

#include <string.h>
#include <strings.h>

/* Sums, then statistics, and then those that are also names of people and places. */
static const char *const WORDS[] = {
    "total", "totals",     "subtotal", "sum",   "summe", "gesamt",  "totale", "totaal",
    "suma",  "итого",      "Итого",    "合計",  "mean",  "average", "avg",    "median",
    "stdev", "mittelwert", "moyenne",  "somme", "sd",    "min",     "max"};
enum { SUMS = (1 << 12) - 1, SURE = (1 << 20) - 1, ANY = (1 << PP_COUNT(WORDS)) - 1 };

/* The bit of the word that is the whole cell, or unless `alone`, with which it begins or ends. */
static uint32_t word_in(const char *cell, bool alone) {
  const size_t size = strlen(cell);
  for (size_t k = 0; k < PP_COUNT(WORDS); k++) {
    const size_t length = strlen(WORDS[k]);
    if (size < length) continue;
    const char *rest = cell + length;
    if (strncasecmp(cell, WORDS[k], length) == 0 &&
        (alone ? !rest[*rest == ':'] : strchr(" :(.", *rest) != NULL))
      return 1U << k;
    const char *last = cell + size - length - (cell[size - 1] == ':' && size > length);
    if (!alone && last > cell && last[-1] == ' ' && strncasecmp(last, WORDS[k], length) == 0 &&
        1U << k & SURE)
      return 1U << k;
  }
  return 0;
}

typedef struct {
  uint32_t word; /* 0 if there is none */
  size_t column;
} mark;

/* Text after the first number is more often a remark, so less of it counts. */
static mark find_mark(const pp_records *r, pp_cell_kinds kinds, const pp_shape *shape) {
  mark found = {0};
  for (uint64_t words = kinds.words; words; words &= words - 1) {
    const size_t c = (size_t)__builtin_ctzll(words);
    const bool leads = !(kinds.numbers & (((uint64_t)1 << c) - 1));
    const bool numeric = shape->numeric >> c & 1;
    uint32_t allowed = numeric ? SURE : SUMS;
    if (leads) allowed = ANY;
    const uint32_t word = word_in(r->cells[c], !leads && !numeric) & allowed;
    if (word && numeric) return (mark){word, c};
    if (word && (!found.word || word < found.word)) found = (mark){word, c};
  }
  return found;
}

/* A table that has a statistic for each of its parts also ends with one. */
void pp_summaries_init(pp_summaries *s, pp_records *r, const pp_shape *shape, const char *wanted) {
  *s = (pp_summaries){.shape = shape, .wanted = wanted};
  for (size_t k = r->line_count, seen = 0;
       k-- > shape->first && seen < PP_LINES_SAMPLED && r->context->halt == PP_RUNNING;) {
    const pp_cell_kinds kinds = pp_split_kinds(r, k, shape->separator);
    seen += kinds.numbers || kinds.words;
    if (!kinds.numbers) continue;
    const uint32_t word = find_mark(r, kinds, shape).word;
    if (!word) break;
    s->words |= word;
  }
  s->words = s->words & SURE ? s->words | SUMS : SUMS;
}

/* NULL if it is new and there is no room. */
static pp_summary_label *find_label(pp_summaries *s, const pp_records *r, size_t column) {
  const uint32_t hash = pp_hash_name(r->cells[column], strlen(r->cells[column]));
  pp_spend(r->context, (int64_t)s->label_count / 8);
  size_t k = 0;
  while (k < s->label_count && s->labels[k].hash != hash) k++;
  if (k == PP_MOST_SUMMARY_LABELS) return NULL;
  if (k == s->label_count) s->labels[s->label_count++].hash = hash;
  return &s->labels[k];
}

static void count_labels(pp_summaries *s, pp_records *r) {
  for (size_t k = s->shape->first; k < r->line_count && r->context->halt == PP_RUNNING;
       k = r->next) {
    const pp_cell_kinds kinds = pp_split_kinds(r, k, s->shape->separator);
    if (!kinds.numbers) continue;
    s->rows++;
    const mark found = find_mark(r, kinds, s->shape);
    pp_summary_label *label = found.word & s->words ? find_label(s, r, found.column) : NULL;
    if (!label) continue;
    label->adjacent |= label->rows++ && label->last_row + 1 == s->rows;
    label->last_row = s->rows;
  }
}

bool pp_is_summary(pp_summaries *s, pp_records *r, pp_cell_kinds kinds) {
  const mark found = find_mark(r, kinds, s->shape);
  if (found.word && s->shape->numeric >> found.column & 1) return true;
  if (!(found.word & s->words)) return false;
  if (!s->rows) {
    const size_t line = r->line;
    count_labels(s, r);
    pp_records_split(r, line, s->shape->separator);
    if (r->context->halt != PP_RUNNING) return true;
  }
  /* A series has its rows together, or else more of them than the table has series. */
  const pp_summary_label *label = find_label(s, r, found.column);
  if (!label || label->rows < 3) return true;
  return !label->adjacent && label->rows * label->rows < s->rows &&
         !pp_has_word(s->wanted, r->cells[found.column]);
}
