#include "plane_curves.h"

#include <string.h>

pp_polyline *pp_add_line(pp_context *context, pp_polylines *lines) {
  if (lines->count % 16 == 0) {
    pp_polyline *more = pp_resize(context, lines->lines, lines->count + 16, sizeof *more);
    if (!more) return NULL;
    lines->lines = more;
  }
  return memset(&lines->lines[lines->count++], 0, sizeof(pp_polyline));
}

bool pp_add_point(pp_context *context, pp_polyline *line, double x, double y) {
  if (line->count == line->capacity) {
    const size_t capacity = 2 * line->capacity + 64;
    line->x = pp_resize(context, line->x, capacity, sizeof x);
    line->y = pp_resize(context, line->y, capacity, sizeof y);
    if (!line->x || !line->y) {
      line->count = line->capacity = 0;
      return false;
    }
    line->capacity = capacity;
  }
  line->x[line->count] = x;
  line->y[line->count++] = y;
  return true;
}

void pp_plane_rates(const pp_system *system, double t, double x, double y, double *out) {
  pp_system_rates(system, system->n == 1 ? x : t, system->n == 1 ? &y : (double[]){x, y}, out);
}
