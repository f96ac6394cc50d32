/* u' = Lu - u^4 in a periodic channel of the shape Y = y + sin(2 pi x) / 10, whose walls are
 * closed. With the slope s = dY/dx, the fluxes along the grid are
 * u_x - s u_y and (1 + s^2) u_y - s u_x. */
#include <math.h>

#include "problems/plain/plain.h"
#include "system/grid.h"

static void rhs(const Problem* problem, const double* restrict u, double* restrict f) {
  const Index n = problem->n;
  const double* slopes = problem->data; /* at every half cell */
  const double weight = (double)(n * n);
  for (Index i = 0; i < n * n; i++) f[i] = -(u[i] * u[i]) * (u[i] * u[i]);
  for (Index y = 0; y < n; y++) {
    const double *row = u + y * n, *south = u + clamped(n, y - 1) * n,
                 *north = u + clamped(n, y + 1) * n;
    for (Index x = 0; x < n; x++) {
      Index west = wrapped(n, x - 1), east = wrapped(n, x + 1);
      double u_y = (north[x] + north[east] - south[x] - south[east]) / 4;
      double flux = weight * (row[east] - row[x] - slopes[2 * x + 2] * u_y);
      f[y * n + x] += flux;
      f[y * n + east] -= flux;
      if (y == n - 1) continue;
      double u_x = (row[east] + north[east] - row[west] - north[west]) / 4, s = slopes[2 * x + 1];
      flux = weight * ((1 + s * s) * (north[x] - row[x]) - s * u_x);
      f[y * n + x] += flux;
      f[(y + 1) * n + x] -= flux;
    }
  }
}

static int reads(const Problem* problem, Index i, Index* columns) {
  const Index n = problem->n;
  for (int k = 0; k < 9; k++)
    columns[k] = clamped(n, i / n + k / 3 - 1) * n + wrapped(n, i % n + k % 3 - 1);
  return 9;
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = 0.1;
  double* slopes = problem_allocate(problem, 2 * problem->n + 1, sizeof *slopes);
  for (int k = 0; k <= 2 * problem->n; k++) slopes[k] = M_PI / 5 * cos(M_PI * k / problem->n);
  for (Index i = 0; i < problem->size; i++) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[i] = 3 * exp(-40 * (pow(x[0] - 0.5, 2) + pow(x[1] - 0.3, 2)));
  }
  problem->data = slopes;
  problem->plain = (Plain){rhs, reads};
}

const ProblemType curvilinear = {.name = "curvilinear",
                                 .summary = "heat and radiation on a wavy grid, nine points",
                                 .split = "I",
                                 .default_n = 128,
                                 .small_n = 10,
                                 .atol_scale = 0.1,
                                 .preconditioning = PRECONDITION_ILU,
                                 .build = build};
