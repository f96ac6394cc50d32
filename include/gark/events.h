/* Watching and steering the solution: roots, constraints and post-processing. */
#ifndef GARK_EVENTS_H
#define GARK_EVENTS_H

#include <gark/types.h>

/* Makes GARKStepEvolve return ARK_ROOT_RETURN where one of `count` functions changes sign. A count
 * of 0 ends the search. A function that starts at zero is ignored until it leaves zero. So is
 * one that a reset leaves at its last root, on whichever side of zero rounding has put it. */
GARK_API int GARKStepRootInit(GARKStep step, int count, ARKRootFn g);

/* For each function, reports only rising (1) or only falling (-1) roots, or both (0). */
GARK_API int GARKStepSetRootDirection(GARKStep step, const int* directions);

/* After a root return, gives for each function 1 if it rose, -1 if it fell, and 0 otherwise. */
GARK_API int GARKStepGetRootInfo(GARKStep step, int* found);

/* Requires of each component at the end of each step: nothing (0), y >= 0 (1), y <= 0 (-1),
 * y > 0 (2) or y < 0 (-2). The vector is copied; NULL removes the constraints. */
GARK_API int GARKStepSetConstraints(GARKStep step, N_Vector constraints);

/* Limits the retries of one step that the constraints cause (10). */
GARK_API int GARKStepSetMaxNumConstrFails(GARKStep step, int count);

/* Calls `process` on the solution of each accepted step. It may change the solution. */
GARK_API int GARKStepSetPostprocessStepFn(GARKStep step, ARKPostProcessFn process);

/* Calls `process` on each stage value before f sees it. It may change the value. */
GARK_API int GARKStepSetPostprocessStageFn(GARKStep step, ARKPostProcessFn process);

#endif
