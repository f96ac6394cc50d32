/* u' + v . grad u = Lu / 100 by first-order upwind differences, with v = (4 y (1 - y), 0.2). Dye
 * enters through a part of the wall x = 0. */
#include <math.h>

#include "problems/plain/plain.h"
#include "system/grid.h"

static void rhs(const Problem* problem, const double* restrict u, double* restrict f) {
  const Index n = problem->n;
  const double cells = problem->n;
  for (Index y = 0; y < n; y++) {
    double height = ((double)y + 0.5) / cells, speed = 4 * height * (1 - height);
    double inlet = exp(-100 * (height - 0.3) * (height - 0.3));
    for (Index x = 0; x < n; x++) {
      Star s = closed_star(n, x, y);
      double own = u[s.centre], west = x > 0 ? u[s.west] : inlet;
      f[s.centre] = cells * (speed * (west - own) + 0.2 * (u[s.south] - own)) +
                    0.01 * cells * cells * (west + u[s.east] + u[s.south] + u[s.north] - 4 * own);
    }
  }
}

static int reads(const Problem* problem, Index i, Index* columns) {
  return star_columns(closed_star(problem->n, i % problem->n, i / problem->n), 0, 1, columns);
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = 1.5;
  problem->plain = (Plain){rhs, reads};
}

const ProblemType plume = {.name = "plume",
                           .summary = "upwind advection and diffusion in a channel",
                           .split = "I",
                           .default_n = 160,
                           .small_n = 10,
                           .atol_scale = 0.1,
                           .preconditioning = PRECONDITION_ILU,
                           .build = build};
