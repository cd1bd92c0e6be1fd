#include "spatial_solution.h"

#include "resample.h"

static size_t frame_size(const pp_spatial_workspace *workspace) {
  return workspace->kinetics->request->points[0] * workspace->kinetics->request->points[1];
}

bool pp_solution_init(const pp_spatial_workspace *workspace, pp_spatial_solution *solution) {
  const size_t frames = workspace->kinetics->request->frames + 1;
  *solution = (pp_spatial_solution){.t = workspace->t};
  for (size_t i = 0; i < workspace->kinetics->n; i++) {
    solution->means[i] =
        pp_alloc(workspace->context, frames, (3 + frame_size(workspace)) * sizeof(double));
    if (!solution->means[i]) return false;
    solution->peaks[i] = solution->means[i] + frames;
    solution->log_peaks[i] = solution->peaks[i] + frames;
    solution->fields[i] = solution->log_peaks[i] + frames;
  }
  return true;
}

void pp_solution_rewind(pp_spatial_solution *solution, const pp_grid *grid) {
  solution->frames = 0;
  solution->steps = 0;
  solution->ending = PP_OK;
  solution->reached = solution->t[0];
  solution->negative_t = solution->vanished_t = NAN;
  for (size_t axis = 0; axis < 2; axis++) solution->grid[axis] = grid->cells[axis] + 1;
}

static bool project(pp_spatial_workspace *workspace, pp_spatial_solution *solution,
                    const pp_grid *grid, const double *state) {
  for (size_t i = 0; i < workspace->kinetics->n; i++)
    if (!pp_resample(workspace->context, grid, state + i * grid->size,
                     workspace->kinetics->request->points,
                     solution->fields[i] + solution->frames * frame_size(workspace)))
      return false;
  return true;
}

/* A jump can cut an edge into a field, which interpolation would smear. So the frame is
 * interpolated before the jump, and the jump is then applied to the frame too. */
static bool jump_frame(pp_spatial_workspace *workspace, pp_spatial_solution *solution,
                       const pp_discretisation *discretisation, double t, pp_due_jumps due) {
  pp_discretisation *output = &workspace->output;
  const pp_grid *grid = &output->grid;
  const size_t n = workspace->kinetics->n;
  double *state = pp_grid_planes(workspace->context, grid, n);
  if (!state) return false;
  for (size_t i = 0; i < n; i++)
    for (size_t row = 0; row < grid->count[1]; row++)
      memcpy(state + i * grid->size + pp_grid_at(grid, 0, row),
             solution->fields[i] + solution->frames * frame_size(workspace) +
                 row * (grid->cells[0] + 1),
             grid->count[0] * sizeof *state);
  memmove(output->floors, discretisation->floors, sizeof output->floors);
  pp_discretisation_jump(output, due, t, state);
  const bool projected = project(workspace, solution, grid, state);
  pp_free(workspace->context, state);
  return projected;
}

static bool are_finite(const double *peaks, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (peaks[i] == INFINITY) return false;
  return true;
}

bool pp_solution_arrive(pp_spatial_workspace *workspace, pp_spatial_solution *solution,
                        pp_discretisation *discretisation, double *state, double t,
                        pp_due_jumps due, bool framed) {
  const pp_kinetics *k = workspace->kinetics;
  const size_t frame = solution->frames;
  const pp_discretisation *source = frame ? discretisation : &workspace->output;
  if (framed &&
      !project(workspace, solution, &source->grid, frame ? state : source->coefficients.start))
    return false;
  if (framed && due.left && !jump_frame(workspace, solution, discretisation, t, due)) return false;
  if (due.left) pp_discretisation_jump(discretisation, due, t, state);
  pp_vector peaks;
  pp_discretisation_peaks(discretisation, state, peaks);
  solution->reached = t;
  if (!are_finite(peaks, k->n)) {
    solution->ending = PP_UNDEFINED;
    solution->fault =
        (pp_spatial_fault){"a jump to what is not a finite number", .place = {NAN, NAN}};
    return false;
  }
  for (size_t i = 0; framed && i < k->n; i++) {
    double *field = solution->fields[i] + frame * frame_size(workspace);
    for (size_t p = 0; discretisation->floors[i] > 0 && p < frame_size(workspace); p++)
      field[p] = pp_max(0, field[p]);
    solution->means[i][frame] =
        pp_grid_mean(&discretisation->grid, state + i * discretisation->grid.size);
    solution->peaks[i][frame] = peaks[i];
  }
  solution->frames += framed;
  return pp_discretisation_spend(discretisation, 12 * (double)k->n);
}

double pp_solution_gap(const pp_spatial_workspace *workspace, const pp_spatial_solution *solution,
                       const pp_spatial_solution *truth, double threshold, double *first) {
  const size_t size = frame_size(workspace);
  pp_vector greatest = {0};
  double gap = 0;
  *first = NAN;
  for (size_t frame = 0; frame < solution->frames && frame < truth->frames; frame++) {
    for (size_t i = 0; i < workspace->kinetics->n; i++) {
      double most = fabs(solution->means[i][frame] - truth->means[i][frame]);
      for (size_t p = frame * size; p < (frame + 1) * size; p++)
        most = pp_max(fabs(solution->fields[i][p] - truth->fields[i][p]), most);
      const double scale = pp_solution_scale(truth->peaks[i][frame], &greatest[i]);
      gap = pp_max(most / scale, gap);
    }
    if (gap > threshold && isnan(*first)) *first = solution->t[frame];
  }
  return gap;
}

/* The true logarithm may be this many gaps from the finer run's. At first order, with 1.5 times the
 * cells, it would be two; a border makes convergence less regular than that. */
#define GAPS_TO_TRUTH 4

/* A peak between two points is missed by more than the mean is, so the lesser gap counts. The part
 * of the error that is linear in the gap is left out: pp_solution_gap has it. */
double pp_solution_extinction_doubt(const pp_spatial_workspace *workspace,
                                    const pp_spatial_solution *coarse,
                                    const pp_spatial_solution *fine) {
  pp_vector greatest = {0};
  double doubt = 0;
  for (size_t frame = 0; frame < coarse->frames && frame < fine->frames; frame++) {
    for (size_t i = 0; i < workspace->kinetics->n; i++) {
      const double scale = pp_solution_scale(fine->peaks[i][frame], &greatest[i]);
      const double log_peak = fine->log_peaks[i][frame];
      const double gap = fmin(fabs(log_peak - coarse->log_peaks[i][frame]),
                              fabs(log(fine->means[i][frame] / coarse->means[i][frame])));
      if (!workspace->kinetics->population[i] || !isfinite(gap)) continue;
      const double rise = GAPS_TO_TRUTH * gap;
      const double error = pp_min(exp(log_peak + rise) - exp(log_peak) * (1 + rise), greatest[i]);
      doubt = pp_max(error / scale, doubt);
    }
  }
  return doubt;
}
