#include "solve/unsplit.h"

#include <math.h>

#include "jacobian/differences.h"
#include "solve/mass/mass.h"
#include "vector/combine.h"

/* The search directions that are kept, and the most that are tried. */
enum { KEPT = 4, MOST_ITERATIONS = 12 };

static const sunrealtype LARGEST_DISCOUNT = 0.875;

/* x is known well enough once the residual counts for this part of it. */
static const sunrealtype SETTLED = 0.5;

/* So many further solves damp about as a step does. They end once x no longer fades. */
enum { MOST_PASSES = 4 };
static const sunrealtype FADING = 0.9;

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
  unsplit->discount = 0;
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
  /* The product overdamps what is stiff in several factors, so every other direction goes without.
   */
  if (iteration % 2 == 0)
    GARK_TRY(precondition(unsplit, at, v[RESIDUAL], v[DIRECTIONS + k]));
  else
    gark_scale(&unsplit->sum.term.problem->space, 1, v[RESIDUAL], v[DIRECTIONS + k]);
  GARK_TRY(multiply(unsplit, at, v[DIRECTIONS + k], v[IMAGES + k]));
  minimise(unsplit, k, iteration < KEPT ? iteration : KEPT - 1, squares);
  return 0;
}

/* The residual that was removed has added `found` to x. */
static sunrealtype discount_for(sunrealtype found, sunrealtype removed) {
  return removed > 0 ? fmax(0, fmin(1 - 2 * found / removed, LARGEST_DISCOUNT)) : 0;
}

/* `whole` is the norm of the right-hand side. An x above `hopeless` need not be known better. */
static int solve(GarkUnsplit* unsplit, const GarkPoint* at, sunrealtype whole, sunrealtype aim,
                 sunrealtype hopeless, sunrealtype* bound, sunrealtype* discount) {
  const GarkProblem* problem = unsplit->sum.term.problem;
  const N_Vector* v = unsplit->block.vectors;
  const GarkPoint point = {at->t, at->gamma, at->y, v[F_AT_POINT]};
  sunrealtype squares[KEPT];
  N_VConst(0, v[SOLUTION]);
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    GARK_TRY(iterate(unsplit, &point, iteration, squares));
    const sunrealtype found = gark_norm(&problem->space, v[SOLUTION], problem->weights);
    const sunrealtype left = gark_norm(&problem->space, v[RESIDUAL], problem->weights);
    *discount = discount_for(found, whole - left);
    const sunrealtype counted = (1 - *discount) * left;
    *bound = fmin(whole, found + counted);
    if (*bound <= aim || !(found - left <= hopeless)) break;
    if (*bound <= hopeless && found > aim && counted < SETTLED * found) break;
  }
  return 0;
}

int gark_unsplit_bound(GarkUnsplit* unsplit, const GarkPoint* at, const GarkSum* defect,
                       sunrealtype aim, sunrealtype* bound) {
  const sunrealtype whole = *bound;
  *bound = (1 - unsplit->discount) * whole;
  if (*bound <= aim || !isfinite(whole)) return 0;
  const GarkPoint point = {at->t, at->gamma, at->y, unsplit->block.vectors[F_AT_POINT]};
  unsplit->solves++;
  gark_combine(&unsplit->sum.term.problem->space, defect, gark_unsplit_defect(unsplit));
  GARK_TRY(gark_sum_anchor(&unsplit->sum, &point, false));
  GARK_TRY(gark_term_call(&unsplit->sum.term, point.t, point.y, point.fy));
  return solve(unsplit, at, whole, aim, fmax(aim, 1), bound, &unsplit->discount);
}

int gark_unsplit_lasting(GarkUnsplit* unsplit, const GarkPoint* at, sunrealtype aim,
                         sunrealtype* bound) {
  const GarkProblem* problem = unsplit->sum.term.problem;
  const N_Vector* v = unsplit->block.vectors;
  sunrealtype discount = unsplit->discount, before = INFINITY;
  for (int pass = 0; pass < MOST_PASSES; pass++) {
    const bool fades = aim < *bound && *bound < FADING * before;
    if (!fades) break;
    before = *bound;
    gark_add(&problem->space, 1 - discount, v[RESIDUAL], 1, v[SOLUTION], v[RESIDUAL]);
    *bound = gark_norm(&problem->space, v[RESIDUAL], problem->weights);
    if (*bound > aim) GARK_TRY(solve(unsplit, at, *bound, aim, INFINITY, bound, &discount));
  }
  return 0;
}
