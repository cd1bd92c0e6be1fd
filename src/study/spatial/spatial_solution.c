#include "spatial_solution.h"

#include "resample.h"

static size_t frame_size(const pp_studio *studio) {
  return studio->kinetics->request->points[0] * studio->kinetics->request->points[1];
}

bool pp_film_init(const pp_studio *studio, pp_film *film) {
  const size_t frames = studio->kinetics->request->frames + 1;
  *film = (pp_film){.t = studio->t};
  for (size_t i = 0; i < studio->kinetics->n; i++) {
    film->means[i] = pp_alloc(studio->context, frames, (3 + frame_size(studio)) * sizeof(double));
    if (!film->means[i]) return false;
    film->peaks[i] = film->means[i] + frames;
    film->log_peaks[i] = film->peaks[i] + frames;
    film->fields[i] = film->log_peaks[i] + frames;
  }
  return true;
}

void pp_film_rewind(pp_film *film, const pp_grid *grid) {
  film->frames = 0;
  film->steps = 0;
  film->ending = PP_OK;
  film->reached = film->t[0];
  film->negative_t = film->vanished_t = NAN;
  for (size_t axis = 0; axis < 2; axis++) film->grid[axis] = grid->cells[axis] + 1;
}

static bool project(pp_studio *studio, pp_film *film, const pp_grid *grid, const double *state) {
  for (size_t i = 0; i < studio->kinetics->n; i++)
    if (!pp_resample(studio->context, grid, state + i * grid->size,
                     studio->kinetics->request->points,
                     film->fields[i] + film->frames * frame_size(studio)))
      return false;
  return true;
}

/* A jump can cut an edge into a field, which would not survive being interpolated. So the frame is
 * taken before it, and jumps too. */
static bool jump_frame(pp_studio *studio, pp_film *film, const pp_medium *medium, double t,
                       uint64_t due) {
  pp_medium *screen = &studio->screen;
  const pp_grid *grid = &screen->grid;
  const size_t n = studio->kinetics->n;
  double *state = pp_grid_planes(studio->context, grid, n);
  if (!state) return false;
  for (size_t i = 0; i < n; i++)
    for (size_t row = 0; row < grid->count[1]; row++)
      memcpy(state + i * grid->size + pp_grid_at(grid, 0, row),
             film->fields[i] + film->frames * frame_size(studio) + row * (grid->cells[0] + 1),
             grid->count[0] * sizeof *state);
  memmove(screen->floors, medium->floors, sizeof screen->floors);
  pp_medium_jump(screen, due, t, state);
  const bool projected = project(studio, film, grid, state);
  pp_free(studio->context, state);
  return projected;
}

static bool are_finite(const double *peaks, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (peaks[i] == INFINITY) return false;
  return true;
}

bool pp_film_arrive(pp_studio *studio, pp_film *film, pp_medium *medium, double *state, double t,
                    uint64_t due, bool framed) {
  const pp_kinetics *k = studio->kinetics;
  const size_t frame = film->frames;
  const pp_medium *source = frame ? medium : &studio->screen;
  if (framed && !(project(studio, film, &source->grid, frame ? state : source->terrain.start) &&
                  (!due || jump_frame(studio, film, medium, t, due))))
    return false;
  if (due) pp_medium_jump(medium, due, t, state);
  pp_vector peaks;
  pp_medium_peaks(medium, state, peaks);
  film->reached = t;
  if (!are_finite(peaks, k->n)) {
    film->ending = PP_UNDEFINED;
    film->fault = (pp_spatial_fault){"a jump to what is not a finite number", .place = {NAN, NAN}};
    return false;
  }
  for (size_t i = 0; framed && i < k->n; i++) {
    double *field = film->fields[i] + frame * frame_size(studio);
    for (size_t p = 0; medium->floors[i] > 0 && p < frame_size(studio); p++)
      field[p] = pp_max(0, field[p]);
    film->means[i][frame] = pp_grid_mean(&medium->grid, state + i * medium->grid.size);
    film->peaks[i][frame] = peaks[i];
  }
  film->frames += framed;
  return pp_medium_spend(medium, 12 * (double)k->n);
}

double pp_film_gap(const pp_studio *studio, const pp_film *film, const pp_film *truth,
                   double threshold, double *first) {
  const size_t size = frame_size(studio);
  pp_vector greatest = {0};
  double gap = 0;
  *first = NAN;
  for (size_t frame = 0; frame < film->frames && frame < truth->frames; frame++) {
    for (size_t i = 0; i < studio->kinetics->n; i++) {
      double most = fabs(film->means[i][frame] - truth->means[i][frame]);
      for (size_t p = frame * size; p < (frame + 1) * size; p++)
        most = pp_max(fabs(film->fields[i][p] - truth->fields[i][p]), most);
      const double scale = pp_film_scale(truth->peaks[i][frame], &greatest[i]);
      gap = pp_max(most / scale, gap);
    }
    if (gap > threshold && isnan(*first)) *first = film->t[frame];
  }
  return gap;
}

/* The true logarithm may be this many gaps from the finer run's. At first order, with 1.5 times the
 * cells, it would be two; a border makes convergence less regular than that. */
#define GAPS_TO_TRUTH 4

/* A peak between two points is missed by more than the mean is, so the lesser gap counts. The part
 * of the error that is linear in the gap is left out: pp_film_gap has it. */
double pp_film_extinction_doubt(const pp_studio *studio, const pp_film *coarse,
                                const pp_film *fine) {
  pp_vector greatest = {0};
  double doubt = 0;
  for (size_t frame = 0; frame < coarse->frames && frame < fine->frames; frame++) {
    for (size_t i = 0; i < studio->kinetics->n; i++) {
      const double scale = pp_film_scale(fine->peaks[i][frame], &greatest[i]);
      const double log_peak = fine->log_peaks[i][frame];
      const double gap = fmin(fabs(log_peak - coarse->log_peaks[i][frame]),
                              fabs(log(fine->means[i][frame] / coarse->means[i][frame])));
      if (!studio->kinetics->population[i] || !isfinite(gap)) continue;
      const double rise = GAPS_TO_TRUTH * gap;
      const double error = pp_min(exp(log_peak + rise) - exp(log_peak) * (1 + rise), greatest[i]);
      doubt = pp_max(error / scale, doubt);
    }
  }
  return doubt;
}
