/* A whole fit. It tries two series either way round if that is in doubt, and also fits the simpler
 * models that this one contains. Their optimum is a first guess for the richer model, which
 * therefore never fits worse. */
#include "least_squares.h"
#include "multistart.h"
#include "nesting.h"
#include "unknown.h"

#include <math.h>
#include <string.h>

/* A Lotka-Volterra fit that explains this share of the variance has the right number of cycles, and
 * no other guess will beat it. */
#define CONVINCING 0.85
/* A candidate whose rss is this many times the simpler model's will not catch up. Polishing it
 * could be slow, as its parameters run off to their limits. */
#define TOO_FAR_BEHIND 1.05
#define SAME_RSS 1e-9 /* a relative difference that is only rounding */

size_t pp_fit_residuals(const pp_model *model, const pp_fit_request *request) {
  size_t count = 0;
  for (size_t i = 0; i < model->species_count; i++)
    for (size_t row = 0; request->data.series[i] && row < request->data.rows; row++)
      if (!isnan(request->data.series[i][row])) count++;
  return count;
}

size_t pp_fit_unknowns(const pp_model *model, const pp_fit_request *request) {
  size_t count = 0;
  for (size_t k = 0; k < model->parameter_count + model->species_count; k++)
    if (!request->rules[k].held) count += k < model->parameter_count ? 1 : request->data.groups;
  return count;
}

static double limit_value(const pp_data_summary *s, size_t k) {
  const pp_limit *limit = pp_limit_of(s->whole.model, k);
  if (!limit) return NAN;
  return isinf(limit->value) ? pp_boundless(s->whole.scale) : limit->value;
}

/* The same question put to a simpler model. */
typedef struct {
  const pp_nesting *nesting; /* NULL if it is the same model with an exponent held */
  pp_problem problem;
  double parameters[PP_MAX_FITTED];
  pp_fit_request request;
} simplification;

/* False if there is no simpler model. */
static bool simplify(const pp_data_summary *s, simplification *out) {
  const pp_model *model = s->whole.model;
  const pp_fit_rule *rules = s->whole.rules;
  *out = (simplification){.problem = *s->given, .request = *s->request};
  out->problem.parameters =
      memcpy(out->parameters, s->given->parameters, model->parameter_count * sizeof(double));
  for (size_t k = 0; k < model->parameter_count; k++) {
    if (!(limit_value(s, k) == 1) || rules[k].held || rules[k].lower > 1) continue;
    out->parameters[k] = 1;
    out->request.rules[k].held = out->request.rules[k].guessed = true;
    return true;
  }
  out->nesting = pp_nesting_of(model);
  if (!out->nesting) return false;
  const pp_model *simpler = out->nesting->simpler;
  out->problem.model = simpler;
  for (size_t k = 0; k < simpler->parameter_count; k++) {
    const bool held = simpler->parameters[k].value == simpler->parameters[k].minimum;
    out->parameters[k] = simpler->parameters[k].value;
    out->request.rules[k] =
        (pp_fit_rule){.held = held, .guessed = held, .lower = -INFINITY, .upper = INFINITY};
  }
  for (size_t k = 0; k < model->parameter_count; k++) {
    const pp_counterpart *counterpart = &out->nesting->counterparts[k];
    if (!counterpart->name || counterpart->over) continue;
    const size_t place = pp_parameter_named(simpler, counterpart->name);
    out->request.rules[place] = rules[k];
    if (rules[k].guessed) out->parameters[place] = s->given->parameters[k];
  }
  memcpy(out->request.rules + simpler->parameter_count, rules + model->parameter_count,
         model->species_count * sizeof *rules);
  return true;
}

/* The simpler model's estimate in this model's terms, but for what the caller holds. */
static pp_estimate embed(const pp_data_summary *s, const pp_nesting *nesting,
                         const pp_estimate *simple) {
  const pp_model *model = s->whole.model;
  pp_estimate estimate = {0};
  for (size_t k = 0; k < model->parameter_count; k++) {
    const pp_counterpart *c = &nesting->counterparts[k];
    double value =
        c->name ? simple->values[pp_parameter_named(nesting->simpler, c->name)] : limit_value(s, k);
    if (c->over) value /= simple->values[pp_parameter_named(nesting->simpler, c->over)];
    estimate.values[k] =
        s->whole.rules[k].held || !isfinite(value) ? s->given->parameters[k] : value;
  }
  memcpy(estimate.values + model->parameter_count,
         simple->values + nesting->simpler->parameter_count,
         s->whole.segment_count * model->species_count * sizeof(double));
  return estimate;
}

static bool convinces(const pp_data_summary *s, const pp_candidate *candidate) {
  return s->whole.model->conservative && 1 - candidate->rss / s->total >= CONVINCING;
}

/* Takes the result of the quick search to the best that can be found. */
static void finish(const pp_data_summary *s, pp_candidate *best) {
  simplification simple;
  pp_data_summary summary;
  pp_candidate contained = {.rss = INFINITY};
  if (simplify(s, &simple)) {
    if (!pp_summarise_data(s->whole.context, &simple.problem, &simple.request, &summary)) return;
    contained = pp_search_quickly(&summary);
    finish(&summary, &contained);
    if (simple.nesting) contained.estimate = embed(s, simple.nesting, &contained.estimate);
    pp_polish(s, &contained);
  }
  if (!convinces(s, best)) pp_search_thoroughly(s, best);
  if (best->rss < TOO_FAR_BEHIND * contained.rss) pp_polish(s, best);
  if (contained.rss <= best->rss * (1 + SAME_RSS) + 1e-14 * s->total) *best = contained;
}

/* Notes the parameters that went to their limits, and the simplest named model that this leaves. */
static void find_simpler_model(const pp_data_summary *s, pp_fit_result *result) {
  const pp_model *model = s->whole.model;
  bool at_limit[PP_MAX_FITTED] = {0};
  bool any = false;
  for (size_t k = 0; k < model->parameter_count; k++) {
    at_limit[k] = result->estimate.values[k] == limit_value(s, k);
    result->vanished[k] = at_limit[k] && !s->whole.rules[k].held;
    any |= result->vanished[k];
  }
  for (const pp_nesting *nesting; any && (nesting = pp_nesting_of(model));) {
    bool inner[PP_MAX_FITTED];
    for (size_t k = 0; k < PP_MAX_FITTED; k++) inner[k] = true;
    for (size_t k = 0; k < model->parameter_count; k++) {
      const char *name = nesting->counterparts[k].name;
      if (!name && !at_limit[k]) return;
      if (name) inner[pp_parameter_named(nesting->simpler, name)] = at_limit[k];
    }
    memcpy(at_limit, inner, sizeof inner);
    model = result->simpler_model = nesting->simpler;
  }
}

/* The search leaves the starts that are formulas as they were guessed. */
static void derive_starts(const pp_data_summary *s, pp_estimate *estimate) {
  const pp_model *model = s->whole.model;
  for (size_t g = 0; g < s->request->data.groups; g++) {
    pp_problem problem = pp_fitted_problem(model, &s->request->data, estimate, g);
    pp_problem_derive_starts(s->whole.context, &problem);
    memcpy(estimate->values + pp_estimate_place(model, model->parameter_count, g), problem.start,
           model->species_count * sizeof(double));
  }
}

bool pp_fit(pp_context *context, const pp_problem *problem, const pp_fit_request *request,
            pp_fit_result *result) {
  pp_fit_request swapped = *request;
  swapped.data.series[0] = request->data.series[1];
  swapped.data.series[1] = request->data.series[0];
  const size_t ways = request->either_way ? 2 : 1;
  pp_data_summary summaries[2];
  pp_candidate found[2] = {{.rss = INFINITY}, {.rss = INFINITY}};
  for (size_t way = 0; way < ways; way++) {
    if (!pp_summarise_data(context, problem, way ? &swapped : request, &summaries[way]))
      return false;
    found[way] = pp_search_quickly(&summaries[way]);
  }
  size_t best = found[1].rss < found[0].rss;
  if (convinces(&summaries[best], &found[best])) {
    finish(&summaries[best], &found[best]);
  } else {
    for (size_t way = 0; way < ways; way++) finish(&summaries[way], &found[way]);
    best = found[1].rss < found[0].rss * (1 - SAME_RSS);
  }
  const pp_data_summary *s = &summaries[best];
  *result = (pp_fit_result){.estimate = found[best].estimate,
                            .rss = found[best].rss,
                            .explained = 1 - found[best].rss / s->total,
                            .converged = found[best].converged,
                            .patterned = pp_leaves_pattern(s, &found[best]),
                            .falls_short = pp_falls_short(s, &found[best]),
                            .swapped = best};
  if (isfinite(result->rss)) {
    const pp_descent d = pp_finest_descent(s);
    const size_t freedom = pp_fit_residuals(d.model, request) - pp_fit_unknowns(d.model, request);
    pp_standard_errors(&d, &result->estimate, result->rss / (double)freedom, &result->errors);
    find_simpler_model(s, result);
    derive_starts(s, &result->estimate);
  }
  return context->halt == PP_RUNNING;
}
