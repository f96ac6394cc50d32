#include "solve/mass/rank.h"

#include <float.h>
#include <math.h>

#include "solve/mass/product.h"
#include "vector/combine.h"
#include "vector/irregular.h"

/* A sum this small beside its terms is round-off. */
static const sunrealtype rounding = 256 * DBL_EPSILON;

/* An irregular vector has more than this share of any direction. */
static const sunrealtype least_share = 1e-6;

/* What each round asks of an iterative solver, and the least it must do to be worth another. */
static const sunrealtype reduction = 1e-4, least_progress = 0.9;

enum { INVERSE_ROUNDS = 4, FILTER_ROUNDS = 100, TERM_PROBES = 2 };

typedef struct {
  GarkMass* mass;
  const GarkSpace* space;
  sunrealtype t;
  N_Vector hint; /* for gark_scatter */
  N_Vector x, terms, product, probe, ones, row_weights;
} Test;

/* terms = |M| |x|, or an estimate of it from products. */
static int sum_terms(const Test* test) {
  GarkMass* mass = test->mass;
  if (gark_mass_is_viewable(mass)) {
    const GarkView matrix = gark_view(mass->matrix);
    N_VAbs(test->x, test->probe);
    gark_magnitudes_times(&matrix, N_VGetArrayPointer(test->probe),
                          N_VGetArrayPointer(test->terms));
    return 0;
  }
  N_VConst(0, test->terms);
  for (int seed = 0; seed < TERM_PROBES; seed++) {
    gark_scatter(test->space, test->x, test->hint, seed, test->probe);
    GARK_TRY(gark_mass_times(mass, test->t, test->probe, test->product));
    N_VAbs(test->product, test->product);
    gark_add(test->space, 1, test->terms, 1, test->product, test->terms);
  }
  return 0;
}

/* A solver that falls short says nothing about M, so only a fatal failure is passed on. */
static int solve(const Test* test, sunrealtype tolerance, N_Vector b, bool* solved) {
  GarkMass* mass = test->mass;
  const int status = gark_factors_can_solve(&mass->factors)
                         ? gark_factors_solve(&mass->factors, mass->problem, b)
                         : gark_driver_solve(&mass->driver, mass->factors.matrix,
                                             &(GarkDriverRequest){.tolerance = tolerance}, b);
  *solved = status == 0;
  return status < 0 ? status : 0;
}

/* The power method for the spectral radius of |M^-1| |M|, which no scaling of rows or columns
 * changes. The first round only finds the scales. */
static int test_by_inverse(const Test* test, bool* singular) {
  for (int round = 0; round < INVERSE_ROUNDS && !*singular; round++) {
    bool solved = false;
    N_VScale(1, test->terms, test->row_weights);
    gark_scatter(test->space, test->terms, test->hint, TERM_PROBES + round, test->x);
    GARK_TRY(solve(test, 0, test->x, &solved));
    if (!solved) break;
    GARK_TRY(sum_terms(test));
    N_VDiv(test->terms, test->row_weights, test->product);
    const sunrealtype growth = N_VMaxNorm(test->product);
    if (growth * rounding < least_share) break;
    *singular = round > 0 && growth * rounding > 1;
  }
  return 0;
}

/* Takes from x, again and again, the solution z of M z = M x. Only a null vector survives that. */
static int test_by_filter(const Test* test, bool* singular) {
  const GarkSpace* space = test->space;
  sunrealtype last_residual = INFINITY;
  bool cancelled = false;
  gark_scatter(space, test->ones, test->hint, TERM_PROBES, test->x);
  for (int round = 0; round < FILTER_ROUNDS && N_VMaxNorm(test->x) > least_share; round++) {
    GARK_TRY(sum_terms(test));
    GARK_TRY(gark_mass_times(test->mass, test->t, test->x, test->product));
    const sunrealtype residual = gark_norm(space, test->product, test->row_weights);
    const sunrealtype noise = rounding * gark_norm(space, test->terms, test->row_weights);
    const bool cancels = residual <= noise;
    /* The round-off of a solve may cancel too, but the next solve removes it. */
    *singular = cancels && cancelled;
    if (*singular || !(cancels || residual < least_progress * last_residual)) break;
    cancelled = cancels;
    last_residual = residual;
    bool solved = false;
    GARK_TRY(solve(test, fmax(reduction * residual, noise / 16), test->product, &solved));
    if (solved) gark_add(space, 1, test->x, -1, test->product, test->x);
  }
  return 0;
}

/* The solver scales by the problem's weights, whose spread would pass for one of M. */
static int filter_without_tolerances(const Test* test, bool* singular) {
  GarkProblem* problem = test->mass->problem;
  N_Vector weights = problem->weights;
  N_Vector residual_weights = problem->residual_weights;
  N_VInv(test->terms, test->row_weights);
  problem->weights = test->ones;
  problem->residual_weights = test->row_weights;
  const int status = test_by_filter(test, singular);
  problem->weights = weights;
  problem->residual_weights = residual_weights;
  return status;
}

int gark_mass_test_rank(GarkMass* mass, sunrealtype t, bool* singular) {
  N_Vector* work = mass->rank.work.vectors;
  const Test test = {mass,    &mass->problem->space,
                     t,       mass->problem->weights,
                     work[0], work[1],
                     work[2], work[3],
                     work[4], work[5]};
  N_VConst(1, test.ones);
  N_VConst(1, test.x);
  GARK_TRY(sum_terms(&test));
  /* Without host data the probes may be constant, and a row that sums to zero is no zero row. */
  if (N_VMin(test.terms) == 0) {
    *singular = test.space->contiguous;
    return 0;
  }
  *singular = false;
  return SUNLinSolGetType(mass->solver) == SUNLINEARSOLVER_DIRECT
             ? test_by_inverse(&test, singular)
             : filter_without_tolerances(&test, singular);
}
