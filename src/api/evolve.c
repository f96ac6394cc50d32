/* Integrating, and output inside the last step. */
#include <math.h>

#include "api/options.h"
#include "api/stepper.h"
#include "drive/evolve.h"

static int check_arguments(GARKStep step, sunrealtype tout, const sunrealtype* tret, int itask) {
  GarkError* error = &step->run.problem.error;
  if (!tret) return gark_fail(error, ARK_ILL_INPUT, "tret is NULL");
  if (!isfinite(tout)) return gark_fail(error, ARK_ILL_INPUT, "tout is %g", tout);
  if (itask != ARK_NORMAL && itask != ARK_ONE_STEP)
    return gark_fail(error, ARK_ILL_INPUT, "itask is %d, not ARK_NORMAL or ARK_ONE_STEP", itask);
  return 0;
}

int GARKStepEvolve(GARKStep step, sunrealtype tout, N_Vector yout, sunrealtype* tret, int itask) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  if (tret) *tret = gark_now(&step->run.timeline);
  GARK_TRY(gark_step_check_vector(step, __func__, "yout", yout));
  GarkCall call = {tout, itask == ARK_ONE_STEP, yout, gark_now(&step->run.timeline)};
  int status = check_arguments(step, tout, tret, itask);
  if (status == 0) status = gark_options_apply_environment(step);
  if (status == 0) status = gark_evolve(&step->run, &call);
  if (status < 0)
    gark_fall_back(&step->run, &call, status);
  else
    step->run.timeline.returned_time = call.t;
  if (tret) *tret = call.t;
  return gark_step_report(step, __func__, status);
}

int GARKStepGetDky(GARKStep step, sunrealtype t, int k, N_Vector dky) {
  GARK_TRY(gark_step_check(step, __func__));
  return gark_step_report(step, __func__, gark_dense_output(&step->run.dense, t, k, dky));
}

int GARKStepSetInterpolantDegree(GARKStep step, int degree) {
  GARK_TRY(gark_step_modify(step, __func__));
  if (degree > GARK_DENSE_MAX_DEGREE)
    return gark_step_refuse(step, __func__, "the degree is %d, but may be %d at most", degree,
                            GARK_DENSE_MAX_DEGREE);
  step->run.dense.degree = degree < 0 ? -1 : degree;
  return 0;
}
