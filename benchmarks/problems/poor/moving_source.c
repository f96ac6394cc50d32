/* u' = Lu + s(x, t), with zero on the walls. The source is a spot that goes once around a circle,
 * in 200 times the time in which u settles, so that diffusion all but cancels it. */
#include <math.h>

#include "problems/poor/poor.h"
#include "system/terms.h"

static const double period = 10, orbit = 0.25, radius = 0.15, strength = 200;

static void add_spot(const void* data, double t, const double* restrict y, double* restrict f,
                     Span span) {
  (void)y;
  const Index n = ((const Problem*)data)->n;
  const double phase = 2 * M_PI * t / period, scale = 1 / (radius * (double)n);
  /* In cells, from the centre of the first. */
  const double centre_x = (0.5 + orbit * cos(phase)) * (double)n - 0.5;
  const double centre_y = (0.5 + orbit * sin(phase)) * (double)n - 0.5;
  for (Index row = span.first / n; row * n < span.last; row++) {
    double dy = ((double)row - centre_y) * scale;
    if (fabs(dy) >= 1) continue;
    for (Index i = index_max(span.first, row * n); i < index_min(span.last, (row + 1) * n); i++) {
      double dx = ((double)(i - row * n) - centre_x) * scale, inside = 1 - dx * dx - dy * dy;
      if (inside > 0) f[i] += strength * (inside * inside) * (inside * inside);
    }
  }
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = period;
  add_walled_diffusion(problem, 0, 1);
  problem_add_term(problem, (Term){.part = 2, .data = problem, .add = add_spot});
}

const ProblemType moving_source = {.name = "moving-source",
                                   .summary = "heat from a slowly moving source: x, y, source",
                                   .split = "IIE",
                                   .default_n = 96,
                                   .small_n = 12,
                                   .atol_scale = 0.1,
                                   .preconditioning = PRECONDITION_ILU,
                                   .direct_reference = true,
                                   .build = build};
