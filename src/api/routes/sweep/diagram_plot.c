#include "diagram_plot.h"

#include "labels.h"

#include <math.h>

enum { FEW_BRANCHES = 16, FEW_BIFURCATIONS = 12 };

static const pp_style STABLE = {.colour = PP_INK, .width = 2.2};
static const pp_style UNSTABLE = {.colour = PP_INK, .width = 1.3, .dash = "6 4"};

/* A thicket of unstable branches recedes, so that the stable ones can be read. */
static const pp_style *unstable_style(const pp_diagram *diagram) {
  static const pp_style FAINT = {.colour = "#b4bcc6", .width = 0.8, .dash = "6 4"};
  return diagram->branch_count > FEW_BRANCHES ? &FAINT : &UNSTABLE;
}

/* A bifurcation point is not stable itself, so a step is if either end is. */
static bool is_stable_step(const pp_branch *branch, size_t k) {
  return branch->stable[k] || branch->stable[k + 1];
}

/* A branch that runs off to infinity must not flatten the rest, so it counts only up to a multiple
 * of its typical size along the axis. */
static double size_limit(const pp_branch *branch, const double *y, const pp_axis *x) {
  double sum = 0;
  double length = 0;
  for (size_t k = 0; k + 1 < branch->count; k++) {
    const double step =
        fabs(pp_axis_share(x, branch->value[k + 1]) - pp_axis_share(x, branch->value[k]));
    sum += step * sqrt(fabs(y[k]));
    length += step;
  }
  return length > 0 && !x->log ? 6 * pow(sum / length, 2) : INFINITY;
}

void api_frame_branches(const pp_diagram *diagram, size_t species, pp_chart *chart,
                        pp_legend_entry *legend) {
  chart->labelled = diagram->bifurcation_count > 0;
  bool seen[2] = {false, false};
  for (size_t b = 0; b < diagram->branch_count; b++) {
    const pp_branch *branch = &diagram->branches[b];
    const double *y = branch->state[species];
    const double limit = size_limit(branch, y, &chart->x);
    for (size_t k = 0; k < branch->count; k++) {
      /* An absent species matters to the range only where it stays away. */
      if (fabs(y[k]) <= limit && (y[k] != 0 || branch->stable[k]))
        pp_axis_include(&chart->y, y + k, 1);
      if (k + 1 < branch->count) seen[is_stable_step(branch, k)] = true;
    }
  }
  for (size_t k = 0; k < diagram->bifurcation_count; k++)
    pp_axis_include(&chart->y, &diagram->bifurcations[k].state[species], 1);
  if (seen[1]) legend[chart->legend_count++] = (pp_legend_entry){"stable equilibrium", STABLE};
  if (seen[0])
    legend[chart->legend_count++] = (pp_legend_entry){"not stable", *unstable_style(diagram)};
}

static void draw_stretches(const pp_branch *branch, const double *y, const pp_style *style,
                           pp_chart *chart) {
  const bool stable = style == &STABLE;
  static const pp_style BLANK = {.colour = "#fff", .width = 1.5};
  for (size_t first = 0, last = 0; first + 1 < branch->count; first = last) {
    const bool kind = is_stable_step(branch, first);
    while (last + 1 < branch->count && is_stable_step(branch, last) == kind) last++;
    if (kind != stable) continue;
    const size_t count = last - first + 1;
    /* Level dashes often lie on the axis or on each other, which would fill their gaps. */
    if (!stable && fabs(y[first] - y[last]) <= 1e-9 * fabs(y[first]))
      pp_chart_curve(chart, branch->value + first, y + first, count, &BLANK);
    pp_chart_curve(chart, branch->value + first, y + first, count, style);
  }
}

void api_draw_branches(const pp_diagram *diagram, size_t species, pp_chart *chart) {
  for (int stable = 0; stable < 2; stable++)
    for (size_t b = 0; b < diagram->branch_count; b++)
      draw_stretches(&diagram->branches[b], diagram->branches[b].state[species],
                     stable ? &STABLE : unstable_style(diagram), chart);
}

void api_mark_bifurcations(api_call *call, const pp_diagram *diagram, size_t species,
                           pp_chart *chart) {
  static const pp_style POINT = {.colour = PP_INK, .marker = PP_OPEN_CIRCLE};
  pp_labels labels = {.chart = chart};
  /* The points come first, so that no label covers a later one. */
  for (int pass = 0; pass < 2; pass++) {
    for (size_t k = 0; k < diagram->bifurcation_count; k++) {
      const pp_bifurcation *found = &diagram->bifurcations[k];
      if (!found->of_stable && diagram->bifurcation_count > FEW_BIFURCATIONS) continue;
      const double x = pp_chart_x(chart, found->value);
      const double y = pp_chart_y(chart, found->state[species]);
      const char *criticality = API_CRITICALITIES[found->criticality];
      if (pass == 0) {
        pp_chart_marker(chart, x, y, &POINT);
        pp_labels_avoid(&labels, x, y);
      } else {
        pp_labels_add(&labels, x, y,
                      api_format(call, "%s%s%s %s", criticality ? criticality : "",
                                 criticality ? " " : "", API_BIFURCATIONS[found->kind],
                                 pp_rounded(found->value, 5).text));
      }
    }
  }
}
