#include "level.h"

#include "breakpoints.h"
#include "step_control.h"
#include "patterns.h"
#include "resample.h"

#include <float.h>

enum { MARKS = 128 }; /* parts of the work limit, after each of which progress is judged */

typedef struct {
  pp_studio *studio;
  pp_level *level;
  pp_march march;
  pp_pace pace;
  pp_calendar calendar;
  pp_watch watch;
  pp_vector greatest;  /* peaks of the frames */
  pp_vector last_seen; /* the time at which each species was last above 0 */
  double longest;      /* step towards the next frame */
  int marks;
  int64_t mark_work;
  double mark_t, mark_reach;
} run;

/* A species that does not diffuse is never interpolated. */
static void note_roughness(run *r) {
  const pp_medium *medium = &r->march.medium;
  for (size_t i = 0; i < medium->kinetics->n; i++) {
    const double scale = pp_film_scale(r->pace.peaks[i], &r->greatest[i]);
    for (size_t axis = 0; axis < medium->grid.region->dimensions; axis++) {
      if (medium->diffusion[i] == 0) continue;
      const double error = pp_resampling_error(medium->context, &medium->grid,
                                               r->march.state + i * medium->grid.size, axis);
      double *most =
          r->level->film.frames ? &r->level->roughness[axis] : &r->level->start_roughness;
      *most = pp_max(*most, error / scale);
    }
  }
}

static void note_log_peaks(const run *r) {
  const pp_film *film = &r->level->film;
  const size_t frame = film->frames - 1;
  const double t0 = film->t[0];
  for (size_t i = 0; i < r->march.medium.kinetics->n; i++) {
    const double top = log(r->pace.greatest[i]);
    const double mean_rate = (log(PP_FAINTEST) - top) / (r->last_seen[i] - t0);
    const double peak = film->peaks[i][frame];
    film->log_peaks[i][frame] = peak > 0 ? log(peak) : top + mean_rate * (film->t[frame] - t0);
  }
}

static bool is_at(const run *r, double t) {
  return t - r->march.t <= pp_time_slack(&r->calendar.schedule, r->march.t);
}

/* Deals with the jumps and frames that are due. */
static bool arrive(run *r) {
  pp_film *film = &r->level->film;
  const bool framed = is_at(r, film->t[film->frames]);
  if (framed) r->march.t = pp_max(r->march.t, film->t[film->frames]);
  const uint64_t due = pp_calendar_take_jumps(&r->calendar, r->march.t);
  if (!framed && !due) return true;
  if (framed) {
    note_roughness(r);
    r->level->longest[film->frames] = r->longest > 0 ? r->longest : INFINITY;
    r->longest = 0;
  }
  if (!pp_film_arrive(r->studio, film, &r->march.medium, r->march.state, r->march.t, due, framed))
    return false;
  if (framed) note_log_peaks(r);
  if (!due) return true;
  pp_pace_restart(&r->pace);
  for (size_t i = 0; i < r->march.medium.kinetics->n; i++)
    if (r->pace.peaks[i] == 0) r->pace.greatest[i] = 0;
  return true;
}

enum { OPENING_STEPS = 40 };

/* A start is often slow, so the outlook counts once it has ceased to improve, and early on only if
 * it is far worse than needed. */
static bool has_hope(run *r) {
  pp_context *context = r->studio->context;
  const pp_problem *problem = r->studio->kinetics->problem;
  const double spent = (double)(context->work - r->mark_work);
  if (spent < (double)context->work_limit / (double)MARKS) return true;
  const double reach =
      (r->march.t - r->mark_t) / spent * (double)(context->work_limit - context->work);
  const bool improves = reach > 1.1 * r->mark_reach;
  r->mark_reach = reach;
  r->marks++;
  r->mark_work = context->work;
  r->mark_t = r->march.t;
  if (improves || r->level->film.steps < OPENING_STEPS ||
      reach * (1.5 + 400.0 / (r->marks * r->marks)) > problem->t1 - r->march.t)
    return true;
  r->level->film.reached = r->march.t + reach;
  return pp_context_halt(context, PP_HALT_WORK);
}

/* The steps have shrunk to nothing. A look just ahead shows whether the rates are undefined there.
 */
static void explain_ending(run *r, double h) {
  pp_march *march = &r->march;
  pp_film *film = &r->level->film;
  const pp_kinetics *k = march->medium.kinetics;
  film->ending = PP_STEP_TOO_SMALL;
  for (size_t i = 0; i < k->n; i++)
    if (r->pace.peaks[i] >= r->pace.greatest[i] && r->pace.peaks[i] > 2 * film->peaks[i][0])
      film->ending = PP_DIVERGED;
  film->fault = pp_medium_fault(&march->medium, &k->rates, march->t, march->state);
  if (!film->fault.why) {
    march->slope_known = false;
    pp_try_explicit(march, 0, march->t);
    for (size_t at = 0; at < k->n * march->medium.grid.size; at++)
      march->spare[at] = march->state[at] + 1e3 * h * march->slopes[0][at];
    film->fault = pp_medium_fault(&march->medium, &k->rates, march->t + 1e3 * h, march->spare);
  }
  if (film->fault.why) film->ending = PP_UNDEFINED;
}

/* Steps that are equal up to the next stop leave no sliver before it. */
static bool take_step(run *r) {
  pp_march *march = &r->march;
  pp_film *film = &r->level->film;
  const double t = march->t;
  const double stop = pp_min(film->t[film->frames], pp_calendar_next_jump(&r->calendar));
  const double planned = pp_pace_plan(
      &r->pace, pp_min(pp_min(r->level->longest[film->frames],
                              pp_finest_step(&r->studio->finest, r->studio->kinetics->problem, t)),
                       stop - t));
  const double parts = ceil((stop - t) / planned * (1 - 1e-9));
  const double length = parts < 8 ? (stop - t) / parts : planned;
  const double wanted = parts <= 1 ? stop : t + length;
  double resume = wanted;
  const double end = pp_calendar_clear(&r->calendar, t, wanted, &resume);
  const double h = end == wanted && wanted == t ? length : end - t;
  const bool taken = h == 0 || pp_pace_step(&r->pace, h, end);
  if (taken) {
    film->reached = march->t = resume;
    film->steps++;
    for (size_t i = 0; i < march->medium.kinetics->n; i++)
      if (r->pace.peaks[i] > 0) r->last_seen[i] = end;
    r->level->capped += r->pace.capped;
    r->longest = pp_max(r->longest, r->pace.capped ? INFINITY : h);
    march->slope_known &= resume == end;
    r->level->hides = r->level->hides || pp_misses_pattern(&r->watch, march);
    if (r->pace.regrows && isnan(film->vanished_t)) film->vanished_t = t;
  }
  const pp_problem *problem = march->medium.kinetics->problem;
  const double shortest = 8 * DBL_EPSILON * pp_max(fabs(t), 1e-15 * (problem->t1 - problem->t0));
  if (r->studio->context->halt != PP_RUNNING) return false;
  if (r->pace.proposed >= pp_min(shortest, h)) return true;
  explain_ending(r, shortest);
  return false;
}

bool pp_run_level(pp_studio *studio, pp_level *level) {
  pp_context *context = studio->context;
  const pp_kinetics *k = studio->kinetics;
  const int64_t work = context->work;
  run *r = pp_alloc_zeroed(context, 1, sizeof *r);
  if (!r) return false;
  r->studio = studio;
  r->level = level;
  r->pace = (pp_pace){&r->march, .tolerance = level->tolerance};
  r->mark_work = work;
  r->mark_t = r->watch.t = k->problem->t0;
  for (size_t i = 0; i < k->n; i++) r->last_seen[i] = k->problem->t0;
  level->hides = false;
  level->roughness[0] = level->roughness[1] = level->start_roughness = level->capped = 0;
  if (pp_medium_init(context, k, level->cells, level->lean, &r->march.medium) &&
      pp_march_start(&r->march) && pp_calendar_open(context, k, &r->calendar)) {
    pp_film_rewind(&level->film, &r->march.medium.grid);
    pp_pace_restart(&r->pace);
    level->refused = r->march.medium.terrain.fault;
    while (!level->refused.why && arrive(r) && level->film.frames <= k->request->frames &&
           take_step(r) && has_hope(r))
      continue;
    pp_calendar_close(&r->calendar);
  }
  level->work = (double)(context->work - work);
  level->capped /= (double)level->film.steps + 1;
  pp_free(context, r->march.block);
  pp_medium_free(&r->march.medium);
  pp_free(context, r);
  return context->halt == PP_RUNNING;
}
