/* What ARKStep reports in another shape than GARKStep. */
#include "adapt/arkstep.h"

int gark_compat_ARKodeGetNumRhsEvals(GARKStep step, int index, long* count) {
  static const char FUNCTION[] = "ARKodeGetNumRhsEvals";
  GARK_TRY(gark_step_check_output(step, FUNCTION, count));
  if (index > 1)
    return gark_step_refuse(step, FUNCTION, "the index is %d, but fe is 0 and fi is 1", index);
  *count = 0;
  for (int part = 0; part < step->run.partitions.count; part++)
    if (index < 0 || index == (step->run.partitions.implicit[part] != NULL))
      *count += step->run.partitions.terms[part].evaluations;
  return 0;
}

int gark_compat_ARKStepGetNumRhsEvals(GARKStep step, long* fe_count, long* fi_count) {
  GARK_TRY(gark_compat_ARKodeGetNumRhsEvals(step, 0, fe_count));
  return gark_compat_ARKodeGetNumRhsEvals(step, 1, fi_count);
}

int gark_compat_GetNumAccSteps(GARKStep step, long* count) {
  GARK_TRY(GARKStepGetNumStepAttempts(step, count));
  *count = step->run.size.options.fixed > 0 ? 0 : *count - step->run.counters.stability_limited;
  return 0;
}

int gark_compat_GetNonlinSolvStats(GARKStep step, long* iterations, long* failures) {
  GARK_TRY(GARKStepGetNumNonlinSolvIters(step, gark_compat_fi(step), iterations));
  return GARKStepGetNumNonlinSolvConvFails(step, gark_compat_fi(step), failures);
}

int gark_compat_GetStepStats(GARKStep step, long* steps, sunrealtype* first_h, sunrealtype* last_h,
                             sunrealtype* next_h, sunrealtype* t) {
  GARK_TRY(GARKStepGetNumSteps(step, steps));
  GARK_TRY(GARKStepGetActualInitStep(step, first_h));
  GARK_TRY(GARKStepGetLastStep(step, last_h));
  GARK_TRY(GARKStepGetCurrentStep(step, next_h));
  return GARKStepGetCurrentTime(step, t);
}

int gark_compat_GetTimestepperStats(GARKStep step, long* stability_limited, long* accuracy_limited,
                                    long* attempts, long* fe_count, long* fi_count, long* setups,
                                    long* error_failures) {
  GARK_TRY(GARKStepGetNumExpSteps(step, stability_limited));
  GARK_TRY(gark_compat_GetNumAccSteps(step, accuracy_limited));
  GARK_TRY(GARKStepGetNumStepAttempts(step, attempts));
  GARK_TRY(gark_compat_ARKStepGetNumRhsEvals(step, fe_count, fi_count));
  GARK_TRY(GARKStepGetNumLinSolvSetups(step, gark_compat_fi(step), setups));
  return GARKStepGetNumErrTestFails(step, error_failures);
}

/* GARK does not count its memory, and SUNDIALS is dropping these counts. Programs only print them,
 * so zeros serve them better than an error. */
int gark_compat_workspace(GARKStep step, long* reals, long* integers) {
  GARK_TRY(gark_step_check_output(step, "ARKStepGetWorkSpace", reals ? integers : NULL));
  *reals = *integers = 0;
  return 0;
}

int gark_compat_ComputeState(GARKStep step, N_Vector correction, N_Vector z) {
  N_Vector guess = NULL;
  GARK_TRY(GARKStepGetNonlinearSystemData(step, NULL, &guess, NULL, NULL, NULL, NULL, NULL));
  N_VLinearSum(1, guess, 1, correction, z);
  return 0;
}

int gark_compat_WriteButcher(GARKStep step, FILE* file) {
  if (GARKTableWrite(step->run.method.table, file) == 0) return 0;
  return gark_step_refuse(step, "ARKStepWriteButcher", "the table could not be written");
}

int gark_compat_WriteParameters(GARKStep step, FILE* file) {
  GARK_TRY(gark_step_check_output(step, "ARKStepWriteParameters", file));
  const GarkTolerances* tolerances = &step->run.tolerances;
  fprintf(file, "GARK parameters:\n  Method: %s, of order %d\n",
          gark_scheme_name(&step->run.method), gark_scheme_order(&step->run.method));
  if (tolerances->state.kind != GARK_TOLERANCE_CALLBACK)
    fprintf(file, "  Relative tolerance: %g\n", tolerances->relative);
  if (tolerances->state.kind == GARK_TOLERANCE_SCALAR)
    fprintf(file, "  Absolute tolerance: %g\n", tolerances->state.scalar);
  if (step->run.size.options.fixed > 0)
    fprintf(file, "  Fixed step: %g\n", step->run.size.options.fixed);
  fputc('\n', file);
  return 0;
}
