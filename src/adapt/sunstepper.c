/* The stepper as a SUNStepper. */
#include <stdlib.h>

#include "adapt/outer.h"
#include "base/bridge.h"

#if GARK_SUNDIALS_AT_LEAST(7, 2)

static const char NAME[] = "SUNStepper";

typedef struct {
  GARKStep step;
  /* Kept here, because a caller whose step has failed never takes it back. */
  GarkForcing forcing;
} Content;

static Content* content_of(SUNStepper stepper) {
  void* content = NULL;
  SUNStepper_GetContent(stepper, &content);
  return content;
}

static GARKStep step_of(SUNStepper stepper) {
  return content_of(stepper)->step;
}

/* The callers take any other code for a failure, ARK_TSTOP_RETURN too. */
static SUNErrCode finish(SUNStepper stepper, int status) {
  SUNStepper_SetLastFlag(stepper, status);
  return status < 0 ? SUN_ERR_OP_FAIL : SUN_SUCCESS;
}

static SUNErrCode run(SUNStepper stepper, sunrealtype tout, N_Vector y, sunrealtype* t, int itask) {
  const Content* content = content_of(stepper);
  return finish(stepper, gark_outer_evolve(content->step, content->forcing, tout, y, t, itask));
}

static SUNErrCode evolve(SUNStepper stepper, sunrealtype tout, N_Vector y, sunrealtype* t) {
  return run(stepper, tout, y, t, ARK_NORMAL);
}

static SUNErrCode one_step(SUNStepper stepper, sunrealtype tout, N_Vector y, sunrealtype* t) {
  return run(stepper, tout, y, t, ARK_ONE_STEP);
}

static SUNErrCode full_rhs(SUNStepper stepper, sunrealtype t, N_Vector y, N_Vector f,
                           SUNFullRhsMode mode) {
  (void)mode;
  const Content* content = content_of(stepper);
  return finish(stepper, gark_outer_slope(content->step, NAME, content->forcing, t, y, f));
}

static SUNErrCode reset(SUNStepper stepper, sunrealtype t, N_Vector y) {
  return finish(stepper, gark_outer_restart(step_of(stepper), NAME, t, y));
}

static SUNErrCode set_stop_time(SUNStepper stepper, sunrealtype t) {
  return finish(stepper, GARKStepSetStopTime(step_of(stepper), t));
}

static SUNErrCode set_direction(SUNStepper stepper, sunrealtype direction) {
  return finish(stepper, GARKStepSetStepDirection(step_of(stepper), direction));
}

static SUNErrCode set_forcing(SUNStepper stepper, sunrealtype shift, sunrealtype scale,
                              N_Vector* vectors, int count) {
  Content* content = content_of(stepper);
  const GarkForcing forcing = {count, vectors, shift, scale};
  const int status = gark_outer_check_forcing(content->step, NAME, forcing);
  if (status == 0) content->forcing = forcing;
  return finish(stepper, status);
}

static SUNErrCode destroy(SUNStepper stepper) {
  free(content_of(stepper));
  return SUN_SUCCESS;
}

#if GARK_SUNDIALS_AT_LEAST(7, 3)
static SUNErrCode reinit(SUNStepper stepper, sunrealtype t, N_Vector y) {
  return finish(stepper, GARKStepReInit(step_of(stepper), NULL, t, y));
}

static SUNErrCode count_steps(SUNStepper stepper, suncountertype* count) {
  *count = step_of(stepper)->run.problem.steps;
  return finish(stepper, 0);
}

/* SUNDIALS calls this slot even when it is NULL. */
static SUNErrCode reset_checkpoints(SUNStepper stepper, suncountertype index) {
  (void)index;
  finish(stepper, gark_step_refuse(step_of(stepper), NAME, "GARK keeps no adjoint checkpoints"));
  return SUN_ERR_NOT_IMPLEMENTED;
}
#endif

/* The setters fail only for a NULL object. */
static void set_operations(SUNStepper stepper) {
  SUNStepper_SetEvolveFn(stepper, evolve);
  SUNStepper_SetOneStepFn(stepper, one_step);
  SUNStepper_SetFullRhsFn(stepper, full_rhs);
  SUNStepper_SetResetFn(stepper, reset);
  SUNStepper_SetStopTimeFn(stepper, set_stop_time);
  SUNStepper_SetStepDirectionFn(stepper, set_direction);
  SUNStepper_SetForcingFn(stepper, set_forcing);
  SUNStepper_SetDestroyFn(stepper, destroy);
#if GARK_SUNDIALS_AT_LEAST(7, 3)
  SUNStepper_SetReInitFn(stepper, reinit);
  SUNStepper_SetGetNumStepsFn(stepper, count_steps);
  SUNStepper_SetResetCheckpointIndexFn(stepper, reset_checkpoints);
#endif
}

int GARKStepCreateSUNStepper(GARKStep step, SUNStepper* out) {
  GARK_TRY(gark_step_check_output(step, __func__, (const void*)out));
  *out = NULL;
  Content* content = calloc(1, sizeof *content);
  if (!content || SUNStepper_Create(step->run.problem.context, out) != SUN_SUCCESS) {
    free(content);
    return gark_step_report(step, __func__, gark_out_of_memory(&step->run.problem.error));
  }
  content->step = step;
  SUNStepper_SetContent(*out, content);
  set_operations(*out);
  return 0;
}

#endif
