/* Diffusion on a line of length pi. cos(2 x) is a mode of both boundary conditions. */
#include "harness.h"

#include "lines.h"
#include "rows.h"

static double *sample_mode(pp_context *context, const pp_grid *grid) {
  double *plane = pp_grid_planes(context, grid, 2);
  for (size_t k = 0; k < grid->count[0]; k++)
    plane[pp_grid_at(grid, k, 0)] = cos(2 * (double)k * grid->h[0]);
  pp_grid_fill_margins(grid, plane, 1);
  return plane;
}

static double error_of_laplacian(const pp_region *region, size_t cells, size_t reach) {
  pp_context context;
  pp_context_init(&context);
  const pp_grid grid = pp_grid_of(region, (size_t[]){cells, 0}, PP_WIDEST_SEGMENT);
  const double *plane = sample_mode(&context, &grid);
  const pp_stencil stencil = pp_laplacian(&grid, 3, reach);
  const pp_segment whole = {.at = pp_grid_at(&grid, 0, 0), .used = grid.count[0]};
  double out[PP_WIDEST_SEGMENT];
  pp_row_diffuse(context.isa, &grid, &stencil, plane, &whole, plane + grid.size, out);
  double worst = 0;
  for (size_t k = 0; k < whole.used; k++)
    worst = fmax(worst, fabs(out[k] + 3 * 4 * plane[whole.at + k]));
  pp_context_release(&context);
  return worst;
}

START_TEST(the_stencils_have_their_orders) {
  const pp_region region = {1, .max = {M_PI}, .periodic = _i};
  assert_relative(log2(error_of_laplacian(&region, 16, 1) / error_of_laplacian(&region, 32, 1)), 2,
                  0.01);
  assert_relative(
      log2(error_of_laplacian(&region, 16, PP_MARGIN) / error_of_laplacian(&region, 32, PP_MARGIN)),
      8, 0.01);
}

/* The second difference multiplies the mode by -4 sin(h)^2. */
START_TEST(an_implicit_step_damps_a_mode_by_its_eigenvalue) {
  const pp_region region = {1, .max = {M_PI}, .periodic = _i};
  pp_context context;
  pp_context_init(&context);
  const pp_grid grid = pp_grid_of(&region, (size_t[]){24, 0}, PP_WIDEST_SEGMENT);
  double *plane = sample_mode(&context, &grid);
  pp_solve_lines(&context, &grid, 0, (double[]){50}, 0, plane, 1);
  const double damping = 1 / (1 + 50 * 4 * pow(sin(grid.h[0]), 2));
  for (size_t k = 0; k < grid.count[0]; k++)
    ck_assert_double_eq_tol(plane[pp_grid_at(&grid, k, 0)],
                            damping * cos(2 * (double)k * grid.h[0]), 1e-14);
  pp_context_release(&context);
}

void add_tests(TCase *tests) {
  tcase_add_loop_test(tests, the_stencils_have_their_orders, 0, 2);
  tcase_add_loop_test(tests, an_implicit_step_damps_a_mode_by_its_eigenvalue, 0, 2);
}
