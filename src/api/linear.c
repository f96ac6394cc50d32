#include <math.h>

#include <gark/linear.h>

#include "api/stepper.h"
#include "solve/linear/choice.h"

static int report(GARKStep step, const char* function, int part, int status) {
  if (status != 0) gark_error_append(&step->run.problem.error, " (partition %d)", part);
  return gark_step_report(step, function, status);
}

int GARKStepSetLinearSolver(GARKStep step, int part, SUNLinearSolver solver, SUNMatrix matrix) {
  GarkLinear* linear = NULL;
  GARK_TRY(gark_step_linear(step, __func__, part, &linear));
  return report(step, __func__, part, gark_linear_attach(linear, solver, matrix));
}

int GARKStepSetLinearSolverByName(GARKStep step, int part, const char* name) {
  GarkLinear* linear = NULL;
  GARK_TRY(gark_step_linear(step, __func__, part, &linear));
  return report(step, __func__, part, gark_linear_select(linear, name));
}

int GARKStepSetPreconditionerByName(GARKStep step, int part, const char* name) {
  GarkLinear* linear = NULL;
  GARK_TRY(gark_step_linear(step, __func__, part, &linear));
  return report(step, __func__, part, gark_linear_select_preconditioner(linear, name));
}

int GARKStepSetJacSparsity(GARKStep step, int part, SUNMatrix pattern) {
  GarkLinear* linear = NULL;
  GARK_TRY(gark_step_linear(step, __func__, part, &linear));
  const int status = gark_jacobian_set_pattern(&linear->jacobian, pattern);
  if (status == 0) gark_linear_release(linear);
  return report(step, __func__, part, status);
}

/* For a setter that cannot fail: the partition's solver, ready for a new choice. */
static int reopen(GARKStep step, const char* function, int part, GarkLinear** linear) {
  GARK_TRY(gark_step_linear(step, function, part, linear));
  gark_linear_release(*linear);
  return 0;
}

int GARKStepSetJacFn(GARKStep step, int part, ARKLsJacFn jacobian) {
  GarkLinear* linear = NULL;
  GARK_TRY(reopen(step, __func__, part, &linear));
  gark_jacobian_set_callbacks(&linear->jacobian, jacobian, linear->jacobian.system_callback);
  return 0;
}

int GARKStepSetLinSysFn(GARKStep step, int part, ARKLsLinSysFn system) {
  GarkLinear* linear = NULL;
  GARK_TRY(reopen(step, __func__, part, &linear));
  gark_jacobian_set_callbacks(&linear->jacobian, linear->jacobian.callback, system);
  return 0;
}

int GARKStepSetJacTimes(GARKStep step, int part, ARKLsJacTimesSetupFn setup,
                        ARKLsJacTimesVecFn times) {
  GarkLinear* linear = NULL;
  GARK_TRY(reopen(step, __func__, part, &linear));
  linear->choice.times_setup = times ? setup : NULL;
  linear->choice.times = times;
  return 0;
}

int GARKStepSetPreconditioner(GARKStep step, int part, ARKLsPrecSetupFn setup,
                              ARKLsPrecSolveFn solve) {
  GarkLinear* linear = NULL;
  GARK_TRY(reopen(step, __func__, part, &linear));
  linear->choice.preconditioner = GARK_SOLVER_DEFAULT;
  linear->choice.preconditioner_setup = setup;
  linear->choice.preconditioner_solve = solve;
  return 0;
}

/* The tuning of a partition, for a setter whose argument is `value`. */
static int tune(GARKStep step, const char* function, int part, sunrealtype value,
                GarkLinearTuning** tuning) {
  GarkLinear* linear = NULL;
  GARK_TRY(gark_step_linear(step, function, part, &linear));
  *tuning = &linear->tuning;
  return isfinite(value) ? 0 : gark_step_refuse(step, function, "the value is %g", value);
}

int GARKStepSetDeltaGammaMax(GARKStep step, int part, sunrealtype change) {
  GarkLinearTuning* tuning = NULL;
  GARK_TRY(tune(step, __func__, part, change, &tuning));
  tuning->gamma_drift = fmax(change, 0);
  return 0;
}

int GARKStepSetLSetupFrequency(GARKStep step, int part, int steps) {
  GarkLinearTuning* tuning = NULL;
  GARK_TRY(tune(step, __func__, part, 0, &tuning));
  tuning->setup_frequency = steps;
  return 0;
}

int GARKStepSetJacEvalFrequency(GARKStep step, int part, long steps) {
  GarkLinearTuning* tuning = NULL;
  GARK_TRY(tune(step, __func__, part, 0, &tuning));
  tuning->jacobian_frequency = steps > 0 ? steps : 0;
  return 0;
}

int GARKStepSetLinearSolutionScaling(GARKStep step, int part, sunbooleantype on) {
  GarkLinearTuning* tuning = NULL;
  GARK_TRY(tune(step, __func__, part, 0, &tuning));
  tuning->no_solution_scaling = !on;
  return 0;
}

int GARKStepSetEpsLin(GARKStep step, int part, sunrealtype factor) {
  GarkLinearTuning* tuning = NULL;
  GARK_TRY(tune(step, __func__, part, factor, &tuning));
  tuning->tolerance_factor = factor;
  return 0;
}

int GARKStepSetLSNormFactor(GARKStep step, int part, sunrealtype factor) {
  GarkLinearTuning* tuning = NULL;
  GARK_TRY(tune(step, __func__, part, factor, &tuning));
  tuning->norm_factor = factor;
  return 0;
}

#define COUNTER(function, field)                                                                   \
  int function(GARKStep step, int part, long* count) {                                             \
    GarkLinearCounters counters;                                                                   \
    GARK_TRY(gark_step_linear_counters(step, __func__, part, &counters));                          \
    if (!count) return gark_step_refuse(step, __func__, "the output is NULL");                     \
    *count = counters.field;                                                                       \
    return 0;                                                                                      \
  }

COUNTER(GARKStepGetNumJacEvals, jacobians)
COUNTER(GARKStepGetNumLinSolvSetups, setups)
COUNTER(GARKStepGetNumLinRhsEvals, rhs_evaluations)
COUNTER(GARKStepGetNumLinIters, iterations)
COUNTER(GARKStepGetNumLinConvFails, failures)
COUNTER(GARKStepGetNumPrecEvals, preconditioner_setups)
COUNTER(GARKStepGetNumPrecSolves, preconditioner_solves)
COUNTER(GARKStepGetNumJTSetupEvals, product_setups)
COUNTER(GARKStepGetNumJtimesEvals, products)
COUNTER(GARKStepGetLastLinFlag, last_flag)
