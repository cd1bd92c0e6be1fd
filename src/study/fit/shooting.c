#include "shooting.h"

#include "least_squares.h"

#include <math.h>
#include <string.h>

enum { MOST_NODES = 72 /* starts of segments */, LEAST_ROWS = 4, MOST_ROWS = 300 };

/* Under the search's loss, and then under the request's. */
static void descend_whole(const pp_survey *s, pp_candidate *candidate) {
  pp_descent d = s->whole;
  d.loss = s->search_loss;
  pp_descend(&d, candidate);
  if (d.loss != s->whole.loss) pp_descend(&s->whole, candidate);
}

void pp_shoot_in_stages(const pp_survey *s, pp_candidate *candidate) {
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

/* About MOST_ROWS of the rows, with each group's ends. They are picked by the golden ratio, so as
 * not to fall in step with species that take turns. Returns the block that holds them. */
static double *thin(const pp_survey *s, const pp_observations *data, pp_observations *out) {
  const size_t n = s->whole.model->species_count;
  const size_t room = 2 * (MOST_ROWS + data->groups);
  double *block = pp_alloc(s->whole.context, room * (n + 1), sizeof *block);
  if (!block) return NULL;
  *out = (pp_observations){.t = block, .groups = data->groups};
  for (size_t i = 0; i < n; i++) out->series[i] = data->series[i] ? block + (i + 1) * room : NULL;
  for (size_t g = 0; g < data->groups; g++) {
    for (size_t row = data->first[g]; row < data->first[g + 1]; row++) {
      const bool end = row == data->first[g] || row + 1 == data->first[g + 1];
      const double lot = fmod((double)row * 0.6180339887498949, 1) * (double)data->rows;
      if (!end && (lot >= MOST_ROWS || out->rows >= 2 * MOST_ROWS)) continue;
      for (size_t i = 0; i < n; i++)
        if (data->series[i]) out->series[i][out->rows] = data->series[i][row];
      out->t[out->rows++] = data->t[row];
    }
    out->first[g + 1] = out->rows;
  }
  return block;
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
      d->segments[d->segment_count++] = (pp_segment){first, row - first, true};
      first = row;
    }
    d->segments[d->segment_count++] = (pp_segment){first, end - first, false};
  }
}

static void draw_together(const pp_survey *s, pp_descent *d, const pp_observations *filled,
                          pp_candidate *candidate) {
  static const double WEIGHTS[] = {0.7, 3, 12, 50, 300, 3000};
  const size_t n = d->model->species_count;
  const size_t parameters = d->model->parameter_count;
  pp_candidate pieces = *candidate;
  double *starts = candidate->estimate.values + parameters;
  double *nodes = pieces.estimate.values + parameters;
  for (size_t k = 0, g = 0; k < d->segment_count; g += !d->segments[k++].joined) {
    memcpy(nodes + k * n, starts + g * n, n * sizeof *nodes);
    if (k && d->segments[k - 1].joined)
      pp_guess_state(s, filled, d->segments[k].first, nodes + k * n);
  }
  for (size_t k = 0; k < sizeof WEIGHTS / sizeof *WEIGHTS; k++) {
    d->join_weight = WEIGHTS[k];
    d->iterations = k ? 8 : 14;
    d->tolerance = k < 2 ? 1e-6 : 1e-9; /* a weight multiplies the error of a gap too */
    pp_descend(d, &pieces);
    if (!isfinite(pieces.rss)) return;
  }
  memcpy(candidate->estimate.values, pieces.estimate.values, parameters * sizeof *nodes);
  for (size_t k = 0, g = 0; k < d->segment_count; g += !d->segments[k++].joined)
    if (!k || !d->segments[k - 1].joined) memcpy(starts + g * n, nodes + k * n, n * sizeof *nodes);
  pp_candidate staged = *candidate;
  descend_whole(s, candidate);
  /* In chaos the gaps that are left can throw a whole run off. */
  if (!candidate->patterned && isfinite(candidate->rss)) return;
  pp_shoot_in_stages(s, &staged);
  if (staged.rss < candidate->rss) *candidate = staged;
}

void pp_shoot_in_segments(const pp_survey *s, pp_candidate *candidate) {
  pp_descent d = s->whole;
  const size_t most = (size_t)fmin(MOST_NODES / (double)d.model->species_count, 24);
  candidate->rss = INFINITY;
  /* A run that starts at the time of a jump would make it a second time. */
  if (d.model->time_dependent || most <= d.segment_count) return;
  pp_observations data;
  pp_observations filled;
  double *blocks[] = {thin(s, d.data, &data), thin(s, &s->filled, &filled)};
  if (!blocks[0] || !blocks[1]) return;
  d.data = &data;
  d.loss = s->search_loss;
  d.enough = 3e-3;
  cut(&d, most - data.groups);
  if (d.segment_count > data.groups) draw_together(s, &d, &filled, candidate);
  for (size_t k = 0; k < 2; k++) pp_free(d.context, blocks[k]);
}
