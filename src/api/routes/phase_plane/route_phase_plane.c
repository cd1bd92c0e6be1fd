#include "equilibrium_reply.h"
#include "phase_plot.h"
#include "run.h"

#include <math.h>

enum { MOST_ORBITS = 64 };

static void read_orbits(api_call *call, double *starts, pp_phase_plane *plane) {
  const api_parameter *given = api_take(call, "orbits");
  pp_list pairs;
  if (!given || !api_split(call, "orbits", given->value, ';', &pairs)) return;
  if (pairs.count > MOST_ORBITS) {
    api_fail(call, 422, "orbits", "orbits has %zu starts. Send at most %d.", pairs.count,
             MOST_ORBITS);
    return;
  }
  const pp_model *model = call->model && call->model->species_count <= 2 ? call->model : NULL;
  for (size_t k = 0; k < pairs.count; k++) {
    api_numbers pair;
    if (!api_parse_numbers(call, "orbits", pairs.items[k], &pair)) return;
    if (pair.count != 2) {
      api_reject(call, "orbits",
                 "Start %zu of orbits has %zu values. Send x,y pairs with ';' between them.", k + 1,
                 pair.count);
      return;
    }
    for (size_t i = 0; model && i < model->species_count; i++)
      api_check_bounds(call, "orbits", model->parameter_count + i,
                       pair.values[i + 2 - model->species_count]);
    starts[2 * k] = pair.values[0];
    starts[2 * k + 1] = pair.values[1];
  }
  plane->starts = starts;
  plane->start_count = pairs.count;
}

static double count_numbers(const pp_polylines *lines) {
  double count = 0;
  for (size_t k = 0; k < lines->count; k++) count += 2 * (double)lines->lines[k].count;
  return count;
}

static void write_lines(pp_json *json, cJSON *parent, const char *key, const api_output *output,
                        const pp_polylines *lines) {
  cJSON *list = pp_json_array(json, parent, key);
  for (size_t k = 0; k < lines->count; k++) {
    const pp_polyline *line = &lines->lines[k];
    cJSON *entry = pp_json_object(json, list, NULL);
    api_round(output, line->x, line->count);
    api_round(output, line->y, line->count);
    pp_json_numbers(json, entry, "x", line->x, line->count);
    pp_json_numbers(json, entry, "y", line->y, line->count);
  }
}

static void write_json(api_call *call, const api_output *output, const pp_problem *problem,
                       const pp_phase_plane *plane) {
  static const char *const COLUMNS[] = {"x", "y", "dx", "dy"};
  double *const columns[] = {plane->x, plane->y, plane->dx, plane->dy};
  pp_json json;
  cJSON *root = api_json_equilibria(call, &json, problem, &plane->equilibria);
  cJSON *window = pp_json_object(&json, root, "window");
  cJSON *field = pp_json_object(&json, root, "field");
  for (size_t k = 0; k < 4; k++) {
    pp_json_number(&json, window, API_SIDES[k / 2][k % 2],
                   (k % 2 ? plane->window.high : plane->window.low)[k / 2]);
    api_round(output, columns[k], plane->grid * plane->grid);
    pp_json_numbers(&json, field, COLUMNS[k], columns[k], plane->grid * plane->grid);
  }
  cJSON *nullclines = pp_json_object(&json, root, "nullclines");
  for (size_t i = 0; i < problem->model->species_count; i++)
    write_lines(&json, nullclines, problem->model->species[i].name, output, &plane->nullclines[i]);
  if (pp_has_cobweb(problem->model)) write_lines(&json, root, "graph", output, &plane->graph);
  write_lines(&json, root, "separatrices", output, &plane->separatrices);
  write_lines(&json, root, "orbits", output, &plane->orbits);
  api_json_finish(call, &json);
}

static void handle(api_call *call) {
  pp_problem problem;
  pp_phase_plane plane = {.grid = 20};
  api_output output = {.width = 800, .height = 640};
  double starts[2 * MOST_ORBITS];
  if (api_read_problem(call, NULL, &problem) && pp_proper_species(problem.model) > 2)
    api_reject(
        call, "model",
        "A phase plane needs one or two variables, and this model has %zu. /v1/analysis lists its "
        "equilibria, and /v1/trajectory?format=svg&plot=phase draws the first two species.",
        pp_proper_species(problem.model));
  else if (problem.model && problem.model->hidden_count && problem.model->kind == PP_MAP)
    api_reject(call, "model",
               "%s is a variable too, but has no axis. For a phase plane, give it a name and a map "
               "of its own, as in y[n+1] = x.",
               problem.model->species[pp_proper_species(problem.model)].name);
  else if (problem.model && problem.model->hidden_count)
    api_reject(call, "model",
               "A jump sets the constant %s, so the model has no single phase plane. "
               "/v1/trajectory?format=svg&plot=phase draws its orbit.",
               problem.model->species[pp_proper_species(problem.model)].name);
  api_read_interval(call, NULL, &problem);
  api_read_window(call, &plane.window);
  api_count(call, "grid", 1, 200, &plane.grid);
  read_orbits(call, starts, &plane);
  api_read_output(call, API_OFFER(API_SVG), &output);
  if (!api_accept(call) || !pp_frame_phase_plane(call->context, &problem, &plane) ||
      !api_check_window(call, &plane.window) ||
      !pp_draw_phase_plane(call->context, &problem, &plane))
    return;
  api_warn_of_equilibria(call, &plane.equilibria);
  if (plane.cut_short)
    api_warn(call, "orbit_cut_short", NAN, "An orbit is too long to draw whole. Try a smaller t1.");
  if (output.kind == API_SVG)
    api_plot_phase_plane(call, &output, &problem, &plane);
  else if (pp_expect_numbers(call->context, (double)(4 * plane.grid * plane.grid) +
                                                count_numbers(&plane.orbits) +
                                                count_numbers(&plane.separatrices) +
                                                count_numbers(&plane.nullclines[0]) +
                                                count_numbers(&plane.nullclines[1])))
    write_json(call, &output, &problem, &plane);
}

static const char *const OWN_PARAMETERS[] = {"t0",   "t1",   "xmin",   "xmax", "ymin",
                                             "ymax", "grid", "orbits", NULL};

const api_route api_route_phase_plane = {
    .path = "/v1/phase-plane",
    .summary = "Direction field, nullclines, equilibria, separatrices and orbits",
    .get = true,
    .post = true,
    .any_model = true,
    .parameters = {OWN_PARAMETERS, API_OUTPUT_PARAMETERS, API_MODEL_PARAMETERS},
    .handle = handle,
};
