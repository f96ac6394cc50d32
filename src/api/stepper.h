/* The whole stepper, and how a public function gets from its arguments to its parts and reports a
 * failure. */
#ifndef GARK_API_STEPPER_H
#define GARK_API_STEPPER_H

#include <gark/gark.h>

#include "drive/run.h"

typedef enum { GARK_EXIT_SILENT, GARK_EXIT_TABLE, GARK_EXIT_CSV } GarkExitStatistics;

struct GARKStep_ {
  GarkRun run; /* first, so that a pointer to its problem is one to the stepper */

  GarkExitStatistics exit_statistics;
  bool help_printed;

  GARKErrHandlerFn handler;
  void* handler_data;
  char last_message[GARK_ERROR_SIZE];
  bool modified; /* by a setter, since GARK_OPTIONS was last applied */
};

/* Its address is the problem's tag. */
extern const char GARK_STEP_TAG;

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

/* gark_step_check, and then that `part` exists. */
int gark_step_check_part(GARKStep step, const char* function, int part);

/* gark_step_modify_idle, and then the solvers of `part`, which must be an implicit partition. */
int gark_step_implicit(GARKStep step, const char* function, int part, GarkImplicit** implicit);

/* Refuses a vector that is not of the state's kind and length; `name` is the argument's. */
int gark_step_check_vector(GARKStep step, const char* function, const char* name, N_Vector v);

/* Replaces *copy by a copy of v, which has been checked. */
int gark_step_keep_vector(GARKStep step, const char* function, N_Vector v, N_Vector* copy);

/* The index of `name` in `names`, or a refusal that names the nearest one. */
int gark_step_choose(GARKStep step, const char* function, const char* what, const char* name,
                     const char* const* names, int count, int* index);

#endif
