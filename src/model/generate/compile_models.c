/* Writes pp_generated_models, from the text of the named models, to the file that it is given. */
#include <predprey/model.h>

#include "copy.h"
#include "formulas.h"

#include <stdio.h>

static void write_refs(FILE *out, const char *member, const pp_ref *refs, size_t n) {
  fprintf(out, "  .%s = ", member);
  for (size_t i = 0; i < n; i++)
    fprintf(out, "%s%uU%s", i ? "" : "{", refs[i], i + 1 < n ? ", " : "},");
}

static void write_formulas(FILE *out, size_t m, const pp_formulas *formulas) {
  const pp_tape *tape = &formulas->tape;
  fprintf(out, "static pp_node nodes_%zu[] = {\n", m);
  for (const pp_node *node = tape->nodes; node < tape->nodes + tape->count; node++)
    fprintf(out, "  {%d, %u, %u, %u, %u, %a, %u},\n", node->operation, node->a, node->b, node->c,
            node->degree, node->number, (unsigned)node->inputs);
  fprintf(out, "};\nstatic const pp_named_formula named_%zu[] = {", m);
  for (size_t k = 0; k < formulas->named_count; k++)
    fprintf(out, "{\"%s\", %u, false}, ", formulas->named[k].name, formulas->named[k].node);
  fputs("{0}", out);
  fprintf(out,
          "};\nstatic const pp_formulas formulas_%zu = {.tape = {.nodes = nodes_%zu, .count = %zu, "
          ".variables = %zu},\n",
          m, m, tape->count, tape->variables);
  write_refs(out, "rate", formulas->rate, tape->variables);
  write_refs(out, "growth", formulas->growth, tape->variables);
  write_refs(out, "start", formulas->start, tape->variables);
  fprintf(out, "  .named = named_%zu, .named_count = %zu};\n", m, formulas->named_count);
}

/* An exponent is assumed to have its default, since a call of pow would not vectorise. */
static void write_assumed(FILE *out, size_t m, const pp_model *model, const pp_tape *tape,
                          double *assumed) {
  fprintf(out, "static const double assumed_%zu[] = {", m);
  for (size_t k = 0; k < model->parameter_count; k++) {
    assumed[k] = NAN;
    for (const pp_node *node = tape->nodes; node < tape->nodes + tape->count; node++)
      if (node->operation == OP_POWER && tape->nodes[node->b].operation == OP_PARAMETER &&
          tape->nodes[node->b].a == k)
        assumed[k] = model->parameters[k].value;
    fprintf(out, isnan(assumed[k]) ? "NAN, " : "%a, ", assumed[k]);
  }
  fputs("};\n", out);
}

static void write_rates(FILE *out, size_t m, const pp_tape *tape, const pp_ref *rates) {
  fprintf(out, "PP_INLINE void formula_%zu(const double *p, const double *x, double *out) {\n", m);
  for (size_t i = 0; i < tape->count; i++) {
    const pp_node *node = &tape->nodes[i];
    fprintf(out, "  __attribute__((unused)) const double v%zu = ", i);
    if (pp_has_operands(node->operation))
      fprintf(out, "pp_operate(%d, v%u, v%u, v%u);\n", node->operation, node->a, node->b, node->c);
    else if (node->operation == OP_NUMBER || i == tape->variables)
      fprintf(out, "%a;\n", node->number);
    else
      fprintf(out, "%c[%u];\n", node->operation == OP_INPUT ? 'x' : 'p', node->a);
  }
  for (size_t i = 0; i < tape->variables; i++) fprintf(out, "  out[%zu] = v%u;\n", i, rates[i]);
  fputs("}\n", out);
}

static void write_kernels(FILE *out, size_t m, const pp_model *model) {
  fprintf(out,
          "static void rates_%1$zu(const double *p, const double *x, double *out) { "
          "formula_%1$zu(p, x, out); }\n"
          "#define batch_%1$zu(...) pp_evaluate_lanes(formula_%1$zu, %2$zu, %3$zu, __VA_ARGS__)\n"
          "#define step_%1$zu(...) pp_step_lanes(formula_%1$zu, %2$zu, %3$zu, __VA_ARGS__)\n"
          "PP_COMPILE_VARIANTS(batch_%1$zu, (const double *restrict p, const double *restrict x,\n"
          "                    double *restrict out), (p, x, out))\n"
          "PP_COMPILE_VARIANTS(step_%1$zu, (const double *restrict p, double h,\n"
          "                    const double *restrict s, const double *restrict w, double "
          "*restrict x),\n"
          "                    (p, h, s, w, x))\n\n",
          m, model->species_count, model->parameter_count);
}

/* The text must name the model's species in their order, and no parameter beyond its own. */
static bool write_model(FILE *out, pp_context *context, size_t m) {
  const pp_model *named = pp_models[m];
  pp_model model = *named;
  pp_syntax_error error;
  bool sound =
      pp_read_equations(context, &(pp_equations){.text = named->equations, .max_depth = 64}, &model,
                        &error) &&
      model.parameter_count == named->parameter_count &&
      model.species_count == named->species_count && !model.time_dependent;
  for (size_t i = 0; sound && i < model.species_count; i++)
    sound = strcmp(model.species[i].name, named->species[i].name) == 0 &&
            model.formulas->growth[i] != NO_NODE;
  if (!sound) {
    fprintf(stderr, "The equations of %s do not fit its species and parameters. %s\n", named->name,
            error.message);
    return false;
  }
  pp_vector assumed;
  pp_formulas rates = *model.formulas;
  write_formulas(out, m, model.formulas);
  write_assumed(out, m, named, &model.formulas->tape, assumed);
  if (!pp_tape_copy(context, &model.formulas->tape, &(pp_copy_rules){.fixed = assumed}, rates.rate,
                    model.species_count, &rates.tape))
    return false;
  write_rates(out, m, &rates.tape, rates.rate);
  write_kernels(out, m, named);
  return true;
}

int main(int argc, char **argv) {
  FILE *out = argc == 2 ? fopen(argv[1], "w") : NULL;
  if (!out) return 1;
  pp_context context;
  pp_context_init(&context);
  fputs("#include \"generated.h\"\n\n", out);
  bool written = true;
  for (size_t m = 0; written && pp_models[m]; m++) written = write_model(out, &context, m);
  fputs("const pp_generated_model pp_generated_models[] = {\n", out);
  for (size_t m = 0; pp_models[m]; m++)
    fprintf(out,
            "  {&formulas_%1$zu, assumed_%1$zu, rates_%1$zu, PP_VARIANTS(batch_%1$zu), "
            "PP_VARIANTS(step_%1$zu)},\n",
            m);
  fputs("};\n", out);
  pp_context_release(&context);
  return fclose(out) != 0 || !written;
}
