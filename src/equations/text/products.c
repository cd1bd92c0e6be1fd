#include "products.h"

#include "functions.h"
#include "statements.h"

#include <stdio.h>

enum { READING_SIZE = 2 * MAX_NAME_LENGTH + 1, NOTE_SIZE = 512 };

/* The ways to write the rest of a name from each byte on: up to 2, with and without a variable. */
typedef struct {
  const pp_token *name;
  enum { UNKNOWN, VALUE, VARIABLE } parts[MAX_NAME_LENGTH][MAX_NAME_LENGTH + 1]; /* by their ends */
  int ways[MAX_NAME_LENGTH + 1][2]; /* [1]: one is needed */
} splitting;

static bool has_value(pp_parser *parser, const pp_token *name, const pp_symbol *symbol) {
  return (symbol && (symbol->formula || symbol->place)) || pp_token_same(name, &parser->time) ||
         pp_token_is(name, "pi") || pp_token_is(name, "π") ||
         pp_parser_is_supplied(parser, name, "");
}

static bool holds_a_variable(const pp_token *name, const pp_token *variables, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (memmem(name->text, (size_t)name->length, variables[i].text, (size_t)variables[i].length))
      return true;
  return false;
}

static void count_ways(pp_parser *parser, splitting *s) {
  const int length = s->name->length;
  memset(s->ways, 0, sizeof s->ways);
  s->ways[length][0] = 1;
  for (int from = length; from-- > 0;) {
    for (int to = from + 1; to <= length; to++) {
      s->parts[from][to] = UNKNOWN;
      if (!s->ways[to][0] || pp_is_digit(s->name->text[from])) continue;
      const pp_token part = {.kind = TOKEN_NAME, .text = s->name->text + from, .length = to - from};
      const pp_symbol *symbol = pp_parser_find(parser, &part);
      if (!has_value(parser, &part, symbol)) continue;
      const bool variable = symbol && symbol->place;
      s->parts[from][to] = variable ? VARIABLE : VALUE;
      for (int needed = 0; needed < 2; needed++)
        s->ways[from][needed] =
            (int)pp_min(s->ways[from][needed] + s->ways[to][needed && !variable], 2);
    }
  }
}

/* Writes the way with the shortest, or the longest, parts first: as text, and as tokens unless
 * `out` is NULL. Returns how many those are. */
static size_t spell(const splitting *s, bool longest, char *text, pp_token *out) {
  const int length = s->name->length;
  size_t count = 0;
  bool needed = true;
  for (int from = 0, to = 0; from < length; from = to, count++) {
    for (to = longest ? length : from + 1;
         !s->parts[from][to] || !s->ways[to][needed && s->parts[from][to] != VARIABLE];)
      to += longest ? -1 : 1;
    needed &= s->parts[from][to] != VARIABLE;
    text += sprintf(text, "%s%.*s", from ? "*" : "", to - from, s->name->text + from);
    if (!out) continue;
    out[count] = *s->name;
    out[count].text += from;
    out[count].length = to - from;
    out[count].after_blank &= !from;
  }
  return count;
}

/* Whether a name stands as an operand of a formula, and not as a function or a word of the syntax.
 */
static bool is_operand(const pp_token *at) {
  const bool after_operand =
      at[-1].kind == TOKEN_NAME || at[-1].kind == TOKEN_NUMBER || at[-1].kind == ')';
  const bool word = pp_token_is(at, "and") || pp_token_is(at, "or") || pp_token_is(at, "from") ||
                    pp_token_is(at, "until");
  const pp_function *function = pp_find_function(at);
  return at->kind == TOKEN_NAME && !(after_operand && word) && !pp_token_is(at, "not") &&
         at[1].kind != '=' && !(function && (function->reserved || at[1].kind == '('));
}

static const pp_token *first_formula(const pp_token *at) {
  const pp_statement_kind kind = pp_statement_kind_of(at);
  if (kind == PP_JUMP_STATEMENT) return at + 1;
  while (at->kind != TOKEN_SEPARATOR &&
         (kind == PP_REACTION_STATEMENT ? at->kind != ':' : at->kind != '=' && at->kind != '<'))
    at++;
  return at;
}

static void add_to_note(char *note, const pp_token *name, const char *reading) {
  char entry[MAX_NAME_LENGTH + READING_SIZE + 8];
  const size_t length =
      (size_t)snprintf(entry, sizeof entry, ", %.*s as %s", QUOTED(name), reading);
  const size_t used = strlen(note);
  if (strstr(note, entry) || strstr(note, "...")) return;
  snprintf(note + used, NOTE_SIZE - used, "%s", used + length + 8 < NOTE_SIZE ? entry : ", ...");
}

const pp_token *pp_split_products(pp_parser *parser, const pp_token *tokens, const char **note) {
  pp_token variables[PP_MAX_SPECIES];
  size_t n = 0;
  for (size_t k = 0; k < parser->symbol_count; k++)
    if (parser->symbols[k].place) variables[n++] = parser->symbols[k].name;
  pp_token *out = NULL;
  char *text = NULL;
  size_t count = 0;
  const pp_token *formula = first_formula(tokens);
  for (const pp_token *at = tokens; pp_spend(parser->context, 0); at++) {
    if (at->kind != TOKEN_END && at > tokens && at[-1].kind == TOKEN_SEPARATOR)
      formula = first_formula(at);
    splitting s;
    s.name = at;
    const bool undefined = at->kind == TOKEN_NAME && at->length > 1 && at >= formula &&
                           is_operand(at) && holds_a_variable(at, variables, n) &&
                           !has_value(parser, at, pp_parser_find(parser, at));
    if (undefined) count_ways(parser, &s);
    if (!undefined || !s.ways[0][1]) {
      if (out) out[count] = *at;
      count++;
      if (at->kind == TOKEN_END) return out ? out : tokens;
      continue;
    }
    char readings[2][READING_SIZE];
    if (s.ways[0][1] > 1) {
      for (int k = 0; k < 2; k++) spell(&s, k, readings[k], NULL);
      pp_syntax_fail(parser->error, at,
                     "%.*s is not defined, and could be %s or %s; write one of them", QUOTED(at),
                     readings[0], readings[1]);
      return NULL;
    }
    if (!out) {
      out = pp_alloc(parser->context, strlen(parser->equations->text) + 2, sizeof *out);
      if (!out || !(text = pp_alloc_zeroed(parser->context, NOTE_SIZE, 1))) return NULL;
      memcpy(out, tokens, count * sizeof *out);
      *note = text + strlen(", ");
    }
    count += spell(&s, false, readings[0], out + count);
    add_to_note(text, at, readings[0]);
  }
  return NULL;
}
