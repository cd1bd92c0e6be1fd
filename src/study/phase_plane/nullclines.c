/* Marching squares, with each crossing solved for on its edge. A population's rate is x times its
 * growth, and the two factors are traced apart, so that neither curve breaks where they cross. */
#include "nullclines.h"

#include "batch.h"
#include "plane_curves.h"

enum { CELLS = 96, NODES = CELLS + 1, EDGES = 2 * NODES * NODES, NONE = -1 };

typedef struct {
  double at[2];
  int next[2]; /* its neighbours along the curve */
  bool drawn;
} crossing;

typedef struct {
  pp_context *context;
  pp_system system;
  double t;
  size_t species;
  double lines[2][NODES];
  double values[2][NODES * NODES + PP_LANES];
  int crossing_of[EDGES]; /* by edge: twice its first node, plus 1 if it runs along y */
  crossing *crossings;
  int count;
} tracer;

static double rate_at(const tracer *tr, const double *at) {
  double rates[2];
  pp_plane_rates(&tr->system, tr->t, at[0], at[1], rates);
  return rates[tr->species];
}

/* Regula falsi with the Illinois rule. False at a pole, where the sign changes without a zero. */
static bool solve_edge(const tracer *tr, size_t node, size_t along, double *at) {
  const size_t place[2] = {node % NODES, node / NODES};
  double ends[2] = {tr->lines[along][place[along]], tr->lines[along][place[along] + 1]};
  double rates[2] = {tr->values[tr->species][node],
                     tr->values[tr->species][node + (along ? NODES : 1)]};
  const double size = fmin(fabs(rates[0]), fabs(rates[1]));
  const double enough = 1e-12 * fmax(fabs(rates[0]), fabs(rates[1]));
  at[1 - along] = tr->lines[1 - along][place[1 - along]];
  double rate = NAN;
  for (int iteration = 0, last = NONE; iteration < 40 && !(fabs(rate) <= enough); iteration++) {
    at[along] = ends[0] + (ends[1] - ends[0]) * (rates[0] / (rates[0] - rates[1]));
    rate = rate_at(tr, at);
    const int side = (rate < 0) == (rates[1] < 0);
    if (side == last) rates[!side] /= 2;
    ends[side] = at[along];
    rates[side] = rate;
    last = side;
  }
  return fabs(rate) <= fmax(enough, 1e-3 * size);
}

static void find_crossings(tracer *tr) {
  tr->count = 0;
  for (size_t edge = 0; edge < EDGES; edge++) {
    const size_t node = edge / 2;
    const size_t other = node + (edge % 2 ? NODES : 1);
    tr->crossing_of[edge] = NONE;
    if (other >= (size_t)NODES * NODES) continue;
    const double a = tr->values[tr->species][node];
    const double b = tr->values[tr->species][other];
    if ((a < 0) == (b < 0) || !isfinite(a - b) || (edge % 2 == 0 && other % NODES == 0)) continue;
    if (!PP_GROW(tr->context, tr->crossings, (size_t)tr->count + 1) ||
        !pp_spend(tr->context, 4 * (int64_t)tr->system.model->cost))
      return;
    crossing *c = &tr->crossings[tr->count];
    *c = (crossing){.next = {NONE, NONE}};
    if (solve_edge(tr, node, edge % 2, c->at)) tr->crossing_of[edge] = tr->count++;
  }
}

static void join(const tracer *tr, int a, int b) {
  tr->crossings[a].next[tr->crossings[a].next[0] != NONE] = b;
  tr->crossings[b].next[tr->crossings[b].next[0] != NONE] = a;
}

static void join_in_cell(const tracer *tr, size_t column, size_t row) {
  const size_t node = row * NODES + column;
  const size_t edges[4] = {2 * node, 2 * node + 3, 2 * (node + NODES),
                           2 * node + 1}; /* anticlockwise from below */
  int found[4];
  size_t count = 0;
  for (size_t k = 0; k < 4; k++)
    if (tr->crossing_of[edges[k]] != NONE) found[count++] = tr->crossing_of[edges[k]];
  if (count == 2) join(tr, found[0], found[1]);
  if (count < 4) return;
  /* The middle tells which two corners are connected. */
  const double middle[2] = {(tr->lines[0][column] + tr->lines[0][column + 1]) / 2,
                            (tr->lines[1][row] + tr->lines[1][row + 1]) / 2};
  const bool like_corner = (rate_at(tr, middle) < 0) == (tr->values[tr->species][node] < 0);
  join(tr, found[0], found[like_corner ? 1 : 3]);
  join(tr, found[2], found[like_corner ? 3 : 1]);
}

static void draw_from(const tracer *tr, int first, pp_polylines *lines) {
  pp_polyline *line = pp_add_line(tr->context, lines);
  for (int at = first, before = NONE; line && at != NONE;) {
    crossing *c = &tr->crossings[at];
    if (!pp_add_point(tr->context, line, c->at[0], c->at[1]) || c->drawn) return;
    c->drawn = true;
    const int next = c->next[c->next[0] == before];
    before = at;
    at = next;
  }
}

/* A rate that is 0 along a side of the window changes no sign inside it. The mesh shows where it
 * falls towards the side, and the side itself is asked only there. */
static void trace_side(const tracer *tr, const pp_window *window, size_t axis, bool high,
                       pp_polylines *lines) {
  const size_t across = axis ? NODES : 1;
  const size_t along = axis ? 1 : NODES;
  pp_polyline *line = NULL;
  double at[2];
  double before[2] = {NAN, NAN};
  at[axis] = (high ? window->high : window->low)[axis];
  for (size_t k = 0; k < NODES; k++) {
    const double *outer = tr->values[tr->species] + k * along + (high ? CELLS * across : 0);
    const double inner = fabs(*(high ? outer - across : outer + across));
    at[!axis] = pp_grid_time(window->low[!axis], window->high[!axis], k, CELLS);
    double probe[2] = {at[0], at[1]};
    probe[!axis] = tr->lines[!axis][k];
    const bool zero = fabs(*outer) <= 0.05 * inner && fabs(rate_at(tr, probe)) <= 1e-12 * inner;
    if (zero && !line && !isnan(before[0])) {
      line = pp_add_line(tr->context, lines);
      if (line) pp_add_point(tr->context, line, before[0], before[1]);
    }
    if (!zero) line = NULL;
    if (line && line->count == 2) line->count--; /* a straight line needs only its ends */
    if (line) pp_add_point(tr->context, line, at[0], at[1]);
    before[0] = zero ? at[0] : NAN;
    before[1] = at[1];
  }
}

static void trace_species(tracer *tr, const pp_window *window, pp_polylines *lines) {
  find_crossings(tr);
  if (tr->context->halt != PP_RUNNING) return;
  for (size_t row = 0; row < CELLS; row++)
    for (size_t column = 0; column < CELLS; column++) join_in_cell(tr, column, row);
  /* Open curves first, from one of their ends; what is left is loops. */
  for (int k = 0; k < 2 * tr->count; k++) {
    const crossing *c = &tr->crossings[k % tr->count];
    if (!c->drawn && c->next[0] != NONE && (k >= tr->count || c->next[1] == NONE))
      draw_from(tr, k % tr->count, lines);
  }
  const size_t axis = tr->system.n == 1 ? 1 : tr->species;
  const bool factored = tr->system.factored[tr->species];
  for (size_t side = 0; side < 4; side++)
    if (!factored || side / 2 != axis || (side % 2 ? window->high : window->low)[axis] != 0)
      trace_side(tr, window, side / 2, side % 2, lines);
  if (!factored || window->low[axis] > 0 || window->high[axis] < 0) return;
  pp_polyline *line = pp_add_line(tr->context, lines);
  for (int end = 0; line && end < 2; end++) {
    const double along = (end ? window->high : window->low)[1 - axis];
    pp_add_point(tr->context, line, axis ? along : 0, axis ? 0 : along);
  }
}

static bool fill_mesh(tracer *tr) {
  const size_t n = tr->system.n;
  pp_batch batch;
  if (!pp_batch_init(tr->context, &batch, &tr->system)) return false;
  pp_lanes rows[3]; /* time and the two axes */
  pp_lanes rates[2];
  size_t column = 0;
  size_t row = 0;
  for (size_t first = 0; first < (size_t)NODES * NODES; first += PP_LANES) {
    for (size_t lane = 0; lane < PP_LANES; lane++) {
      rows[0][lane] = tr->t;
      rows[1][lane] = tr->lines[0][column];
      rows[2][lane] = tr->lines[1][row];
      if (++column < NODES) continue;
      column = 0;
      row += row < CELLS;
    }
    pp_batch_rates(&batch, rows[2 - n], (const double *)rows + (3 - n) * PP_LANES, (double *)rates);
    for (size_t i = 0; i < n; i++) memcpy(tr->values[i] + first, rates[i], sizeof(pp_lanes));
  }
  pp_free(tr->context, batch.values);
  return true;
}

bool pp_trace_nullclines(pp_context *context, const pp_problem *problem, pp_phase_plane *plane) {
  const pp_window *window = &plane->window;
  const size_t n = problem->model->species_count;
  /* Whether x is a factor of its rate does not depend on where the orbit starts. */
  pp_problem positive = *problem;
  for (size_t i = 0; i < n; i++)
    positive.start[i] = problem->start[i] == 0 ? 1 : fabs(problem->start[i]);
  tracer *tr = pp_alloc(context, 1, sizeof *tr);
  if (!tr || !pp_system_init(context, &tr->system, &positive, PP_LOGARITHMIC)) return false;
  tr->context = context;
  tr->t = problem->t0;
  tr->crossings = NULL;
  /* The outer lines stay just inside, since rates are often undefined on an axis. */
  for (size_t axis = 0; axis < 2; axis++)
    for (size_t k = 0; k < NODES; k++)
      tr->lines[axis][k] =
          window->low[axis] + (window->high[axis] - window->low[axis]) *
                                  pp_clamp((double)k / (double)CELLS, 1e-9, 1 - 1e-9);
  if (!fill_mesh(tr) || !pp_spend(context, (int64_t)NODES * NODES * problem->model->cost))
    return false;
  for (tr->species = 0; tr->species < n; tr->species++)
    trace_species(tr, window, &plane->nullclines[tr->species]);
  pp_free(context, tr->crossings);
  pp_free(context, tr);
  return context->halt == PP_RUNNING;
}
