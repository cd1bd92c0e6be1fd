#include "chart.h"

#include "vector.h"

#include <math.h>

#define GRID_COLOUR "#e4e7eb"
#define NOTE_COLOUR "#8a4b00"

/* Pixels. Text is measured by an average width, since the viewer picks the font. */
enum { MARGIN = 16, LINE = 18, FONT = 13, CHARACTER = 7, SWATCH = 26 };

pp_style pp_species_style(size_t index) {
  static const char *const COLOURS[] = {"#1a7f37", "#d1242f", "#0969da", "#9a6700",
                                        "#8250df", "#0e7c86", "#bf3989", "#57606a"};
  static const char *const DASHES[] = {NULL, "8 4", "2 4", "10 4 2 4", "14 5"};
  return (pp_style){.colour = COLOURS[index % PP_COUNT(COLOURS)],
                    .width = 2,
                    .dash = DASHES[index % PP_COUNT(DASHES)]};
}

/* Escapes up to `length` bytes. What XML does not allow becomes '?'. */
static void append_escaped(pp_buffer *svg, const char *text, size_t length) {
  for (const char *end = text + length; text < end;) {
    uint32_t code = 0;
    const size_t step = pp_utf8_decode(text, &code);
    if (!step || code < ' ' || code == 0xfffe || code == 0xffff)
      pp_append_text(svg, "?");
    else if (code == '<' || code == '>' || code == '&')
      pp_appendf(svg, "&#%u;", code);
    else
      pp_append(svg, text, step);
    text += step ? step : 1;
  }
}

static char *write_pixel(char *out, double pixel) {
  return pp_write_number(out, rint(pixel * 10) / 10 + 0.0);
}

static pp_number_text pixels(double pixel) {
  pp_number_text result;
  *write_pixel(result.text, pixel) = '\0';
  return result;
}

static void write_text(pp_chart *chart, double x, double y, const char *anchor, int size,
                       const char *colour, const char *text, size_t length) {
  pp_appendf(&chart->svg,
             "<text x=\"%s\" y=\"%s\" text-anchor=\"%s\" font-size=\"%d\" fill=\"%s\">",
             pixels(x).text, pixels(y).text, anchor, size, colour);
  append_escaped(&chart->svg, text, length);
  pp_append_text(&chart->svg, "</text>\n");
}

void pp_chart_text(pp_chart *chart, double x, double y, const char *anchor, int size,
                   const char *colour, const char *text) {
  write_text(chart, x, y, anchor, size, colour, text, strlen(text));
}

void pp_path_open(pp_chart *chart, const pp_style *style) {
  pp_appendf(&chart->svg, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%s\"", style->colour,
             pixels(style->width).text);
  if (style->dash) pp_appendf(&chart->svg, " stroke-dasharray=\"%s\"", style->dash);
  pp_append_text(&chart->svg, " d=\"");
}

void pp_path_point(pp_chart *chart, char command, double x, double y) {
  char text[2 * PP_NUMBER_ROOM];
  text[0] = command;
  char *end = write_pixel(text + 1, x);
  *end++ = ' ';
  pp_append(&chart->svg, text, (size_t)(write_pixel(end, y) - text));
}

void pp_path_close(pp_chart *chart) { pp_append_text(&chart->svg, "\"/>\n"); }

static void draw_line(pp_chart *chart, const pp_style *style, double x0, double y0, double x1,
                      double y1) {
  pp_path_open(chart, style);
  pp_path_point(chart, 'M', x0, y0);
  pp_path_point(chart, 'L', x1, y1);
  pp_path_close(chart);
}

void pp_chart_marker(pp_chart *chart, double x, double y, const pp_style *style) {
#define CIRCLE "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z"
#define SQUARE "m-4-4h8v8h-8z"
#define DIAMOND "m0-5.5l5.5 5.5-5.5 5.5-5.5-5.5z"
  static const struct {
    const char *outline;
    bool open;
  } SHAPES[] = {
      [PP_CIRCLE] = {CIRCLE, false},
      [PP_OPEN_CIRCLE] = {CIRCLE, true},
      [PP_SQUARE] = {SQUARE, false},
      [PP_OPEN_SQUARE] = {SQUARE, true},
      [PP_DIAMOND] = {DIAMOND, false},
      [PP_OPEN_DIAMOND] = {DIAMOND, true},
      [PP_CROSS] = {"m-5-5l10 10m0-10l-10 10", true},
      [PP_TARGET] =
          {"m-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0zm4.5 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0z",
           true},
  };
  if (style->marker == PP_NO_MARKER || !(fabs(x) + fabs(y) < 1e6)) return;
  pp_appendf(&chart->svg, "<path fill=\"%s\" stroke=\"%s\" stroke-width=\"1.8\" d=\"M%s %s%s\"/>\n",
             SHAPES[style->marker].open ? "#fff" : style->colour, style->colour, pixels(x).text,
             pixels(y).text, SHAPES[style->marker].outline);
}

double pp_chart_x(const pp_chart *chart, double x) {
  return chart->left + pp_axis_share(&chart->x, x) * (chart->right - chart->left);
}

double pp_chart_y(const pp_chart *chart, double y) {
  return chart->bottom + pp_axis_share(&chart->y, y) * (chart->top - chart->bottom);
}

size_t pp_patch_column(const pp_chart *chart, double x) {
  return (size_t)fmin(fmax(x / chart->width * (double)PP_PATCH_COLUMNS, 0), PP_PATCH_COLUMNS - 1);
}

size_t pp_patch_row(const pp_chart *chart, double y) {
  return (size_t)fmin(fmax(y / chart->height * (double)PP_PATCH_ROWS, 0), PP_PATCH_ROWS - 1);
}

void pp_chart_ink(pp_chart *chart, double x, double y) {
  chart->inked[pp_patch_column(chart, x)] |= (uint64_t)1 << pp_patch_row(chart, y);
}

/* The bytes of `text` that fit one line: up to a space, if there is one. */
static size_t line_length(const pp_chart *chart, const char *text) {
  size_t length = (size_t)((chart->width - 2 * MARGIN) / 6.3);
  if (strlen(text) <= length) return strlen(text);
  for (size_t at = length; at > 0; at--)
    if (text[at] == ' ') return at + 1;
  while ((text[length] & 0xc0) == 0x80) length++;
  return length;
}

/* Wraps the text into at most `most` lines below *y, which moves down. With no colour it only
 * measures. */
static void write_paragraph(pp_chart *chart, const char *text, int most, const char *colour,
                            double *y) {
  for (int line = 0; *text && line < most; line++) {
    const size_t length = line_length(chart, text);
    *y += LINE - 2;
    if (colour) write_text(chart, MARGIN, *y, "start", FONT - 1, colour, text, length);
    text += length;
  }
}

static void draw_legend(pp_chart *chart, double *y) {
  double x = INFINITY;
  for (size_t k = 0; k < chart->legend_count; k++) {
    const pp_legend_entry *entry = &chart->legend[k];
    const double swatch = entry->style.width > 0 ? SWATCH : 12;
    const double width = swatch + 6 + (double)CHARACTER * (double)strlen(entry->label);
    if (x + width > chart->width - MARGIN) {
      if (k && *y > chart->height / 3.0) return;
      x = MARGIN;
      *y += LINE + 2;
    }
    if (entry->style.width > 0) draw_line(chart, &entry->style, x, *y - 4, x + swatch, *y - 4);
    pp_chart_marker(chart, x + swatch / 2, *y - 4, &entry->style);
    pp_chart_text(chart, x + swatch + 6, *y, "start", FONT, PP_INK, entry->label);
    x += width + 14;
  }
}

/* Notes get at most a third of the height, shared evenly. Returns where they begin. */
static double draw_notes(pp_chart *chart) {
  if (!chart->note_count) return chart->height;
  const int most = (int)pp_max(chart->height / 3.0 / (double)LINE / (double)chart->note_count, 1);
  double height = 0;
  for (size_t k = 0; k < chart->note_count; k++)
    write_paragraph(chart, chart->notes[k], most, NULL, &height);
  const double top = chart->height - height - 10 - 4 * (double)chart->note_count;
  pp_appendf(&chart->svg, "<rect y=\"%s\" width=\"%d\" height=\"%s\" fill=\"#fff6e0\"/>\n",
             pixels(top).text, chart->width, pixels(chart->height - top).text);
  double y = top + 2;
  for (size_t k = 0; k < chart->note_count; k++) {
    write_paragraph(chart, chart->notes[k], most, NOTE_COLOUR, &y);
    y += 4;
  }
  return top;
}

static void draw_axes(pp_chart *chart) {
  const pp_style grid = {.colour = GRID_COLOUR, .width = 1};
  pp_ticks ticks;
  pp_axis_fit(&chart->y, (int)((chart->bottom - chart->top) / 45), &ticks);
  chart->left = MARGIN + LINE + 10 + (double)CHARACTER * (double)ticks.longest_label;
  chart->right = pp_max(chart->width - MARGIN - 12 - chart->right_margin, chart->left + 20);
  if (chart->aspect > 0) {
    const double width =
        pp_min(chart->right - chart->left, (chart->bottom - chart->top) / chart->aspect);
    chart->right = chart->left + width;
    chart->bottom = chart->top + width * chart->aspect;
  }
  for (size_t k = 0; k < ticks.count; k++) {
    const double y = pp_chart_y(chart, ticks.values[k]);
    draw_line(chart, &grid, chart->left, y, chart->right, y);
    pp_chart_text(chart, chart->left - 7, y + 4, "end", FONT - 1, PP_MUTED_INK,
                  ticks.labels[k].text);
  }
  pp_axis trial = chart->x;
  pp_axis_fit(&trial, (int)((chart->right - chart->left) / 70), &ticks);
  const double spacing = pp_max(70, (double)CHARACTER * (double)ticks.longest_label + 24);
  pp_axis_fit(&chart->x, (int)((chart->right - chart->left) / spacing), &ticks);
  for (size_t k = 0; k < ticks.count; k++) {
    const double x = pp_chart_x(chart, ticks.values[k]);
    draw_line(chart, &grid, x, chart->top, x, chart->bottom);
    pp_chart_text(chart, x, chart->bottom + (double)LINE, "middle", FONT - 1, PP_MUTED_INK,
                  ticks.labels[k].text);
  }
  pp_chart_text(chart, (chart->left + chart->right) / 2, chart->bottom + 2 * LINE + 2, "middle",
                FONT + 1, PP_INK, chart->x.label);
  pp_append_text(&chart->svg, "<g transform=\"rotate(-90)\">");
  pp_chart_text(chart, -(chart->top + chart->bottom) / 2, MARGIN + 10, "middle", FONT + 1, PP_INK,
                chart->y.label);
  pp_append_text(&chart->svg, "</g>\n");
  pp_path_open(chart, &(pp_style){.colour = PP_MUTED_INK, .width = 1});
  pp_path_point(chart, 'M', chart->left, chart->top);
  pp_path_point(chart, 'L', chart->left, chart->bottom);
  pp_path_point(chart, 'L', chart->right, chart->bottom);
  pp_path_close(chart);
}

/* Returns the height that it took. */
static double draw_title(pp_chart *chart) {
  pp_append_text(&chart->svg, "<title>");
  append_escaped(&chart->svg, chart->title, strlen(chart->title));
  pp_append_text(&chart->svg, "</title>\n<g font-weight=\"bold\">");
  pp_chart_text(chart, MARGIN, MARGIN + 12, "start", chart->width < 480 ? FONT : FONT + 4, PP_INK,
                chart->title);
  pp_append_text(&chart->svg, "</g>\n");
  return MARGIN + 15;
}

void pp_chart_open(pp_chart *chart, pp_context *context) {
  chart->svg = (pp_buffer){.context = context};
  pp_appendf(&chart->svg,
             "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
             "viewBox=\"0 0 %d %d\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" "
             "stroke-linejoin=\"round\">\n",
             chart->width, chart->height, chart->width, chart->height);
  pp_append_text(&chart->svg, "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
  double y = chart->title ? draw_title(chart) : -3;
  if (chart->subtitle) write_paragraph(chart, chart->subtitle, 2, PP_MUTED_INK, &y);
  if (chart->caption) {
    y += 6;
    pp_append_text(&chart->svg, "<g font-weight=\"bold\">");
    write_paragraph(chart, chart->caption, 2, PP_INK, &y);
    pp_append_text(&chart->svg, "</g>\n");
  }
  y += 3;
  draw_legend(chart, &y);
  chart->top = y;
  chart->bottom = draw_notes(chart);
}

void pp_chart_begin(pp_chart *chart, pp_context *context) {
  pp_chart_open(chart, context);
  chart->top += (double)MARGIN;
  chart->bottom = pp_max(chart->bottom - 2 * LINE - 14, chart->top + 20);
  draw_axes(chart);
}

void pp_chart_end(pp_chart *chart) { pp_append_text(&chart->svg, "</svg>\n"); }
