#include "problem.h"

#include <string.h>

#define EXAMPLE "as in r=1,-1&A=0,-1;1,0&x0=2,1"

static api_numbers read_per_species(api_call *call, const char *name, size_t expected) {
  const api_parameter *given = api_take_list(call, name, expected);
  api_numbers numbers = {0};
  if (given) api_parse_numbers(call, name, given->value, &numbers);
  return numbers;
}

/* The matrix by rows. `n` is 0 when the number of species is not known. */
static double *parse_matrix(api_call *call, pp_list rows, size_t n) {
  if (!rows.count || !n) return NULL;
  if (rows.count != n) {
    api_reject(
        call, "A",
        "A has %zu rows but r has %zu values. Send one row a species, with ';' between rows.",
        rows.count, n);
    return NULL;
  }
  double *matrix = pp_alloc(call->context, n * n, sizeof *matrix);
  for (size_t i = 0; matrix && i < n; i++) {
    api_numbers row;
    if (!api_parse_numbers(call, "A", rows.items[i], &row)) return NULL;
    if (row.count != n) {
      api_reject(call, "A", "Row %zu of A has %zu values. Send %zu, one a species.", i + 1,
                 row.count, n);
      return NULL;
    }
    memcpy(matrix + i * n, row.values, n * sizeof *matrix);
  }
  return matrix;
}

/* Completes "the name ...", or is NULL. */
static const char *name_fault(const pp_list *names, size_t i) {
  const char *name = names->items[i];
  if (strlen(name) > 64) return "is longer than 64 bytes";
  if (pp_same_name(name, "t")) return "is taken by time";
  for (size_t earlier = 0; earlier < i; earlier++)
    if (pp_same_name(name, names->items[earlier])) return "is used twice";
  uint32_t code = 0;
  for (size_t step = 0; *name; name += step)
    if (!(step = pp_utf8_decode(name, &code)) || code < ' ') return "is not printable UTF-8";
  return NULL;
}

static void check_length(api_call *call, const char *name, size_t count, size_t n) {
  if (count && n && count != n)
    api_reject(call, name, "%s has %zu values but r has %zu. Send one a species.", name, count, n);
}

bool api_read_generalized(api_call *call, pp_problem *problem) {
  static const char *const REQUIRED[] = {"r", "A", "x0"};
  const size_t faults = call->faults_found;
  for (size_t k = 0; k < PP_COUNT(REQUIRED); k++)
    if (!api_given(call, REQUIRED[k]))
      api_reject(call, REQUIRED[k], "model=generalized needs %s, " EXAMPLE ".", REQUIRED[k]);
  const api_parameter *given = api_take(call, "A");
  pp_list rows = {0};
  pp_list names = {0};
  if (given) api_split(call, "A", given->value, ';', &rows);
  const api_numbers r = read_per_species(call, "r", rows.count);
  if (r.count > PP_MAX_SPECIES) {
    api_fail(call, 422, "r", "r has %zu values. Send at most %d species.", r.count, PP_MAX_SPECIES);
    return false;
  }
  const size_t n = r.count;
  const double *matrix = parse_matrix(call, rows, n);
  const api_numbers start = read_per_species(call, "x0", n);
  api_read_list(call, "species", &names);
  check_length(call, "x0", start.count, n);
  check_length(call, "species", names.count, n);
  for (size_t i = 0; names.count == n && i < n; i++)
    if (name_fault(&names, i))
      api_reject(call, "species", "The name '%s' %s. Choose another.",
                 api_excerpt(call, names.items[i]), name_fault(&names, i));
  if (call->faults_found > faults || !matrix || !start.values) return false;

  call->model = pp_generalized(call->context, n, names.items);
  if (!call->model || !pp_problem_init(call->context, problem, call->model)) return false;
  memcpy(problem->parameters, r.values, n * sizeof(double));
  memcpy(problem->parameters + n, matrix, n * n * sizeof(double));
  for (size_t i = 0; i < n; i++) {
    problem->start[i] = start.values[i];
    api_check_bounds(call, "x0", n + n * n + i, start.values[i]);
  }
  return true;
}
