#include "thinning.h"

#include "interval_search.h"

enum {
  MOST_CANDIDATES = 1024, /* in one window */
  CANDIDATE_COST = 5,
  WASTE = 4,     /* candidates in a window that may need the true rates, however loose the bounds */
  WINDOWS = 4096 /* a rate that may be negative is looked at this many times in a run at least */
};

/* The most that a count may move in a box, as a share of itself. */
#define REACH 0.03
/* The share of the interval to which a condition's change is located. */
#define PRECISION 1e-11

/* A wide box leaves the counts room to move, so that its bounds serve for many events. A narrow one
 * holds only the present counts. */
static void fill_box(const pp_ssa *ssa, double length, bool wide, pp_count_box *box) {
  const pp_process *process = ssa->process;
  const double events = ssa->total * process->request->size * length;
  box->length = length;
  for (size_t i = 0; i < process->n; i++) {
    const double count = ssa->run->counts[i];
    const double reach = wide ? floor(pp_min(REACH * count, 2 + events)) : 0;
    box->counts[i] = (pp_range){count - reach, count + reach};
  }
}

/* A candidate below its rate's lower bound is kept without evaluating the rates. The bounds serve
 * if most candidates are like that, or if there are only a few others. */
static bool bounds_serve(const pp_ssa *ssa, double length) {
  const pp_process *process = ssa->process;
  double high = 0;
  double unsure = 0;
  for (const pp_range *b = ssa->bounds; b < ssa->bounds + process->channel_count; b++) {
    if (b->low < 0 && length > process->span / (double)WINDOWS) return false;
    high += b->high;
    unsure += b->high - pp_max(b->low, 0);
  }
  return high <= DBL_MAX &&
         (unsure <= high / 3 || unsure * process->request->size * length <= (double)WASTE);
}

typedef struct {
  pp_ssa *ssa;
  pp_count_box *box;
  bool wide;   /* the box leaves the counts room to move */
  bool serves; /* the last window that was tried */
} window_search;

/* Where a wide box fails, a shorter one is tried only if it would still hold many events. If not,
 * the test passes so that the search goes on from this length with a narrow box. */
static bool suits(void *data, double length) {
  window_search *s = data;
  pp_ssa *ssa = s->ssa;
  const pp_process *process = ssa->process;
  fill_box(ssa, length, s->wide, s->box);
  pp_ssa_bound(ssa, s->box);
  const bool settled = pp_conditions_are_settled(ssa);
  s->serves =
      bounds_serve(ssa, length) && (settled || (!s->wide && length <= PRECISION * process->span));
  const bool crowded = ssa->total * process->request->size * length > (double)WASTE;
  return s->serves || (s->wide && !(settled && crowded));
}

/* Returns the length of the window. One that is too short for a double to resolve has the rates of
 * its start. */
static double open_window(pp_ssa *ssa, double stop, pp_count_box *box) {
  const pp_process *process = ssa->process;
  pp_run_state *run = ssa->run;
  const double shortest = 4 * DBL_EPSILON * (fabs(process->problem->t0) + process->span);
  const double left = stop - run->t;
  window_search search = {ssa, box, .wide = true};
  double length = pp_search_longest(suits, &search, shortest, pp_min(2 * run->window, left), 2);
  search.wide = false;
  if (!search.serves) length = pp_search_longest(suits, &search, shortest, length, 2);
  if (search.serves && length > shortest) {
    if (length < left) run->window = length;
    return length;
  }
  fill_box(ssa, 0, false, box);
  for (size_t j = 0; j < process->channel_count; j++)
    ssa->bounds[j] = (pp_range){ssa->rates[j], ssa->rates[j]};
  run->window = shortest;
  return pp_min(shortest, left);
}

static bool is_inside(const pp_channel *channel, const double *counts, const pp_count_box *box) {
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    if (counts[change->species] < box->counts[change->species].low ||
        counts[change->species] > box->counts[change->species].high)
      return false;
  return true;
}

bool pp_thin_events(pp_ssa *ssa, double stop) {
  const pp_process *process = ssa->process;
  const pp_range *bounds = ssa->bounds;
  pp_run_state *run = ssa->run;
  pp_count_box box;
  const double start = run->t;
  const double length = open_window(ssa, stop, &box);
  double high = 0;
  for (size_t j = 0; j < process->channel_count; j++) high += bounds[j].high;
  const double mean_wait = 1 / (high * process->request->size);
  double elapsed = 0;
  for (int candidate = 0; candidate < MOST_CANDIDATES; candidate++) {
    const pp_draw draw = pp_ssa_draw(ssa);
    ssa->context->work += CANDIDATE_COST + process->cost / 2;
    elapsed += pp_exponential(draw.first) * mean_wait;
    if (!(elapsed < length)) {
      run->t = length < stop - start ? start + length : stop;
      break;
    }
    run->t = pp_min(start + elapsed, stop);
    double place = draw.second * high;
    size_t j = 0;
    for (; j + 1 < process->channel_count && place >= bounds[j].high; j++) place -= bounds[j].high;
    if (!(place < bounds[j].low)) {
      pp_ssa_evaluate(ssa, run->counts, run->t);
      if (!pp_ssa_read_rates(ssa)) return false;
      if (!(place < ssa->rates[j])) continue;
    }
    pp_fire(&process->channels[j], 1, run->counts);
    run->events++;
    if (!is_inside(&process->channels[j], run->counts, &box)) break;
  }
  return true;
}
