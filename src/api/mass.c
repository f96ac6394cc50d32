#include <math.h>

#include <gark/mass.h>

#include "api/stepper.h"
#include "drive/restart.h"
#include "solve/linear/state.h"
#include "solve/mass/mass.h"
#include "solve/mass/state.h"

/* The mass matrix, made if need be and ready for a new choice. */
static int reopen(GARKStep step, const char* function, GarkMass** mass) {
  GARK_TRY(gark_step_modify_idle(step, function));
  GarkProblem* problem = &step->run.problem;
  GARK_TRY(gark_step_report(step, function, gark_mass_ensure(problem)));
  *mass = problem->mass;
  gark_mass_release(*mass);
  for (int part = 0; part < GARK_MAX_PARTITIONS; part++)
    if (problem->linears[part]) gark_linear_release(problem->linears[part]);
  gark_run_invalidate(&step->run);
  return 0;
}

int GARKStepSetMassLinearSolver(GARKStep step, SUNLinearSolver solver, SUNMatrix matrix,
                                sunbooleantype time_dependent) {
  GARK_TRY(gark_step_check(step, __func__));
  GarkProblem* problem = &step->run.problem;
  const int status = gark_check_attached(solver, matrix, &problem->space, &problem->error);
  GARK_TRY(gark_step_report(step, __func__, gark_agree(&problem->space, status, &problem->error)));
  GarkMass* mass = NULL;
  GARK_TRY(reopen(step, __func__, &mass));
  mass->solver = solver;
  mass->matrix = matrix;
  mass->varies = time_dependent;
  return 0;
}

int GARKStepSetMassFn(GARKStep step, ARKLsMassFn mass) {
  GARK_TRY(gark_step_check(step, __func__));
  if (!mass) return gark_step_refuse(step, __func__, "the callback is NULL");
  GarkMass* state = NULL;
  GARK_TRY(reopen(step, __func__, &state));
  state->callback = mass;
  return 0;
}

int GARKStepSetMassTimes(GARKStep step, ARKLsMassTimesSetupFn setup, ARKLsMassTimesVecFn times,
                         void* data) {
  GARK_TRY(gark_step_check(step, __func__));
  if (!times) return gark_step_refuse(step, __func__, "the product is NULL");
  GarkMass* mass = NULL;
  GARK_TRY(reopen(step, __func__, &mass));
  mass->times_setup = setup;
  mass->times = times;
  mass->times_data = data;
  return 0;
}

int GARKStepSetMassPreconditioner(GARKStep step, ARKLsMassPrecSetupFn setup,
                                  ARKLsMassPrecSolveFn solve) {
  GarkMass* mass = NULL;
  GARK_TRY(reopen(step, __func__, &mass));
  mass->preconditioner_setup = setup;
  mass->preconditioner_solve = solve;
  return 0;
}

static int tune(GARKStep step, const char* function, sunrealtype value, GarkMass** mass) {
  GARK_TRY(gark_step_modify_idle(step, function));
  GarkProblem* problem = &step->run.problem;
  const int status = isfinite(value)
                         ? gark_mass_ensure(problem)
                         : gark_fail(&problem->error, ARK_ILL_INPUT, "the value is %g", value);
  *mass = problem->mass;
  return gark_step_report(step, function, status);
}

int GARKStepSetMassEpsLin(GARKStep step, sunrealtype factor) {
  GarkMass* mass = NULL;
  GARK_TRY(tune(step, __func__, factor, &mass));
  mass->tolerance_factor = factor;
  return 0;
}

int GARKStepSetMassLSNormFactor(GARKStep step, sunrealtype factor) {
  GarkMass* mass = NULL;
  GARK_TRY(tune(step, __func__, factor, &mass));
  mass->norm_factor = factor;
  return 0;
}

/* Without a mass matrix there is nothing to count, and no matrix. */
#define GETTER(function, Output, field)                                                            \
  int function(GARKStep step, Output output) {                                                     \
    GARK_TRY(gark_step_check(step, __func__));                                                     \
    if (!output) return gark_step_refuse(step, __func__, "the output is NULL");                    \
    const GarkMass* mass = step->run.problem.mass;                                                 \
    *output = mass ? mass->field : 0;                                                              \
    return 0;                                                                                      \
  }

GETTER(GARKStepGetCurrentMassMatrix, SUNMatrix*, matrix)
GETTER(GARKStepGetNumMassSetups, long*, counters.setups)
GETTER(GARKStepGetNumMassSolves, long*, counters.solves)
GETTER(GARKStepGetNumMassMultSetups, long*, counters.evaluations)
GETTER(GARKStepGetNumMassMult, long*, counters.products)
GETTER(GARKStepGetNumMTSetups, long*, counters.product_setups)
GETTER(GARKStepGetNumMassIters, long*, counters.iterations)
GETTER(GARKStepGetNumMassConvFails, long*, counters.failures)
GETTER(GARKStepGetNumMassPrecEvals, long*, counters.preconditioner_setups)
GETTER(GARKStepGetNumMassPrecSolves, long*, counters.preconditioner_solves)
GETTER(GARKStepGetLastMassFlag, long*, counters.last_flag)
