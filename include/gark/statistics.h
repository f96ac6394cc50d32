/* What the stepper has done. Counters run from creation or from GARKStepReInit. */
#ifndef GARK_STATISTICS_H
#define GARK_STATISTICS_H

#include <stdio.h>

#include <gark/types.h>

/* Accepted steps; attempted steps; attempts that failed the error test, a solve or callback, or
 * the constraints; steps bounded by the stability callback; calls of the root function. */
GARK_API int GARKStepGetNumSteps(GARKStep step, long* count);
GARK_API int GARKStepGetNumStepAttempts(GARKStep step, long* count);
GARK_API int GARKStepGetNumErrTestFails(GARKStep step, long* count);
GARK_API int GARKStepGetNumStepSolveFails(GARKStep step, long* count);
GARK_API int GARKStepGetNumConstrFails(GARKStep step, long* count);
GARK_API int GARKStepGetNumExpSteps(GARKStep step, long* count);
GARK_API int GARKStepGetNumGEvals(GARKStep step, long* count);

/* Calls of one partition's f, apart from those for difference quotients. */
GARK_API int GARKStepGetNumRhsEvals(GARKStep step, int part, long* count);

/* A partition's nonlinear iterations, and its failed solves, those cured by a new Jacobian too. */
GARK_API int GARKStepGetNumNonlinSolvIters(GARKStep step, int part, long* count);
GARK_API int GARKStepGetNumNonlinSolvConvFails(GARKStep step, int part, long* count);

/* The signed size of the first step tried, the last one taken, and the next one to try. */
GARK_API int GARKStepGetActualInitStep(GARKStep step, sunrealtype* h);
GARK_API int GARKStepGetLastStep(GARKStep step, sunrealtype* h);
GARK_API int GARKStepGetCurrentStep(GARKStep step, sunrealtype* h);

/* The time that the stepper has reached, and its own vector of the state there. The vector must
 * not be changed, and is valid until the next step. */
GARK_API int GARKStepGetCurrentTime(GARKStep step, sunrealtype* t);
GARK_API int GARKStepGetCurrentState(GARKStep step, N_Vector* y);

/* Gives 1 or -1, or 0 before the direction is known. */
GARK_API int GARKStepGetStepDirection(GARKStep step, sunrealtype* direction);

/* After ARK_TOO_MUCH_ACC, the factor by which to raise the tolerances. */
GARK_API int GARKStepGetTolScaleFactor(GARKStep step, sunrealtype* factor);

/* Copy the current error weights, the residual weights, and the last step's error estimate. */
GARK_API int GARKStepGetErrWeights(GARKStep step, N_Vector weights);
GARK_API int GARKStepGetResWeights(GARKStep step, N_Vector weights);
GARK_API int GARKStepGetEstLocalErrors(GARKStep step, N_Vector errors);

/* Says in words which method and solvers are in use: one line for the method, and one for each
 * implicit partition. A text that does not fit in `size` bytes is cut short. */
GARK_API int GARKStepGetChoices(GARKStep step, char* text, size_t size);

/* Prints all counters, per partition too, as a table or as one CSV line. */
GARK_API int GARKStepPrintAllStats(GARKStep step, FILE* file, SUNOutputFormat format);

#endif
