#include "gauss_jordan.h"

#define NO_COLUMN SIZE_MAX

typedef struct {
  size_t row, column;
} position;

static double *row_of(const pp_linear_system *system, size_t row) {
  return system->entries + row * (system->columns + system->sides);
}

/* The largest entry among the rows that have no pivot yet. Its column is NO_COLUMN if all are 0. */
static position find_pivot(const pp_linear_system *system, const size_t *pivot_columns,
                           size_t first_column, size_t end_column) {
  position pivot = {0, NO_COLUMN};
  double largest = 0;
  for (size_t i = 0; i < system->rows; i++) {
    if (pivot_columns[i] != NO_COLUMN) continue;
    for (size_t j = first_column; j < end_column; j++) {
      if (!(fabs(row_of(system, i)[j]) > largest)) continue;
      largest = fabs(row_of(system, i)[j]);
      pivot = (position){i, j};
    }
  }
  return pivot;
}

static void clear_column(const pp_linear_system *system, position pivot, double cancellation) {
  const double *pivot_row = row_of(system, pivot.row);
  for (size_t i = 0; i < system->rows; i++) {
    double *row = row_of(system, i);
    if (i == pivot.row || row[pivot.column] == 0) continue;
    const double multiple = row[pivot.column] / pivot_row[pivot.column];
    for (size_t j = 0; j < system->columns + system->sides; j++) {
      const double rest = row[j] - multiple * pivot_row[j];
      row[j] = fabs(rest) < cancellation * fabs(row[j]) ? 0 : rest;
    }
  }
}

pp_elimination pp_gauss_jordan(pp_linear_system system, pp_pivoting pivoting, double cancellation,
                               double *solution) {
  pp_elimination result = {.rank = 0, .solvable = true};
  size_t pivot_columns[PP_MAX_ORDER];
  for (size_t i = 0; i < system.rows; i++) pivot_columns[i] = NO_COLUMN;
  for (size_t k = 0; k < system.columns && result.rank < system.rows; k++) {
    const position pivot = pivoting == PP_PARTIAL_PIVOTING
                               ? find_pivot(&system, pivot_columns, k, k + 1)
                               : find_pivot(&system, pivot_columns, 0, system.columns);
    if (pivot.column == NO_COLUMN) continue;
    pivot_columns[pivot.row] = pivot.column;
    clear_column(&system, pivot, cancellation);
    result.rank++;
  }
  memset(solution, 0, system.columns * system.sides * sizeof *solution);
  for (size_t i = 0; i < system.rows; i++) {
    const double *row = row_of(&system, i);
    const size_t column = pivot_columns[i];
    for (size_t side = 0; side < system.sides; side++) {
      const double right = row[system.columns + side];
      if (column == NO_COLUMN)
        result.solvable &= right == 0;
      else
        solution[column * system.sides + side] = right / row[column];
    }
  }
  return result;
}
