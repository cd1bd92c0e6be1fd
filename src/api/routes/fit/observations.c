#include "observations.h"

#include "cell.h"
#include "decode.h"
#include "json_body.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A reply repeats a header up to three times, and escaping makes a byte up to six. */
enum { LONGEST_HEADER = 1024 };

static const api_part *table_part(const api_call *call) {
  const api_part *found = NULL;
  for (size_t k = 0; k < call->part_count; k++) {
    const api_part *part = &call->parts[k];
    if (!found || part->is_file > found->is_file ||
        (part->is_file == found->is_file && part->size > found->size))
      found = part;
  }
  return found;
}

void api_take_form_fields(api_call *call) {
  const api_part *table = table_part(call);
  for (size_t k = 0; k < call->part_count; k++) {
    const api_part *part = &call->parts[k];
    if (part != table) api_add_parameter(call, part->name, part->data, part->size);
  }
}

static bool reject_json(api_call *call) {
  api_reject(call, "body",
             "Send {\"t\": [...], \"series\": {\"prey\": [...], ...}}, with numbers or null, and "
             "every array as long as t.");
  return false;
}

static bool add_json_column(api_call *call, const cJSON *array, pp_table *table) {
  if (!cJSON_IsArray(array) || (size_t)cJSON_GetArraySize(array) != table->rows)
    return reject_json(call);
  if (table->column_count == PP_MAX_COLUMNS) {
    api_reject(call, "body", PP_TOO_MANY_COLUMNS, PP_MAX_COLUMNS);
    return false;
  }
  pp_table_column *column = &table->columns[table->column_count++];
  column->name = api_format(call, "%s", array->string);
  column->values = pp_alloc(call->context, table->rows, sizeof(double));
  double *value = column->values;
  for (const cJSON *item = array->child; value && item; item = item->next, value++) {
    *value = cJSON_GetNumberValue(item);
    const bool date = cJSON_IsString(item) && pp_cell_date(item->valuestring, value);
    if (!date && !cJSON_IsNumber(item) && !cJSON_IsNull(item)) return reject_json(call);
    if (!date && item->valuestring && !column->fault)
      column->fault =
          api_format(call, "%s has the value '%s', which " PP_OUT_OF_RANGE ".",
                     api_excerpt(call, column->name), api_excerpt(call, item->valuestring));
    column->dates |= date;
    column->numbers += !cJSON_IsNull(item);
  }
  return value;
}

/* NULL if there is none. A second one is a fault. */
static const cJSON *json_member(api_call *call, const cJSON *object, const char *name) {
  const cJSON *first = cJSON_GetObjectItemCaseSensitive(object, name);
  const cJSON *other = first ? first->next : NULL;
  while (other && strcmp(other->string, name) != 0) other = other->next;
  if (other) api_reject(call, "body", "%s is given twice. Send it once.", name);
  return first;
}

static bool read_json(api_call *call, pp_table *table) {
  const api_json_body json = api_parse_json_body(call);
  if (!json.root) return false;
  const cJSON *t = json_member(call, json.root, "t");
  const cJSON *series = json_member(call, json.root, "series");
  *table = (pp_table){.rows = (size_t)cJSON_GetArraySize(t)};
  bool sound = cJSON_IsObject(series) ? add_json_column(call, t, table) : reject_json(call);
  for (const cJSON *array = sound ? series->child : NULL; array; array = array->next)
    sound = sound && add_json_column(call, array, table);
  api_free_json_body(call, json);
  return sound;
}

static bool read_body(api_call *call, pp_table *table) {
  static const char *const MARKS[] = {"auto", "point", "comma", NULL};
  const api_part *part = table_part(call);
  const char *data = part ? part->data : call->request->body;
  const size_t size = part ? part->size : call->parts ? 0 : call->request->body_size;
  size_t mark = 0;
  api_choice(call, "decimal", MARKS, &mark);
  if (!size) {
    api_reject(call, "body",
               "The body is empty. Send a table, as with curl --data-binary @counts.csv.");
    return false;
  }
  if (!part && *pp_skip_blanks(data) == '{') return read_json(call, table);
  if (pp_read_table(call->context, data, size, "\0.,"[mark], table)) return true;
  api_reject(call, "body", "%s", pp_buffer_text(&table->error));
  return false;
}

const char *api_column_name(api_call *call, const pp_table *table, size_t column) {
  const char *name = table->columns[column].name;
  if (!name || !*name) return api_format(call, "%zu", column + 1);
  return strnlen(name, LONGEST_HEADER + 1) > LONGEST_HEADER ? api_excerpt(call, name) : name;
}

static const char *list_columns(api_call *call, const pp_table *table) {
  pp_buffer list = {.context = call->context};
  for (size_t c = 0; c < table->column_count; c++)
    pp_appendf(&list, "%s'%s'", c ? ", " : "", api_excerpt(call, api_column_name(call, table, c)));
  return pp_buffer_text(&list);
}

/* An exact header, else one that is the name with a unit after it. */
static size_t find_header(const pp_table *table, const char *name) {
  const size_t length = strlen(name);
  size_t with_unit = API_NO_COLUMN;
  for (size_t c = 0; c < table->column_count; c++) {
    const char *header = table->columns[c].name;
    if (!header || strncasecmp(header, name, length) != 0) continue;
    if (!header[length]) return c;
    if (with_unit == API_NO_COLUMN && strchr(" ([_/", header[length])) with_unit = c;
  }
  return with_unit;
}

static size_t choose_column(api_call *call, const pp_table *table, const char *role,
                            const api_parameter *given) {
  static const char *const TIMES[] = {"t", "year", "date", "day", "month", "week", "years", "days"};
  size_t column = find_header(table, given ? given->value : role);
  for (size_t k = 0;
       !given && column == API_NO_COLUMN && strcmp(role, "time") == 0 && k < PP_COUNT(TIMES); k++)
    column = find_header(table, TIMES[k]);
  if (column != API_NO_COLUMN || !given) return column;
  char *end = NULL;
  column = strtoul(given->value, &end, 10) - 1;
  if (!*end && column < table->column_count) return column;
  api_reject(call, role, "There is no column '%s'. Send a number from 1, or one of %s.",
             api_excerpt(call, given->value), list_columns(call, table));
  return API_NO_COLUMN;
}

/* Roles that are still open take the columns that are left, if there are just enough. */
static void fill_roles(api_call *call, api_observations *o, size_t roles) {
  size_t spare[PP_MAX_COLUMNS];
  size_t spare_count = 0;
  size_t open = 0;
  for (size_t role = 0; role < roles; role++) open += o->column[role] == API_NO_COLUMN;
  for (size_t c = 0; c < o->table.column_count; c++) {
    const pp_table_column *column = &o->table.columns[c];
    size_t uses = 0;
    for (size_t role = 0; role < roles; role++) uses += o->column[role] == c;
    if (uses > 1)
      api_reject(call, "body", "Column %zu is chosen twice. Give time and each species their own.",
                 c + 1);
    const bool row_numbers = !c && o->table.columns[1].name && (!column->name || !*column->name) &&
                             o->table.column_count > roles;
    if (!uses && column->numbers && !row_numbers) spare[spare_count++] = c;
  }
  size_t taken = 0;
  if (o->column[0] == API_NO_COLUMN && spare_count) {
    o->column[0] = spare[taken++];
    open--;
  }
  if (!open || (spare_count == taken && open + 1 < roles && o->column[0] != API_NO_COLUMN)) return;
  if (spare_count - taken != open) {
    api_reject(call, "body",
               "The table has the columns %s. Name the column of each species, as in %s=2.",
               list_columns(call, &o->table), call->model->species[0].name);
    return;
  }
  o->guessed = open > 1;
  for (size_t role = 1; role < roles; role++)
    if (o->column[role] == API_NO_COLUMN) o->column[role] = spare[taken++];
}

static int by_time(const void *a, const void *b) {
  const double *first = *(const double *const *)a;
  const double *second = *(const double *const *)b;
  return *first != *second ? (*first > *second) - (*first < *second)
                           : (first > second) - (first < second);
}

static size_t copy_series(api_call *call, api_observations *o, size_t i, const double **order,
                          bool log_loss) {
  const pp_table *table = &o->table;
  const size_t c = o->column[1 + i];
  double *series = o->data.series[i] = pp_alloc(call->context, o->data.rows, sizeof(double));
  double low = INFINITY;
  double high = -INFINITY;
  size_t missing = 0;
  for (size_t k = 0; series && k < o->data.rows; k++) {
    const size_t row = (size_t)(order[k] - table->columns[o->column[0]].values);
    const double x = series[k] = table->columns[c].values[row];
    missing += isnan(x) != 0;
    low = fmin(low, x);
    high = fmax(high, x);
    const bool negative = x < 0 && !call->model->typed;
    if (!negative && !(log_loss && x <= 0) && !(fabs(x) > 1e100)) continue;
    api_reject(call, "body", "Row %zu, column %zu is %s, %s.",
               table->lines ? table->lines[row] : row + 1, c + 1, pp_number(x).text,
               negative || x > 0 ? "which is no count of a population. Correct it, or write NA"
                                 : "which has no logarithm. Use loss=linear");
    return 0;
  }
  if (!(low < high))
    api_reject(
        call, "body",
        "Column %zu is constant or empty, so it says nothing about the dynamics. Choose another.",
        c + 1);
  return missing;
}

static void gather(api_call *call, api_observations *o, size_t n, bool log_loss) {
  pp_table *table = &o->table;
  for (size_t role = 0; role <= n; role++)
    if (o->column[role] != API_NO_COLUMN && !pp_table_unpack(call->context, table, o->column[role]))
      return;
  const pp_table_column *time = &table->columns[o->column[0]];
  const double **order = pp_alloc(call->context, table->rows, sizeof *order);
  o->data.t = pp_alloc(call->context, table->rows, sizeof(double));
  if (!order || !o->data.t) return;
  for (size_t row = 0; row < table->rows; row++) {
    bool any = false;
    for (size_t i = 1; i <= n; i++)
      any |= o->column[i] != API_NO_COLUMN && !isnan(table->columns[o->column[i]].values[row]);
    if (any && !isnan(time->values[row])) order[o->data.rows++] = time->values + row;
  }
  /* qsort may take a copy of the array. */
  if (!pp_reserve(call->context, o->data.rows * sizeof *order) ||
      !pp_spend(call->context, 4 * (int64_t)o->data.rows))
    return;
  qsort(order, o->data.rows, sizeof *order, by_time);
  pp_unreserve(call->context, o->data.rows * sizeof *order);
  for (size_t k = 0; k < o->data.rows; k++) o->data.t[k] = *order[k];
  const double span = o->data.rows < 3 ? 0 : o->data.t[o->data.rows - 1] - o->data.t[0];
  if (!(span > 1e-100 && span < 1e100 && span > 1e-11 * fabs(o->data.t[0]))) {
    api_reject(call, "body",
               "The table has too few rows with distinct, usable times: %zu in all. Send more.",
               o->data.rows);
    return;
  }
  size_t missing = 0;
  pp_buffer unobserved = {.context = call->context};
  for (size_t i = 0; i < n; i++) {
    if (o->column[1 + i] != API_NO_COLUMN)
      missing += copy_series(call, o, i, order, log_loss);
    else
      pp_appendf(&unobserved, "%s%s", unobserved.length ? ", " : "", call->model->species[i].name);
  }
  if (unobserved.length)
    api_warn(call, "unobserved_species", NAN,
             "The table has no column for %s. Such a species is inferred from the others, and its "
             "scale is arbitrary.",
             unobserved.data);
  const size_t dropped = table->rows - o->data.rows + table->skipped;
  if (dropped || missing)
    api_warn(call, "data_left_out", NAN,
             "Left out for want of a time or a value: %zu whole rows, and %zu cells of other rows.",
             dropped, missing);
  if (time->dates)
    api_warn(call, "dates_converted", NAN,
             "The dates were read as decimal years, so rates are per year.");
}

bool api_read_observations(api_call *call, bool log_loss, api_observations *out) {
  const size_t n = call->model ? call->model->species_count : 0;
  const size_t faults = call->faults_found;
  const bool read = read_body(call, &out->table);
  out->guessed = false;
  out->data = (pp_observations){0};
  for (size_t role = 0; role <= n; role++) {
    const char *name = role ? call->model->species[role - 1].name : "time";
    const api_parameter *given =
        role && call->model->typed ? api_take_exact(call, name) : api_take(call, name);
    if (read) out->column[role] = choose_column(call, &out->table, name, given);
  }
  if (read && n && call->faults_found == faults) fill_roles(call, out, 1 + n);
  if (!read || !n || call->faults_found > faults) return false;
  for (size_t role = 0; role <= n; role++)
    if (out->column[role] != API_NO_COLUMN && out->table.columns[out->column[role]].fault)
      api_reject(call, "body", "%s", out->table.columns[out->column[role]].fault);
  if (call->faults_found == faults) gather(call, out, n, log_loss);
  return call->faults_found == faults && call->context->halt == PP_RUNNING;
}
