#include "colour_bar.h"

#include <math.h>

/* From deep blue through teal to pale yellow. */
unsigned pp_shade(double share) {
  static const double STOPS[][3] = {
      {38, 24, 92}, {44, 84, 150}, {30, 146, 146}, {112, 200, 104}, {250, 238, 130}};
  const double place = share * 4;
  const double *stop = STOPS[(int)place];
  const double *next = STOPS[(int)place + 1];
  unsigned colour = 0;
  for (int k = 0; k < 3; k++)
    colour = colour << 8 | (unsigned)(stop[k] + (next[k] - stop[k]) * (place - floor(place)));
  return colour;
}

void pp_chart_colour_bar(pp_chart *chart, pp_axis *scale) {
  const double height = chart->bottom - chart->top;
  const int left = (int)chart->right + 14;
  pp_ticks ticks;
  scale->exact = true;
  pp_axis_fit(scale, (int)fmax(height / 45, 4), &ticks);
  pp_append_text(&chart->svg, "<g shape-rendering=\"crispEdges\">");
  for (int shade = 0; shade < PP_BAR_SHADES; shade++)
    pp_appendf(&chart->svg, "<path fill=\"#%06x\" d=\"M%d %dh14V%dh-14z\"/>\n",
               pp_shade((shade + 0.5) / (double)PP_BAR_SHADES), left,
               (int)(chart->bottom - height * shade / (double)PP_BAR_SHADES),
               (int)(chart->bottom - height * (shade + 1) / (double)PP_BAR_SHADES));
  pp_append_text(&chart->svg, "</g>\n");
  for (size_t k = 0; k < ticks.count; k++)
    pp_chart_text(chart, left + 19,
                  chart->bottom - height * pp_axis_share(scale, ticks.values[k]) + 4, "start", 12,
                  PP_MUTED_INK, ticks.labels[k].text);
  if (!scale->label) return;
  pp_append_text(&chart->svg, "<g transform=\"rotate(-90)\">");
  pp_chart_text(chart, -(chart->top + chart->bottom) / 2,
                chart->right + (double)PP_COLOUR_BAR_WIDTH + 14, "middle", 14, PP_INK,
                scale->label);
  pp_append_text(&chart->svg, "</g>\n");
}
