/* Four species diffuse in a closed box and react: NO2 -> NO + O, O -> O3 and NO + O3 -> NO2. Each
 * species has a block of the vector to itself. */
#include <math.h>

#include "problems/plain/plain.h"
#include "system/grid.h"

enum { NO2, NO, O, O3, SPECIES };
static const double diffusivity = 0.02, photolysis = 2, capture = 1e6, titration = 1e3;

static void rhs(const Problem* problem, const double* restrict c, double* restrict f) {
  const Index n = problem->n, block = n * n;
  for (Index k = 0; k < SPECIES; k++)
    closed_laplacian(n, diffusivity, c + k * block, f + k * block);
  for (Index i = 0; i < block; i++) {
    double split = photolysis * c[NO2 * block + i], captured = capture * c[O * block + i];
    double joined = titration * c[NO * block + i] * c[O3 * block + i];
    f[NO2 * block + i] += joined - split;
    f[NO * block + i] += split - joined;
    f[O * block + i] += split - captured;
    f[O3 * block + i] += captured - joined;
  }
}

static int reads(const Problem* problem, Index i, Index* columns) {
  const Index n = problem->n, cell = i % (n * n);
  int count = star_columns(closed_star(n, cell % n, cell / n), i - cell, 1, columns);
  for (Index k = 0; k < SPECIES; k++) columns[count++] = k * n * n + cell;
  return count;
}

/* The blocks count as one grid, stacked along y. */
static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, SPECIES * (Index)problem->n, 1);
  problem->end_time = 2;
  const Index block = problem->size / SPECIES;
  for (Index i = 0; i < block; i++) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[NO * block + i] =
        2 * exp(-30 * (pow(x[0] - 0.3, 2) + pow(SPECIES * x[1] - 0.4, 2)));
    problem->initial[O3 * block + i] = 0.5;
  }
  problem->plain = (Plain){rhs, reads};
}

const ProblemType smog = {.name = "smog",
                          .summary = "stiff ozone chemistry, four species in blocks",
                          .split = "I",
                          .default_n = 80,
                          .small_n = 10,
                          .atol_scale = 0.1,
                          .preconditioning = PRECONDITION_ILU,
                          .build = build};
