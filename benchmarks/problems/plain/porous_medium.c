/* u' = L(u^3) in a closed box: a mound spreads behind a steep front, over a thin film. */
#include <math.h>

#include "problems/plain/plain.h"
#include "system/grid.h"

static inline double cube(double u) {
  return u * u * u;
}

static void rhs(const Problem* problem, const double* restrict u, double* restrict f) {
  const Index n = problem->n;
  for (Index y = 0; y < n; y++)
    for (Index x = 0; x < n; x++) {
      Star s = closed_star(n, x, y);
      f[s.centre] = (double)(n * n) * (cube(u[s.west]) + cube(u[s.east]) + cube(u[s.south]) +
                                       cube(u[s.north]) - 4 * cube(u[s.centre]));
    }
}

static int reads(const Problem* problem, Index i, Index* columns) {
  return star_columns(closed_star(problem->n, i % problem->n, i / problem->n), 0, 1, columns);
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = 0.1;
  for (Index i = 0; i < problem->size; i++) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[i] = 0.05 + exp(-30 * pow(x[0] - 0.4, 2) - 60 * pow(x[1] - 0.5, 2));
  }
  problem->plain = (Plain){rhs, reads};
}

const ProblemType porous_medium = {.name = "porous-medium",
                                   .summary = "nonlinear diffusion with a front",
                                   .split = "I",
                                   .default_n = 128,
                                   .small_n = 10,
                                   .atol_scale = 0.1,
                                   .preconditioning = PRECONDITION_ILU,
                                   .build = build};
