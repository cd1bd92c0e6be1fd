#include "products.h"

#include "implied_constants.h"
#include "operands.h"

#include <stdio.h>

enum { READING_SIZE = 2 * MAX_NAME_LENGTH + 1, NOTE_SIZE = 512 };

/* The ways to write the rest of a name from each byte on: up to 2, with and without a variable. */
typedef struct {
  const pp_token *name;
  enum { UNKNOWN, VALUE, VARIABLE } parts[MAX_NAME_LENGTH][MAX_NAME_LENGTH + 1]; /* by their ends */
  int ways[MAX_NAME_LENGTH + 1][2]; /* [1]: one is needed */
} splitting;

static void count_ways(pp_parser *parser, const pp_implied_constants *implied, splitting *s) {
  const int length = s->name->length;
  memset(s->ways, 0, sizeof s->ways);
  s->ways[length][0] = 1;
  for (int from = length; from-- > 0;) {
    for (int to = from + 1; to <= length; to++) {
      s->parts[from][to] = UNKNOWN;
      if (!s->ways[to][0] || pp_is_digit(s->name->text[from])) continue;
      const pp_token part = {.kind = TOKEN_NAME, .text = s->name->text + from, .length = to - from};
      if (!pp_parser_has_value(parser, &part) && !pp_is_implied(implied, &part)) continue;
      const bool variable = pp_is_variable(parser, &part);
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

static void add_to_note(char *note, const pp_token *name, const char *reading) {
  char entry[MAX_NAME_LENGTH + READING_SIZE + 8];
  const size_t length =
      (size_t)snprintf(entry, sizeof entry, ", %.*s as %s", QUOTED(name), reading);
  const size_t used = strlen(note);
  if (strstr(note, entry) || strstr(note, "...")) return;
  snprintf(note + used, NOTE_SIZE - used, "%s", used + length + 8 < NOTE_SIZE ? entry : ", ...");
}

/* Whether some operand has no value, which is rare outside a fit. */
static bool has_open_name(pp_parser *parser, const pp_token *tokens) {
  bool any = false;
  for (pp_operand_walk walk = pp_walk_operands(parser, tokens); pp_next_operand(&walk);)
    any = any || (walk.at->length > 1 && !pp_parser_has_value(parser, walk.at));
  return any;
}

const pp_token *pp_split_products(pp_parser *parser, const pp_token *tokens, pp_doubts *doubts) {
  if (!has_open_name(parser, tokens)) return tokens;
  pp_implied_constants implied;
  pp_buffer constants = {.context = parser->context};
  pp_find_implied_constants(parser, tokens, &implied, &constants);
  doubts->constants = constants.data;
  pp_token *out = pp_alloc(parser->context, strlen(parser->equations->text) + 2, sizeof *out);
  char *note = pp_alloc_zeroed(parser->context, NOTE_SIZE, 1);
  if (!out || !note) return NULL;
  size_t count = 0;
  const pp_token *copied = tokens;
  pp_operand_walk walk = pp_walk_operands(parser, tokens);
  while (pp_next_operand(&walk)) {
    if (pp_parser_has_value(parser, walk.at) || pp_is_implied(&implied, walk.at)) continue;
    splitting s = {.name = walk.at};
    count_ways(parser, &implied, &s);
    if (!s.ways[0][1]) continue;
    char readings[2][READING_SIZE];
    if (s.ways[0][1] > 1) {
      for (int k = 0; k < 2; k++) spell(&s, k, readings[k], NULL);
      pp_syntax_fail(parser->error, walk.at,
                     "%.*s is not defined, and could be %s or %s; write one of them",
                     QUOTED(walk.at), readings[0], readings[1]);
      return NULL;
    }
    while (copied < walk.at) out[count++] = *copied++;
    copied++;
    count += spell(&s, false, readings[0], out + count);
    add_to_note(note, walk.at, readings[0]);
  }
  if (parser->context->halt != PP_RUNNING) return NULL;
  if (!*note) return tokens;
  while (copied <= walk.at) out[count++] = *copied++; /* the walk has reached TOKEN_END */
  doubts->products = note + strlen(", ");
  return out;
}
