/* The ARKStep functions that have no direct counterpart. Each has ARKODE's name and arguments.
 * Their stepper has fe, fi or both as its partitions, in that order. */
#ifndef GARK_ADAPT_ARKSTEP_H
#define GARK_ADAPT_ARKSTEP_H

#include <arkode/arkode_arkstep.h>

#include "api/stepper.h"
#include "base/bridge.h"

/* The partition of fi, if there is one. */
static inline int gark_compat_fi(GARKStep step) {
  return step->run.partitions.count - 1;
}

static inline bool gark_compat_has_fe(GARKStep step) {
  return step->run.partitions.implicit[0] == NULL;
}

static inline bool gark_compat_has_fi(GARKStep step) {
  return step->run.partitions.implicit[gark_compat_fi(step)] != NULL;
}

/* Reports that ARKODE's `function` is not supported, and returns ARK_ILL_INPUT. */
int gark_compat_refuse(GARKStep step, const char* function);

/* arkstep_method.c */
GARK_API void* GARKCompat_ARKStepCreate(ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0,
                                        SUNContext context);
int gark_compat_ReInit(GARKStep step, ARKRhsFn fe, ARKRhsFn fi, sunrealtype t0, N_Vector y0);
int gark_compat_SetExplicit(GARKStep step);
int gark_compat_SetImplicit(GARKStep step);
int gark_compat_SetImEx(GARKStep step);
int gark_compat_SetOrder(GARKStep step, int order);
int gark_compat_SetTables(GARKStep step, int order, int embedded_order,
                          ARKodeButcherTable implicit_part, ARKodeButcherTable explicit_part);
int gark_compat_SetTableNum(GARKStep step, ARKODE_DIRKTableID implicit_id,
                            ARKODE_ERKTableID explicit_id);
int gark_compat_SetTableName(GARKStep step, const char* implicit_name, const char* explicit_name);

/* arkstep_setters.c */
int gark_compat_SetLinear(GARKStep step, int time_dependent);
int gark_compat_SetNonlinear(GARKStep step);
int gark_compat_SetLinearSolver(GARKStep step, SUNLinearSolver solver, SUNMatrix matrix);
int gark_compat_SetPredictorMethod(GARKStep step, int method);
int gark_compat_SetDenseOrder(GARKStep step, int degree);
int gark_compat_SetAdaptivityMethod(GARKStep step, int method, int default_gains, int order_choice,
                                    const sunrealtype* gains);
int gark_compat_SetAdaptControllerByName(GARKStep step, const char* name);
int gark_compat_SetErrFile(GARKStep step, FILE* file);

/* arkstep_getters.c */
int gark_compat_ARKStepGetNumRhsEvals(GARKStep step, long* fe_count, long* fi_count);
int gark_compat_ARKodeGetNumRhsEvals(GARKStep step, int index, long* count);
int gark_compat_GetNumAccSteps(GARKStep step, long* count);
int gark_compat_GetNonlinSolvStats(GARKStep step, long* iterations, long* failures);
int gark_compat_GetStepStats(GARKStep step, long* steps, sunrealtype* first_h, sunrealtype* last_h,
                             sunrealtype* next_h, sunrealtype* t);
int gark_compat_GetTimestepperStats(GARKStep step, long* stability_limited, long* accuracy_limited,
                                    long* attempts, long* fe_count, long* fi_count, long* setups,
                                    long* error_failures);
int gark_compat_workspace(GARKStep step, long* reals, long* integers);
int gark_compat_ComputeState(GARKStep step, N_Vector correction, N_Vector z);
int gark_compat_WriteButcher(GARKStep step, FILE* file);
int gark_compat_WriteParameters(GARKStep step, FILE* file);

/* arkstep_options.c */
int gark_compat_SetOptions(GARKStep step, const char* prefix, const char* file, int argc,
                           char* argv[]);

#endif
