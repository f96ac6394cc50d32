/* u' + v . grad u = Lu / 10000 in a closed box, by central differences. The flow is one eddy of
 * peak speed 1, so the cell Peclet number is 10000 / n. At first u is constant along the
 * streamlines, and it stays nearly so while it diffuses across them. */
#include <math.h>

#include "problems/poor/poor.h"
#include "system/terms.h"

static const double diffusivity = 1e-4;

static double stream_function(double x, double y) {
  return sin(M_PI * x) * sin(M_PI * y) / M_PI;
}

/* Through the lower face of cell i. Taken from the face's corners, it leaves no divergence. */
static double face_speed(const Problem* problem, int axis, Index i) {
  double x[3], half = 0.5 / problem->n;
  problem_position(problem, i, x);
  double corner = stream_function(x[0] - half, x[1] - half);
  return problem->n * (axis == 0 ? stream_function(x[0] - half, x[1] + half) - corner
                                 : corner - stream_function(x[0] + half, x[1] - half));
}

static void add_axis(Problem* problem, int axis) {
  double* lowers = problem_allocate(problem, problem->size, sizeof *lowers);
  double* uppers = problem_allocate(problem, problem->size, sizeof *uppers);
  const Index stride = axis_stride(problem, axis);
  const double n = problem->n;
  for (Index i = 0; i < problem->size; i++) {
    if (i / stride % problem->n == 0) continue;
    double carried = face_speed(problem, axis, i) * n / 2;
    lowers[i] = diffusivity * n * n + carried;
    uppers[i - stride] = diffusivity * n * n - carried;
  }
  add_stencil(problem, axis, (Stencil){.axis = axis, .lowers = lowers, .uppers = uppers});
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = 100;
  for (Index i = 0; i < problem->size; i++) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[i] = pow(M_PI * stream_function(x[0], x[1]), 2);
  }
  for (int axis = 0; axis < 2; axis++) add_axis(problem, axis);
}

const ProblemType eddy = {.name = "eddy",
                          .summary = "central advection at a high cell Peclet number: x, y",
                          .split = "II",
                          .default_n = 96,
                          .small_n = 24, /* a coarser grid rings */
                          .atol_scale = 0.1,
                          .preconditioning = PRECONDITION_ILU,
                          .direct_reference = true,
                          .build = build};
