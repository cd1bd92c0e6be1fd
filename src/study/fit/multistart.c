#include "multistart.h"

#include "least_squares.h"
#include "shooting.h"
#include "unknown.h"

#include <math.h>

enum { GUESSES = 14, SIGNED_GUESSES = 8, SHOTS = 4, FINALISTS = 3 };

pp_candidate pp_search_quickly(const pp_survey *s) {
  pp_candidate candidate = pp_guess(s, 0, false);
  pp_shoot_in_stages(s, &candidate);
  return candidate;
}

bool pp_leaves_pattern(const pp_survey *s, const pp_candidate *candidate) {
  return candidate->patterned && candidate->rss > 1e-6 * s->total;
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
static pp_candidate pick_winner(const pp_survey *s, pp_candidate *finalists, bool open) {
  pp_descent d = s->whole;
  d.tolerance = 1e-8;
  d.enough = 1e-5;
  d.iterations = 30;
  d.open = open;
  size_t best = 0;
  for (size_t k = 0; k < FINALISTS && finalists[k].rss < 2 * finalists[0].rss; k++) {
    pp_descend(&d, &finalists[k]);
    if (finalists[k].rss < finalists[best].rss) best = k;
  }
  return finalists[best];
}

/* Starts no guess once `last_start` of the work is done. */
static pp_candidate try_guesses(const pp_survey *s, const pp_candidate *first, bool any_sign,
                                int64_t last_start) {
  const pp_context *context = s->whole.context;
  pp_candidate finalists[FINALISTS] = {*first};
  for (size_t k = 1; k < FINALISTS; k++) finalists[k].rss = INFINITY;
  for (int index = !any_sign; index < (any_sign ? SIGNED_GUESSES : GUESSES); index++) {
    if (context->work > last_start || context->halt != PP_RUNNING) break;
    pp_candidate candidate = pp_guess(s, index, any_sign);
    pp_shoot_in_stages(s, &candidate);
    enter(finalists, candidate);
  }
  for (int index = 0; index < SHOTS; index++) {
    const bool doubtful = pp_leaves_pattern(s, finalists) || !(finalists->rss < s->total / 2);
    if (context->work > last_start || context->halt != PP_RUNNING ||
        (!doubtful && (index || any_sign)))
      break;
    pp_candidate candidate = pp_guess(s, index, any_sign);
    pp_shoot_in_segments(s, &candidate);
    enter(finalists, candidate);
  }
  return pick_winner(s, finalists, any_sign);
}

void pp_search_thoroughly(const pp_survey *s, pp_candidate *best) {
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

pp_descent pp_finest_descent(const pp_survey *s) {
  pp_descent d = s->whole;
  d.open = true;
  d.tolerance = 1e-12;
  d.enough = 1e-10;
  d.iterations = 100;
  return d;
}

void pp_polish(const pp_survey *s, pp_candidate *candidate) {
  const pp_descent d = pp_finest_descent(s);
  if (isfinite(candidate->rss)) pp_descend(&d, candidate);
}
