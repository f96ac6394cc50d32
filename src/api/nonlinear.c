#include <math.h>

#include "api/stepper.h"
#include "scheme/predictor.h"
#include "solve/implicit.h"

int GARKStepSetLinearity(GARKStep step, int part, GARKLinearity linearity) {
  GarkImplicit* implicit = NULL;
  GARK_TRY(gark_step_implicit(step, __func__, part, &implicit));
  if (linearity != GARK_NONLINEAR && linearity != GARK_LINEAR && linearity != GARK_LINEAR_CONSTANT)
    return gark_step_refuse(step, __func__, "%d is not a GARKLinearity", (int)linearity);
  if (linearity != implicit->term->linearity) gark_implicit_invalidate(implicit);
  implicit->term->linearity = linearity;
  return 0;
}

static const char* flaw_of(GARKStep step, int part, SUNNonlinearSolver solver) {
  if (!solver || !solver->ops) return "is NULL";
  if (!solver->ops->gettype || !solver->ops->solve || !solver->ops->setsysfn)
    return "lacks GetType, Solve or SetSysFn";
  const SUNNonlinearSolver_Type type = SUNNonlinSolGetType(solver);
  if (type != SUNNONLINEARSOLVER_ROOTFIND && type != SUNNONLINEARSOLVER_FIXEDPOINT)
    return "is neither of the root-finding nor of the fixed-point type";
  for (int other = 0; other < step->run.partitions.count; other++) {
    const GarkImplicit* implicit = step->run.partitions.implicit[other];
    if (other != part && implicit && implicit->nonlinear.attached == solver)
      return "already serves another partition; each needs its own";
  }
  return NULL;
}

int GARKStepSetNonlinearSolver(GARKStep step, int part, SUNNonlinearSolver solver) {
  GarkImplicit* implicit = NULL;
  GARK_TRY(gark_step_implicit(step, __func__, part, &implicit));
  const char* flaw = flaw_of(step, part, solver);
  if (flaw) return gark_step_refuse(step, __func__, "the solver for partition %d %s", part, flaw);
  gark_nonlinear_release(&implicit->nonlinear);
  implicit->nonlinear.attached = solver;
  return 0;
}

int GARKStepSetNonlinearSolverByName(GARKStep step, int part, const char* name) {
  static const char* const NAMES[] = {"newton", "fixedpoint", "anderson"};
  GarkImplicit* implicit = NULL;
  int iteration = 0;
  GARK_TRY(gark_step_implicit(step, __func__, part, &implicit));
  GARK_TRY(gark_step_choose(step, __func__, "nonlinear solver", name, NAMES, 3, &iteration));
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  if (!nonlinear->attached && nonlinear->iteration == (GarkIteration)iteration) return 0;
  gark_nonlinear_release(nonlinear);
  nonlinear->attached = NULL;
  nonlinear->iteration = (GarkIteration)iteration;
  return 0;
}

int GARKStepSetPredictorMethod(GARKStep step, int part, int method) {
  GarkImplicit* implicit = NULL;
  GARK_TRY(gark_step_implicit(step, __func__, part, &implicit));
  if (method > GARK_PREDICT_CUTOFF)
    return gark_step_refuse(step, __func__, "there is no predictor %d; choose 0 to 3", method);
  step->run.partitions.predictor[part] = method < 0 ? GARK_PREDICT_DEFAULT : method;
  return 0;
}

int GARKStepSetStagePredictFn(GARKStep step, int part, ARKStagePredictFn predict) {
  GarkImplicit* implicit = NULL;
  GARK_TRY(gark_step_implicit(step, __func__, part, &implicit));
  step->run.partitions.predict[part] = predict;
  return 0;
}

static int tune(GARKStep step, const char* function, int part, sunrealtype value,
                GarkNonlinear** nonlinear) {
  GarkImplicit* implicit = NULL;
  GARK_TRY(gark_step_implicit(step, function, part, &implicit));
  *nonlinear = &implicit->nonlinear;
  return isfinite(value) ? 0 : gark_step_refuse(step, function, "the value is %g", value);
}

int GARKStepSetMaxNonlinIters(GARKStep step, int part, int count) {
  GarkNonlinear* nonlinear = NULL;
  GARK_TRY(tune(step, __func__, part, count, &nonlinear));
  nonlinear->max_iterations = count > 0 ? count : 0;
  nonlinear->solver = NULL;
  return 0;
}

int GARKStepSetNonlinConvCoef(GARKStep step, int part, sunrealtype coefficient) {
  GarkNonlinear* nonlinear = NULL;
  GARK_TRY(tune(step, __func__, part, coefficient, &nonlinear));
  nonlinear->tolerance = coefficient > 0 ? coefficient : gark_nonlinear_defaults().tolerance;
  return 0;
}

int GARKStepSetNonlinCRDown(GARKStep step, int part, sunrealtype factor) {
  GarkNonlinear* nonlinear = NULL;
  GARK_TRY(tune(step, __func__, part, factor, &nonlinear));
  nonlinear->rate_decay = factor > 0 ? factor : gark_nonlinear_defaults().rate_decay;
  return 0;
}

int GARKStepSetNonlinRDiv(GARKStep step, int part, sunrealtype ratio) {
  GarkNonlinear* nonlinear = NULL;
  GARK_TRY(tune(step, __func__, part, ratio, &nonlinear));
  nonlinear->divergence = ratio > 0 ? ratio : gark_nonlinear_defaults().divergence;
  return 0;
}

int GARKStepGetNonlinearSystemData(GARKStep step, sunrealtype* t, N_Vector* zpred, N_Vector* z,
                                   N_Vector* f, sunrealtype* gamma, N_Vector* sdata,
                                   void** user_data) {
  GARK_TRY(gark_step_check(step, __func__));
  const GarkImplicit* implicit = step->run.problem.active;
  if (!implicit || !step->run.problem.busy)
    return gark_step_refuse(step, __func__, "no stage equation is being solved");
  if (t) *t = implicit->equation.t;
  if (zpred) *zpred = implicit->equation.guess;
  if (z) *z = implicit->nonlinear.value;
  if (f) *f = implicit->equation.slope;
  if (gamma) *gamma = implicit->equation.gamma;
  if (sdata) *sdata = implicit->nonlinear.offset;
  if (user_data) *user_data = gark_term_data(implicit->term);
  return 0;
}

int GARKStepGetCurrentGamma(GARKStep step, sunrealtype* gamma) {
  GARK_TRY(gark_step_check_output(step, __func__, gamma));
  *gamma = step->run.problem.active ? step->run.problem.active->equation.gamma : 0;
  return 0;
}
