#include "solve/unsplit.h"

#include <math.h>

#include "solve/differences.h"
#include "solve/mass.h"
#include "vector/combine.h"

/* The search directions that are kept, and the most that are tried. */
enum { KEPT = 4, MOST_ITERATIONS = 12 };

enum { RESIDUAL, SOLUTION, F_AT_POINT, DIRECTIONS, IMAGES = DIRECTIONS + KEPT };
enum { VECTORS = IMAGES + KEPT };

int gark_unsplit_prepare(GarkUnsplit* unsplit) {
  GarkProblem* problem = unsplit->sum.term.problem;
  GARK_TRY(gark_sum_prepare(&unsplit->sum));
  if (unsplit->block.count > 0) return 0;
  int status = gark_block_create(&unsplit->block, &problem->space, VECTORS, &problem->error);
  status = gark_agree(&problem->space, status, &problem->error);
  if (status != 0) gark_block_free(&unsplit->block);
  return status;
}

void gark_unsplit_release(GarkUnsplit* unsplit) {
  gark_sum_free(&unsplit->sum);
  gark_block_free(&unsplit->block);
}

/* The iteration is on I - gamma M^-1 J, whose residual has the units of the state. */
static int precondition(GarkUnsplit* unsplit, const GarkPoint* at, N_Vector r, N_Vector out) {
  GarkProblem* problem = unsplit->sum.term.problem;
  if (problem->mass)
    GARK_TRY(gark_mass_times(problem->mass, at->t, r, out));
  else
    gark_scale(&problem->space, 1, r, out);
  return gark_sum_precondition(&unsplit->sum, out);
}

static int multiply(GarkUnsplit* unsplit, const GarkPoint* at, N_Vector v, N_Vector out) {
  GarkProblem* problem = unsplit->sum.term.problem;
  long calls = 0;
  const GarkDifferences differences = {.term = &unsplit->sum.term, .calls = &calls};
  GARK_TRY(gark_differences_times(&differences, at, v, out));
  if (problem->mass) GARK_TRY(gark_mass_solve(problem->mass, at->t, 0.1 / fabs(at->gamma), out));
  gark_add(&problem->space, -at->gamma, out, 1, v, out);
  return 0;
}

/* Adds the direction in place `k`, and takes from the residual what it can. */
static void minimise(GarkUnsplit* unsplit, int k, int others, sunrealtype* squares) {
  const GarkProblem* problem = unsplit->sum.term.problem;
  const GarkSpace* space = &problem->space;
  const N_Vector* v = unsplit->block.vectors;
  N_Vector direction = v[DIRECTIONS + k], image = v[IMAGES + k];
  for (int age = 1; age <= others; age++) {
    const int j = (k + KEPT - age) % KEPT;
    if (!(squares[j] > 0)) continue;
    const sunrealtype part = gark_inner(space, image, v[IMAGES + j], problem->weights) / squares[j];
    gark_add(space, 1, image, -part, v[IMAGES + j], image);
    gark_add(space, 1, direction, -part, v[DIRECTIONS + j], direction);
  }
  squares[k] = gark_inner(space, image, image, problem->weights);
  if (squares[k] == 0) return;
  const sunrealtype length = gark_inner(space, v[RESIDUAL], image, problem->weights) / squares[k];
  gark_add(space, 1, v[RESIDUAL], -length, image, v[RESIDUAL]);
  gark_add(space, 1, v[SOLUTION], length, direction, v[SOLUTION]);
}

static int iterate(GarkUnsplit* unsplit, const GarkPoint* at, int iteration, sunrealtype* squares) {
  const N_Vector* v = unsplit->block.vectors;
  const int k = iteration % KEPT;
  unsplit->iterations++;
  GARK_TRY(precondition(unsplit, at, v[RESIDUAL], v[DIRECTIONS + k]));
  GARK_TRY(multiply(unsplit, at, v[DIRECTIONS + k], v[IMAGES + k]));
  minimise(unsplit, k, iteration < KEPT ? iteration : KEPT - 1, squares);
  return 0;
}

int gark_unsplit_bound(GarkUnsplit* unsplit, const GarkPoint* at, sunrealtype aim,
                       sunrealtype* bound) {
  const GarkProblem* problem = unsplit->sum.term.problem;
  const N_Vector* v = unsplit->block.vectors;
  const GarkPoint point = {at->t, at->gamma, at->y, v[F_AT_POINT]};
  unsplit->solves++;
  GARK_TRY(gark_sum_anchor(&unsplit->sum, &point, false));
  GARK_TRY(gark_term_call(&unsplit->sum.term, point.t, point.y, point.fy));
  N_VConst(0, v[SOLUTION]);
  sunrealtype squares[KEPT];
  for (int iteration = 0; iteration<MOST_ITERATIONS&& * bound> aim; iteration++) {
    GARK_TRY(iterate(unsplit, &point, iteration, squares));
    const sunrealtype found = gark_norm(&problem->space, v[SOLUTION], problem->weights);
    const sunrealtype left = gark_norm(&problem->space, v[RESIDUAL], problem->weights);
    *bound = fmin(*bound, found + left);
    if (!(found - left <= aim)) break;
  }
  return 0;
}
