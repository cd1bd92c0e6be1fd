#include "jump_statements.h"

#include "expression.h"
#include "outliner.h"

static const char *const EXAMPLES[] = {[PP_AT] = "at t = 10, 20: x = x/2",
                                       [PP_EVERY] = "every 1 from 0.25 until 9: x = x/2",
                                       [PP_WHEN] = "when x > 100: x = 50"};

static bool read_time(pp_parser *parser, pp_ref *time) {
  const pp_token *first = parser->at;
  *time = pp_parse_expression(parser);
  return *time != NO_NODE &&
         (!parser->tape->nodes[*time].inputs ||
          pp_syntax_fail(parser->error, first,
                         "the times of a jump can use numbers and constants, but no variable and "
                         "not time; to jump on a condition, write %s",
                         EXAMPLES[PP_WHEN]));
}

static bool read_times(pp_parser *parser, pp_jump *jump) {
  if (!pp_tokens_match(parser->at, "a=") || !pp_parser_is_time(parser, parser->at))
    return pp_syntax_fail(parser->error, parser->at, "'%.*s =' must follow at, as in %s",
                          QUOTED(&parser->time), EXAMPLES[PP_AT]);
  parser->at++;
  do {
    parser->at++;
    if (!read_time(parser, &jump->terms[jump->term_count++])) return false;
  } while (parser->at->kind == ',');
  return true;
}

static bool read_period(pp_parser *parser, pp_jump *jump) {
  static const char *const WORDS[] = {NULL, "from", "until"};
  for (; jump->term_count < PP_COUNT(WORDS); jump->term_count++) {
    const char *word = WORDS[jump->term_count];
    jump->terms[jump->term_count] = NO_NODE;
    if (word && !pp_token_is(parser->at, word)) continue;
    parser->at += word != NULL;
    if (word) pp_syntax_word(parser, word);
    if (!read_time(parser, &jump->terms[jump->term_count])) return false;
  }
  return true;
}

static bool read_condition(pp_parser *parser, pp_jump *jump) {
  const pp_token *first = parser->at;
  const pp_ref condition = jump->terms[jump->term_count++] = pp_parse_expression(parser);
  if (condition == NO_NODE) return false;
  const pp_node *node = &parser->tape->nodes[condition];
  const bool instant = node->operation == OP_EQUAL && pp_is_switch(parser->tape, node);
  return (node->inputs && !node->degree && !instant) ||
         pp_syntax_fail(parser->error, first,
                        "when needs an inequality in a variable or time, as in %s",
                        EXAMPLES[PP_WHEN]);
}

static bool read_assignment(pp_parser *parser, pp_jump *jump) {
  const pp_token *name = ++parser->at;
  if (!pp_tokens_match(name, "a=") && !pp_tokens_match(name, "a'="))
    return pp_syntax_fail(parser->error, name,
                          "a variable and its new value must stand here, as in %s",
                          EXAMPLES[jump->kind]);
  const pp_symbol *symbol = pp_parser_find(parser, name);
  if (symbol && name[1].kind == '\'') symbol = symbol->velocity;
  if (!symbol || !(symbol->declared_at || symbol->stepwise))
    return pp_syntax_fail(parser->error, name,
                          "a jump can set a variable or a constant, and %.*s%s is neither",
                          QUOTED(name), name[1].kind == '=' ? "" : "'");
  for (size_t k = 0; k < jump->assignment_count; k++)
    if (jump->assignments[k].variable == symbol->node)
      return pp_syntax_fail(parser->error, name, "this jump sets %.*s twice; remove one",
                            QUOTED(name));
  parser->at += name[1].kind == '=' ? 2 : 3;
  const size_t mark = pp_syntax_mark(parser);
  pp_syntax_token(parser, &symbol->name);
  const pp_ref value = pp_parse_expression(parser);
  pp_syntax_group(parser, mark, "assignment");
  jump->assignments[jump->assignment_count++] = (pp_assignment){symbol->node, value, NO_NODE};
  return value != NO_NODE;
}

void pp_declare_jump(pp_parser *parser, const pp_token *first) {
  const pp_token *at = first;
  while (at->kind != ':' && at->kind != TOKEN_SEPARATOR) at++;
  for (; at->kind != TOKEN_SEPARATOR; at++) {
    if (!pp_tokens_match(at, ":a=") && !pp_tokens_match(at, ",a=")) continue;
    if (pp_parser_is_time(parser, at + 1)) continue;
    pp_symbol *symbol = pp_parser_symbol(parser, at + 1);
    symbol->stepwise = !symbol->declared_at && !symbol->arguments && !symbol->rate_of;
  }
}

bool pp_read_jump(pp_parser *parser, const pp_token *first) {
  pp_formulas *formulas = parser->formulas;
  parser->error->past_limit = formulas->jump_count == PP_MAX_JUMPS;
  if (parser->error->past_limit)
    return pp_syntax_fail(
        parser->error, first,
        "there can be at most %d jump statements; give one several times, or use every",
        PP_MAX_JUMPS);
  if (!formulas->jump_count &&
      !(formulas->jumps = pp_alloc(parser->context, PP_MAX_JUMPS, sizeof(pp_jump))))
    return false;
  size_t room = 3;
  for (const pp_token *at = first; at->kind != TOKEN_SEPARATOR; at++) room += at->kind == ',';
  pp_jump *jump = &formulas->jumps[formulas->jump_count++];
  *jump = (pp_jump){.kind = PP_WHEN,
                    .terms = pp_alloc(parser->context, room, sizeof(pp_ref)),
                    .assignments =
                        pp_alloc(parser->context, parser->tape->variables, sizeof(pp_assignment)),
                    .line = first->line,
                    .column = first->column};
  if (pp_token_is(first, "at")) jump->kind = PP_AT;
  if (pp_token_is(first, "every")) jump->kind = PP_EVERY;
  static bool (*const READ_TRIGGER[])(pp_parser *, pp_jump *) = {
      [PP_AT] = read_times, [PP_EVERY] = read_period, [PP_WHEN] = read_condition};
  parser->at = first + 1;
  const size_t mark = pp_syntax_mark(parser);
  if (!jump->terms || !jump->assignments || !READ_TRIGGER[jump->kind](parser, jump)) return false;
  if (parser->at->kind != ':')
    return pp_syntax_fail(parser->error, parser->at, "a ':' must stand here, as in %s",
                          EXAMPLES[jump->kind]);
  static const char *const TRIGGERS[] = {[PP_AT] = "at", [PP_EVERY] = "every", [PP_WHEN] = "when"};
  pp_syntax_group(parser, mark, TRIGGERS[jump->kind]);
  do {
    if (!read_assignment(parser, jump)) return false;
  } while (parser->at->kind == ',');
  pp_syntax_group(parser, mark, "jump");
  pp_syntax_keep(parser, first);
  return parser->at->kind == TOKEN_SEPARATOR || pp_fail_on_leftover(parser, first) != NO_NODE;
}
