#include "control/constraints.h"

#include <math.h>

/* The step goes this far towards the boundary, and shrinks to no less than the second. */
static const sunrealtype APPROACH = 0.9;
static const sunrealtype SMALLEST_FACTOR = 0.1;

/* A violation of up to this many tolerances is corrected. If the true solution keeps the
 * constraints, that only lessens the error. */
static const sunrealtype CORRECTABLE = 0.1;

/* How far inside a strict bound a corrected value lies, in tolerances: too little to be a source.
 */
static const sunrealtype STRICT_MARGIN = 1e-10;

/* But corrections that hold the steps back, one after another, and sum to this many tolerances are
 * no error of the method. */
static const sunrealtype LARGEST_SUM = 10;

int gark_constraints_check_state(GARKStep step) {
  GarkProblem* problem = &step->problem;
  if (!step->constrained) return 0;
  if (!step->constraints)
    return gark_fail(&problem->error, ARK_ILL_INPUT,
                     "the constraints must be set again after GARKStepResize");
  if (N_VConstrMask(step->constraints, gark_state(step), problem->spare[0])) return 0;
  return gark_fail(&problem->error, ARK_ILL_INPUT, "the state at t = %g breaks the constraints",
                   gark_now(step));
}

/* Moves the components in the mask onto their bounds, or just inside strict ones. */
static void correct(GARKStep step, N_Vector broken, N_Vector y) {
  const GarkProblem* problem = &step->problem;
  N_Vector change = problem->spare[1];
  N_VProd(broken, y, change);
  gark_add(&problem->space, 1, y, -1, change, y);
  /* c (c^2 - 1) / 6 is the sign of a strict constraint, and 0 for the others. */
  N_VProd(step->constraints, step->constraints, change);
  N_VAddConst(change, -1, change);
  N_VProd(step->constraints, change, change);
  N_VProd(broken, change, change);
  N_VDiv(change, problem->weights, change);
  gark_add(&problem->space, 1, y, STRICT_MARGIN / 6, change, y);
}

/* The step need only reach the boundary, or pass it by what can be corrected. */
static sunrealtype reduction(GARKStep step, N_Vector broken, N_Vector y, sunrealtype violation) {
  N_Vector fall = step->problem.spare[1];
  gark_add(&step->problem.space, 1, gark_state(step), -1, y, fall);
  N_VProd(broken, fall, fall);
  const sunrealtype reach = fmax(N_VMinQuotient(gark_state(step), fall), CORRECTABLE / violation);
  return fmax(APPROACH * fmin(reach, 1), SMALLEST_FACTOR);
}

int gark_constraints_enforce(GARKStep step, N_Vector solution, bool retried, GarkRemedy* remedy) {
  GarkProblem* problem = &step->problem;
  N_Vector broken = problem->spare[0];
  *remedy = (GarkRemedy){.factor = 1};
  if (!step->constraints || N_VConstrMask(step->constraints, solution, broken)) {
    step->correction_sum = 0;
    return 0;
  }
  N_VProd(broken, solution, problem->spare[1]);
  const sunrealtype violation = gark_norm(&problem->space, problem->spare[1], problem->weights);
  if (violation > CORRECTABLE) {
    remedy->factor = reduction(step, broken, solution, violation);
    return gark_retry(&problem->error, ARK_CONSTR_FAIL,
                      "the step from t = %g breaks the constraints", gark_now(step));
  }
  correct(step, broken, solution);
  remedy->corrected = true;
  if (retried) step->correction_sum += violation;
  if (step->correction_sum <= LARGEST_SUM) return 0;
  step->correction_sum = 0;
  return gark_fail(&problem->error, ARK_CONSTR_FAIL,
                   "at t = %g every step breaks the constraints, and the corrections have passed "
                   "%g tolerances; the true solution seems to leave them",
                   gark_now(step), LARGEST_SUM);
}

/* The legal values are the roots of c (c^2 - 1) (c^2 - 4). */
static bool has_legal_values(GARKStep step, N_Vector constraints) {
  N_Vector product = step->problem.spare[0];
  N_Vector factor = step->problem.spare[1];
  N_VConst(1, product);
  for (int value = -2; value <= 2; value++) {
    N_VAddConst(constraints, -value, factor);
    N_VProd(product, factor, product);
  }
  N_VConst(1, factor);
  return N_VWrmsNorm(product, factor) == 0;
}

int GARKStepSetConstraints(GARKStep step, N_Vector constraints) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!constraints) {
    gark_vector_free(&step->constraints);
    step->constrained = false;
    return 0;
  }
  GARK_TRY(gark_step_check_vector(step, __func__, "the vector of constraints", constraints));
  if (!constraints->ops->nvconstrmask || !constraints->ops->nvminquotient ||
      !constraints->ops->nvprod)
    return gark_step_refuse(step, __func__,
                            "constraints need N_VConstrMask, N_VMinQuotient and N_VProd");
  if (!has_legal_values(step, constraints))
    return gark_step_refuse(step, __func__, "each constraint must be 0, 1, -1, 2 or -2");
  GARK_TRY(gark_step_keep_vector(step, __func__, constraints, &step->constraints));
  step->constrained = true;
  return 0;
}
