/* Creating a stepper, choosing its method, and integrating. */
#ifndef GARK_STEP_H
#define GARK_STEP_H

#include <gark/types.h>

/* Creates a stepper for `count` partitions, listed in any order, and copies y0. After a bad
 * argument or without memory it prints the cause to stderr and returns NULL. */
GARK_API GARKStep GARKStepCreate(int count, const GARKPartition* partitions, sunrealtype t0,
                                 N_Vector y0, SUNContext ctx);

/* Frees the stepper and sets *step to NULL. Objects that the caller attached stay the caller's. */
GARK_API void GARKStepFree(GARKStep* step);

/* Selects a method by its name, or by the path of a table file. The default is "auto". */
GARK_API int GARKStepSetMethod(GARKStep step, const char* name);

/* Selects a copy of `table` as the method. */
GARK_API int GARKStepSetTable(GARKStep step, GARKTable table);

/* Selects the recommended method of order 2 to 5; 0 or less selects the default. Order 5 takes at
 * most one implicit partition. */
GARK_API int GARKStepSetOrder(GARKStep step, int order);

/* Whether the stepper may solve for the implicit partitions together where their split is wrong or
 * slow. It is on by default. If it is off, such steps shrink instead. */
GARK_API int GARKStepSetMerging(GARKStep step, sunbooleantype merges);

/* Sets the pointer that every callback receives. */
GARK_API int GARKStepSetUserData(GARKStep step, void* data);

/* Overrides that pointer for the callbacks of one partition. */
GARK_API int GARKStepSetPartitionUserData(GARKStep step, int part, void* data);

/* Gives the pointer set by GARKStepSetUserData. */
GARK_API int GARKStepGetUserData(GARKStep step, void** data);

/* Integrates towards tout: past it and back by dense output (ARK_NORMAL), or by one step
 * (ARK_ONE_STEP). Returns ARK_SUCCESS, ARK_TSTOP_RETURN, ARK_ROOT_RETURN or a negative code.
 * yout is only written; after a failure, yout and *tret hold the last good state and its time. */
GARK_API int GARKStepEvolve(GARKStep step, sunrealtype tout, N_Vector yout, sunrealtype* tret,
                            int itask);

/* Gives the k-th derivative of the solution at a time within the last step. */
GARK_API int GARKStepGetDky(GARKStep step, sunrealtype t, int k, N_Vector dky);

/* Makes dense output a plain polynomial of degree at most `degree` (0 to 5; 0 acts as 1), with no
 * check of its error. A negative degree restores the default, which holds the tolerance. */
GARK_API int GARKStepSetInterpolantDegree(GARKStep step, int degree);

/* Continues from (t, y), in either direction. Keeps the options, the counters and the step size;
 * clears the stop time and all that was computed from f. Call it after f's parameters change. */
GARK_API int GARKStepReset(GARKStep step, sunrealtype t, N_Vector y);

/* As GARKStepReset, and also clears the counters and the step size. `partitions` is NULL to keep
 * the functions, or lists as many as before, of the same kinds. */
GARK_API int GARKStepReInit(GARKStep step, const GARKPartition* partitions, sunrealtype t0,
                            N_Vector y0);

/* Continues from (t0, y0) with vectors of another length, and scales the step size by `hscale` if
 * that is positive. The stepper clones its vectors from y0; `resize`, which may be NULL, adapts
 * only the vectors of tolerances and constraints. Without it those must be set again, as must, in
 * any case, the solver objects and matrices that the caller attached. */
GARK_API int GARKStepResize(GARKStep step, N_Vector y0, sunrealtype hscale, sunrealtype t0,
                            ARKVecResizeFn resize, void* resize_data);

/* Receives each error (a negative code) and each warning (ARK_WARNING). */
typedef void (*GARKErrHandlerFn)(int code, const char* module, const char* function, char* message,
                                 void* data);

/* Replaces the default handler, which prints to stderr. NULL restores it. */
GARK_API int GARKStepSetErrHandlerFn(GARKStep step, GARKErrHandlerFn handler, void* data);

/* The message of the last error, or "" if there was none. It lives until the next error. */
GARK_API const char* GARKStepGetLastErrorMessage(GARKStep step);

#endif
