#include "rate_text.h"

#include "formulas.h"

/* Named parts are written out wherever they are used, which can double the text at each level. */
enum { LONGEST = 2000, DEEPEST = 500 };

typedef enum { COMPARISON, SUM, PRODUCT, SIGNED, POWER, PRIMARY } precedence;

static const struct {
  const char *text; /* a sign between two operands, or the name of a function */
  precedence level;
} SPELLINGS[OP_NUMBER] = {
    [OP_ADD] = {" + ", SUM},
    [OP_SUBTRACT] = {" - ", SUM},
    [OP_MULTIPLY] = {"*", PRODUCT},
    [OP_DIVIDE] = {"/", PRODUCT},
    [OP_NEGATE] = {"-", PRODUCT},
    [OP_POWER] = {"^", POWER},
    [OP_SELECT] = {"if", PRIMARY},
    [OP_LESS] = {" < ", COMPARISON},
    [OP_AT_MOST] = {" <= ", COMPARISON},
    [OP_EQUAL] = {" == ", COMPARISON},
    [OP_FLOOR] = {"floor", PRIMARY},
    [OP_MIN] = {"min", PRIMARY},
    [OP_MAX] = {"max", PRIMARY},
    [OP_ABS] = {"abs", PRIMARY},
    [OP_EXP] = {"exp", PRIMARY},
    [OP_LOG] = {"log", PRIMARY},
    [OP_SQRT] = {"sqrt", PRIMARY},
    [OP_SIN] = {"sin", PRIMARY},
    [OP_COS] = {"cos", PRIMARY},
    [OP_TAN] = {"tan", PRIMARY},
    [OP_TANH] = {"tanh", PRIMARY},
    [OP_LOG10] = {"log10", PRIMARY},
    [OP_CBRT] = {"cbrt", PRIMARY},
    [OP_ATAN] = {"atan", PRIMARY},
    [OP_SINH] = {"sinh", PRIMARY},
    [OP_COSH] = {"cosh", PRIMARY},
};

typedef struct {
  const pp_model *model;
  const pp_formulas *formulas;
  pp_buffer text;
  int depth;
  bool cut;
} writer;

static void put(writer *w, const char *text) {
  if (!w->cut) pp_append_text(&w->text, text);
}

static const pp_quote *find_call(const writer *w, pp_ref ref) {
  pp_spend(w->text.context, 1 + (int64_t)w->formulas->quote_count / 16);
  for (size_t k = 0; k < w->formulas->quote_count; k++)
    if (w->formulas->quotes[k].node == ref && !w->formulas->quotes[k].changes)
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

static void write_operator(writer *w, const pp_node *node, precedence level) {
  const pp_operation operation = node->operation;
  if (operation != OP_NEGATE)
    write_node(w, node->a, level == POWER ? PRIMARY : level == COMPARISON ? SUM : level);
  put(w, SPELLINGS[operation].text);
  const bool associates = operation == OP_MULTIPLY || operation == OP_NEGATE;
  const bool negative = w->formulas->tape.nodes[node->b].operation == OP_NEGATE;
  write_node(w, node->b, associates && !negative ? level : level + 1);
}

static void write_node(writer *w, pp_ref ref, precedence least) {
  const pp_node *node = &w->formulas->tape.nodes[ref];
  w->cut |= w->text.length > LONGEST || w->depth > DEEPEST || w->text.context->halt != PP_RUNNING;
  if (w->cut) return;
  const bool leaf = !pp_has_operands(node->operation);
  const pp_quote *call = leaf ? NULL : find_call(w, ref);
  const precedence level = call   ? PRIMARY
                           : leaf ? (node->number < 0 ? SIGNED : PRIMARY)
                                  : SPELLINGS[node->operation].level;
  w->depth++;
  if (level < least) put(w, "(");
  if (call)
    pp_append(&w->text, call->text, call->length);
  else if (node->operation == OP_NUMBER)
    put(w, node->number == M_PI ? "pi" : pp_number(node->number).text);
  else if (node->operation == OP_PARAMETER)
    put(w, w->model->parameters[node->a].name);
  else if (leaf)
    put(w, node->a < w->model->species_count ? w->model->species[node->a].name : "t");
  else if (level == PRIMARY)
    write_call(w, node);
  else
    write_operator(w, node, level);
  if (level < least) put(w, ")");
  w->depth--;
}

const char *api_rate_text(api_call *call, const pp_reactions *list, size_t index) {
  const pp_reaction *reaction = &list->reactions[index];
  writer w = {call->model, list->formulas, .text = {.context = call->context}};
  if (reaction->text)
    pp_append(&w.text, reaction->text, reaction->length);
  else
    write_node(&w, reaction->rate, COMPARISON);
  if (w.cut) pp_append_text(&w.text, "...");
  return pp_buffer_text(&w.text);
}
