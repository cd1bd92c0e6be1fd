#include "summary.h"

#include "text.h"

const double PP_QUANTILE_LEVELS[PP_QUANTILES] = {0.05, 0.25, 0.5, 0.75, 0.95};

/* Moves those below the pivot, or also those equal to it, to the front. No branch depends on the
 * data. Returns how many. */
PP_INLINE size_t partition(double *values, size_t count, double pivot, bool with_equal) {
  size_t front = 0;
  for (size_t k = 0; k < count; k++) {
    const double value = values[k];
    values[k] = values[front];
    values[front] = value;
    front += with_equal ? value <= pivot : value < pivot;
  }
  return front;
}

/* Puts the values of the ascending `ranks` in their sorted places, all within [first, end). */
static void select_ranks(double *values, size_t first, size_t end, const size_t *ranks,
                         size_t count) {
  while (count && end - first > 1) {
    const double a = values[first];
    const double b = values[(first + end) / 2];
    const double pivot = pp_max(pp_min(a, b), pp_min(pp_max(a, b), values[end - 1]));
    size_t middle = first + partition(values + first, end - first, pivot, false);
    const bool least = middle == first;
    if (least) middle += partition(values + first, end - first, pivot, true);
    size_t before = 0;
    while (before < count && ranks[before] < middle) before++;
    if (!least) select_ranks(values, first, middle, ranks, before);
    first = middle;
    ranks += before;
    count -= before;
  }
}

/* Between the two nearest runs, as R and NumPy have it. */
static void find_quantiles(double *counts, size_t runs, double *quantiles) {
  size_t ranks[2 * PP_QUANTILES];
  for (size_t k = 0; k < PP_QUANTILES; k++) {
    const double place = PP_QUANTILE_LEVELS[k] * (double)(runs - 1);
    ranks[2 * k] = (size_t)place;
    ranks[2 * k + 1] = (size_t)ceil(place);
    /* With few runs, the upper neighbour of one level can be past the lower one of the next. */
    if (k && ranks[2 * k] < ranks[2 * k - 1]) ranks[2 * k] = ranks[2 * k - 1];
  }
  select_ranks(counts, 0, runs, ranks, PP_COUNT(ranks));
  for (size_t k = 0; k < PP_QUANTILES; k++) {
    const double place = PP_QUANTILE_LEVELS[k] * (double)(runs - 1);
    const double low = counts[(size_t)place];
    const double high = counts[(size_t)ceil(place)];
    quantiles[k] = low == high ? low : low + (place - floor(place)) * (high - low);
  }
}

void pp_summarise(const pp_process *process, double *counts, size_t row, size_t species,
                  pp_ensemble *ensemble) {
  const pp_ensemble_request *request = process->request;
  const double runs = (double)request->runs;
  for (size_t k = 0; k < request->paths; k++)
    pp_ensemble_series(ensemble, PP_FIRST_PATH + k, species)[row] = counts[k] / request->size;
  /* Sums about the first run lose nothing when all runs are equal, however large. */
  const double origin = isfinite(counts[0]) ? counts[0] : 0;
  double sum = 0;
  size_t zeros = 0;
  for (size_t k = 0; k < request->runs; k++) {
    sum += counts[k] - origin;
    zeros += counts[k] == 0;
  }
  const double mean = origin + sum / runs;
  double squares = 0;
  for (size_t k = 0; k < request->runs; k++) squares += (counts[k] - mean) * (counts[k] - mean);

  double out[PP_FIRST_PATH] = {0};
  out[PP_SAMPLE_MEAN] = mean;
  out[PP_SAMPLE_SD] = sqrt(squares / (runs - 1));
  /* Runs that all agree show only that a difference of one animal is about as rare as 1 / runs. */
  out[PP_MEAN_ERROR] =
      pp_max(process->row_times[row] > 0 ? 1 / runs : 0, out[PP_SAMPLE_SD] / sqrt(runs));
  out[PP_EXTINCT_SHARE] = (double)zeros / runs;
  /* Agresti and Coull: as if two more runs had died out, and two more had not. */
  const double share = ((double)zeros + 2) / (runs + 4);
  out[PP_EXTINCT_ERROR] = sqrt(share * (1 - share) / (runs + 4));
  if (!isnan(sum)) find_quantiles(counts, request->runs, out + PP_FIRST_QUANTILE);
  for (size_t which = 0; which < PP_FIRST_PATH; which++) {
    const bool is_share = which == PP_EXTINCT_SHARE || which == PP_EXTINCT_ERROR;
    pp_ensemble_series(ensemble, which, species)[row] =
        isnan(sum) ? NAN : out[which] / (is_share ? 1 : request->size);
  }
}
