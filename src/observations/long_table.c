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

typedef enum { WHOLE, IN_ANY_CASE, AS_PART } label_match;

static bool label_fits(const char *label, const char *text, label_match match, bool word) {
  enum { LONGEST_PART = 256 };
  if (match == WHOLE) return strcmp(label, text) == 0;
  if (match == IN_ANY_CASE) return pp_same_name(label, text);
  if (word) return pp_has_word(label, text);
  return strnlen(text, LONGEST_PART + 1) <= LONGEST_PART && strcasestr(label, text);
}

/* The labels that the text picks, by the closest kind of match that any has. With `word`, a part
 * must be a word. Returns how many, and the last in *level. */
static size_t pick(const pp_levels *labels, const char *text, bool word, size_t *level) {
  size_t count = 0;
  for (label_match match = WHOLE; match <= AS_PART && !count; match++) {
    for (size_t k = 0; k < labels->count; k++) {
      if (!label_fits(labels->names[k], text, match, word)) continue;
      *level = k;
      count++;
    }
  }
  return count;
}

/* How strongly a column's texts suggest that they are the species. */
static pp_layout_evidence weigh_labels(pp_table_view *view, const pp_table_choices *choices,
                                       size_t c, const pp_levels *labels) {
  const pp_model *model = view->reader->model;
  size_t wanted = 0;
  bool named = false;
  for (size_t i = 0, level = 0; i < pp_proper_species(model); i++) {
    const char *given = choices->species[i];
    if (pp_chose_none(choices, i)) continue;
    wanted++;
    named |= pick(labels, given ? given : model->species[i].name, !given, &level) > 0;
  }
  if (labels->count < 2 || 2 * labels->count > view->row_count) return PP_NO_EVIDENCE;
  if (named) return PP_BY_NAME;
  if (pp_header_has(view, c, LABELS)) return PP_BY_HEADER;
  return labels->count == wanted && !pp_header_names_runs(view, c) ? PP_BY_COUNT : PP_NO_EVIDENCE;
}

/* Finds the likeliest column of labels, and returns the evidence for it. With a tie there is none.
 * Columns that are headed like labels are examined first. */
static pp_layout_evidence guess_label(pp_table_view *view, const pp_table_choices *choices,
                                      pp_table_sources *s) {
  pp_layout_evidence best = PP_NO_EVIDENCE;
  bool tied = false;
  size_t examined = 0;
  for (int likely = 1; likely >= 0; likely--) {
    for (size_t c = 0; c < view->table.column_count && examined < MOST_EXAMINED; c++) {
      if (view->used[c] || pp_header_has(view, c, LABELS) != likely) continue;
      if (!likely && 2 * view->table.columns[c].words < view->table.rows) continue;
      examined++;
      pp_levels labels;
      const pp_layout_evidence weight = pp_find_levels(view, c, PP_MAX_LEVELS, &labels)
                                            ? weigh_labels(view, choices, c, &labels)
                                            : PP_NO_EVIDENCE;
      tied = weight == best || (tied && weight < best);
      if (weight <= best) continue;
      best = weight;
      s->label = c;
      s->labels = labels;
    }
  }
  return tied ? PP_NO_EVIDENCE : best;
}

/* The only column of numbers that is left, or with `by_header`, the only one headed as counts. */
static size_t guess_value(pp_table_view *view, bool by_header) {
  size_t spare[PP_MAX_COLUMNS];
  const size_t count = pp_spare_columns(view, true, spare);
  size_t found = PP_NO_COLUMN;
  size_t matches = 0;
  for (size_t k = 0; k < count; k++) {
    if (count > 1 && !(by_header && pp_header_has(view, spare[k], VALUES))) continue;
    found = spare[k];
    matches++;
  }
  return matches == 1 ? found : PP_NO_COLUMN;
}

/* Whether the column is headed as counts, and not as those of one species. */
static bool holds_any_species(const pp_table_view *view, size_t column) {
  const pp_model *model = view->reader->model;
  if (column == PP_NO_COLUMN) return false;
  for (size_t i = 0; i < pp_proper_species(model); i++)
    if (pp_header_has(view, column, (const char *[]){model->species[i].name, NULL})) return false;
  return pp_header_has(view, column, VALUES);
}

static void take_label(pp_table_reader *reader, pp_table_sources *s, bool *taken, size_t i,
                       size_t level) {
  if (taken[level])
    pp_reject(reader, reader->model->species[i].name,
              "The label '%s' is chosen twice. Give each species its own.",
              pp_excerpt(reader->context, s->labels.names[level]));
  taken[level] = true;
  s->species[i] = (pp_species_source){s->time, s->value, level, false};
}

static void assign_labels(pp_table_reader *reader, const pp_table_choices *choices,
                          pp_table_sources *s) {
  const pp_model *model = reader->model;
  const size_t faults = reader->faults_found;
  bool taken[PP_MAX_LEVELS] = {0};
  size_t open[PP_MAX_SPECIES];
  size_t open_count = 0;
  size_t left = s->labels.count;
  for (size_t i = 0, level = 0; i < pp_proper_species(model); i++) {
    const char *given = choices->species[i];
    if (!given || pp_chose_none(choices, i)) continue;
    const size_t count = pick(&s->labels, given, false, &level);
    if (count == 1)
      take_label(reader, s, taken, i, level);
    else
      pp_reject(reader, model->species[i].name, "'%s' fits %s label. Send one of %s.",
                pp_excerpt(reader->context, given), count ? "more than one" : "no",
                pp_list_levels(reader, &s->labels));
    left--;
  }
  for (size_t i = 0, level = 0; i < pp_proper_species(model); i++) {
    if (choices->species[i]) continue;
    if (pick(&s->labels, model->species[i].name, true, &level) != 1 || taken[level]) {
      open[open_count++] = i;
      continue;
    }
    take_label(reader, s, taken, i, level);
    left--;
  }
  if (reader->faults_found > faults || !open_count || (!left && s->labels.count)) return;
  if (left != open_count) {
    const char *name = model->species[open[0]].name;
    pp_reject(reader, "body",
              "The table has the labels %s. Pick one for each species with %s=..., or send "
              "%s=none if it was not observed.",
              pp_list_levels(reader, &s->labels), name, name);
    return;
  }
  for (size_t k = 0, level = 0; k < open_count; k++) {
    while (taken[level]) level++;
    take_label(reader, s, taken, open[k], level);
    s->species[open[k]].guessed = true;
  }
  s->either_way = open_count == 2 && pp_proper_species(model) == 2;
}

static size_t parse_own(pp_table_view *view, const char *parameter, const char *text) {
  const size_t column = text ? pp_parse_column(view, parameter, text) : PP_NO_COLUMN;
  if (column != PP_NO_COLUMN) view->used[column] = true;
  return column;
}

static void check_columns(pp_table_view *view, const pp_table_sources *s) {
  const char *lacking = NULL;
  if (s->value == PP_NO_COLUMN) lacking = "value";
  if (s->time == PP_NO_COLUMN) lacking = "time";
  if (s->label == PP_NO_COLUMN) lacking = "label";
  if (lacking)
    pp_reject(view->reader, lacking,
              "A long table needs label, time and value. Send %s, as one of %s.", lacking,
              pp_list_columns(view));
  else if (s->label == s->value || s->label == s->time || s->time == s->value)
    pp_reject(view->reader, "body",
              "A column is chosen twice. Give label, time and value their own.");
  else if (pp_check_unmerged(view, "body", s->label))
    pp_check_unmerged(view, "body", s->time);
}

bool pp_find_long_sources(pp_table_view *view, const pp_table_choices *choices,
                          pp_layout_evidence wide, pp_table_sources *sources) {
  pp_table_reader *reader = view->reader;
  const size_t faults = reader->faults_found;
  const bool asked = choices->label || choices->value;
  if (!asked && wide == PP_BY_CHOICE) return false;
  bool used[PP_MAX_COLUMNS];
  memcpy(used, view->used, sizeof used);
  pp_table_sources s = *sources;
  if (s.time != PP_NO_COLUMN) view->used[s.time] = true;
  s.label = parse_own(view, "label", choices->label);
  s.value = parse_own(view, "value", choices->value);
  if (reader->faults_found > faults) return true;
  if (choices->label && !pp_find_levels(view, s.label, PP_MAX_LEVELS, &s.labels)) {
    pp_reject(reader, "label", "The column has more than %d labels. Send the one with the species.",
              PP_MAX_LEVELS);
    return true;
  }
  const pp_layout_evidence weight = choices->label ? PP_BY_CHOICE : guess_label(view, choices, &s);
  bool plain = false; /* whether the table looks long */
  if (weight) {
    view->used[s.label] = true;
    s.time_guessed |= s.time == PP_NO_COLUMN;
    if (s.time == PP_NO_COLUMN) s.time = pp_guess_time(view, !choices->value);
    if (s.time != PP_NO_COLUMN) view->used[s.time] = true;
    /* Species that share a column share times too. If they do not, the table may well be wide. */
    const bool shared_times = s.time != PP_NO_COLUMN && !pp_is_monotonic(view, s.time);
    if (!choices->value)
      s.value = guess_value(view, weight >= PP_BY_HEADER && (asked || shared_times));
    plain = shared_times ? s.value != PP_NO_COLUMN || weight >= PP_BY_HEADER
                         : s.value != PP_NO_COLUMN && pp_proper_species(reader->model) > 1;
    if (wide) plain = weight >= wide && shared_times && holds_any_species(view, s.value);
  } else {
    s.label = PP_NO_COLUMN;
  }
  if (!asked && !plain) {
    memcpy(view->used, used, sizeof used);
    return false;
  }
  if (weight) reader->labels = (pp_list){s.labels.names, s.labels.count};
  check_columns(view, &s);
  if (reader->faults_found > faults) return true;
  view->used[s.value] = true;
  s.label_guessed = !choices->label && !pp_column_is(view, s.label, "label", PP_EXACT);
  s.value_guessed = !choices->value && !pp_column_is(view, s.value, "value", PP_WITH_UNIT);
  assign_labels(reader, choices, &s);
  *sources = s;
  return true;
}
