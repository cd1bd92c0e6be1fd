#include "implied_constants.h"

#include "lookup.h"
#include "operands.h"

/* A name cut into what may be its factors. */
typedef struct {
  pp_token parts[MAX_NAME_LENGTH];
  bool unknown[MAX_NAME_LENGTH];
  size_t count;
  size_t variables;
  size_t new_letters; /* Latin constants that the text shows nowhere else */
  bool only_greek;    /* every unknown part is a Greek character */
} factors;

typedef struct {
  pp_parser *parser;
  const pp_token *tokens;
  pp_implied_constants *implied;
  bool stands_alone[128]; /* the Latin letters that are a whole name somewhere */
} search;

bool pp_is_implied(const pp_implied_constants *implied, const pp_token *name) {
  for (size_t k = 0; k < implied->count; k++)
    if (pp_token_same(&implied->names[k], name)) return true;
  return false;
}

static bool is_greek_character(const char *text) {
  uint32_t code = 0;
  pp_utf8_decode(text, &code);
  return code == 0xb5 || (code >= 0x386 && code <= 0x3ff);
}

/* The length of the letter at the start of the text. A Greek one may be spelled out. */
static int letter_length(const char *text, int length) {
  static const char *const GREEK[] = {"alpha", "beta",  "gamma",  "delta", "epsilon", "zeta", "eta",
                                      "theta", "kappa", "lambda", "mu",    "nu",      "xi",   "rho",
                                      "sigma", "tau",   "phi",    "chi",   "psi",     "omega"};
  for (size_t k = 0; k < PP_COUNT(GREEK); k++) {
    const int own = (int)strlen(GREEK[k]);
    if (own <= length && memcmp(text, GREEK[k], (size_t)own) == 0) return own;
  }
  uint32_t code = 0;
  return (int)pp_utf8_decode(text, &code);
}

/* The length of the digit or subscript at the start of the text, or 0. */
static int digit_length(const char *text) {
  uint32_t code = 0;
  const int length = (int)pp_utf8_decode(text, &code);
  return pp_is_digit(*text) || (code >= 0x2080 && code <= 0x2089) ? length : 0;
}

static bool is_known(const search *s, const pp_token *name) {
  return pp_parser_has_value(s->parser, name) || pp_is_implied(s->implied, name);
}

/* The longest known name at the start of `rest`, or else a letter with its digits. */
static pp_token first_part(const search *s, pp_token rest) {
  int letter = letter_length(rest.text, rest.length);
  while (letter < rest.length && digit_length(rest.text + letter))
    letter += digit_length(rest.text + letter);
  pp_token part = rest;
  for (; part.length > letter; part.length--)
    if ((part.length == rest.length || !digit_length(part.text + part.length)) &&
        is_known(s, &part))
      break;
  return part;
}

/* Whether the name could be a product: its Latin constants come before its variables, and no more
 * than two of them are new. */
static bool has_form_of_product(const search *s, const pp_token *name, factors *f) {
  f->count = f->variables = f->new_letters = 0;
  f->only_greek = true;
  for (pp_token rest = *name; rest.length; f->count++) {
    const pp_token part = f->parts[f->count] = first_part(s, rest);
    rest.text += part.length;
    rest.length -= part.length;
    f->unknown[f->count] = !is_known(s, &part);
    f->variables += pp_is_variable(s->parser, &part);
    if (!f->unknown[f->count] || is_greek_character(part.text)) continue;
    f->only_greek = false;
    f->new_letters += !(part.length == 1 && s->stands_alone[*part.text & 0x7f]);
    if (f->variables || f->new_letters > 2 || *part.text == '_') return false;
  }
  return f->count > 1 && (f->variables || (f->count == 2 && is_greek_character(name->text) &&
                                           is_known(s, f->parts)));
}

static bool is_its_variable(const search *s, const factors *f, const pp_token *token) {
  for (size_t k = 0; token->kind == TOKEN_NAME && k < f->count; k++)
    if (pp_token_same(token, &f->parts[k])) return pp_is_variable(s->parser, token);
  return false;
}

/* Whether one of the name's variables is also a factor of its term, as in rN*N. `step` is 1 to look
 * to the right, and -1 to the left. */
static bool has_variable_beside(const search *s, const pp_operand_walk *walk, const factors *f,
                                int step) {
  int depth = 0;
  for (const pp_token *at = walk->at + step; at >= walk->formula && at < walk->next; at += step) {
    if (at->kind == '(' || at->kind == ')') depth += at->kind == '(' ? step : -step;
    if (depth > 0) continue;
    if (depth < 0 || !strchr("a0*/^()", at->kind)) break;
    if (is_its_variable(s, f, at)) return true;
  }
  return false;
}

/* Whether its place shows it to be one constant: in a start, as a divisor or an exponent, as the Kx
 * of x/(Kx + x), or beside its own variable. Before a bracket with no sum it looks like a function.
 */
static bool stands_as_constant(const search *s, const pp_operand_walk *walk, const factors *f) {
  const pp_token *at = walk->at;
  const bool saturates = (at - walk->formula >= 2 && pp_tokens_match(at - 2, "/(a+a)") &&
                          is_its_variable(s, f, at + 2)) ||
                         (at - walk->formula >= 4 && pp_tokens_match(at - 4, "/(a+a)") &&
                          is_its_variable(s, f, at - 2));
  return walk->in_start_or_jump || at[-1].kind == '/' || at[-1].kind == '^' || saturates ||
         (at[1].kind == '(' && !pp_holds_a_sum(at + 1)) || has_variable_beside(s, walk, f, 1) ||
         has_variable_beside(s, walk, f, -1);
}

/* Who writes a*x means one name by Ix. A * before a bracket does not count, since it is often added
 * to a pasted formula. */
static bool spells_products(const pp_operand_walk *walk) {
  for (const pp_token *at = walk->formula; at < walk->next; at++)
    if (at->kind == '*' && at[1].kind != '(') return true;
  return false;
}

typedef enum { CONSTANT, DOUBTFUL_CONSTANT, PRODUCT } verdict;

/* Words such as rmax or flux have two new letters and a variable too. So that form counts only in a
 * text that has other products, and a word of small letters with one variable stays in doubt. */
static verdict judge_form(const search *s, const factors *f) {
  if (f->variables && f->new_letters < 2) return PRODUCT;
  if (!s->implied->count) return CONSTANT;
  const char last = *f->parts[f->count - 1].text;
  const bool is_word = f->variables < 2 && !(last >= 'A' && last <= 'Z');
  return is_word || !f->variables ? DOUBTFUL_CONSTANT : PRODUCT;
}

/* Looks at every place where the name stands. */
static verdict judge(const search *s, const pp_token *name, const factors *f) {
  const pp_scope scope = s->parser->scope;
  verdict result = judge_form(s, f);
  pp_operand_walk walk = pp_walk_operands(s->parser, s->tokens);
  while (result != CONSTANT && pp_next_operand(&walk) && pp_spend(s->parser->context, 1)) {
    if (!pp_token_same(walk.at, name)) continue;
    pp_spend(s->parser->context, (walk.next - walk.formula) / 8);
    if (stands_as_constant(s, &walk, f))
      result = CONSTANT;
    else if (!f->only_greek && f->variables < 2 && walk.at[1].kind != '(' && spells_products(&walk))
      result = DOUBTFUL_CONSTANT;
  }
  s->parser->scope = scope;
  return result;
}

static void note_doubt(pp_buffer *doubts, const pp_token *name, const factors *f) {
  enum { LONGEST = 400 };
  pp_buffer entry = {.context = doubts->context};
  pp_appendf(&entry, "%.*s for ", QUOTED(name));
  for (size_t k = 0; k < f->count; k++)
    pp_appendf(&entry, "%s%.*s", k ? "*" : "", QUOTED(&f->parts[k]));
  if (doubts->length < LONGEST && !strstr(pp_buffer_text(doubts), pp_buffer_text(&entry)))
    pp_append_item(doubts, ", ", "%s", pp_buffer_text(&entry));
  pp_free(doubts->context, entry.data);
}

/* One pass through the text. */
static void add_constants(const search *s, pp_buffer *doubts) {
  pp_implied_constants *implied = s->implied;
  for (pp_operand_walk walk = pp_walk_operands(s->parser, s->tokens); pp_next_operand(&walk);) {
    factors f;
    if (walk.at->length == 1 || pp_parser_has_value(s->parser, walk.at) ||
        pp_parser_is_time(s->parser, walk.at) || !has_form_of_product(s, walk.at, &f) ||
        !memchr(f.unknown, true, f.count))
      continue;
    const verdict found = judge(s, walk.at, &f);
    if (found == DOUBTFUL_CONSTANT) note_doubt(doubts, walk.at, &f);
    for (size_t k = 0; found == PRODUCT && k < f.count && implied->count < PP_MAX_IMPLIED; k++)
      if (!is_known(s, &f.parts[k])) implied->names[implied->count++] = f.parts[k];
  }
}

void pp_find_implied_constants(pp_parser *parser, const pp_token *tokens,
                               pp_implied_constants *implied, pp_buffer *doubts) {
  search s = {parser, tokens, implied, {0}};
  for (const pp_token *at = tokens; at->kind != TOKEN_END; at++)
    if (at->kind == TOKEN_NAME && at->length == 1) s.stands_alone[*at->text & 0x7f] = true;
  /* Once aN has shown a to be a constant, ahN can show h to be one. */
  size_t before = 0;
  implied->count = 0;
  do {
    before = implied->count;
    *doubts = (pp_buffer){.context = parser->context};
    add_constants(&s, doubts);
  } while (implied->count > before);
}
