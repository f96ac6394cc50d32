#include <math.h>

#include "api/stepper.h"

static int check_tolerance(GARKStep step, const char* function, const char* name,
                           sunrealtype value) {
  if (value >= 0 && isfinite(value)) return 0;
  return gark_step_refuse(step, function, "%s is %g, but must be finite and not negative", name,
                          value);
}

static void set_scalar(GarkAbsoluteTolerance* absolute, sunrealtype atol) {
  gark_vector_free(&absolute->vector);
  *absolute = (GarkAbsoluteTolerance){.kind = GARK_TOLERANCE_SCALAR, .scalar = atol};
}

static int set_vector(GARKStep step, const char* function, GarkAbsoluteTolerance* absolute,
                      N_Vector atol) {
  GARK_TRY(gark_step_check_vector(step, function, "atol", atol));
  const sunrealtype smallest = N_VMin(atol);
  GARK_TRY(check_tolerance(step, function, "an entry of atol",
                           gark_all_finite(&step->run.problem.space, atol) ? smallest : NAN));
  GARK_TRY(gark_step_keep_vector(step, function, atol, &absolute->vector));
  absolute->kind = GARK_TOLERANCE_VECTOR;
  return 0;
}

static int set_callback(GARKStep step, const char* function, GarkAbsoluteTolerance* absolute,
                        ARKEwtFn weights) {
  if (!weights) return gark_step_refuse(step, function, "the weight function is NULL");
  gark_vector_free(&absolute->vector);
  *absolute = (GarkAbsoluteTolerance){.kind = GARK_TOLERANCE_CALLBACK, .callback = weights};
  return 0;
}

int GARKStepSStolerances(GARKStep step, sunrealtype rtol, sunrealtype atol) {
  GARK_TRY(gark_step_modify(step, __func__));
  GARK_TRY(check_tolerance(step, __func__, "rtol", rtol));
  GARK_TRY(check_tolerance(step, __func__, "atol", atol));
  if (rtol == 0 && atol == 0)
    return gark_step_refuse(step, __func__, "rtol and atol are both zero");
  step->run.tolerances.relative = rtol;
  set_scalar(&step->run.tolerances.state, atol);
  return 0;
}

int GARKStepSVtolerances(GARKStep step, sunrealtype rtol, N_Vector atol) {
  GARK_TRY(gark_step_modify(step, __func__));
  GARK_TRY(check_tolerance(step, __func__, "rtol", rtol));
  GARK_TRY(set_vector(step, __func__, &step->run.tolerances.state, atol));
  step->run.tolerances.relative = rtol;
  return 0;
}

int GARKStepWFtolerances(GARKStep step, ARKEwtFn weights) {
  GARK_TRY(gark_step_modify(step, __func__));
  return set_callback(step, __func__, &step->run.tolerances.state, weights);
}

int GARKStepResStolerance(GARKStep step, sunrealtype atol) {
  GARK_TRY(gark_step_modify(step, __func__));
  GARK_TRY(check_tolerance(step, __func__, "atol", atol));
  set_scalar(&step->run.tolerances.residual, atol);
  return 0;
}

int GARKStepResVtolerance(GARKStep step, N_Vector atol) {
  GARK_TRY(gark_step_modify(step, __func__));
  return set_vector(step, __func__, &step->run.tolerances.residual, atol);
}

int GARKStepResFtolerance(GARKStep step, ARKRwtFn weights) {
  GARK_TRY(gark_step_modify(step, __func__));
  return set_callback(step, __func__, &step->run.tolerances.residual, weights);
}

int GARKStepSetConstraints(GARKStep step, N_Vector constraints) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!constraints) {
    gark_vector_free(&step->run.constraints.signs);
    step->run.constraints.set = false;
    return 0;
  }
  GARK_TRY(gark_step_check_vector(step, __func__, "the vector of constraints", constraints));
  if (!constraints->ops->nvconstrmask || !constraints->ops->nvminquotient ||
      !constraints->ops->nvprod)
    return gark_step_refuse(step, __func__,
                            "constraints need N_VConstrMask, N_VMinQuotient and N_VProd");
  if (!gark_constraints_are_legal(&step->run.problem, constraints))
    return gark_step_refuse(step, __func__, "each constraint must be 0, 1, -1, 2 or -2");
  GARK_TRY(gark_step_keep_vector(step, __func__, constraints, &step->run.constraints.signs));
  step->run.constraints.set = true;
  return 0;
}
