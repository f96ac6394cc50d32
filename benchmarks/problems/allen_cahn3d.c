/* u' = 0.1 Lu + 100 (u - u^3) with no flux: an ellipsoid shrinks by its mean curvature. */
#include <math.h>

#include "problems/problems.h"
#include "system/terms.h"

static const double rate = 100;

VECTORISED void allen_cahn_reaction(const void* data, double t, const double* restrict y,
                                    double* restrict f, Span span) {
  (void)data, (void)t;
  for (Index i = span.first; i < span.last; i++) f[i] += rate * y[i] * (1 - y[i] * y[i]);
}

VECTORISED void allen_cahn_blocks(const double* restrict y, Index cells, double* restrict blocks) {
  for (Index i = 0; i < cells; i++) blocks[i] = rate - 3 * rate * y[i] * y[i];
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, problem->n);
  problem->end_time = 0.2;
  for (Index i = 0; i < problem->size; i++) {
    double x[3];
    problem_position(problem, i, x);
    double r = sqrt(pow(x[0] - 0.5, 2) + 1.5 * pow(x[1] - 0.5, 2) + pow(x[2] - 0.5, 2));
    problem->initial[i] = tanh((0.35 - r) / 0.045);
  }
  problem_add_term(problem,
                   (Term){.part = 0, .add = allen_cahn_reaction, .blocks = allen_cahn_blocks});
  add_diffusion(problem, 1, 0.1, false);
}

const ProblemType allen_cahn3d = {.name = "allen-cahn3d",
                                  .summary = "Allen-Cahn, mildly stiff: reaction, x, y, z",
                                  .split = "EIII",
                                  .default_n = 48,
                                  .small_n = 8,
                                  .atol_scale = 0.1,
                                  .preconditioning = PRECONDITION_NONE,
                                  .build = build};
