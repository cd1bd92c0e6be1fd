/* Gathers what the outliner has noted into statements, and spells out the text. */
#include "outliner.h"

#include "buffer.h"
#include "statements.h"

static const char *spell_products(pp_parser *parser) {
  const pp_outliner *o = parser->outliner;
  pp_buffer text = {.context = parser->context};
  const char *copied = parser->equations->text;
  for (const pp_token *at = o->tokens; at->kind != TOKEN_END; at++) {
    if (!o->multiplies[at - o->tokens]) continue;
    pp_append(&text, copied, (size_t)(at->text - copied));
    pp_append_text(&text, "*");
    copied = at->text;
  }
  pp_append_text(&text, copied);
  return pp_buffer_text(&text);
}

/* The comment between the end of a statement and the end of its line, if nothing else is there. */
static pp_span comment_after(const char *end) {
  const char *at = end + strspn(end, " \t;");
  if (*at != '#' && *at != '%') return (pp_span){at, 0};
  at += strspn(at, "#% \t");
  size_t length = strcspn(at, "\r\n");
  while (length && (at[length - 1] == ' ' || at[length - 1] == '\t')) length--;
  return (pp_span){at, length};
}

static void outline_plain_statement(pp_parser *parser, const pp_token *first, pp_statement *out) {
  static const char *const KINDS[] = {[PP_RATE] = "rate",
                                      [PP_START] = "start",
                                      [PP_DEFINITION] = "definition",
                                      [PP_FUNCTION] = "function",
                                      [PP_NEXT] = "map"};
  pp_outliner *o = parser->outliner;
  pp_left_side side;
  pp_read_left_side(first, &side);
  const pp_symbol *symbol = pp_parser_find(parser, &side.name);
  out->kind = KINDS[symbol->rate_of ? PP_RATE : side.kind];
  if (symbol->rate_of) symbol = symbol->rate_of;
  if (side.of_velocity) symbol = symbol->velocity;
  out->name = pp_span_of(&symbol->name);
  out->syntax = o->trees[side.formula - o->tokens];
  if (side.kind != PP_FUNCTION) return;
  const size_t mark = pp_syntax_mark(parser);
  for (size_t k = 0; k < symbol->argument_count; k++)
    pp_syntax_token(parser, &symbol->arguments[2 * k]);
  pp_syntax_group(parser, mark, "arguments");
  if (o->height) out->arguments = o->stack[--o->height];
}

bool pp_outliner_finish(pp_parser *parser) {
  const pp_outliner *o = parser->outliner;
  if (!o) return true;
  pp_outline *outline = parser->equations->outline;
  *outline = (pp_outline){.spelled = spell_products(parser)};
  for (const pp_token *at = o->tokens; at->kind != TOKEN_END; at = pp_next_statement(at)) {
    if (at->kind == TOKEN_SEPARATOR) continue;
    if (!PP_GROW(parser->context, outline->statements, outline->count + 1)) return false;
    const pp_token *last = pp_next_statement(at) - 2;
    /* The name of x_t has lost its index. */
    const char *end = last->text + last->length + (last->text[last->length] == '_' ? 2 : 0);
    const pp_statement_kind kind = pp_statement_kind_of(at);
    pp_statement *statement = &outline->statements[outline->count++];
    *statement = (pp_statement){.kind = kind == PP_JUMP_STATEMENT ? "jump" : "reaction",
                                .name = {"", 0},
                                .source = {at->text, (size_t)(end - at->text)},
                                .comment = comment_after(end),
                                .syntax = o->trees[at - o->tokens]};
    if (kind == PP_PLAIN_STATEMENT) outline_plain_statement(parser, at, statement);
  }
  return parser->context->halt == PP_RUNNING;
}
