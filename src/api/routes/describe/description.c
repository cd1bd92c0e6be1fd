#include "description.h"

/* Many JSON readers refuse to go much deeper. */
enum { DEEPEST_TREE = 200 };

const char *api_span_text(api_call *call, pp_span span) {
  const char *text = pp_copy_text(call->context, span.text, span.length);
  return text ? text : "";
}

static bool is_shallow(const pp_syntax *syntax, int levels) {
  for (size_t k = 0; k < syntax->count; k++)
    if (!levels || !is_shallow(&syntax->parts[k], levels - 1)) return false;
  return true;
}

static void write_syntax(api_call *call, pp_json *json, cJSON *parent, const char *key,
                         const pp_syntax *syntax) {
  if (!syntax->parts) {
    pp_json_string(json, parent, key, api_span_text(call, syntax->word));
    return;
  }
  cJSON *group = pp_json_array(json, parent, key);
  pp_json_string(json, group, NULL, api_span_text(call, syntax->word));
  for (size_t k = 0; k < syntax->count; k++)
    write_syntax(call, json, group, NULL, &syntax->parts[k]);
}

void api_json_statements(api_call *call, pp_json *json, cJSON *parent, const pp_outline *outline) {
  cJSON *list = pp_json_array(json, parent, "statements");
  for (size_t k = 0; k < outline->count; k++) {
    const pp_statement *s = &outline->statements[k];
    cJSON *entry = pp_json_object(json, list, NULL);
    pp_json_string(json, entry, "kind", s->kind);
    pp_json_string(json, entry, "name", s->name.length ? api_span_text(call, s->name) : NULL);
    cJSON *arguments = s->arguments.count ? pp_json_array(json, entry, "arguments") : NULL;
    for (size_t j = 0; j < s->arguments.count; j++)
      write_syntax(call, json, arguments, NULL, &s->arguments.parts[j]);
    pp_json_string(json, entry, "source", api_span_text(call, s->source));
    if (s->syntax.parts && is_shallow(&s->syntax, DEEPEST_TREE))
      write_syntax(call, json, entry, "syntax", &s->syntax);
    else
      pp_json_string(json, entry, "syntax", NULL);
  }
}
