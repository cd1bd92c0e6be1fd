#include "map_plane.h"

#include "plane_curves.h"

#include <math.h>

enum { MOST_GENERATIONS = 10000, GRAPH_POINTS = 801 };

typedef struct {
  pp_context *context;
  pp_polyline *line;
  bool cobweb;
} drawer;

/* A cobweb goes from the diagonal up or down to the graph, and from there across to the diagonal.
 */
static bool on_generation(void *data, double t, const double *state) {
  (void)t;
  const drawer *d = data;
  pp_polyline *line = d->line;
  if (!d->cobweb) return pp_add_point(d->context, line, state[0], state[1]);
  return (!line->count || pp_add_point(d->context, line, line->x[line->count - 1], state[0])) &&
         pp_add_point(d->context, line, state[0], state[0]);
}

bool pp_draw_map_orbit(pp_context *context, const pp_problem *problem, pp_phase_plane *plane) {
  drawer d = {context, pp_add_line(context, &plane->orbits), pp_has_cobweb(problem->model)};
  if (!d.line) return false;
  pp_problem drawn = *problem;
  drawn.t1 = fmin(problem->t1, problem->t0 + (double)MOST_GENERATIONS);
  pp_outcome outcome;
  pp_integrate(context, &drawn, &(pp_options){.method = &pp_auto},
               &(pp_observer){.data = &d, .generation = on_generation, .from = problem->t0},
               &outcome);
  plane->cut_short |= outcome.ending == PP_OK && drawn.t1 < problem->t1;
  return context->halt == PP_RUNNING;
}

bool pp_draw_map_graph(pp_context *context, const pp_system *system, double t,
                       pp_phase_plane *plane) {
  pp_polyline *line = NULL;
  for (size_t k = 0; k < GRAPH_POINTS && pp_spend(context, system->model->cost); k++) {
    const double x = pp_grid_time(plane->window.low[0], plane->window.high[0], k, GRAPH_POINTS - 1);
    double change = 0;
    pp_system_derivative(system, t, &x, &change);
    if (!isfinite(x + change)) {
      line = NULL;
      continue;
    }
    if (!line) line = pp_add_line(context, &plane->graph);
    if (line) pp_add_point(context, line, x, x + change);
  }
  return context->halt == PP_RUNNING;
}
