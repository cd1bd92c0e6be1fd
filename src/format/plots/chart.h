/* SVG charts: a frame with a title, axes, a legend and notes, and marks drawn inside it. All text
 * is escaped. The picture uses no script, style sheet or id, so it can be embedded anywhere. */
#ifndef PREDPREY_CHART_H
#define PREDPREY_CHART_H

#include "axis.h"
#include "buffer.h"

#define PP_INK "#1f2933"
#define PP_MUTED_INK "#5f6b7a"

typedef enum {
  PP_NO_MARKER,
  PP_CIRCLE,
  PP_OPEN_CIRCLE,
  PP_SQUARE,
  PP_OPEN_SQUARE,
  PP_DIAMOND,
  PP_OPEN_DIAMOND,
  PP_CROSS,
  PP_TARGET
} pp_marker;

typedef struct {
  const char *colour;
  double width;     /* of a line; 0 when there are only markers */
  const char *dash; /* NULL for a solid line */
  pp_marker marker;
} pp_style;

/* Prey are green and solid, predators red and dashed, and so on for any number of species. */
pp_style pp_species_style(size_t index);

typedef struct {
  const char *label;
  pp_style style;
} pp_legend_entry;

enum { PP_PATCH_COLUMNS = 128, PP_PATCH_ROWS = 64 };

typedef struct {
  int width, height;
  const char *title; /* these three may be NULL */
  const char *subtitle;
  const char *caption; /* a finding, in bold */
  pp_axis x, y;
  const pp_legend_entry *legend;
  size_t legend_count;
  const char *const *notes; /* warnings, shown under the plot */
  size_t note_count;
  double right_margin; /* extra room, as for a colour bar */
  double aspect;       /* the plot area's height over its width; 0 to fill the picture */
  bool labelled;       /* labels will follow, so note where the ink goes */

  /* Set by pp_chart_begin. */
  pp_buffer svg;
  double left, right, top, bottom; /* the plot area, in pixels */
  uint64_t
      inked[PP_PATCH_COLUMNS]; /* a bit for each patch of the picture that has a curve or a dot */
} pp_chart;

size_t pp_patch_column(const pp_chart *chart, double x);
size_t pp_patch_row(const pp_chart *chart, double y);
void pp_chart_ink(pp_chart *chart, double x, double y);

/* Draws only the texts, and leaves the room between `top` and `bottom` to charts of its own. */
void pp_chart_open(pp_chart *chart, pp_context *context);
/* Settles the axes and draws everything but the marks. */
void pp_chart_begin(pp_chart *chart, pp_context *context);
void pp_chart_end(pp_chart *chart);

/* Values to pixels; NaN for a value that cannot be shown. */
double pp_chart_x(const pp_chart *chart, double x);
double pp_chart_y(const pp_chart *chart, double y);

/* These take pixels. `anchor` is "start", "middle" or "end". */
void pp_chart_text(pp_chart *chart, double x, double y, const char *anchor, int size,
                   const char *colour, const char *text);
void pp_chart_marker(pp_chart *chart, double x, double y, const pp_style *style);
/* A stroked path: open it, add points with the commands 'M' and 'L', and close it. */
void pp_path_open(pp_chart *chart, const pp_style *style);
void pp_path_point(pp_chart *chart, char command, double x, double y);
void pp_path_close(pp_chart *chart);

/* These take values. They clip to the plot area, break at values that cannot be shown, and stay
 * small however many points they get. */

/* y over a monotone x. Keeps the highest and lowest point of every pixel column. */
void pp_chart_series(pp_chart *chart, const double *x, const double *y, size_t count,
                     const pp_style *style);
/* The area between two such series, in a pale, translucent shade of the colour. What is beyond the
 * axis, such as 0 on a logarithmic one, is drawn at its edge. */
void pp_chart_band(pp_chart *chart, const double *x, const double *low, const double *high,
                   size_t count, const char *colour);
#define PP_BAND_OPACITY 0.15
/* Any curve. Keeps its outermost points, and leaves out what would be drawn over. */
void pp_chart_curve(pp_chart *chart, const double *x, const double *y, size_t count,
                    const pp_style *style);

#endif
