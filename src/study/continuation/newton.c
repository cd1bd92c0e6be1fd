#include "newton.h"

/* Scales the columns, and then each row to a largest entry of 1, so that pivots have no units. */
static void equilibrate(const pp_field *field, size_t width, const double *scale, size_t held) {
  for (double *row = field->matrix; row < field->matrix + field->rows * width; row += width) {
    double largest = 0;
    for (size_t j = 0; j < field->columns; j++) {
      row[j] = field->unknown[j] == held ? 0 : row[j] * scale[field->unknown[j]];
      largest = pp_max(largest, fabs(row[j]));
    }
    for (size_t j = 0; largest > 0 && j < width; j++) row[j] /= largest;
  }
}

/* An entry that cancels to rounding counts as 0. */
static void clear_column(const pp_field *field, size_t width, const double *pivot, size_t column) {
  for (double *row = field->matrix; row < field->matrix + field->rows * width; row += width) {
    if (row == pivot || row[column] == 0) continue;
    const double multiple = row[column] / pivot[column];
    for (size_t j = 0; j < width; j++) {
      const double rest = row[j] - multiple * pivot[j];
      row[j] = j < field->columns && fabs(rest) < 2e-15 * fabs(row[j]) ? 0 : rest;
    }
  }
}

/* Gauss-Jordan with complete pivoting. */
const double *pp_eliminate(const pp_field *field, size_t sides, const double *scale, size_t held,
                           size_t *rank) {
  const size_t width = field->columns + sides;
  double *a = field->matrix;
  size_t column_of[PP_MAX_SPECIES];
  equilibrate(field, width, scale, held);
  for (size_t i = 0; i < field->rows; i++) column_of[i] = PP_NONE;
  for (*rank = 0; *rank < field->rows; ++*rank) {
    size_t row = 0;
    size_t column = 0;
    double best = 0;
    for (size_t i = 0; i < field->rows; i++) {
      for (size_t j = 0; column_of[i] == PP_NONE && j < field->columns; j++) {
        if (!(fabs(a[i * width + j]) > best)) continue;
        best = fabs(a[i * width + j]);
        row = i;
        column = j;
      }
    }
    if (best == 0) break;
    column_of[row] = column;
    clear_column(field, width, a + row * width, column);
  }
  double *solution = memset(a + field->rows * width, 0, field->columns * sides * sizeof *a);
  for (size_t i = 0; i < field->rows; i++) {
    const size_t j = column_of[i];
    for (size_t k = 0; j != PP_NONE && k < sides; k++)
      solution[j * sides + k] =
          a[i * width + field->columns + k] / a[i * width + j] * scale[field->unknown[j]];
  }
  pp_spend(field->context, 1 + (int64_t)(field->rows * field->rows * width / 24));
  return solution;
}

/* The slopes at the last point, with the residuals beside them or else the slopes of column `side`.
 */
static bool pose(const pp_field *field, size_t side) {
  double *entry = field->matrix;
  for (size_t i = 0; i < field->rows; i++) {
    for (size_t j = 0; j < field->columns; j++)
      *entry++ = field->values[pp_field_slope(field, i, j)];
    *entry++ = field->values[side == PP_NONE ? field->residual[i] : pp_field_slope(field, i, side)];
  }
  while (entry-- > field->matrix)
    if (!isfinite(*entry)) return false;
  return true;
}

bool pp_newton(const pp_field *field, const double *scale, size_t held, int iterations,
               double *point) {
  double before = INFINITY;
  while (iterations-- > 0 && pp_field_evaluate(field, point)) {
    if (!pose(field, PP_NONE)) return pp_field_rests(field, point);
    size_t rank;
    const double *step = pp_eliminate(field, 1, scale, held, &rank);
    /* A zero is only ever approached, so what is vanishing is tried as 0. */
    pp_point snapped;
    bool vanishing = false;
    double size = 0;
    for (size_t j = 0; j < field->columns; j++) {
      const size_t i = field->unknown[j];
      snapped[i] = point[i] -= step[j];
      if (!isfinite(point[i])) return false;
      if (fabs(point[i]) < 1e-9 * scale[i] && fabs(step[j]) > 1e-6 * fabs(point[i])) {
        snapped[i] = 0;
        vanishing = true;
      } else if (step[j] != 0) {
        size = pp_max(size, fabs(step[j] / point[i]));
      }
    }
    const bool stalled = size < 1e-4 && size >= 0.9 * before;
    before = size;
    if (size > 1e-9 && !stalled) continue;
    if (vanishing && pp_field_rests(field, snapped)) {
      for (size_t j = 0; j < field->columns; j++)
        point[field->unknown[j]] = snapped[field->unknown[j]];
      return true;
    }
    if (pp_field_rests(field, point)) return true;
    if (size == 0 && !vanishing) return false;
  }
  return false;
}

void pp_sharpen(const pp_field *field, double *point) {
  pp_point rounded = {0};
  pp_point between = {0};
  for (size_t i = 0; i < field->n; i++) {
    if (point[i] == 0) continue;
    const double exponent = 4 - floor(log10(fabs(point[i])));
    const double unit = pow(10, fabs(exponent));
    rounded[i] = exponent > 0 ? rint(point[i] * unit) / unit : rint(point[i] / unit) * unit;
    between[i] = point[i] + 0.382 * (rounded[i] - point[i]);
  }
  if (!pp_field_rests(field, between) || !pp_field_evaluate(field, rounded)) return;
  for (size_t i = 0; i < field->rows; i++)
    if (field->values[field->residual[i]] != 0) return;
  memcpy(point, rounded, field->n * sizeof *point);
}

bool pp_tangent(const pp_field *field, const double *scale, size_t held, const double *point,
                double *tangent) {
  size_t side = 0;
  while (field->unknown[side] != held) side++;
  if (!pp_field_evaluate(field, point) || !pose(field, side)) return false;
  size_t rank;
  const double *solution = pp_eliminate(field, 1, scale, held, &rank);
  memset(tangent, 0, sizeof(pp_point));
  for (size_t j = 0; j < field->columns; j++) tangent[field->unknown[j]] = -solution[j];
  tangent[held] = 1;
  return rank == field->rows;
}
