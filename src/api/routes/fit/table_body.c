#include "table_body.h"

#include "cell.h"
#include "decode.h"
#include "json_body.h"
#include "names.h"

#include <string.h>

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

/* The labels that the request asks for. */
static const char *list_wanted(api_call *call) {
  pp_buffer text = {.context = call->context};
  for (size_t k = 0; k < call->parameter_count; k++) {
    const api_parameter *p = &call->parameters[k];
    bool picks = pp_same_name(p->name, "where");
    for (size_t i = 0; call->model && i < pp_proper_species(call->model); i++)
      picks |= pp_same_name(p->name, call->model->species[i].name);
    if (picks) pp_appendf(&text, "%.*s,", PP_LONGEST_HEADER, p->value);
  }
  return pp_buffer_text(&text);
}

bool api_read_table(api_call *call, pp_table *table) {
  static const char *const MARKS[] = {"auto", "point", "comma", NULL};
  static const char MARK_CHARACTERS[] = {'\0', '.', ','};
  const api_part *part = table_part(call);
  const char *data = part ? part->data : call->request->body;
  size_t size = call->request->body_size;
  if (call->parts) size = part ? part->size : 0;
  size_t mark = 0;
  api_choice(call, "decimal", MARKS, &mark);
  if (!size) {
    api_reject(call, "body",
               "The body is empty. Send a table, as with curl --data-binary @counts.csv.");
    return false;
  }
  if (!part && *pp_skip_blanks(data) == '{') return read_json(call, table);
  if (pp_read_table(call->context, data, size, MARK_CHARACTERS[mark], list_wanted(call), table))
    return true;
  api_reject(call, "body", "%s", pp_buffer_text(&table->error));
  return false;
}
