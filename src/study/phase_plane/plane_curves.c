#include "plane_curves.h"

#include <string.h>

pp_polyline *pp_add_line(pp_context *context, pp_polylines *lines) {
  if (!PP_GROW(context, lines->lines, lines->count + 1)) return NULL;
  return memset(&lines->lines[lines->count++], 0, sizeof(pp_polyline));
}

bool pp_add_point(pp_context *context, pp_polyline *line, double x, double y) {
  if (!PP_GROW(context, line->x, line->count + 1) || !PP_GROW(context, line->y, line->count + 1))
    return false;
  line->x[line->count] = x;
  line->y[line->count++] = y;
  return true;
}

void pp_plane_rates(const pp_system *system, double t, double x, double y, double *out) {
  if (system->n == 1)
    pp_system_rates(system, x, &y, out);
  else
    pp_system_rates(system, t, (double[]){x, y}, out);
}
