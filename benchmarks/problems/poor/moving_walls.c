/* u' = Lu, with u = cos(2 pi (x + y / 2) - t) on the walls. Each wall's values are in the partition
 * of the axis that meets it. */
#include <math.h>
#include <stdlib.h>

#include "problems/poor/poor.h"
#include "system/terms.h"

static double swing(double lag, double t) {
  return cos(t - lag);
}

/* A travelling wave is the sum of two standing ones, a quarter of a period apart. */
static void add_standing_wave(Problem* problem, int axis, double lag) {
  const int n = problem->n;
  double* inflow = allocate(problem->size, sizeof *inflow);
  for (Index i = 0; i < problem->size; i++) {
    Index cell = i / axis_stride(problem, axis) % n;
    if (cell > 0 && cell < n - 1) continue;
    double x[3];
    problem_position(problem, i, x);
    x[axis] = cell > 0;
    inflow[i] = 2.0 * n * n * cos(2 * M_PI * (x[0] + x[1] / 2) - lag);
  }
  add_sparse_source(problem, axis, inflow, swing, lag);
  free(inflow);
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = 10;
  add_walled_diffusion(problem, 0, 1);
  for (int axis = 0; axis < 2; axis++) {
    add_standing_wave(problem, axis, 0);
    add_standing_wave(problem, axis, M_PI / 2);
  }
}

const ProblemType moving_walls = {.name = "moving-walls",
                                  .summary = "heat with moving boundary values: x, y",
                                  .split = "II",
                                  .default_n = 96,
                                  .small_n = 12,
                                  .atol_scale = 0.1,
                                  .preconditioning = PRECONDITION_ILU,
                                  .direct_reference = true,
                                  .build = build};
