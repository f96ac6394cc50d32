#include "control/constraints.h"

#include <math.h>

#include "vector/combine.h"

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

int gark_constraints_check_state(const GarkConstraints* constraints, GarkProblem* problem,
                                 sunrealtype t, N_Vector y) {
  if (!constraints->set) return 0;
  if (!constraints->signs)
    return gark_fail(&problem->error, ARK_ILL_INPUT,
                     "the constraints must be set again after GARKStepResize");
  if (N_VConstrMask(constraints->signs, y, problem->spare[0])) return 0;
  return gark_fail(&problem->error, ARK_ILL_INPUT, "the state at t = %g breaks the constraints", t);
}

/* Moves the components in the mask onto their bounds, or just inside strict ones. */
static void correct(const GarkConstraints* constraints, const GarkProblem* problem, N_Vector broken,
                    N_Vector y) {
  N_Vector change = problem->spare[1];
  N_VProd(broken, y, change);
  gark_add(&problem->space, 1, y, -1, change, y);
  /* c (c^2 - 1) / 6 is the sign of a strict constraint, and 0 for the others. */
  N_VProd(constraints->signs, constraints->signs, change);
  N_VAddConst(change, -1, change);
  N_VProd(constraints->signs, change, change);
  N_VProd(broken, change, change);
  N_VDiv(change, problem->weights, change);
  gark_add(&problem->space, 1, y, STRICT_MARGIN / 6, change, y);
}

static sunrealtype violation_of(const GarkProblem* problem, N_Vector broken, N_Vector y) {
  N_VProd(broken, y, problem->spare[1]);
  return gark_norm(&problem->space, problem->spare[1], problem->weights);
}

void gark_constraints_mend_output(const GarkConstraints* constraints, const GarkProblem* problem,
                                  N_Vector y) {
  N_Vector broken = problem->spare[0];
  if (!constraints->signs || N_VConstrMask(constraints->signs, y, broken)) return;
  if (violation_of(problem, broken, y) <= 1) correct(constraints, problem, broken, y);
}

/* The step need only reach the boundary, or pass it by what can be corrected. */
static sunrealtype reduction(const GarkProblem* problem, const GarkLeg* leg, N_Vector broken,
                             N_Vector y, sunrealtype violation) {
  N_Vector fall = problem->spare[1];
  gark_add(&problem->space, 1, leg->y, -1, y, fall);
  N_VProd(broken, fall, fall);
  const sunrealtype reach = fmax(N_VMinQuotient(leg->y, fall), CORRECTABLE / violation);
  return fmax(APPROACH * fmin(reach, 1), SMALLEST_FACTOR);
}

int gark_constraints_enforce(GarkConstraints* constraints, GarkProblem* problem, const GarkLeg* leg,
                             N_Vector solution, bool retried, GarkRemedy* remedy) {
  N_Vector broken = problem->spare[0];
  *remedy = (GarkRemedy){.factor = 1};
  if (!constraints->signs || N_VConstrMask(constraints->signs, solution, broken)) {
    constraints->correction_sum = 0;
    return 0;
  }
  const sunrealtype violation = violation_of(problem, broken, solution);
  if (violation > CORRECTABLE) {
    remedy->factor = reduction(problem, leg, broken, solution, violation);
    return gark_retry(&problem->error, ARK_CONSTR_FAIL,
                      "the step from t = %g breaks the constraints", leg->t);
  }
  correct(constraints, problem, broken, solution);
  remedy->corrected = true;
  if (retried) constraints->correction_sum += violation;
  if (constraints->correction_sum <= LARGEST_SUM) return 0;
  constraints->correction_sum = 0;
  return gark_fail(&problem->error, ARK_CONSTR_FAIL,
                   "at t = %g every step breaks the constraints, and the corrections have passed "
                   "%g tolerances; the true solution seems to leave them",
                   leg->t, LARGEST_SUM);
}

/* The legal values are the roots of c (c^2 - 1) (c^2 - 4). */
bool gark_constraints_are_legal(const GarkProblem* problem, N_Vector signs) {
  N_Vector product = problem->spare[0];
  N_Vector factor = problem->spare[1];
  N_VConst(1, product);
  for (int value = -2; value <= 2; value++) {
    N_VAddConst(signs, -value, factor);
    N_VProd(product, factor, product);
  }
  N_VConst(1, factor);
  return N_VWrmsNorm(product, factor) == 0;
}
