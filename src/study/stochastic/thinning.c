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

/* Bounds over a box of counts serve many events, and a candidate below the lower one is kept
 * without a look at the rates. A condition must be seen after every event that it depends on. */
static void fill_box(const pp_walker *walker, double length, bool wide, pp_box *box) {
  const pp_process *process = walker->process;
  const double events = walker->total * process->request->size * length;
  box->length = length;
  for (size_t i = 0; i < process->n; i++) {
    const double count = walker->run->counts[i];
    const double reach = wide ? floor(pp_min(REACH * count, 2 + events)) : 0;
    box->counts[i] = (pp_range){count - reach, count + reach};
  }
}

static bool bounds_serve(const pp_walker *walker, double length) {
  const pp_process *process = walker->process;
  double high = 0;
  double unsure = 0;
  for (const pp_range *b = walker->bounds; b < walker->bounds + process->channel_count; b++) {
    if (b->low < 0 && length > process->span / (double)WINDOWS) return false;
    high += b->high;
    unsure += b->high - pp_max(b->low, 0);
  }
  return high <= DBL_MAX &&
         (unsure <= high / 3 || unsure * process->request->size * length <= (double)WASTE);
}

typedef struct {
  pp_walker *walker;
  pp_box *box;
  bool wide;   /* the box leaves the counts room to move */
  bool serves; /* the last window that was tried */
} window_search;

/* Where a wide box fails, a shorter one is tried only if it would still hold many events. If not,
 * the test passes so that the search goes on from this length with a narrow box. */
static bool suits(void *data, double length) {
  window_search *s = data;
  pp_walker *walker = s->walker;
  const pp_process *process = walker->process;
  fill_box(walker, length, s->wide, s->box);
  pp_walker_bound(walker, s->box);
  const bool settled = pp_conditions_are_settled(walker);
  s->serves = bounds_serve(walker, length) &&
              (settled || (!s->wide && length <= PRECISION * process->span));
  const bool crowded = walker->total * process->request->size * length > (double)WASTE;
  return s->serves || (s->wide && !(settled && crowded));
}

/* Returns the length of the window. One that is too short for a double to resolve has the rates of
 * its start. */
static double open_window(pp_walker *walker, double stop, pp_box *box) {
  const pp_process *process = walker->process;
  pp_history *run = walker->run;
  const double shortest = 4 * DBL_EPSILON * (fabs(process->problem->t0) + process->span);
  const double left = stop - run->t;
  window_search search = {walker, box, .wide = true};
  double length = pp_search_longest(suits, &search, shortest, pp_min(2 * run->window, left), 2);
  search.wide = false;
  if (!search.serves) length = pp_search_longest(suits, &search, shortest, length, 2);
  if (search.serves && length > shortest) {
    if (length < left) run->window = length;
    return length;
  }
  fill_box(walker, 0, false, box);
  for (size_t j = 0; j < process->channel_count; j++)
    walker->bounds[j] = (pp_range){walker->rates[j], walker->rates[j]};
  run->window = shortest;
  return pp_min(shortest, left);
}

static bool is_inside(const pp_channel *channel, const double *counts, const pp_box *box) {
  for (const pp_change *change = channel->changes; change < channel->end; change++)
    if (counts[change->species] < box->counts[change->species].low ||
        counts[change->species] > box->counts[change->species].high)
      return false;
  return true;
}

bool pp_sift_candidates(pp_walker *walker, double stop) {
  const pp_process *process = walker->process;
  const pp_range *bounds = walker->bounds;
  pp_history *run = walker->run;
  pp_box box;
  const double start = run->t;
  const double length = open_window(walker, stop, &box);
  double high = 0;
  for (size_t j = 0; j < process->channel_count; j++) high += bounds[j].high;
  const double mean_wait = 1 / (high * process->request->size);
  double elapsed = 0;
  for (int candidate = 0; candidate < MOST_CANDIDATES; candidate++) {
    const pp_draw draw = pp_walker_draw(walker);
    walker->context->work += CANDIDATE_COST + process->cost / 2;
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
      pp_walker_evaluate(walker, run->counts, run->t);
      if (!pp_walker_read_rates(walker)) return false;
      if (!(place < walker->rates[j])) continue;
    }
    pp_fire(&process->channels[j], 1, run->counts);
    run->events++;
    if (!is_inside(&process->channels[j], run->counts, &box)) break;
  }
  return true;
}
