/* A' = A + (1 + i / 2) LA / 100 - (1 - i) |A|^2 A on a periodic square. The real and the imaginary
 * part lie side by side. */
#include <math.h>

#include "problems/plain/plain.h"
#include "system/grid.h"

static Star periodic_star(Index n, Index x, Index y) {
  return (Star){y * n + x, y * n + wrapped(n, x - 1), y * n + wrapped(n, x + 1),
                wrapped(n, y - 1) * n + x, wrapped(n, y + 1) * n + x};
}

static inline double second_difference(const double* part, Star s) {
  return part[2 * s.west] + part[2 * s.east] + part[2 * s.south] + part[2 * s.north] -
         4 * part[2 * s.centre];
}

static void rhs(const Problem* problem, const double* restrict a, double* restrict f) {
  const Index n = problem->n;
  const double weight = 0.01 * (double)(n * n);
  for (Index y = 0; y < n; y++)
    for (Index x = 0; x < n; x++) {
      Star s = periodic_star(n, x, y);
      double re = a[2 * s.centre], im = a[2 * s.centre + 1], square = re * re + im * im;
      double bend_re = weight * second_difference(a, s),
             bend_im = weight * second_difference(a + 1, s);
      f[2 * s.centre] = re + bend_re - bend_im / 2 - square * (re + im);
      f[2 * s.centre + 1] = im + bend_im + bend_re / 2 - square * (im - re);
    }
}

static int reads(const Problem* problem, Index i, Index* columns) {
  Star s = periodic_star(problem->n, i / 2 % problem->n, i / 2 / problem->n);
  int count = star_columns(s, 0, 2, columns);
  return count + star_columns(s, 1, 2, columns + count);
}

static void build(Problem* problem) {
  problem_set_grid(problem, 2, problem->n, problem->n, 1);
  problem->end_time = 10;
  for (Index i = 0; i < problem->size; i += 2) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[i] = 0.2 + cos(2 * M_PI * x[0]);
    problem->initial[i + 1] = sin(2 * M_PI * x[1]) + 0.3 * sin(2 * M_PI * (x[0] + x[1]));
  }
  problem->plain = (Plain){rhs, reads};
}

const ProblemType ginzburg_landau = {.name = "ginzburg-landau",
                                     .summary = "a complex equation, periodic",
                                     .split = "I",
                                     .default_n = 96,
                                     .small_n = 10,
                                     .atol_scale = 0.1,
                                     .preconditioning = PRECONDITION_ILU,
                                     .build = build};
