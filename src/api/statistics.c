#include "api/stepper.h"
#include "solve/implicit.h"

#define GET(output, value)                                                                         \
  do {                                                                                             \
    GARK_TRY(gark_step_check_output(step, __func__, (const void*)(output)));                       \
    *(output) = (value);                                                                           \
    return 0;                                                                                      \
  } while (0)

int GARKStepGetNumSteps(GARKStep step, long* count) {
  GET(count, step->run.problem.steps);
}

int GARKStepGetNumStepAttempts(GARKStep step, long* count) {
  GET(count, step->run.counters.attempts);
}

int GARKStepGetNumErrTestFails(GARKStep step, long* count) {
  GET(count, step->run.counters.error_failures);
}

int GARKStepGetNumStepSolveFails(GARKStep step, long* count) {
  GET(count, step->run.counters.solve_failures);
}

int GARKStepGetNumConstrFails(GARKStep step, long* count) {
  GET(count, step->run.counters.constraint_failures);
}

int GARKStepGetNumExpSteps(GARKStep step, long* count) {
  GET(count, step->run.counters.stability_limited);
}

int GARKStepGetNumGEvals(GARKStep step, long* count) {
  GET(count, step->run.roots.evaluations);
}

int GARKStepGetNumRhsEvals(GARKStep step, int part, long* count) {
  GARK_TRY(gark_step_check_part(step, __func__, part));
  GET(count, step->run.partitions.terms[part].evaluations);
}

int GARKStepGetNumNonlinSolvIters(GARKStep step, int part, long* count) {
  GARK_TRY(gark_step_check_part(step, __func__, part));
  const GarkImplicit* implicit = step->run.partitions.implicit[part];
  GET(count, implicit ? implicit->nonlinear.iterations : 0);
}

int GARKStepGetNumNonlinSolvConvFails(GARKStep step, int part, long* count) {
  GARK_TRY(gark_step_check_part(step, __func__, part));
  const GarkImplicit* implicit = step->run.partitions.implicit[part];
  GET(count, implicit ? implicit->nonlinear.failures : 0);
}

int GARKStepGetActualInitStep(GARKStep step, sunrealtype* h) {
  GET(h, step->run.timeline.first_h);
}

int GARKStepGetLastStep(GARKStep step, sunrealtype* h) {
  GET(h, step->run.timeline.last_h);
}

int GARKStepGetCurrentStep(GARKStep step, sunrealtype* h) {
  GET(h, gark_next_step(&step->run));
}

int GARKStepGetCurrentTime(GARKStep step, sunrealtype* t) {
  GET(t, gark_now(&step->run.timeline));
}

int GARKStepGetStepDirection(GARKStep step, sunrealtype* direction) {
  GET(direction, step->run.timeline.direction);
}

int GARKStepGetTolScaleFactor(GARKStep step, sunrealtype* factor) {
  GET(factor, step->run.tolerances.scale_factor);
}

int GARKStepGetCurrentState(GARKStep step, N_Vector* y) {
  GET(y, gark_state(&step->run.timeline));
}

static int copy_out(GARKStep step, const char* function, N_Vector v, N_Vector out) {
  GARK_TRY(gark_step_check_vector(step, function, "the vector for the result", out));
  gark_scale(&step->run.problem.space, 1, v, out);
  return 0;
}

int GARKStepGetErrWeights(GARKStep step, N_Vector weights) {
  GARK_TRY(gark_step_check(step, __func__));
  return copy_out(step, __func__, step->run.problem.weights, weights);
}

int GARKStepGetResWeights(GARKStep step, N_Vector weights) {
  GARK_TRY(gark_step_check(step, __func__));
  return copy_out(step, __func__, gark_residual_weights(&step->run.problem), weights);
}

int GARKStepGetEstLocalErrors(GARKStep step, N_Vector errors) {
  GARK_TRY(gark_step_check(step, __func__));
  return copy_out(step, __func__, step->run.error, errors);
}
