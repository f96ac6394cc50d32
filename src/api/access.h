/* How a public function gets from its arguments to the stepper's parts, and reports a failure. */
#ifndef GARK_API_ACCESS_H
#define GARK_API_ACCESS_H

#include "solve/linear/linear.h"

/* `step` is not NULL. */
GarkProblem* gark_step_problem(GARKStep step);

/* Hands the recorded failure to the user's handler if `status` is negative; returns `status`. */
int gark_step_report(GARKStep step, const char* function, int status);

/* Reports and returns ARK_ILL_INPUT. */
int gark_step_refuse(GARKStep step, const char* function, const char* format, ...) GARK_PRINTF(3);

/* What the default handler does. */
void gark_print_error(int code, const char* function, const char* message);

/* Reports and returns ARK_MEM_NULL if step is NULL. */
static inline int gark_step_check(GARKStep step, const char* function) {
  if (step) return 0;
  gark_print_error(ARK_MEM_NULL, function, "the stepper is NULL");
  return ARK_MEM_NULL;
}

/* The same at the start of a getter, whose `output` must not be NULL either. */
int gark_step_check_output(GARKStep step, const char* function, const void* output);

/* gark_step_check, for a function that a callback may not call. */
int gark_step_check_idle(GARKStep step, const char* function);

/* gark_step_check at the start of a setter; it also notes that GARK_OPTIONS must be applied again.
 */
int gark_step_modify(GARKStep step, const char* function);

/* Both of those. */
int gark_step_modify_idle(GARKStep step, const char* function);

/* gark_step_modify_idle, and then the linear solver of `part`, which must be an implicit partition.
 */
int gark_step_linear(GARKStep step, const char* function, int part, GarkLinear** linear);

/* For getters: the counters of any partition, all zero for an explicit one. */
int gark_step_linear_counters(GARKStep step, const char* function, int part,
                              GarkLinearCounters* counters);

/* The equations have changed, by a new mass matrix for one: drops cached slopes and factors. */
void gark_step_invalidate(GARKStep step);

#endif
