#include "run.h"
#include "spatial_call.h"
#include "vector.h"

enum { DEFAULT_STEPS = 1000, PICTURE_FRAMES = 200 };

static void read_axis(api_call *call, pp_region *region, size_t axis) {
  static const char *const NAMES[][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}};
  const size_t faults = call->faults_found;
  double *min = &region->min[axis];
  double *max = &region->max[axis];
  api_number_within(call, NAMES[axis][0], -1e100, 1e100, min);
  api_number_within(call, NAMES[axis][1], -1e100, 1e100, max);
  if (call->faults_found > faults) return;
  if (axis >= region->dimensions) {
    if (api_given(call, "ymin"))
      api_reject(call, "ymin", "ymin needs ymax. Send both for two dimensions, or neither.");
  } else if (!(*min < *max)) {
    api_reject(call, NAMES[axis][1], "%s is %s and %s is %s. Make %s the greater.", NAMES[axis][0],
               pp_number(*min).text, NAMES[axis][1], pp_number(*max).text, NAMES[axis][1]);
  } else if (*max - *min < pp_max(1e-8 * fabs(*min), 1e-100)) {
    api_fail(
        call, 422, NAMES[axis][1],
        "%s and %s are too close to tell the points between them apart. Move the region towards "
        "0, or change its units.",
        NAMES[axis][0], NAMES[axis][1]);
  }
}

static bool is_plain_name(const char *name) {
  const size_t length = strlen(name);
  for (size_t k = 0; k < length; k++) {
    const char lower = (char)(name[k] | 0x20);
    if (!(lower >= 'a' && lower <= 'z') && name[k] != '_' && !(name[k] & 0x80) &&
        !(k && pp_is_digit(name[k])))
      return false;
  }
  return length <= 64 && strcmp(name, "t") != 0 && strcmp(name, "pi") != 0;
}

static void read_coordinates(api_call *call, pp_spatial_request *request) {
  pp_list names;
  if (!api_read_list(call, "coordinates", &names)) return;
  if (names.count > 2 || names.count < request->region.dimensions ||
      (names.count == 2 && strcmp(names.items[0], names.items[1]) == 0)) {
    api_reject(call, "coordinates",
               "coordinates needs a different name for each axis, as in coordinates=X,Y.");
    return;
  }
  for (size_t axis = 0; axis < names.count; axis++) {
    request->coordinates[axis] = names.items[axis];
    if (!is_plain_name(names.items[axis]))
      api_reject(call, "coordinates",
                 "'%s' cannot name a coordinate. Send a name like X, other than t and pi.",
                 api_excerpt(call, names.items[axis]));
  }
}

static void read_region(api_call *call, pp_spatial_request *request) {
  static const char *const BOUNDARIES[] = {"zero-flux", "periodic", NULL};
  size_t periodic = 0;
  api_choice(call, "boundary", BOUNDARIES, &periodic);
  request->region =
      (pp_region){api_given(call, "ymax") ? 2 : 1, .max = {200, 0}, .periodic = periodic};
  for (size_t axis = 0; axis < 2; axis++) read_axis(call, &request->region, axis);
  read_coordinates(call, request);
}

static void read_diffusion(api_call *call, api_spatial *spatial) {
  const size_t n = call->model ? pp_proper_species(call->model) : 0;
  api_numbers given = {(double[]){1}, 1};
  api_read_numbers(call, "diffusion", &given);
  if (n && given.count != 1 && given.count != n) {
    api_reject(
        call, "diffusion",
        "diffusion has %zu values, but the model has %zu species. Send one value, or one for each.",
        given.count, n);
    return;
  }
  const pp_region *region = &spatial->request.region;
  const double side = pp_min(region->dimensions > 1 ? region->max[1] - region->min[1] : INFINITY,
                             region->max[0] - region->min[0]);
  for (size_t i = 0; i < n; i++) {
    const double d = spatial->request.diffusion[i] = given.values[i % given.count];
    const char *name = call->model->species[i].name;
    if (d < 0)
      api_reject(call, "diffusion",
                 "The diffusion of %s is negative: %s. That has no solution. Send 0 or more.", name,
                 pp_number(d).text);
    else if (!call->faults_found &&
             d / side / side * (spatial->problem.t1 - spatial->problem.t0) > 1e15)
      api_fail(
          call, 422, "diffusion",
          "The diffusion of %s would mix the region more than 1e15 times over. Send less, or use "
          "/v1/trajectory for a well-mixed model.",
          name);
  }
}

static void read_points(api_call *call, pp_spatial_request *request, bool pictured) {
  const size_t dimensions = request->region.dimensions;
  pp_list list = {0};
  api_read_list(call, "points", &list);
  if (list.count > dimensions)
    api_reject(call, "points",
               "points has %zu values, but the region has %zu dimension%s. Send one for each%s.",
               list.count, dimensions, dimensions > 1 ? "s" : "",
               dimensions > 1 ? "" : ", or add ymax");
  request->points[1] = 1;
  for (size_t axis = 0; axis < dimensions; axis++) {
    request->points[axis] = (size_t)(dimensions > 1 ? 100 : 200) * (pictured ? 2 : 1) + 1;
    if (list.count > axis)
      api_parse_count(call, "points", list.items[axis], 2, API_NO_MOST, &request->points[axis]);
    else if (list.count)
      request->points[axis] = request->points[0];
  }
}

static void read_method(api_call *call, api_spatial *spatial) {
  static const char *const METHODS[] = {"auto", "imex-euler", NULL};
  pp_spatial_request *request = &spatial->request;
  size_t imex_euler = 0;
  size_t steps = DEFAULT_STEPS;
  api_choice(call, "method", METHODS, &imex_euler);
  api_read_steps(call, &spatial->problem, &steps);
  api_number_within(call, "rtol", 1e-10, 0.1, &request->rtol);
  api_flag(call, "check", &request->check);
  if (imex_euler) {
    request->steps = steps;
    request->rtol = 0.01; /* only the error from which the reply warns */
    api_ignore(call, "rtol",
               "imex-euler takes fixed steps, so only steps and points set its accuracy");
    return;
  }
  api_ignore(call, "steps", "method=auto chooses its own; frames sets how many pictures there are");
  api_ignore(call, "dt",
             "method=auto chooses its own steps; frames sets how many pictures there are");
  if (!request->check) api_ignore(call, "check", "method=auto needs the check to choose its grid");
}

/* A picture of a line needs many frames, and one of a rectangle only the last. */
static void read_frames(api_call *call, api_spatial *spatial) {
  pp_spatial_request *request = &spatial->request;
  const bool pictured = spatial->output.kind == API_SVG;
  request->frames = pictured ? PICTURE_FRAMES : 20;
  const bool given = api_count(call, "frames", 1, API_NO_MOST, &request->frames);
  if (pictured && request->region.dimensions == 2) request->frames = 1;
  if (!request->steps || request->steps >= request->frames) return;
  if (given)
    api_reject(call, "frames",
               "There are %zu frames but only %zu steps. Send no more frames than steps.",
               request->frames, request->steps);
  request->frames = request->steps;
}

static bool read_request(api_call *call, api_spatial *spatial) {
  pp_spatial_request *request = &spatial->request;
  *request =
      (pp_spatial_request){.coordinates = {"x", "y"},
                           .seed = 1,
                           .rtol = 1e-3,
                           .check = true,
                           /* The rest is for the grid that it is compared with, and the reply. */
                           .memory = (size_t)call->service->limits.memory_bytes / 3};
  api_read_problem(
      call,
      &(api_problem_rules){.refuses_maps = "Diffusion needs rates, in continuous time.",
                           .may_be_missing = true,
                           .formulas = spatial->formulas},
      &spatial->problem);
  if (api_read_interval(call, NULL, &spatial->problem) && spatial->problem.t1 < spatial->problem.t0)
    api_reject(call, "t1",
               "Diffusion cannot be undone, so time must run forwards. Make t1 greater than t0.");
  read_region(call, request);
  read_diffusion(call, spatial);
  api_number_within(call, "noise", 0, 1, &request->noise);
  size_t seed = 1;
  api_count(call, "seed", 0, ((size_t)1 << 53) - 1, &seed);
  request->seed = seed;
  if (request->noise == 0) api_ignore(call, "seed", "there is no noise");
  if (call->model) api_spatial_resolve(call, spatial);
  spatial->output = (api_output){.width = 960};
  api_read_output(call, API_OFFER(API_CSV) | API_OFFER(API_SVG), &spatial->output);
  api_read_shown(call, &spatial->output, &spatial->shown);
  read_method(call, spatial);
  read_points(call, request, spatial->output.kind == API_SVG && !request->steps);
  read_frames(call, spatial);
  return api_accept(call);
}

/* The request's points, thinned alike along each axis to this share of them. */
static const char *fewer_points(api_call *call, const pp_spatial_request *request, double share) {
  const double across = (double)request->points[0];
  const double up = (double)request->points[1];
  if (request->region.dimensions == 1)
    return across * share < 2
               ? NULL
               : api_format(call, "points=%s", pp_number(floor(across * share)).text);
  const double total = across * up * share;
  const double columns = pp_min(pp_max(floor(across * sqrt(share)), 2), floor(total / 2));
  return total < 4 ? NULL
                   : api_format(call, "points=%s,%s", pp_number(columns).text,
                                pp_number(pp_min(floor(total / columns), up)).text);
}

static const char *either(api_call *call, const char *one, const char *other) {
  if (!one && !other) return "Ask for less.";
  return api_format(call, "%s%s%s would fit.", one ? one : "", one && other ? " or " : "",
                    other ? other : "");
}

static bool fits_reply(api_call *call, const api_spatial *spatial) {
  const pp_spatial_request *request = &spatial->request;
  const double columns =
      (double)(call->model->species_count +
               (spatial->output.kind == API_CSV ? 1 + request->region.dimensions : 0));
  const double frames = (double)request->frames + 1;
  const double numbers = (double)request->points[0] * (double)request->points[1] * frames * columns;
  if (pp_expect_numbers(call->context, numbers)) return true;
  const double share = (double)call->context->number_limit / numbers;
  call->limit_advice =
      either(call, fewer_points(call, request, share),
             frames * share < 2
                 ? NULL
                 : api_format(call, "frames=%s", pp_number(floor(frames * share) - 1).text));
  return false;
}

static void advise_on_limit(api_call *call, const api_spatial *spatial) {
  const pp_spatial_request *request = &spatial->request;
  const pp_spatial_solution *solution = &spatial->result.solution;
  /* Half of the work is left for the check. */
  const double steps = floor((double)solution->steps / 2);
  /* The time was reached on one grid. Finer ones may follow, and each halving of the cells takes 8
   * to 16 times the work. */
  const double span = (solution->reached - spatial->problem.t0) / 20;
  call->limit_advice = "Try a shorter interval, fewer points, or a larger rtol.";
  if (call->context->halt != PP_HALT_WORK) return;
  /* With fixed steps, the times of the frames exist once the run has been begun. In two dimensions
   * only fewer points are suggested, since they save far more. */
  if (request->steps && solution->t)
    call->limit_advice = either(call, fewer_points(call, request, steps / (double)request->steps),
                                request->region.dimensions > 1 || steps < (double)request->frames
                                    ? NULL
                                    : api_format(call, "steps=%s", pp_number(steps).text));
  else if (span > 0)
    call->limit_advice = api_format(call, "t1=%s would fit.",
                                    pp_number(spatial->problem.t0 + pp_round_digits(span, 1)).text);
}

static void handle(api_call *call) {
  api_spatial *spatial = pp_alloc_zeroed(call->context, 1, sizeof *spatial);
  if (!spatial || !read_request(call, spatial) || !fits_reply(call, spatial)) return;
  const pp_spatial_request *request = &spatial->request;
  call->context->work_limit = call->service->limits.spatial_evaluations;
  /* An absurd number of steps is left to the work limit, whose error says how many would fit. */
  if ((double)request->steps < 1e12 &&
      !api_check_grid(call, &spatial->problem, request->steps ? request->steps : request->frames))
    return;
  if (!pp_spatial(call->context, &spatial->problem, request, &spatial->result)) {
    advise_on_limit(call, spatial);
    return;
  }
  if (spatial->result.refused.why) {
    api_spatial_refuse(call, spatial);
    return;
  }
  call->context->work_limit = INT64_MAX; /* what has been computed is delivered */
  api_spatial_diagnose(call, spatial);
  const pp_spatial_solution *solution = &spatial->result.solution;
  for (size_t i = 0; i < call->model->species_count; i++) {
    api_round(&spatial->output, solution->fields[i],
              solution->frames * request->points[0] * request->points[1]);
    api_round(&spatial->output, solution->means[i], solution->frames);
  }
  if (spatial->output.kind == API_JSON)
    api_spatial_json(call, spatial);
  else
    (spatial->output.kind == API_CSV ? api_spatial_csv : api_spatial_svg)(call, spatial);
}

static const char *const OWN_PARAMETERS[] = {
    "diffusion", "xmin", "xmax",   "ymin",   "ymax", "boundary", "coordinates",
    "noise",     "seed", "points", "frames", "t0",   "t1",       "method",
    "steps",     "dt",   "rtol",   "check",  "show", NULL};

const api_route api_route_spatial = {
    .path = "/v1/spatial",
    .summary = "Populations that also diffuse in space, with a measured error",
    .get = true,
    .post = true,
    .any_model = true,
    .parameters = {OWN_PARAMETERS, API_OUTPUT_PARAMETERS, API_MODEL_PARAMETERS},
    .handle = handle,
};
