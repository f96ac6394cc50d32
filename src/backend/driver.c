#include "backend/driver.h"

#include <math.h>

#include "vector/combine.h"

/* A first solve reduces even a residual that is within the tolerance: a slow drift would otherwise
 * be lost altogether. */
static const sunrealtype least_reduction = 0.1;

/* A solver may turn a callback's failure into any flag, or none, so the status is kept here. */
static int note(GarkDriver* driver, int status) {
  status = gark_agree(&driver->problem->space, status, &driver->problem->error);
  if (driver->callback_status == 0) driver->callback_status = status;
  return status;
}

static int call_times(void* data, N_Vector v, N_Vector out) {
  GarkDriver* driver = data;
  return note(driver, driver->callbacks.times(driver->callbacks.data, v, out));
}

static int call_setup(void* data) {
  GarkDriver* driver = data;
  return note(driver, driver->callbacks.setup(driver->callbacks.data));
}

/* Always attached, because a solver made with a preconditioning side calls it unchecked. */
static int call_precondition(void* data, N_Vector r, N_Vector z, sunrealtype tolerance, int side) {
  GarkDriver* driver = data;
  const GarkOperator* callbacks = &driver->callbacks;
  if (callbacks->precondition)
    return note(driver, callbacks->precondition(callbacks->data, r, z, tolerance, side));
  gark_scale(&driver->problem->space, 1, r, z);
  return 0;
}

static bool is_direct(const GarkDriver* driver) {
  return SUNLinSolGetType(driver->solver) == SUNLINEARSOLVER_DIRECT;
}

static int initialise(GarkDriver* driver) {
  SUNLinearSolver solver = driver->solver;
  if (solver->ops->setatimes) GARK_TRY(SUNLinSolSetATimes(solver, driver, call_times));
  /* A solver with a matrix may have a preconditioner of its own, which the identity would oust. */
  const bool matrix_free = SUNLinSolGetType(solver) == SUNLINEARSOLVER_ITERATIVE;
  if (solver->ops->setpreconditioner && (matrix_free || driver->callbacks.precondition))
    GARK_TRY(SUNLinSolSetPreconditioner(solver, driver, driver->callbacks.setup ? call_setup : NULL,
                                        call_precondition));
  return SUNLinSolInitialize(solver);
}

int gark_driver_bind(GarkDriver* driver, GarkProblem* problem, SUNLinearSolver solver,
                     const GarkOperator* callbacks) {
  *driver = (GarkDriver){.problem = problem, .solver = solver, .callbacks = *callbacks};
  driver->root_length = sqrt((double)problem->space.length);
  driver->flag = initialise(driver);
  if (driver->flag == 0) return 0;
  return gark_fail(&problem->error, ARK_LINIT_FAIL,
                   "the initialisation of the linear solver returned %d", driver->flag);
}

void gark_driver_free(GarkDriver* driver) {
  gark_vector_free(&driver->x);
  *driver = (GarkDriver){0};
}

int gark_driver_setup(GarkDriver* driver) {
  GarkProblem* problem = driver->problem;
  driver->callback_status = 0;
  driver->flag = SUNLinSolSetup(driver->solver, NULL);
  GARK_TRY(driver->callback_status);
  const int status = gark_classify(&problem->error, driver->flag, ARK_LSETUP_FAIL,
                                   "the setup of the linear solver returned %d", driver->flag);
  return gark_agree(&problem->space, status, &problem->error);
}

static int ensure_work(GarkDriver* driver) {
  if (driver->x) return 0;
  const GarkSpace* space = &driver->problem->space;
  GarkError* error = &driver->problem->error;
  const int status = gark_agree(space, gark_vector_ensure(space, &driver->x, error), error);
  if (status != 0) {
    gark_vector_free(&driver->x);
    return status;
  }
  if (driver->root_length > 0) return 0;
  /* The vector does not tell its length. 1 errs on the side of accuracy. */
  N_VConst(1, driver->x);
  driver->root_length = driver->x->ops->nvdotprod ? sqrt(N_VDotProd(driver->x, driver->x)) : 1;
  return 0;
}

/* From the weighted RMS norm to the norm in which the solver tests its residual. */
static sunrealtype norm_conversion(const GarkDriver* driver, const GarkDriverRequest* iteration) {
  const sunrealtype factor =
      iteration->norm_factor > 0 ? iteration->norm_factor : driver->root_length;
  if (driver->solver->ops->setscalingvectors) return factor;
  return factor / N_VMaxNorm(gark_residual_weights(driver->problem));
}

static int call_solver(GarkDriver* driver, SUNMatrix matrix, sunrealtype tolerance, N_Vector b) {
  SUNLinearSolver solver = driver->solver;
  const GarkProblem* problem = driver->problem;
  if (solver->ops->setscalingvectors)
    GARK_TRY(SUNLinSolSetScalingVectors(solver, gark_residual_weights(problem), problem->weights));
  N_VConst(0, driver->x);
  if (solver->ops->setzeroguess) GARK_TRY(SUNLinSolSetZeroGuess(solver, SUNTRUE));
  return SUNLinSolSolve(solver, matrix, driver->x, b, tolerance);
}

static int judge(GarkDriver* driver) {
  GarkError* error = &driver->problem->error;
  if (driver->flag == SUNLS_RES_REDUCED) return 0;
  if (driver->flag == SUNLS_CONV_FAIL)
    return gark_retry(error, ARK_CONV_FAILURE,
                      "the iterative linear solver did not converge; give it a preconditioner or "
                      "choose a direct solver");
  return gark_classify(error, driver->flag, ARK_LSOLVE_FAIL, "the linear solver returned %d",
                       driver->flag);
}

static int run(GarkDriver* driver, SUNMatrix matrix, sunrealtype tolerance,
               GarkDriverRequest* iteration, N_Vector b) {
  const GarkSpace* space = &driver->problem->space;
  driver->callback_status = 0;
  driver->flag = call_solver(driver, matrix, tolerance, b);
  if (driver->solver->ops->numiters) iteration->iterations = SUNLinSolNumIters(driver->solver);
  GARK_TRY(driver->callback_status);
  GARK_TRY(gark_agree(space, judge(driver), &driver->problem->error));
  sunrealtype unconverged_ranks = driver->flag != 0;
  gark_sum_over_ranks(space, 1, &unconverged_ranks);
  iteration->converged = unconverged_ranks == 0;
  gark_scale(space, 1, driver->x, b);
  return 0;
}

int gark_driver_solve(GarkDriver* driver, SUNMatrix matrix, GarkDriverRequest* iteration,
                      N_Vector b) {
  GarkProblem* problem = driver->problem;
  iteration->converged = false;
  iteration->iterations = 0;
  GARK_TRY(ensure_work(driver));
  if (is_direct(driver)) return run(driver, matrix, 0, iteration, b);

  const sunrealtype size = gark_norm(&problem->space, b, gark_residual_weights(problem));
  if (!isfinite(size))
    return gark_retry(&problem->error, ARK_CONV_FAILURE,
                      "the right-hand side of a linear system is not finite");
  if (size == 0 || (iteration->refines && size <= iteration->tolerance)) {
    N_VConst(0, b);
    iteration->converged = true;
    return 0;
  }
  const sunrealtype tolerance = fmin(iteration->tolerance, least_reduction * size);
  GARK_TRY(run(driver, matrix, tolerance * norm_conversion(driver, iteration), iteration, b));
  if (size <= iteration->tolerance) iteration->converged = true;
  return 0;
}
