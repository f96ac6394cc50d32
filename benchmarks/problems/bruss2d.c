/* u' = 1 + u^2 v - 4.4 u + 0.1 Lu, v' = 3.4 u - u^2 v + 0.1 Lv, with no flux. */
#include <math.h>

#include "problems/problems.h"
#include "system/terms.h"

VECTORISED void bruss_reaction(const void* data, double t, const double* restrict y,
                               double* restrict f, Span span) {
  (void)data, (void)t;
  for (Index i = span.first; i < span.last; i += 2) {
    double u = y[i], conversion = brusselator_conversion(u, y[i + 1]);
    f[i] += 1 - u + conversion;
    f[i + 1] -= conversion;
  }
}

VECTORISED void bruss_blocks(const double* restrict y, Index cells, double* restrict block) {
  for (Index cell = 0; cell < cells; cell++, y += 2, block += 4) {
    double by_u = 2 * y[0] * y[1] - 3.4, by_v = y[0] * y[0];
    block[0] = by_u - 1, block[1] = by_v;
    block[2] = -by_u, block[3] = -by_v;
  }
}

void add_brusselator(Problem* problem, int part) {
  problem_add_term(problem, (Term){.part = part, .add = bruss_reaction, .blocks = bruss_blocks});
}

static void build(Problem* problem) {
  problem_set_grid(problem, 2, problem->n, problem->n, 1);
  problem->end_time = 11.5;
  for (Index i = 0; i < problem->size; i += 2) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[i] = 22 * x[1] * pow(1 - x[1], 1.5);
    problem->initial[i + 1] = 27 * x[0] * pow(1 - x[0], 1.5);
  }
  add_brusselator(problem, 0);
  add_diffusion(problem, 1, BRUSS2D_DIFFUSIVITY, false);
}

const ProblemType bruss2d = {.name = "bruss2d",
                             .summary = "Brusselator: reaction, x, y",
                             .split = "EII",
                             .default_n = 128,
                             .small_n = 16,
                             .atol_scale = 0.1,
                             .preconditioning = PRECONDITION_ILU,
                             .build = build};
