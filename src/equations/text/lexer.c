#include "lexer.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool pp_syntax_fail(pp_syntax_error *error, const pp_token *at, const char *format, ...) {
  if (error->line) return false;
  error->line = at->line;
  error->column = at->column;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  return false;
}

bool pp_tokens_match(const pp_token *tokens, const char *kinds) {
  for (; *kinds && tokens->kind == *kinds; kinds++) tokens++;
  return !*kinds;
}

bool pp_token_is(const pp_token *token, const char *name) {
  return token->kind == TOKEN_NAME && strncmp(token->text, name, (size_t)token->length) == 0 &&
         name[token->length] == '\0';
}

bool pp_token_same(const pp_token *a, const pp_token *b) {
  return a->length == b->length && memcmp(a->text, b->text, (size_t)a->length) == 0;
}

/* Latin, Greek and Cyrillic letters, subscripts, kana and Chinese characters. */
static bool is_letter(uint32_t code) {
  return ((code | 0x20) >= 'a' && (code | 0x20) <= 'z') || code == '_' || code == 0xb5 ||
         (code >= 0xc0 && code <= 0x24f && code != 0xd7 && code != 0xf7) ||
         (code >= 0x386 && code <= 0x52f) || (code >= 0x2080 && code <= 0x2089) ||
         (code >= 0x3041 && code <= 0x9fff);
}

static size_t name_length(const char *text) {
  const char *at = text;
  uint32_t code = 0;
  for (size_t step = 0; (step = pp_utf8_decode(at, &code)); at += step)
    if ((!is_letter(code) && !pp_is_digit(*at)) || (at[0] == '_' && at[1] == '{')) break;
  /* R allows dots in names, and its users write a rate as dN.dt. */
  if (text[0] == 'd' && strncmp(at, ".dt", 3) == 0) at += 3;
  return (size_t)(at - text);
}

/* The operator that a character stands for, typographic forms included; else 0. */
static int operator_of(uint32_t code) {
  switch (code) {
  case '\n':
  case '\r': return TOKEN_SEPARATOR;
  case '}': return ']';
  case 0x2032:
  case 0x2019: return '\'';
  case 0xb7:
  case 0xd7:
  case 0x22c5: return '*';
  case 0x2264: return TOKEN_AT_MOST;
  case 0x2265: return TOKEN_AT_LEAST;
  case 0x2260: return TOKEN_UNEQUAL;
  case 0x2192: return TOKEN_ARROW;
  default: return code < 0x80 && strchr("+*/^()[],=';<>:%", (int)code) ? (int)code : 0;
  }
}

/* The operator that two characters stand for, MATLAB's and LaTeX's included; else 0. */
static int pair_at(const char *text) {
  static const struct {
    char text[3];
    int kind;
  } PAIRS[] = {{"**", '^'},
               {".*", '*'},
               {"./", '/'},
               {".^", '^'},
               {"<=", TOKEN_AT_MOST},
               {">=", TOKEN_AT_LEAST},
               {"==", TOKEN_EQUAL},
               {"!=", TOKEN_UNEQUAL},
               {"~=", TOKEN_UNEQUAL},
               {"->", TOKEN_ARROW},
               {"_{", '['}};
  for (size_t k = 0; k < PP_COUNT(PAIRS); k++)
    if (text[0] == PAIRS[k].text[0] && text[1] == PAIRS[k].text[1]) return PAIRS[k].kind;
  return 0;
}

/* Fills in the kind and length of the token that starts at token->text. */
static bool classify(pp_token *token, pp_syntax_error *error) {
  const char *at = token->text;
  uint32_t code = 0;
  size_t length = pp_scan_decimal(at, &token->number);
  if (length) {
    token->kind = TOKEN_NUMBER;
  } else if ((length = name_length(at))) {
    token->kind = TOKEN_NAME;
  } else if ((token->kind = pair_at(at))) {
    length = 2;
  } else if ((length = pp_minus_length(at))) {
    token->kind = '-';
  } else if ((length = pp_utf8_decode(at, &code))) {
    token->kind = operator_of(code);
    length += at[0] == '\r' && at[1] == '\n';
  }
  token->length = (int)length;
  if (!length) return pp_syntax_fail(error, token, "this byte is not UTF-8 text");
  if (!token->kind && strchr("&|!~", *at))
    return pp_syntax_fail(error, token, "'%c' has no meaning here; write and, or and not as words",
                          *at);
  if (!token->kind)
    return pp_syntax_fail(
        error, token,
        "'%.*s' has no meaning here; use names, numbers, + - * / ^, comparisons and round brackets",
        QUOTED(token));
  if (token->kind == TOKEN_NUMBER && !isfinite(token->number))
    return pp_syntax_fail(error, token, "%.*s is outside the range of a double", QUOTED(token));
  return true;
}

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }

/* Passes blanks, and a comment to the end of its line. One with % must begin a statement. */
static const char *skip_filler(const char *at, bool begins) {
  while (!is_line_end(*at) && pp_blank_length(at)) at += pp_blank_length(at);
  return *at == '#' || (begins && *at == '%') ? at + strcspn(at, "\r\n") : at;
}

static int characters(const char *from, const char *to) {
  int count = 0;
  for (; from < to; from++) count += (*from & 0xc0) != 0x80;
  return count;
}

pp_token *pp_tokenize(pp_context *context, const char *text, pp_syntax_error *error) {
  pp_token *tokens = pp_alloc(context, strlen(text) + 2, sizeof *tokens);
  if (!tokens) return NULL;
  int line = 1;
  int column = 1;
  for (pp_token *token = tokens;; token++) {
    const char *at = skip_filler(text, token == tokens || token[-1].kind == TOKEN_SEPARATOR);
    column += characters(text, at);
    *token = (pp_token){.text = at, .line = line, .column = column, .after_blank = at != text};
    if (!*at) {
      token[1] = token[0];
      token->kind = TOKEN_SEPARATOR;
      return tokens;
    }
    if (!classify(token, error)) return NULL;
    text = at + token->length;
    line += is_line_end(*at);
    column = is_line_end(*at) ? 1 : column + characters(at, text);
  }
}
