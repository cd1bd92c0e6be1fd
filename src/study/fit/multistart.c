#include "multistart.h"

#include "least_squares.h"
#include "shooting.h"
#include "subsampling.h"
#include "unknown.h"

#include <math.h>

enum {
  GUESSES = 14,       /* with positive constants */
  SIGNED_GUESSES = 8, /* with constants of either sign */
  SHOTS = 5,          /* attempts at multiple shooting, at most */
  FINALISTS = 3       /* the best results, which get a finer descent */
};
/* An rss below this share of the total is the rounding of exact data. */
#define EXACT_FIT 1e-6

static pp_candidate staged(const pp_data_summary *s, int index, bool any_sign) {
  pp_candidate candidate = pp_guess(s, index, any_sign);
  pp_shoot_in_stages(s, &candidate);
  return candidate;
}

static bool may_start(const pp_data_summary *s, int64_t last_start) {
  return s->whole.context->work <= last_start && s->whole.context->halt == PP_RUNNING;
}

pp_candidate pp_search_quickly(const pp_data_summary *s) { return staged(s, 0, false); }

bool pp_leaves_pattern(const pp_data_summary *s, const pp_candidate *candidate) {
  return candidate->patterned && candidate->rss > EXACT_FIT * s->total;
}

/* The small gaps that multiple shooting had left can lower the rss too, but only by a few times the
 * variance of one residual. */
bool pp_falls_short(const pp_data_summary *s, const pp_candidate *candidate) {
  const double variance = candidate->rss / s->count;
  return candidate->attainable_rss > 0 && candidate->rss > EXACT_FIT * s->total &&
         candidate->rss > candidate->attainable_rss + 15 * variance;
}

static bool is_poor(const pp_data_summary *s, const pp_candidate *candidate) {
  return !(candidate->rss < s->total / 2);
}

/* Keeps the finalists in order. Two with nearly the same misfit are taken to be one. */
static void enter(pp_candidate *finalists, pp_candidate candidate) {
  for (size_t k = 0; k < FINALISTS; k++) {
    const bool same = fabs(candidate.rss - finalists[k].rss) < 2e-3 * candidate.rss;
    if (candidate.rss < finalists[k].rss) {
      const pp_candidate displaced = finalists[k];
      finalists[k] = candidate;
      candidate = displaced;
    }
    if (same) return;
  }
}

/* A coarse descent stops too early to rank optima that are close. */
static pp_candidate pick_winner(const pp_data_summary *s, pp_candidate *finalists, bool open,
                                int64_t last_start) {
  pp_descent d = s->whole;
  d.tolerance = 1e-8;
  d.enough = 1e-5;
  d.iterations = 30;
  d.open = open;
  size_t best = 0;
  for (size_t k = 0; k < FINALISTS && finalists[k].rss < 2 * finalists[0].rss; k++) {
    if (!may_start(s, last_start)) break;
    pp_descend(&d, &finalists[k]);
    if (finalists[k].rss < finalists[best].rss) best = k;
  }
  return finalists[best];
}

/* Starts no guess once `last_start` of the work is done. */
static pp_candidate try_guesses(const pp_data_summary *s, const pp_candidate *first, bool any_sign,
                                int64_t last_start) {
  pp_candidate finalists[FINALISTS] = {*first};
  for (size_t k = 1; k < FINALISTS; k++) finalists[k].rss = INFINITY;
  const int guesses = any_sign ? SIGNED_GUESSES : GUESSES;
  for (int index = !any_sign; index < guesses && may_start(s, last_start); index++)
    enter(finalists, staged(s, index, any_sign));
  /* Chaos, which takes three species, has false optima that differ by one fast cycle and leave no
   * pattern. So multiple shooting is tried more often there, even if the fit looks good. */
  int least_shots = s->whole.model->species_count > 2 ? 2 : 1;
  if (any_sign) least_shots = 0;
  double attainable_rss = first->attainable_rss;
  for (int index = 0; index < SHOTS; index++) {
    finalists->attainable_rss = attainable_rss;
    const bool doubtful =
        pp_leaves_pattern(s, finalists) || pp_falls_short(s, finalists) || is_poor(s, finalists);
    if (!may_start(s, last_start) || (!doubtful && index >= least_shots)) break;
    pp_candidate candidate = pp_guess(s, index, any_sign);
    const double shown = pp_shoot_in_segments(s, index, &candidate);
    if (shown < (attainable_rss > 0 ? attainable_rss : INFINITY)) attainable_rss = shown;
    enter(finalists, candidate);
  }
  /* Data that the model explains poorly have many optima of about the same depth. */
  for (int index = guesses;
       index < 3 * guesses && is_poor(s, finalists) && may_start(s, last_start); index++)
    enter(finalists, staged(s, index, any_sign));
  pp_candidate winner = pick_winner(s, finalists, any_sign, last_start);
  winner.attainable_rss = attainable_rss;
  return winner;
}

static void search_all(const pp_data_summary *s, pp_candidate *best) {
  const pp_context *context = s->whole.context;
  /* Most of the work is kept back for the polish. */
  const int64_t share = (context->work_limit - context->work) / 8;
  *best = try_guesses(s, best, false, context->work + share);
  bool any_sign = false;
  for (size_t k = 0; k < s->whole.model->parameter_count; k++)
    any_sign |= pp_sign_is_free(s->whole.model, s->whole.rules, k);
  if (!any_sign || best->rss < 1e-12 * s->total) return;
  /* People write constants to be positive, so other signs have to do clearly better. */
  const pp_candidate other = try_guesses(s, best, true, context->work + share);
  if (other.rss < 0.999 * best->rss) *best = other;
}

/* For a long table the search uses a sample of the rows, which is enough to tell the optima apart.
 */
void pp_search_thoroughly(const pp_data_summary *s, pp_candidate *best) {
  enum { ENOUGH_ROWS = 2000, LEAST_SHARE = 16 };
  const pp_descent *d = &s->whole;
  if (d->data->rows <= 2 * ENOUGH_ROWS) {
    search_all(s, best);
    return;
  }
  pp_fit_request part = *s->request;
  pp_data_summary summary;
  if (!pp_subsample(d->context, d->model->species_count, d->data,
                    ENOUGH_ROWS + d->data->rows / LEAST_SHARE, &part.data) ||
      !pp_summarise_data(d->context, s->given, &part, &summary))
    return;
  pp_candidate found = *best;
  pp_descend(&summary.whole, &found);
  search_all(&summary, &found);
  found.attainable_rss = 0;
  pp_descend(d, &found);
  if (found.rss < best->rss) *best = found;
}

pp_descent pp_finest_descent(const pp_data_summary *s) {
  pp_descent d = s->whole;
  d.open = true;
  d.tolerance = 1e-12;
  d.enough = 1e-10;
  d.iterations = 100;
  return d;
}

void pp_polish(const pp_data_summary *s, pp_candidate *candidate) {
  const pp_descent d = pp_finest_descent(s);
  if (isfinite(candidate->rss)) pp_descend(&d, candidate);
}
