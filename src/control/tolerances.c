#include "control/tolerances.h"

#include <math.h>

#include "solve/mass/mass.h"
#include "vector/combine.h"
#include "vector/weights.h"

void gark_tolerances_free(GarkTolerances* tolerances) {
  gark_vector_free(&tolerances->state.vector);
  gark_vector_free(&tolerances->residual.vector);
}

static int weigh_by_callback(ARKEwtFn callback, GarkProblem* problem, sunrealtype t, N_Vector y,
                             N_Vector weights) {
  /* No smaller step changes the state, so a recoverable failure is final too. */
  N_Vector given = problem->spare[1];
  const int flag = callback(y, given, problem->user_data);
  if (gark_callback_status(problem, flag, ARK_ILL_INPUT, "the weight function", t) != 0)
    return ARK_ILL_INPUT;
  if (!gark_all_finite(&problem->space, given) || N_VMin(given) <= 0)
    return gark_fail(&problem->error, ARK_ILL_INPUT,
                     "the weight function gave a weight that is not positive and finite at t = %g",
                     t);
  /* Only now, since output within the last step still needs weights after a failure. */
  gark_scale(&problem->space, 1, given, weights);
  return 0;
}

static int weigh(const GarkAbsoluteTolerance* absolute, sunrealtype relative, GarkProblem* problem,
                 sunrealtype t, N_Vector y, N_Vector weights, sunrealtype* norm) {
  if (absolute->kind == GARK_TOLERANCE_VECTOR && !absolute->vector)
    return gark_fail(&problem->error, ARK_ILL_INPUT,
                     "the vector of absolute tolerances must be set again after GARKStepResize");
  if (absolute->kind == GARK_TOLERANCE_CALLBACK) {
    GARK_TRY(weigh_by_callback(absolute->callback, problem, t, y, weights));
    *norm = gark_norm(&problem->space, y, weights);
  } else {
    *norm = gark_weigh(&problem->space, y, relative, absolute->scalar, absolute->vector, weights);
  }
  if (isfinite(*norm)) return 0;
  return gark_fail(&problem->error, ARK_ILL_INPUT,
                   "the error weights are not finite at t = %g: the state holds a NaN or an "
                   "infinity, or a zero where the absolute tolerance is zero",
                   t);
}

static int weigh_residuals(const GarkTolerances* tolerances, GarkProblem* problem, sunrealtype t,
                           N_Vector y) {
  if (tolerances->residual.kind == GARK_TOLERANCE_UNSET)
    return gark_mass_weigh_residuals(problem->mass, t) == 0 ? 0 : problem->error.code;
  N_Vector product = problem->spare[0];
  if (gark_mass_times(problem->mass, t, y, product) != 0) return problem->error.code;
  sunrealtype norm = 0;
  return weigh(&tolerances->residual, tolerances->relative, problem, t, product,
               problem->residual_weights, &norm);
}

int gark_tolerances_weigh(GarkTolerances* tolerances, GarkProblem* problem, sunrealtype t,
                          N_Vector y) {
  sunrealtype norm = 0;
  GARK_TRY(weigh(&tolerances->state, tolerances->relative, problem, t, y, problem->weights, &norm));
  problem->state_norm = norm;
  const sunrealtype rounding = SUN_UNIT_ROUNDOFF * norm;
  tolerances->scale_factor = rounding > 1 ? 2 * rounding : 1;
  if (rounding > 1 && !problem->fixed_step)
    return gark_fail(&problem->error, ARK_TOO_MUCH_ACC,
                     "at t = %g the tolerances ask for more than the precision holds; raise them "
                     "by a factor of %.3g",
                     t, tolerances->scale_factor);
  return problem->mass ? weigh_residuals(tolerances, problem, t, y) : 0;
}
