/* Writes a YAML document as JSON, with its aliases written out. */
#include <regex.h>
#include <stdbool.h>
#include <stdio.h>
#include <yaml.h>

typedef struct {
  FILE *out;
  yaml_document_t document;
  regex_t literal; /* the plain scalars that JSON also writes without quotes */
} converter;

static void write_string(FILE *out, const yaml_char_t *text) {
  fputc('"', out);
  for (; *text; text++) {
    if (*text == '"' || *text == '\\')
      fprintf(out, "\\%c", *text);
    else if (*text < ' ')
      fprintf(out, "\\u%04x", *text);
    else
      fputc(*text, out);
  }
  fputc('"', out);
}

static void write_node(converter *c, int id, bool is_key) {
  const yaml_node_t *node = yaml_document_get_node(&c->document, id);
  if (node->type == YAML_SEQUENCE_NODE) {
    const yaml_node_item_t *first = node->data.sequence.items.start;
    fputc('[', c->out);
    for (const yaml_node_item_t *item = first; item < node->data.sequence.items.top; item++) {
      if (item > first) fputc(',', c->out);
      write_node(c, *item, false);
    }
    fputc(']', c->out);
  } else if (node->type == YAML_MAPPING_NODE) {
    const yaml_node_pair_t *first = node->data.mapping.pairs.start;
    fputc('{', c->out);
    for (const yaml_node_pair_t *pair = first; pair < node->data.mapping.pairs.top; pair++) {
      if (pair > first) fputc(',', c->out);
      write_node(c, pair->key, true);
      fputc(':', c->out);
      write_node(c, pair->value, false);
    }
    fputc('}', c->out);
  } else if (!is_key && node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
             regexec(&c->literal, (const char *)node->data.scalar.value, 0, NULL, 0) == 0) {
    fputs((const char *)node->data.scalar.value, c->out);
  } else {
    write_string(c->out, node->data.scalar.value);
  }
}

static bool load(const char *path, yaml_document_t *document) {
  FILE *in = fopen(path, "r");
  if (!in) {
    perror(path);
    return false;
  }
  yaml_parser_t parser;
  yaml_parser_initialize(&parser);
  yaml_parser_set_input_file(&parser, in);
  const bool loaded = yaml_parser_load(&parser, document) && yaml_document_get_root_node(document);
  if (!loaded)
    fprintf(stderr, "%s:%zu: %s\n", path, parser.problem_mark.line + 1,
            parser.problem ? parser.problem : "no document");
  yaml_parser_delete(&parser);
  fclose(in);
  return loaded;
}

int main(int argc, char **argv) {
  enum { ROOT = 1 };
  converter c;
  if (argc != 3) {
    fputs("usage: yaml_to_json INPUT OUTPUT\n", stderr);
    return 1;
  }
  if (!load(argv[1], &c.document) ||
      regcomp(&c.literal, "^(true|false|null|-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][-+]?[0-9]+)?)$",
              REG_EXTENDED | REG_NOSUB) != 0)
    return 1;
  if (!(c.out = fopen(argv[2], "w"))) {
    perror(argv[2]);
    return 1;
  }
  write_node(&c, ROOT, false);
  fputc('\n', c.out);
  regfree(&c.literal);
  yaml_document_delete(&c.document);
  return fclose(c.out) != 0;
}
