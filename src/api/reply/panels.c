#include "panels.h"

#include "problem.h"

#include <math.h>

void api_read_shown(api_call *call, const api_output *output, api_shown *shown) {
  pp_list show = {0};
  api_read_list(call, "show", &show);
  if (output->kind != API_SVG) api_ignore(call, "show", "it applies only to format=svg");
  if (show.count > API_MOST_PANELS)
    api_reject(call, "show", "show has %zu species. Send at most %d.", show.count, API_MOST_PANELS);
  if (!call->model || show.count > API_MOST_PANELS) return;
  shown->count = show.count ? show.count : pp_proper_species(call->model);
  if (shown->count > API_MOST_PANELS) shown->count = API_MOST_PANELS;
  for (size_t k = 0; k < shown->count; k++) {
    shown->species[k] = k;
    if (show.count) api_parse_species(call, "show", show.items[k], &shown->species[k]);
  }
}

void api_reply_with_panels(api_call *call, const api_output *output, size_t count,
                           api_panel_drawer *draw, const void *data) {
  const int panels = (int)count;
  const size_t warnings = call->warning_count;
  const int title_height = 44;
  const int notes_height = panels > 1 ? 36 * (int)warnings : 0;
  const int height = output->height ? output->height : 180 + 300 * panels;
  const int each = (int)fmax((double)(height - title_height - notes_height) / panels, 20);
  pp_buffer svg = {.context = call->context};
  pp_appendf(&svg,
             "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 "
             "%d %d\">\n",
             output->width, height, output->width, height);
  for (int k = 0, top = 0; k < panels; k++) {
    api_output panel = *output;
    panel.height = k + 1 < panels ? each + (k ? 0 : title_height) : (int)fmax(height - top, 20);
    call->warning_count = k + 1 < panels ? 0 : warnings;
    pp_chart chart;
    draw(call, data, (size_t)k, &panel, &chart);
    pp_chart_end(&chart);
    pp_appendf(&svg, "<g transform=\"translate(0 %d)\">%s</g>\n", top, pp_buffer_text(&chart.svg));
    pp_free(call->context, chart.svg.data);
    top += panel.height;
  }
  pp_append_text(&svg, "</svg>\n");
  pp_body_text(&call->reply->body, svg.data, svg.length);
}
