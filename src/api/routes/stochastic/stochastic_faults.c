#include "stochastic_faults.h"

#include "formula_text.h"
#include "formulas.h"

/* "In run 3, at t = 1.5 with x = 0, y = 2," */
static const char *describe_place(api_call *call, const pp_stochastic_fault *fault) {
  enum { MOST_SHOWN = 6 };
  pp_buffer text = {.context = call->context};
  pp_appendf(&text, "In run %zu, at t = %s with", fault->run + 1, pp_rounded(fault->t, 6).text);
  for (size_t i = 0; i < pp_proper_species(call->model) && i < MOST_SHOWN; i++)
    pp_appendf(&text, " %s = %s,", call->model->species[i].name,
               pp_rounded(fault->state[i], 9).text);
  call->reached = fault->t;
  return pp_buffer_text(&text);
}

static void explain_jump(api_call *call, const pp_stochastic_fault *fault) {
  const pp_jump *jump = &call->model->formulas->jumps[fault->index];
  const char *place = describe_place(call, fault);
  api_fault *listed =
      fault->kind == PP_ENDLESS_JUMPS
          ? api_fail(call, 422, "equations",
                     "%s the jumps set each other off without end, among them that of line %d. "
                     "Make them leave their conditions false.",
                     place, jump->line)
          : api_fail(call, 422, "equations", "%s the jump of line %d meets %s. Guard it with if().",
                     place, jump->line, fault->why ? fault->why : "an overflow");
  listed->line = jump->line;
  listed->column = jump->column;
}

/* The same equations, as events whose rates cannot be negative. */
static const char *advise_on_sign(api_call *call, const pp_reaction *reaction, const char *rate,
                                  size_t i) {
  enum { QUOTABLE = 60 };
  const char *name = call->model->species[i].name;
  const char *shown = strlen(rate) > QUOTABLE ? "..." : rate;
  const char *ahead = api_format(call, "max(0, %s)", shown);
  const char *back = api_format(call, "max(0, -(%s))", shown);
  if (reaction->text)
    return api_format(
        call, "Give the reaction the rate %s, and write the reverse reaction with the rate %s.",
        ahead, back);
  const bool birth = reaction->changes[i] > 0;
  return api_format(
      call,
      "Take it out of the equation, and write it as the reactions 0 -> %s : %s; %s -> 0 : %s.",
      name, birth ? ahead : back, name, birth ? back : ahead);
}

static void explain_reaction(api_call *call, const api_stochastic *stochastic,
                             const pp_stochastic_fault *fault) {
  const char *parameter = call->model->typed ? "equations" : "model";
  const char *rate = api_rate_text(call, &stochastic->reactions, fault->index);
  const pp_reaction *reaction = &stochastic->reactions.reactions[fault->index];
  size_t i = 0;
  while (reaction->changes[i] == 0 && i + 1 < pp_proper_species(call->model)) i++;
  const char *name = call->model->species[i].name;
  if (fault->kind == PP_FRACTIONAL_CHANGE)
    api_reject(call, parameter,
               "The reaction with the rate %s does not change its species by whole animals. Put "
               "the fraction into the rate of a second one, as in x + y -> y : b*x*y; 0 -> y : "
               "0.1*b*x*y.",
               rate);
  else if (fault->kind == PP_NO_FIXED_SIGN)
    api_fail(
        call, 422, parameter,
        "The term %s in the rate of %s has no fixed sign, so it is neither a birth nor a death. %s",
        rate, name, advise_on_sign(call, reaction, rate, i));
  else if (fault->kind == PP_NEGATIVE_RATE)
    api_fail(call, 422, parameter, "%s the rate %s is negative. %s", describe_place(call, fault),
             rate, advise_on_sign(call, reaction, rate, i));
  else
    api_fail(call, 422, parameter, "%s the rate %s meets %s. Say with if() what it is there.",
             describe_place(call, fault), rate, fault->why ? fault->why : "an overflow");
}

void api_explain_flaw(api_call *call, const api_stochastic *stochastic,
                      const pp_stochastic_fault *fault) {
  if (fault->kind == PP_TOO_MANY_REACTIONS)
    api_fail(call, 422, "equations",
             "Multiplied out, the rates have more than %d terms or factors. Write the events as "
             "reactions, as in x -> 2 x : b*x; x -> 0 : d*x.",
             PP_MAX_REACTIONS);
  else if (fault->kind == PP_UNDEFINED_JUMP || fault->kind == PP_ENDLESS_JUMPS)
    explain_jump(call, fault);
  else
    explain_reaction(call, stochastic, fault);
}

void api_warn_of_random_runs(api_call *call, const api_stochastic *stochastic) {
  const pp_ensemble *ensemble = &stochastic->ensemble;
  const size_t runs = stochastic->request.runs;
  call->reply->run_status = ensemble->diverged.runs ? "diverged" : "ok";
  if (ensemble->leaped.runs)
    api_warn(call, "approximate", ensemble->leaped.t,
             "In %zu of the %zu runs the counts grew so large that events were drawn many at a "
             "time. Species with few animals stayed exact.",
             ensemble->leaped.runs, runs);
  if (ensemble->diverged.runs)
    api_warn(call, "diverged", ensemble->diverged.t,
             "In %zu of the %zu runs a count passed %s, and is infinite from then on. Statistics "
             "that depend on how those runs go on have no value.",
             ensemble->diverged.runs, runs, pp_number(PP_MOST_ANIMALS).text);
  pp_buffer names = {.context = call->context};
  for (size_t i = 0; i < ensemble->species; i++)
    if ((ensemble->shortages & ~call->model->declared) >> i & 1)
      pp_append_item(&names, ", ", "%s", call->model->species[i].name);
  if (names.length)
    api_warn(call, "held_at_zero", NAN,
             "Events that would have made %s negative did not happen, since a count of animals "
             "cannot be. The equations alone would go below 0.",
             names.data);
}

static void write_number(pp_buffer *out, double number) {
  pp_append_text(out, pp_number(number).text);
}

const char *api_rate_text(api_call *call, const pp_reactions *list, size_t index) {
  const pp_reaction *reaction = &list->reactions[index];
  pp_buffer text = {.context = call->context};
  if (reaction->text)
    pp_append(&text, reaction->text, reaction->length);
  else
    pp_write_formula(&text, call->model, list->formulas, reaction->rate, write_number);
  return pp_buffer_text(&text);
}
