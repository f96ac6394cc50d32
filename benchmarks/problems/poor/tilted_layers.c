/* u' = div(k grad u), through six tilted layers in which k is 0.01 and 100 by turns. The wall
 * x = 0 is held at 1 and the wall x = 1 at 0; the other two are closed. */
#include <math.h>
#include <stdlib.h>

#include "problems/poor/poor.h"
#include "system/terms.h"

static double conductivity(const Problem* problem, Index i) {
  double x[3];
  problem_position(problem, i, x);
  return fmod(6 * x[0] + 1.8 * x[1], 2) < 1 ? 0.01 : 100;
}

/* Of the half cell between a centre and a face. */
static double resistance(const Problem* problem, Index i) {
  return 0.5 / (conductivity(problem, i) * problem->n * problem->n);
}

static void add_axis(Problem* problem, int axis, const double* walls) {
  double* lowers = problem_allocate(problem, problem->size, sizeof *lowers);
  double* uppers = problem_allocate(problem, problem->size, sizeof *uppers);
  const Index stride = axis_stride(problem, axis);
  for (Index i = 0; i < problem->size; i++)
    if (i / stride % problem->n > 0)
      lowers[i] = uppers[i - stride] =
          1 / (resistance(problem, i) + resistance(problem, i - stride));
  add_stencil(
      problem, axis,
      (Stencil){
          .axis = axis, .symmetric = true, .lowers = lowers, .uppers = uppers, .walls = walls});
}

static void build(Problem* problem) {
  problem_set_grid(problem, 1, problem->n, problem->n, 1);
  problem->end_time = 1;
  double* walls = problem_allocate(problem, problem->size, sizeof *walls);
  double* inflow = allocate(problem->size, sizeof *inflow);
  for (Index i = 0; i < problem->size; i++) {
    double x[3];
    problem_position(problem, i, x);
    problem->initial[i] = (1 - x[0]) * sin(M_PI * x[1]);
    walls[i] = 1 / resistance(problem, i);
    if (i % problem->n == 0) inflow[i] = walls[i];
  }
  add_axis(problem, 0, walls);
  add_axis(problem, 1, NULL);
  add_sparse_source(problem, 0, inflow, exponential_decay, 0);
  free(inflow);
}

const ProblemType tilted_layers = {.name = "tilted-layers",
                                   .summary = "heat through tilted layers: x, y",
                                   .split = "II",
                                   .default_n = 96,
                                   .small_n = 12,
                                   .atol_scale = 0.1,
                                   .preconditioning = PRECONDITION_ILU,
                                   .direct_reference = true,
                                   .build = build};
