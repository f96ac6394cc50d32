/* ARKStep's settings for its solvers, its controller and its messages. */
#include <ctype.h>

#include "adapt/arkstep.h"

static int set_linearity(GARKStep step, GARKLinearity linearity) {
  return gark_compat_has_fi(step) ? GARKStepSetLinearity(step, gark_compat_fi(step), linearity) : 0;
}

int gark_compat_SetLinear(GARKStep step, int time_dependent) {
  return set_linearity(step, time_dependent ? GARK_LINEAR : GARK_LINEAR_CONSTANT);
}

int gark_compat_SetNonlinear(GARKStep step) {
  return set_linearity(step, GARK_NONLINEAR);
}

int gark_compat_SetLinearSolver(GARKStep step, SUNLinearSolver solver, SUNMatrix matrix) {
  if (!gark_compat_has_fi(step)) return 0;
  if (!solver) return gark_step_refuse(step, "ARKStepSetLinearSolver", "the solver is NULL");
  /* In ARKStep the callbacks belong to a solver, and end with it. */
  const int part = gark_compat_fi(step);
  GARK_TRY(GARKStepSetJacFn(step, part, NULL));
  GARK_TRY(GARKStepSetLinSysFn(step, part, NULL));
  GARK_TRY(GARKStepSetJacTimes(step, part, NULL, NULL));
  GARK_TRY(GARKStepSetPreconditioner(step, part, NULL, NULL));
  return GARKStepSetLinearSolver(step, part, solver, matrix);
}

int gark_compat_SetPredictorMethod(GARKStep step, int method) {
  if (!gark_compat_has_fi(step)) return 0;
  /* ARKStep accepts any number, and has dropped the predictors above 3. */
  return GARKStepSetPredictorMethod(step, gark_compat_fi(step), method > 3 ? -1 : method);
}

int gark_compat_SetDenseOrder(GARKStep step, int degree) {
  return GARKStepSetInterpolantDegree(step, degree);
}

int gark_compat_SetAdaptivityMethod(GARKStep step, int method, int default_gains, int order_choice,
                                    const sunrealtype* gains) {
  static const char FUNCTION[] = "ARKStepSetAdaptivityMethod";
  static const char* const NAMES[] = {[ARK_ADAPT_PID] = "pid",
                                      [ARK_ADAPT_PI] = "pi",
                                      [ARK_ADAPT_I] = "i",
                                      [ARK_ADAPT_EXP_GUS] = "expgus",
                                      [ARK_ADAPT_IMP_GUS] = "impgus",
                                      [ARK_ADAPT_IMEX_GUS] = "imexgus"};
  (void)order_choice;
  (void)gains;
  if (method < 0 || method > ARK_ADAPT_IMEX_GUS)
    return gark_step_refuse(step, FUNCTION, "there is no controller %d; choose 0 to 5", method);
  if (default_gains != 1) {
    gark_fail(&step->run.problem.warning, ARK_WARNING, "the controller keeps its default gains");
    gark_step_report(step, FUNCTION, 0);
  }
  return GARKStepSetAdaptControllerByName(step, NAMES[method]);
}

int gark_compat_SetAdaptControllerByName(GARKStep step, const char* name) {
  char lower[32] = "";
  for (size_t i = 0; name && name[i] && i + 1 < sizeof lower; i++)
    lower[i] = (char)tolower((unsigned char)name[i]);
  return GARKStepSetAdaptControllerByName(step, lower);
}

static void print_to_file(int code, const char* module, const char* function, char* message,
                          void* file) {
  if (file)
    fprintf(file, "[%s %s] %s: %s\n", module, code < 0 ? "ERROR" : "WARNING", function, message);
}

int gark_compat_SetErrFile(GARKStep step, FILE* file) {
  /* In ARKStep only the default handler writes to this file. */
  if (step->handler && step->handler != print_to_file) return 0;
  return GARKStepSetErrHandlerFn(step, print_to_file, file);
}
