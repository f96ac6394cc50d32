/* u' = Lu / 20 + 10 u (1 - u) in a closed disc with a hole. Only the cells inside are unknowns. */
#include <math.h>

#include "problems/plain/plain.h"
#include "system/grid.h"

static void rhs(const Problem* problem, const double* restrict u, double* restrict f) {
  const Star* stars = problem->data;
  const double weight = 0.05 * problem->n * problem->n;
  for (Index i = 0; i < problem->size; i++)
    f[i] = weight * star_difference(stars[i], u) + 10 * u[i] * (1 - u[i]);
}

static int reads(const Problem* problem, Index i, Index* columns) {
  return star_columns(((const Star*)problem->data)[i], 0, 1, columns);
}

static double distance(Index n, Index cell, double x, double y) {
  Index row = cell / n;
  return hypot(((double)(cell % n) + 0.5) / (double)n - x, ((double)row + 0.5) / (double)n - y);
}

/* A neighbour outside is the cell itself, which closes the face. */
static Index neighbour(const Index* numbers, Index cell, Index own) {
  return numbers[cell] < 0 ? own : numbers[cell];
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, 1, problem->n, problem->n); /* bounds n; the mask then shortens it */
  const Index n = problem->n;
  Index *numbers = problem_allocate(problem, n * n, sizeof *numbers), count = 0;
  for (Index cell = 0; cell < n * n; cell++)
    numbers[cell] =
        distance(n, cell, 0.5, 0.5) < 0.5 && distance(n, cell, 0.55, 0.45) > 0.17 ? count++ : -1;
  problem_set_grid(problem, 1, 1, count, 1);
  problem->end_time = 0.7;
  Star* stars = problem_allocate(problem, count, sizeof *stars);
  for (Index cell = 0; cell < n * n; cell++) {
    Index i = numbers[cell];
    if (i < 0) continue;
    Star s = closed_star(n, cell % n, cell / n);
    stars[i] = (Star){i, neighbour(numbers, s.west, i), neighbour(numbers, s.east, i),
                      neighbour(numbers, s.south, i), neighbour(numbers, s.north, i)};
    problem->initial[i] = exp(-80 * pow(distance(n, cell, 0.15, 0.5), 2));
  }
  problem->data = stars;
  problem->plain = (Plain){rhs, reads};
}

const ProblemType masked_fisher = {.name = "masked-fisher",
                                   .summary = "a Fisher front in a disc with a hole",
                                   .split = "I",
                                   .default_n = 160,
                                   .small_n = 10,
                                   .atol_scale = 0.1,
                                   .preconditioning = PRECONDITION_ILU,
                                   .build = build};
