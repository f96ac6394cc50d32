/* u' = L(u^3 - u - Lu / 1000) in a closed box: an oval drop becomes round. */
#include <math.h>

#include "problems/plain/plain.h"
#include "system/grid.h"

typedef struct {
  double* potential;
} Work;

static void rhs(const Problem* problem, const double* restrict u, double* restrict f) {
  double* potential = ((const Work*)problem->data)->potential;
  closed_laplacian(problem->n, -1e-3, u, potential);
  for (Index i = 0; i < problem->size; i++) potential[i] += u[i] * (u[i] * u[i] - 1);
  closed_laplacian(problem->n, 1, potential, f);
}

static int reads(const Problem* problem, Index i, Index* columns) {
  const Index n = problem->n;
  Index near[STAR_POINTS];
  star_columns(closed_star(n, i % n, i / n), 0, 1, near);
  int count = 0;
  for (int k = 0; k < STAR_POINTS; k++)
    count += star_columns(closed_star(n, near[k] % n, near[k] / n), 0, 1, columns + count);
  return count;
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = 0.02;
  for (Index i = 0; i < problem->size; i++) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[i] = tanh(4 * (1 - hypot((x[0] - 0.48) / 0.35, (x[1] - 0.53) / 0.2)));
  }
  Work* work = problem_allocate(problem, 1, sizeof *work);
  work->potential = problem_allocate(problem, problem->size, sizeof(double));
  problem->data = work;
  problem->plain = (Plain){rhs, reads};
}

const ProblemType cahn_hilliard = {.name = "cahn-hilliard",
                                   .summary = "fourth-order phase separation, 13 points",
                                   .split = "I",
                                   .default_n = 64,
                                   .small_n = 10,
                                   .atol_scale = 0.1,
                                   .preconditioning = PRECONDITION_ILU,
                                   .build = build};
