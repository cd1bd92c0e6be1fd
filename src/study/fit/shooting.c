#include "shooting.h"

#include "least_squares.h"
#include "subsampling.h"

#include <math.h>
#include <string.h>

enum { MOST_NODES = 72 /* starts of segments */, LEAST_ROWS = 4, MOST_ROWS = 300 };

/* Under the search's loss, and then under the request's. */
static void descend_whole(const pp_data_summary *s, pp_candidate *candidate) {
  pp_descent d = s->whole;
  d.loss = s->search_loss;
  pp_descend(&d, candidate);
  if (d.loss != s->whole.loss) pp_descend(&s->whole, candidate);
}

void pp_shoot_in_stages(const pp_data_summary *s, pp_candidate *candidate) {
  pp_descent d = s->whole;
  const size_t least = d.model->parameter_count + 2;
  d.loss = s->search_loss;
  d.iterations = 3;
  for (size_t g = 0; g < d.segment_count; g++) d.segments[g].rows = 1;
  for (int stage = 0; d.context->halt == PP_RUNNING; stage++) {
    size_t covered = 0;
    for (size_t g = 0; g < d.segment_count; g++) {
      const double *t = d.data->t + d.segments[g].first;
      const double end = t[0] + 2 * M_PI / s->frequency * ldexp(1.3, stage);
      size_t *rows = &d.segments[g].rows;
      while (*rows < s->whole.segments[g].rows &&
             (*rows < least || t[*rows] <= end || t[*rows - 1] == t[0]))
        ++*rows;
      covered += *rows;
    }
    if (4 * covered > 3 * d.data->rows) break;
    pp_descend(&d, candidate);
  }
  descend_whole(s, candidate);
}

/* Into at most `cuts` more segments than there are groups, and only where time moves on. */
static void cut(pp_descent *d, size_t cuts) {
  const pp_observations *data = d->data;
  const size_t even = data->rows / (cuts + 1) + 1;
  const size_t length = even < LEAST_ROWS ? LEAST_ROWS : even;
  d->segment_count = 0;
  for (size_t g = 0; g < data->groups; g++) {
    const size_t end = data->first[g + 1];
    size_t first = data->first[g];
    for (size_t row = first + length; row + 2 < end; row++) {
      if (row < first + length || data->t[row] == data->t[row - 1] ||
          data->t[row] == data->t[end - 1])
        continue;
      d->segments[d->segment_count++] = (pp_shooting_segment){first, row - first, true};
      first = row;
    }
    d->segments[d->segment_count++] = (pp_shooting_segment){first, end - first, false};
  }
}

/* Gives the gaps between segments ever more weight, and then fits one run from the result. Returns
 * the rss of the segments when they were nearly joined. */
static double draw_together(const pp_data_summary *s, pp_descent *d, const pp_observations *filled,
                            pp_candidate *candidate) {
  static const double WEIGHTS[] = {0.7, 3, 12, 50, 400};
  enum { NEARLY_JOINED = 3 };
  double attainable_rss = INFINITY;
  const size_t n = d->model->species_count;
  const size_t parameters = d->model->parameter_count;
  pp_candidate segmented = *candidate;
  double *starts = candidate->estimate.values + parameters;
  double *nodes = segmented.estimate.values + parameters;
  for (size_t k = 0, g = 0; k < d->segment_count; g += !d->segments[k++].joined) {
    memcpy(nodes + k * n, starts + g * n, n * sizeof *nodes);
    if (k && d->segments[k - 1].joined)
      pp_guess_state(s, filled, d->segments[k].first, nodes + k * n);
  }
  for (size_t k = 0; k < sizeof WEIGHTS / sizeof *WEIGHTS; k++) {
    d->join_weight = WEIGHTS[k];
    d->iterations = k ? 8 : 14;
    d->tolerance = k < 2 ? 1e-6 : 1e-9; /* a weight multiplies the error of a gap too */
    pp_descend(d, &segmented);
    if (!isfinite(segmented.rss)) return INFINITY;
    if (k == NEARLY_JOINED) attainable_rss = segmented.rss;
  }
  memcpy(candidate->estimate.values, segmented.estimate.values, parameters * sizeof *nodes);
  for (size_t k = 0, g = 0; k < d->segment_count; g += !d->segments[k++].joined)
    if (!k || !d->segments[k - 1].joined) memcpy(starts + g * n, nodes + k * n, n * sizeof *nodes);
  pp_candidate staged = *candidate;
  /* In chaos, the errors of a coarse descent and the gaps that are left can throw a run off. */
  pp_descent whole = s->whole;
  whole.tolerance = 1e-11;
  whole.enough = 1e-3;
  pp_descend(&whole, candidate);
  if (!candidate->patterned && candidate->rss < 1.2 * attainable_rss) return attainable_rss;
  pp_shoot_in_stages(s, &staged);
  if (staged.rss < candidate->rss) *candidate = staged;
  return attainable_rss;
}

double pp_shoot_in_segments(const pp_data_summary *s, int attempt, pp_candidate *candidate) {
  pp_descent d = s->whole;
  const size_t n = d.model->species_count;
  const size_t most = (size_t)(fmin((double)MOST_NODES / (double)n, 24) * pow(0.85, attempt));
  candidate->rss = INFINITY;
  /* A run that starts at the time of a jump would make it a second time. */
  if (d.model->time_dependent || most <= d.segment_count) return INFINITY;
  pp_observations data;
  pp_observations filled;
  double *blocks[] = {pp_subsample(d.context, n, d.data, MOST_ROWS, &data),
                      pp_subsample(d.context, n, &s->filled, MOST_ROWS, &filled)};
  if (!blocks[0] || !blocks[1]) return INFINITY;
  d.data = &data;
  d.loss = s->search_loss;
  d.enough = 3e-3;
  cut(&d, most - data.groups);
  const double attainable_rss =
      d.segment_count > data.groups ? draw_together(s, &d, &filled, candidate) : INFINITY;
  for (size_t k = 0; k < 2; k++) pp_free(d.context, blocks[k]);
  return data.rows == s->filled.rows && d.loss == s->whole.loss ? attainable_rss : INFINITY;
}
