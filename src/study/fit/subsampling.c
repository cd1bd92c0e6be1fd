#include "subsampling.h"

#include <math.h>

/* Rows are picked by the golden ratio, so as not to fall in step with species that take turns. */
double *pp_subsample(pp_context *context, size_t n, const pp_observations *data, size_t rows,
                     pp_observations *out) {
  const size_t room = 2 * (rows + data->groups);
  double *block = pp_alloc(context, room * (n + 1), sizeof *block);
  if (!block) return NULL;
  *out = (pp_observations){.t = block, .groups = data->groups};
  for (size_t i = 0; i < n; i++) out->series[i] = data->series[i] ? block + (i + 1) * room : NULL;
  for (size_t g = 0; g < data->groups; g++) {
    for (size_t row = data->first[g]; row < data->first[g + 1]; row++) {
      const bool end = row == data->first[g] || row + 1 == data->first[g + 1];
      const double lot = fmod((double)row * 0.6180339887498949, 1) * (double)data->rows;
      if (!end && (lot >= (double)rows || out->rows >= 2 * rows)) continue;
      for (size_t i = 0; i < n; i++)
        if (data->series[i]) out->series[i][out->rows] = data->series[i][row];
      out->t[out->rows++] = data->t[row];
    }
    out->first[g + 1] = out->rows;
  }
  return block;
}
