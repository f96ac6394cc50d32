/* u' = a - (w + 1) u + u^2 v, v' = w u - u^2 v, w' = (b - w) / epsilon - w u, each with diffusion
 * and no flux. */
#include <math.h>

#include "problems/problems.h"
#include "system/terms.h"

static const double a = 0.6, b = 2, inverse_epsilon = 1e5;

VECTORISED void stiff_bruss_reaction(const void* data, double t, const double* restrict y,
                                     double* restrict f, Span span) {
  (void)data, (void)t;
  for (Index i = span.first; i < span.last; i += 3) {
    double u = y[i], w = y[i + 2], conversion = u * (u * y[i + 1] - w);
    f[i] += a - u + conversion;
    f[i + 1] -= conversion;
    f[i + 2] += (b - w) * inverse_epsilon - w * u;
  }
}

VECTORISED void stiff_bruss_blocks(const double* restrict y, Index cells, double* restrict block) {
  for (Index cell = 0; cell < cells; cell++, y += 3, block += 9) {
    double u = y[0], w = y[2], by_u = 2 * u * y[1] - w;
    block[0] = by_u - 1, block[1] = u * u, block[2] = -u;
    block[3] = -by_u, block[4] = -u * u, block[5] = u;
    block[6] = -w, block[7] = 0, block[8] = -inverse_epsilon - u;
  }
}

void add_stiff_brusselator(Problem* problem, int part) {
  problem->end_time = 10;
  for (Index i = 0; i < problem->size; i += 3) {
    double x[3];
    problem_position(problem, i, x);
    double bump = 0.225 * cos(M_PI * x[0]) * (problem->cells[1] > 1 ? cos(2 * M_PI * x[1]) : 1);
    problem->initial[i] = a + bump;
    problem->initial[i + 1] = b / a + bump;
    problem->initial[i + 2] = b + bump;
  }
  problem_add_term(problem,
                   (Term){.part = part, .add = stiff_bruss_reaction, .blocks = stiff_bruss_blocks});
}

static void build(Problem* problem) {
  problem_set_grid(problem, 3, problem->n, problem->n, 1);
  add_diffusion(problem, 0, 0.025, false);
  add_stiff_brusselator(problem, 2);
}

const ProblemType stiff_bruss2d = {.name = "stiff-bruss2d",
                                   .summary = "stiff three-species Brusselator: x, y, reaction",
                                   .split = "III",
                                   .default_n = 128,
                                   .small_n = 12,
                                   .atol_scale = 0.1,
                                   .preconditioning = PRECONDITION_ILU,
                                   .build = build};
