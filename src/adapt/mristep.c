/* The stepper as MRIStep's inner stepper. */
#include <math.h>

#include <arkode/arkode_mristep.h>

#include "adapt/outer.h"
#include "base/bridge.h"

static const char NAME[] = "MRIStepInnerStepper";

/* MRIStep's stage times and ours part by rounding alone, which stays far below this. */
static const sunrealtype TIME_TOLERANCE = 1e-10;

static GARKStep stepper_of(MRIStepInnerStepper inner) {
  void* content = NULL;
  MRIStepInnerStepper_GetContent(inner, &content);
  return content;
}

/* A positive flag asks for a shorter slow step. Before 7.1, MRIStep took it for success. */
static int flag_for(int status) {
  const bool curable = status == ARK_TOO_MUCH_WORK || status == ARK_ERR_FAILURE ||
                       status == ARK_CONV_FAILURE || status == ARK_REPTD_RHSFUNC_ERR ||
                       status == ARK_CONSTR_FAIL;
  if (curable && GARK_SUNDIALS_AT_LEAST(7, 1)) return 1;
  return status < 0 ? status : 0;
}

/* y is only written: on entry it may hold whatever the user left in the output vector. */
static int evolve(MRIStepInnerStepper inner, sunrealtype t0, sunrealtype tout, N_Vector y) {
  GARKStep step = stepper_of(inner);
  if (fabs(t0 - gark_now(&step->run.timeline)) > TIME_TOLERANCE * (fabs(t0) + fabs(tout)))
    return gark_step_refuse(step, NAME,
                            "MRIStep is at t = %g, but its inner stepper at t = %g; give both the "
                            "same time and state, with GARKStepReset after MRIStepReInit",
                            t0, gark_now(&step->run.timeline));
  GarkForcing forcing = {0};
  GARK_TRY(MRIStepInnerStepper_GetForcingData(inner, &forcing.shift, &forcing.scale,
                                              &forcing.vectors, &forcing.count));
  GARK_TRY(gark_outer_check_forcing(step, NAME, forcing));
  GARK_TRY(GARKStepSetStopTime(step, tout));
  sunrealtype t = t0;
  return flag_for(gark_outer_evolve(step, forcing, tout, y, &t, ARK_NORMAL));
}

static int full_rhs(MRIStepInnerStepper inner, sunrealtype t, N_Vector y, N_Vector f, int mode) {
  (void)mode;
  return gark_outer_slope(stepper_of(inner), NAME, (GarkForcing){0}, t, y, f);
}

static int reset(MRIStepInnerStepper inner, sunrealtype t, N_Vector y) {
  return gark_outer_restart(stepper_of(inner), NAME, t, y);
}

#if GARK_SUNDIALS_AT_LEAST(7, 2)
static int get_error(MRIStepInnerStepper inner, sunrealtype* error) {
  GARKStep step = stepper_of(inner);
  *error = step->run.error_sum * step->run.tolerances.relative;
  return 0;
}

static int reset_error(MRIStepInnerStepper inner) {
  stepper_of(inner)->run.error_sum = 0;
  return 0;
}

static int set_rtol(MRIStepInnerStepper inner, sunrealtype rtol) {
  GARKStep step = stepper_of(inner);
  if (!(rtol > 0))
    return gark_step_refuse(step, NAME, "MRIStep asks for a relative tolerance of %g", rtol);
  step->run.tolerances.relative = rtol;
  return 0;
}
#endif

int GARKStepCreateMRIStepInnerStepper(GARKStep step, MRIStepInnerStepper* out) {
  GARK_TRY(gark_step_check_output(step, __func__, (const void*)out));
  if (MRIStepInnerStepper_Create(step->run.problem.context, out) != 0)
    return gark_step_report(step, __func__, gark_out_of_memory(&step->run.problem.error));
  /* These fail only for a NULL object. */
  MRIStepInnerStepper_SetContent(*out, step);
  MRIStepInnerStepper_SetEvolveFn(*out, evolve);
  MRIStepInnerStepper_SetFullRhsFn(*out, full_rhs);
  MRIStepInnerStepper_SetResetFn(*out, reset);
#if GARK_SUNDIALS_AT_LEAST(7, 2)
  MRIStepInnerStepper_SetAccumulatedErrorGetFn(*out, get_error);
  MRIStepInnerStepper_SetAccumulatedErrorResetFn(*out, reset_error);
  MRIStepInnerStepper_SetRTolFn(*out, set_rtol);
#endif
  return 0;
}
