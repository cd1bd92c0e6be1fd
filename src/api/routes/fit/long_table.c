#include "long_table.h"

#include "column_roles.h"
#include "time_column.h"

#include <string.h>

enum { MOST_EXAMINED = 12 /* columns of text, each of which takes a pass over the table */ };

static const char *const LABELS[] = {"species", "label",    "variable", "name",   "taxon",
                                     "sp",      "organism", "key",      "series", NULL};
static const char *const VALUES[] = {"value",     "count",   "counts",      "n",
                                     "number",    "density", "individuals", "population",
                                     "abundance", "mean",    NULL};

/* The labels that the text picks: by their whole text, then in any case, then by a part. With
 * `word`, the part must be a word. Returns how many, and the last in *level. */
static size_t pick(const api_levels *labels, const char *text, bool word, size_t *level) {
  size_t count = 0;
  for (int way = 0; way < 3 && !count; way++) {
    for (size_t k = 0; k < labels->count; k++) {
      const char *name = labels->names[k];
      const bool fits = way == 0   ? strcmp(name, text) == 0
                        : way == 1 ? pp_same_name(name, text)
                        : word     ? pp_has_word(name, text)
                                   : strnlen(text, 257) < 257 && strcasestr(name, text);
      if (fits) *level = k;
      count += fits;
    }
  }
  return count;
}

/* How strongly a column's texts suggest that they are the species. */
static api_evidence weigh_labels(api_sheet *sheet, const api_choices *choices, size_t c,
                                 const api_levels *labels) {
  const pp_model *model = sheet->call->model;
  size_t wanted = 0;
  bool named = false;
  for (size_t i = 0, level = 0; i < model->species_count; i++) {
    const char *given = choices->species[i];
    if (api_chose_none(choices, i)) continue;
    wanted++;
    named |= pick(labels, given ? given : model->species[i].name, !given, &level) > 0;
  }
  if (labels->count < 2 || 2 * labels->count > sheet->row_count) return API_NO_EVIDENCE;
  if (named) return API_BY_NAME;
  if (api_header_has(sheet, c, LABELS)) return API_BY_HEADER;
  return labels->count == wanted && !api_header_names_runs(sheet, c) ? API_BY_COUNT
                                                                     : API_NO_EVIDENCE;
}

/* Returns the weight of the best column of labels, which is none if it has an equal. */
static api_evidence guess_label(api_sheet *sheet, const api_choices *choices, api_sources *s) {
  api_evidence best = API_NO_EVIDENCE;
  bool tied = false;
  size_t examined = 0;
  for (int likely = 1; likely >= 0; likely--) {
    for (size_t c = 0; c < sheet->table.column_count && examined < MOST_EXAMINED; c++) {
      if (sheet->used[c] || api_header_has(sheet, c, LABELS) != likely) continue;
      if (!likely && 2 * sheet->table.columns[c].words < sheet->table.rows) continue;
      examined++;
      api_levels labels;
      const api_evidence weight = api_find_levels(sheet, c, API_MAX_LEVELS, &labels)
                                      ? weigh_labels(sheet, choices, c, &labels)
                                      : API_NO_EVIDENCE;
      tied = weight == best || (tied && weight < best);
      if (weight <= best) continue;
      best = weight;
      s->label = c;
      s->labels = labels;
    }
  }
  return tied ? API_NO_EVIDENCE : best;
}

/* The only column of numbers that is left, or with `by_header`, the only one headed as counts. */
static size_t guess_value(api_sheet *sheet, bool by_header) {
  size_t spare[PP_MAX_COLUMNS];
  const size_t count = api_spare_columns(sheet, true, spare);
  size_t found = API_NO_COLUMN;
  size_t matches = 0;
  for (size_t k = 0; k < count; k++) {
    if (count > 1 && !(by_header && api_header_has(sheet, spare[k], VALUES))) continue;
    found = spare[k];
    matches++;
  }
  return matches == 1 ? found : API_NO_COLUMN;
}

/* Whether the column is headed as counts, and not as those of one species. */
static bool holds_any_species(const api_sheet *sheet, size_t column) {
  const pp_model *model = sheet->call->model;
  if (column == API_NO_COLUMN) return false;
  for (size_t i = 0; i < model->species_count; i++)
    if (api_header_has(sheet, column, (const char *[]){model->species[i].name, NULL})) return false;
  return api_header_has(sheet, column, VALUES);
}

static void take_label(api_call *call, api_sources *s, bool *taken, size_t i, size_t level) {
  if (taken[level])
    api_reject(call, call->model->species[i].name,
               "The label '%s' is chosen twice. Give each species its own.",
               api_excerpt(call, s->labels.names[level]));
  taken[level] = true;
  s->species[i] = (api_source){s->time, s->value, level, false};
}

static void assign_labels(api_call *call, const api_choices *choices, api_sources *s) {
  const pp_model *model = call->model;
  const size_t faults = call->faults_found;
  bool taken[API_MAX_LEVELS] = {0};
  size_t open[PP_MAX_SPECIES];
  size_t open_count = 0;
  size_t left = s->labels.count;
  for (size_t i = 0, level = 0; i < model->species_count; i++) {
    const char *given = choices->species[i];
    if (!given || api_chose_none(choices, i)) continue;
    const size_t count = pick(&s->labels, given, false, &level);
    if (count == 1)
      take_label(call, s, taken, i, level);
    else
      api_reject(call, model->species[i].name, "'%s' fits %s label. Send one of %s.",
                 api_excerpt(call, given), count ? "more than one" : "no",
                 api_list_levels(call, &s->labels));
    left--;
  }
  for (size_t i = 0, level = 0; i < model->species_count; i++) {
    if (choices->species[i]) continue;
    if (pick(&s->labels, model->species[i].name, true, &level) != 1 || taken[level]) {
      open[open_count++] = i;
      continue;
    }
    take_label(call, s, taken, i, level);
    left--;
  }
  if (call->faults_found > faults || !open_count || (!left && s->labels.count)) return;
  if (left != open_count) {
    const char *name = model->species[open[0]].name;
    api_reject(call, "body",
               "The table has the labels %s. Pick one for each species with %s=..., or send "
               "%s=none if it was not observed.",
               api_list_levels(call, &s->labels), name, name);
    return;
  }
  for (size_t k = 0, level = 0; k < open_count; k++) {
    while (taken[level]) level++;
    take_label(call, s, taken, open[k], level);
    s->species[open[k]].guessed = true;
  }
  s->either_way = open_count == 2 && model->species_count == 2;
}

static size_t parse_own(api_sheet *sheet, const char *parameter, const char *text) {
  const size_t column = text ? api_parse_column(sheet, parameter, text) : API_NO_COLUMN;
  if (column != API_NO_COLUMN) sheet->used[column] = true;
  return column;
}

static void check_columns(api_sheet *sheet, const api_sources *s) {
  const char *lacking = s->label == API_NO_COLUMN   ? "label"
                        : s->time == API_NO_COLUMN  ? "time"
                        : s->value == API_NO_COLUMN ? "value"
                                                    : NULL;
  if (lacking)
    api_reject(sheet->call, lacking,
               "A long table needs label, time and value. Send %s, as one of %s.", lacking,
               api_list_columns(sheet));
  else if (s->label == s->value || s->label == s->time || s->time == s->value)
    api_reject(sheet->call, "body",
               "A column is chosen twice. Give label, time and value their own.");
  else if (api_check_unmerged(sheet, "body", s->label))
    api_check_unmerged(sheet, "body", s->time);
}

bool api_find_long_sources(api_sheet *sheet, const api_choices *choices, api_evidence wide,
                           api_sources *sources) {
  api_call *call = sheet->call;
  const size_t faults = call->faults_found;
  const bool asked = choices->label || choices->value;
  if (!asked && wide == API_CERTAIN) return false;
  bool used[PP_MAX_COLUMNS];
  memcpy(used, sheet->used, sizeof used);
  api_sources s = *sources;
  if (s.time != API_NO_COLUMN) sheet->used[s.time] = true;
  s.label = parse_own(sheet, "label", choices->label);
  s.value = parse_own(sheet, "value", choices->value);
  if (call->faults_found > faults) return true;
  if (choices->label && !api_find_levels(sheet, s.label, API_MAX_LEVELS, &s.labels)) {
    api_reject(call, "label", "The column has more than %d labels. Send the one with the species.",
               API_MAX_LEVELS);
    return true;
  }
  const api_evidence weight = choices->label ? API_CERTAIN : guess_label(sheet, choices, &s);
  bool plain = false;
  if (weight) {
    sheet->used[s.label] = true;
    s.time_guessed |= s.time == API_NO_COLUMN;
    if (s.time == API_NO_COLUMN) s.time = api_guess_time(sheet, !choices->value);
    if (s.time != API_NO_COLUMN) sheet->used[s.time] = true;
    /* Species that share a column share times too. If they do not, the table may well be wide. */
    const bool shared_times = s.time != API_NO_COLUMN && !api_is_monotonic(sheet, s.time);
    if (!choices->value)
      s.value = guess_value(sheet, weight >= API_BY_HEADER && (asked || shared_times));
    plain = shared_times ? s.value != API_NO_COLUMN || weight >= API_BY_HEADER
                         : s.value != API_NO_COLUMN && call->model->species_count > 1;
    if (wide) plain = weight >= wide && shared_times && holds_any_species(sheet, s.value);
  } else {
    s.label = API_NO_COLUMN;
  }
  if (!asked && !plain) {
    memcpy(sheet->used, used, sizeof used);
    return false;
  }
  if (weight) call->labels = (api_menu){s.labels.names, s.labels.count};
  check_columns(sheet, &s);
  if (call->faults_found > faults) return true;
  sheet->used[s.value] = true;
  s.label_guessed = !choices->label && !api_header_is(sheet, s.label, "label", PP_EXACT);
  s.value_guessed = !choices->value && !api_header_is(sheet, s.value, "value", PP_WITH_UNIT);
  assign_labels(call, choices, &s);
  *sources = s;
  return true;
}
