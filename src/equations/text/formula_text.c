#include "formula_text.h"

/* Named parts are written out wherever they are used, which can double the text at each level. */
enum { LONGEST = 2000, DEEPEST = 500 };

typedef enum { COMPARISON, SUM, PRODUCT, SIGNED, POWER, PRIMARY } precedence;

static const struct {
  const char *text; /* a sign between two operands, or the name of a function */
  precedence level;
} SPELLINGS[OP_NUMBER] = {
    [OP_ADD] = {" + ", SUM},           [OP_SUBTRACT] = {" - ", SUM},
    [OP_MULTIPLY] = {"*", PRODUCT},    [OP_TIMES] = {"*", PRODUCT},
    [OP_DIVIDE] = {"/", PRODUCT},      [OP_NEGATE] = {"-", PRODUCT},
    [OP_POWER] = {"^", POWER},         [OP_SELECT] = {"if", PRIMARY},
    [OP_LESS] = {" < ", COMPARISON},   [OP_AT_MOST] = {" <= ", COMPARISON},
    [OP_EQUAL] = {" == ", COMPARISON}, [OP_FLOOR] = {"floor", PRIMARY},
    [OP_MIN] = {"min", PRIMARY},       [OP_MAX] = {"max", PRIMARY},
    [OP_ABS] = {"abs", PRIMARY},       [OP_EXP] = {"exp", PRIMARY},
    [OP_LOG] = {"log", PRIMARY},       [OP_SQRT] = {"sqrt", PRIMARY},
    [OP_SIN] = {"sin", PRIMARY},       [OP_COS] = {"cos", PRIMARY},
    [OP_TAN] = {"tan", PRIMARY},       [OP_TANH] = {"tanh", PRIMARY},
    [OP_LOG10] = {"log10", PRIMARY},   [OP_CBRT] = {"cbrt", PRIMARY},
    [OP_ATAN] = {"atan", PRIMARY},     [OP_SINH] = {"sinh", PRIMARY},
    [OP_COSH] = {"cosh", PRIMARY},
};

typedef struct {
  const pp_model *model;
  const pp_formulas *formulas;
  pp_number_writer *write_number;
  pp_buffer *text;
  int depth;
  bool cut;
} writer;

static void put(writer *w, const char *text) {
  if (!w->cut) pp_append_text(w->text, text);
}

static const pp_quote *find_call(const writer *w, pp_ref ref) {
  pp_spend(w->text->context, 1 + (int64_t)w->formulas->quote_count / 16);
  for (size_t k = 0; k < w->formulas->quote_count; k++)
    if (w->formulas->quotes[k].node == ref && !w->formulas->quotes[k].changes &&
        w->formulas->quotes[k].length)
      return &w->formulas->quotes[k];
  return NULL;
}

static void write_node(writer *w, pp_ref ref, precedence least);

static void write_call(writer *w, const pp_node *node) {
  put(w, SPELLINGS[node->operation].text);
  put(w, "(");
  const bool chooses = node->operation == OP_SELECT;
  if (chooses) {
    write_node(w, node->c, COMPARISON);
    put(w, ", ");
  }
  write_node(w, node->a, COMPARISON);
  if (chooses || node->operation == OP_MIN || node->operation == OP_MAX) {
    put(w, ", ");
    write_node(w, node->b, COMPARISON);
  }
  put(w, ")");
}

/* Sums and products group from the left. A power's base and a comparison's operands do not. */
static precedence left_operand_level(precedence level) {
  if (level == POWER) return PRIMARY;
  return level == COMPARISON ? SUM : level;
}

static void write_operator(writer *w, const pp_node *node, precedence level) {
  const pp_operation operation = node->operation;
  if (operation != OP_NEGATE) write_node(w, node->a, left_operand_level(level));
  put(w, SPELLINGS[operation].text);
  const bool associates =
      operation == OP_MULTIPLY || operation == OP_TIMES || operation == OP_NEGATE;
  const bool negative = w->formulas->tape.nodes[node->b].operation == OP_NEGATE;
  write_node(w, node->b, associates && !negative ? level : level + 1);
}

static void write_node(writer *w, pp_ref ref, precedence least) {
  const pp_node *node = &w->formulas->tape.nodes[ref];
  w->cut |= w->text->length > LONGEST || w->depth > DEEPEST || w->text->context->halt != PP_RUNNING;
  if (w->cut) return;
  const bool leaf = !pp_has_operands(node->operation);
  const pp_quote *call = leaf ? NULL : find_call(w, ref);
  precedence level = node->number < 0 ? SIGNED : PRIMARY;
  if (!leaf && !call) level = SPELLINGS[node->operation].level;
  w->depth++;
  if (level < least) put(w, "(");
  if (call)
    pp_append(w->text, call->text, call->length);
  else if (pp_tape_is(&w->formulas->tape, ref, M_PI))
    put(w, "pi");
  else if (node->operation == OP_NUMBER)
    w->write_number(w->text, node->number);
  else if (node->operation == OP_PARAMETER)
    put(w, w->model->parameters[node->a].name);
  else if (leaf && node->a < w->model->species_count)
    put(w, w->model->species[node->a].name);
  else if (leaf)
    put(w, w->formulas->time_name ? w->formulas->time_name : "t");
  else if (level == PRIMARY)
    write_call(w, node);
  else
    write_operator(w, node, level);
  if (level < least) put(w, ")");
  w->depth--;
}

void pp_write_formula(pp_buffer *out, const pp_model *model, const pp_formulas *formulas,
                      pp_ref node, pp_number_writer *write_number) {
  writer w = {model, formulas, write_number, .text = out};
  write_node(&w, node, COMPARISON);
  if (w.cut) pp_append_text(out, "...");
}
