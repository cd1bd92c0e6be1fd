#include "gather.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What one row of the table says at one time. */
typedef struct {
  double t;
  uint32_t group, row;
  uint32_t species; /* a bit each */
  uint32_t place;   /* the row of the observations */
} entry;

typedef struct {
  pp_table_observations *o;
  entry *entries;
  size_t count;
  size_t dropped, missing; /* whole rows, and cells of other rows */
} gathering;

static int by_group_and_time(const void *a, const void *b) {
  const entry *first = a;
  const entry *second = b;
  if (first->group != second->group) return first->group > second->group ? 1 : -1;
  if (first->t != second->t) return first->t > second->t ? 1 : -1;
  if (first->row != second->row) return first->row > second->row ? 1 : -1;
  return (first->species > second->species) - (first->species < second->species);
}

/* The cell's number, or NaN. One that cannot be read is a fault, once for each column. */
static double number_at(pp_table_view *view, bool *faulty, size_t row, size_t column) {
  const char *fault = faulty[column] ? NULL : pp_table_fault(&view->table, row, column);
  if (fault) pp_reject(view->reader, "body", "%s", fault);
  faulty[column] |= fault != NULL;
  return view->table.columns[column].values[row];
}

static void add_row(gathering *g, size_t k, bool *faulty) {
  pp_table_view *view = &g->o->view;
  const pp_table_sources *s = &g->o->sources;
  const size_t row = view->rows[k];
  const size_t level = s->label == PP_NO_COLUMN ? 0 : s->labels.of_row[k];
  const uint32_t group = g->o->grouped ? g->o->groups.of_row[k] : 0;
  const size_t before = g->count;
  size_t missing = level == PP_NO_LEVEL;
  for (size_t i = 0; i < pp_proper_species(view->reader->model); i++) {
    const pp_species_source *source = &s->species[i];
    if (source->counts == PP_NO_COLUMN || source->level != level) continue;
    const double t = number_at(view, faulty, row, source->time);
    if (isnan(number_at(view, faulty, row, source->counts) + t) || group == PP_NO_LEVEL) {
      /* Of series side by side, the shorter simply ends. */
      missing += !isnan(t) || g->count == before;
      continue;
    }
    if (g->count == before || g->entries[g->count - 1].t != t)
      g->entries[g->count++] = (entry){t, group, (uint32_t)row, 0, 0};
    g->entries[g->count - 1].species |= 1U << i;
  }
  if (g->count > before)
    g->missing += missing;
  else
    g->dropped += missing > 0;
}

static bool list_entries(gathering *g) {
  pp_table_view *view = &g->o->view;
  pp_context *context = view->reader->context;
  const size_t faults = view->reader->faults_found;
  size_t most = 0; /* a row has an entry for each column of times */
  size_t clock = PP_NO_COLUMN;
  for (size_t i = 0; i < pp_proper_species(view->reader->model); i++) {
    const pp_species_source *source = &g->o->sources.species[i];
    if (source->counts == PP_NO_COLUMN) continue;
    if (!pp_column_values(view, source->counts) || !pp_column_values(view, source->time))
      return false;
    if (source->time != clock) most += view->table.columns[source->time].numbers;
    clock = source->time;
    view->used[clock] = true;
  }
  g->entries = pp_alloc(context, most, sizeof *g->entries);
  bool faulty[PP_MAX_COLUMNS] = {0};
  for (size_t k = 0; g->entries && k < view->row_count && pp_spend(context, 1); k++)
    add_row(g, k, faulty);
  /* qsort may take a copy of the array. */
  if (!g->entries || view->reader->faults_found > faults ||
      !pp_reserve(context, g->count * sizeof(entry)) || !pp_spend(context, 4 * (int64_t)g->count))
    return false;
  qsort(g->entries, g->count, sizeof(entry), by_group_and_time);
  pp_unreserve(context, g->count * sizeof(entry));
  return true;
}

/* Entries of one time share a row, unless they are of the same species. */
static void place_entries(gathering *g) {
  pp_table_observations *o = g->o;
  pp_observations *data = &o->data;
  size_t next[PP_MAX_SPECIES];
  size_t last_row[PP_MAX_SPECIES];
  size_t block = 0;
  for (entry *e = g->entries; e < g->entries + g->count; e++) {
    const bool new_group = e == g->entries || e->group != e[-1].group;
    if (new_group) {
      o->group_names[data->groups] = o->grouped ? g->o->groups.names[e->group] : NULL;
      data->first[data->groups++] = data->rows;
    }
    if (new_group || e->t != e[-1].t) {
      block = data->rows;
      for (size_t i = 0; i < PP_MAX_SPECIES; i++) next[i] = block;
    }
    size_t place = block;
    for (uint32_t bits = e->species; bits; bits &= bits - 1) {
      const int i = __builtin_ctz(bits);
      if (next[i] > place) place = next[i];
      if (next[i] == block || o->repeated[1]) continue;
      o->repeated[0] = last_row[i];
      o->repeated[1] = e->row;
    }
    for (uint32_t bits = e->species; bits; bits &= bits - 1) {
      next[__builtin_ctz(bits)] = place + 1;
      last_row[__builtin_ctz(bits)] = e->row;
    }
    e->place = (uint32_t)place;
    data->t[place] = e->t;
    data->rows += place == data->rows;
  }
  data->first[data->groups] = data->rows;
}

static bool check_times(pp_table_reader *reader, const pp_table_observations *o) {
  const pp_observations *data = &o->data;
  for (size_t g = 0; g < data->groups || !g; g++) {
    const size_t rows = data->first[g + 1] - data->first[g];
    const double *t = data->t + data->first[g];
    const double span = rows < (data->groups > 1 ? 2 : 3) ? 0 : t[rows - 1] - t[0];
    if (span > 1e-100 && span < 1e100 && span > 1e-11 * fabs(t[0])) continue;
    pp_reject(reader, "body",
              "The %s has too few rows with distinct, usable times: %zu in all. Send more.",
              o->group_names[g] ? pp_format(reader->context, "group '%s'",
                                            pp_excerpt(reader->context, o->group_names[g]))
                                : "table",
              rows);
    return false;
  }
  return true;
}

static void copy_series(pp_table_reader *reader, const gathering *g, size_t i, pp_loss loss) {
  const pp_table *table = &g->o->view.table;
  const pp_table_sources *s = &g->o->sources;
  pp_observations *data = &g->o->data;
  const size_t c = s->species[i].counts;
  double *series = pp_alloc(reader->context, data->rows, sizeof(double));
  data->series[i] = series;
  if (!series) return;
  for (size_t row = 0; row < data->rows; row++) series[row] = NAN;
  double low = INFINITY;
  double high = -INFINITY;
  for (const entry *e = g->entries; e < g->entries + g->count; e++) {
    if (!(e->species >> i & 1)) continue;
    const double x = table->columns[c].values[e->row];
    series[e->place] = x;
    low = fmin(low, x);
    high = fmax(high, x);
    const bool negative = x < 0 && (!reader->model->typed || loss == PP_LOSS_SQRT);
    if (!negative && !(loss == PP_LOSS_LOG && x <= 0) && !(fabs(x) > 1e100)) continue;
    const char *why = "which is no count of a population. Correct it, or write NA";
    if (x == 0) why = "which has no logarithm. Use loss=sqrt or loss=linear";
    if (x < 0 && !negative) why = "which has no logarithm. Use loss=linear";
    pp_reject(reader, "body", "Row %zu, column %zu is %s, %s.", pp_row_number(&g->o->view, e->row),
              c + 1, pp_number(x).text, why);
    return;
  }
  if (!(low < high))
    pp_reject(reader, "body",
              "Column %zu is constant or empty%s, so it says nothing about the dynamics. Choose "
              "another.",
              c + 1,
              s->label == PP_NO_COLUMN
                  ? ""
                  : pp_format(reader->context, " for '%s'",
                              pp_excerpt(reader->context, s->labels.names[s->species[i].level])));
}

/* A label that is mistyped in some rows would otherwise lose them unnoticed. */
static void warn_of_labels(pp_table_reader *reader, const pp_table_sources *s) {
  if (s->label == PP_NO_COLUMN) return;
  pp_levels unused = {pp_alloc(reader->context, s->labels.count, sizeof *unused.names), 0, NULL};
  for (size_t level = 0; unused.names && level < s->labels.count; level++) {
    bool taken = false;
    for (size_t i = 0; i < pp_proper_species(reader->model); i++)
      taken |= s->species[i].counts != PP_NO_COLUMN && s->species[i].level == level;
    if (!taken) unused.names[unused.count++] = s->labels.names[level];
  }
  if (unused.count)
    pp_warn(reader, "data_left_out", "Left out as no species of the model: the rows of %s.",
            pp_list_levels(reader, &unused));
}

static void warn_of_gaps(pp_table_reader *reader, const gathering *g) {
  const pp_table *table = &g->o->view.table;
  pp_buffer unobserved = {.context = reader->context};
  for (size_t i = 0; i < pp_proper_species(reader->model); i++)
    if (!g->o->data.series[i])
      pp_append_item(&unobserved, ", ", "%s", reader->model->species[i].name);
  if (unobserved.length)
    pp_warn(reader, "unobserved_species",
            "The table has no column for %s. Such a species is inferred from the others, and its "
            "scale is arbitrary.",
            unobserved.data);
  if (g->dropped + table->skipped || g->missing)
    pp_warn(reader, "data_left_out",
            "Left out for want of a time or a value: %zu whole rows, and %zu cells of other rows.",
            g->dropped + table->skipped, g->missing);
  if (table->totals.count)
    pp_warn(reader, "data_left_out",
            "Left out as a total or another summary of the rest: %zu whole rows, from row %zu.",
            table->totals.count, table->totals.first);
  if (table->commented.count)
    pp_warn(reader, "data_left_out",
            "Left out as comments, though they look like data: %zu whole rows, from row %zu. To "
            "use one, remove its #, %% or /, or quote its first cell.",
            table->commented.count, table->commented.first);
  if (table->guessed_unnamed)
    pp_warn(reader, "columns_guessed",
            "The header ends in a separator and lacks one name, which was taken to be that of "
            "column %zu. Name every column to be sure.",
            table->guessed_unnamed);
  if (table->columns[g->o->sources.time].dates)
    pp_warn(reader, "dates_converted",
            "The dates were read as decimal years, so rates are per year.");
}

void pp_gather_rows(pp_table_observations *o, pp_loss loss) {
  pp_table_reader *reader = o->view.reader;
  gathering *g = &(gathering){.o = o};
  if (!list_entries(g) || !(o->data.t = pp_alloc(reader->context, g->count, sizeof(double))))
    return;
  place_entries(g);
  if (!check_times(reader, o)) return;
  for (size_t i = 0; i < pp_proper_species(reader->model); i++)
    if (o->sources.species[i].counts != PP_NO_COLUMN) copy_series(reader, g, i, loss);
  warn_of_gaps(reader, g);
  warn_of_labels(reader, &o->sources);
  pp_free(reader->context, g->entries);
}
