#include "solve/nonlinear.h"

#include <math.h>

#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>
#include <sunnonlinsol/sunnonlinsol_newton.h>

#include "solve/iteration.h"
#include "vector/combine.h"

enum { NEWTON_ITERATIONS = 3, FIXED_POINT_ITERATIONS = 10, ANDERSON_DEPTH = 5 };
enum { RESCUE_NEWTON_ITERATIONS = 50, RESCUE_OTHER_ITERATIONS = 200 };

GarkNonlinear gark_nonlinear_defaults(void) {
  return (GarkNonlinear){.tolerance = 0.1, .rate_decay = 0.3, .divergence = 2.3, .rate = 1};
}

void gark_nonlinear_release(GarkNonlinear* nonlinear) {
  if (nonlinear->owned) SUNNonlinSolFree(nonlinear->owned);
  nonlinear->owned = nonlinear->solver = NULL;
  gark_block_free(&nonlinear->block);
  nonlinear->offset = nonlinear->correction = nonlinear->value = nonlinear->restart = NULL;
}

static bool finds_roots(const GarkNonlinear* nonlinear) {
  if (!nonlinear->attached) return nonlinear->iteration == GARK_NEWTON;
  return SUNNonlinSolGetType(nonlinear->attached) == SUNNONLINEARSOLVER_ROOTFIND;
}

bool gark_nonlinear_uses_linear_solver(const GarkNonlinear* nonlinear) {
  return finds_roots(nonlinear) && (!nonlinear->attached || nonlinear->attached->ops->setlsolvefn);
}

static int iteration_limit(const GarkNonlinear* nonlinear) {
  if (nonlinear->max_iterations > 0) return nonlinear->max_iterations;
  return finds_roots(nonlinear) ? NEWTON_ITERATIONS : FIXED_POINT_ITERATIONS;
}

static int create_owned(GarkNonlinear* nonlinear, GarkProblem* problem) {
  N_Vector model = problem->space.model;
  const int depth = nonlinear->iteration == GARK_ANDERSON ? ANDERSON_DEPTH : 0;
  /* SUNDIALS' solver asks for the product even without acceleration. */
  if (nonlinear->iteration != GARK_NEWTON && !model->ops->nvdotprod)
    return gark_fail(&problem->error, ARK_ILL_INPUT,
                     "fixed-point iteration needs N_VDotProd, which the state vector lacks; add "
                     "it, or attach a solver of your own");
  /* More iterates than unknowns would make Anderson's least-squares problem singular. */
  const sunindextype length = problem->space.length;
  nonlinear->owned =
      nonlinear->iteration == GARK_NEWTON
          ? SUNNonlinSol_Newton(model, problem->context)
          : SUNNonlinSol_FixedPoint(model, length > 0 && length < depth ? (int)length : depth,
                                    problem->context);
  return nonlinear->owned ? 0 : gark_out_of_memory(&problem->error);
}

static int create_vectors(GarkNonlinear* nonlinear, GarkProblem* problem) {
  GarkVectorBlock* block = &nonlinear->block;
  gark_block_free(block);
  GARK_TRY(gark_block_create(block, &problem->space, 4, &problem->error));
  nonlinear->offset = block->vectors[0];
  nonlinear->correction = block->vectors[1];
  nonlinear->value = block->vectors[2];
  nonlinear->restart = block->vectors[3];
  return 0;
}

static int allocate(GarkNonlinear* nonlinear, GarkProblem* problem) {
  if (!nonlinear->offset) GARK_TRY(create_vectors(nonlinear, problem));
  return nonlinear->attached || nonlinear->owned ? 0 : create_owned(nonlinear, problem);
}

int gark_nonlinear_prepare(GarkNonlinear* nonlinear, GarkProblem* problem) {
  if (nonlinear->solver) return 0;
  GARK_TRY(gark_agree(&problem->space, allocate(nonlinear, problem), &problem->error));
  SUNNonlinearSolver solver = nonlinear->attached ? nonlinear->attached : nonlinear->owned;
  int flag = gark_iteration_connect(solver, problem);
  if (flag == 0) flag = SUNNonlinSolSetMaxIters(solver, iteration_limit(nonlinear));
  if (flag == 0) flag = SUNNonlinSolInitialize(solver);
  if (flag != 0)
    return gark_fail(&problem->error, ARK_NLS_INIT_FAIL,
                     "a nonlinear solver returned %d as it was initialised", flag);
  nonlinear->solver = solver;
  nonlinear->rate = 1;
  return 0;
}

static int status_of(const GarkImplicit* implicit, int flag) {
  GarkProblem* problem = implicit->term->problem;
  const int callback_status = implicit->nonlinear.callback_status;
  /* The fixed-point solver of older SUNDIALS reports a fatal failure of f as recoverable. */
  if (flag != 0 && callback_status != 0)
    return flag > 0 && callback_status > 0 ? GARK_RETRY : problem->error.code;
  const int status =
      gark_classify(&problem->error, flag, flag > 0 ? ARK_CONV_FAILURE : ARK_NLS_OP_ERR,
                    "the nonlinear solver of %s %s at t = %g (flag %d)", implicit->term->name,
                    flag > 0 ? "did not converge" : "failed", implicit->equation.t, flag);
  /* The user's own solver may fail on one rank alone. */
  return implicit->nonlinear.attached ? gark_agree(&problem->space, status, &problem->error)
                                      : status;
}

static void count_work(GarkNonlinear* nonlinear, int flag) {
  long iterations = 0;
  long failures = 0;
  SUNNonlinSolGetNumIters(nonlinear->solver, &iterations);
  SUNNonlinSolGetNumConvFails(nonlinear->solver, &failures);
  nonlinear->iterations += iterations;
  nonlinear->failures += failures == 0 && flag > 0 ? 1 : failures;
}

/* One call of the solver, from the equation's guess. */
static int iterate(GarkImplicit* implicit) {
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  GarkProblem* problem = implicit->term->problem;
  const GarkStageEquation* equation = &implicit->equation;
  gark_add(&problem->space, 1, equation->known, -1, equation->guess, nonlinear->offset);
  N_VConst(0, nonlinear->correction);
  nonlinear->updates = 0;
  nonlinear->residuals[0] = nonlinear->residuals[1] = 0;
  nonlinear->linear_converged = true;
  nonlinear->callback_status = 0;

  /* A rate lasts until the next setup. Where none ever comes, that of the first, tiny steps would
   * pass every first iterate for good. */
  if (!gark_nonlinear_uses_linear_solver(nonlinear) || !gark_linear_has_setup(implicit->linear))
    nonlinear->rate = 1;
  const bool setup = gark_nonlinear_uses_linear_solver(nonlinear) &&
                     (nonlinear->distrust ||
                      gark_linear_needs_setup(implicit->linear, equation->t, equation->gamma));
  int flag = SUNNonlinSolSetup(nonlinear->solver, equation->guess, problem);
  if (flag == 0)
    flag = SUNNonlinSolSolve(nonlinear->solver, equation->guess, nonlinear->correction,
                             problem->weights, nonlinear->tolerance, setup, problem);
  count_work(nonlinear, flag);
  if (flag != 0) nonlinear->rate = 1;
  return status_of(implicit, flag);
}

/* Newton's method proper: a new Jacobian at every iterate. */
static int iterate_with_fresh_jacobians(GarkImplicit* implicit) {
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  const GarkProblem* problem = implicit->term->problem;
  const long failures = nonlinear->failures;
  int status = GARK_RETRY;
  SUNNonlinSolSetMaxIters(nonlinear->solver, 1);
  for (int i = 0; i < RESCUE_NEWTON_ITERATIONS; i++) {
    nonlinear->distrust = true;
    status = iterate(implicit);
    if (status <= 0 || nonlinear->callback_status != 0) break;
    if (!isfinite(gark_norm(&problem->space, nonlinear->correction, problem->weights))) break;
    gark_add(&problem->space, 1, implicit->equation.guess, 1, nonlinear->correction,
             nonlinear->restart);
    implicit->equation.guess = nonlinear->restart;
  }
  nonlinear->failures = failures + (status != 0);
  return status;
}

/* At a fixed step there is no smaller step to retry with, so spare no effort. */
static int rescue(GarkImplicit* implicit) {
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  int status = 0;
  if (gark_nonlinear_uses_linear_solver(nonlinear)) {
    status = iterate_with_fresh_jacobians(implicit);
  } else {
    SUNNonlinSolSetMaxIters(nonlinear->solver, RESCUE_OTHER_ITERATIONS);
    status = iterate(implicit);
  }
  SUNNonlinSolSetMaxIters(nonlinear->solver, iteration_limit(nonlinear));
  return status;
}

int gark_nonlinear_solve(GarkImplicit* implicit) {
  GarkProblem* problem = implicit->term->problem;
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  nonlinear->stalled = false;
  int status = iterate(implicit);
  if (status > 0 && problem->fixed_step) status = rescue(implicit);
  /* A new Jacobian has mended this stage, but not the step's earlier ones. */
  if (status == 0 && nonlinear->stalled && !problem->fixed_step)
    status = gark_retry(&problem->error, ARK_CONV_FAILURE,
                        "the Jacobian of %s was far too stiff by t = %g", implicit->term->name,
                        implicit->equation.t);
  if (status != 0) {
    nonlinear->distrust = true;
    return status;
  }
  /* Another call of f would multiply the iteration error by the stiffness. */
  const sunrealtype scale = 1 / implicit->equation.gamma;
  gark_add(&problem->space, scale, nonlinear->correction, -scale, nonlinear->offset,
           implicit->equation.slope);
  return 0;
}
