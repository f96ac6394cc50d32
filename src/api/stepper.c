#include "api/stepper.h"

#include <stdarg.h>
#include <string.h>

#include "base/suggest.h"
#include "solve/implicit.h"

void gark_print_error(int code, const char* function, const char* message) {
  fprintf(stderr, "[GARK %s] %s: %s\n", code < 0 ? "ERROR" : "WARNING", function, message);
}

static void deliver(GARKStep step, int code, const char* function, char* message) {
  if (step->handler)
    step->handler(code, "GARK", function, message, step->handler_data);
  else
    gark_print_error(code, function, message);
}

int gark_step_report(GARKStep step, const char* function, int status) {
  GarkProblem* problem = &step->run.problem;
  if (problem->warning.code != 0) {
    problem->warning.code = 0;
    deliver(step, ARK_WARNING, function, problem->warning.text);
  }
  if (status >= 0) return status;
  memcpy(step->last_message, problem->error.text, sizeof step->last_message);
  deliver(step, status, function, problem->error.text);
  return status;
}

int gark_step_refuse(GARKStep step, const char* function, const char* format, ...) {
  GarkError* error = &step->run.problem.error;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(error->text, sizeof error->text, format, arguments);
  va_end(arguments);
  error->code = ARK_ILL_INPUT;
  return gark_step_report(step, function, ARK_ILL_INPUT);
}

int gark_step_modify(GARKStep step, const char* function) {
  GARK_TRY(gark_step_check(step, function));
  step->modified = true;
  return 0;
}

int gark_step_check_idle(GARKStep step, const char* function) {
  GARK_TRY(gark_step_check(step, function));
  if (step->run.problem.busy)
    return gark_step_refuse(step, function, "a callback may not call this function");
  return 0;
}

int gark_step_modify_idle(GARKStep step, const char* function) {
  GARK_TRY(gark_step_check_idle(step, function));
  return gark_step_modify(step, function);
}

int gark_step_check_part(GARKStep step, const char* function, int part) {
  GARK_TRY(gark_step_check(step, function));
  if (part >= 0 && part < step->run.partitions.count) return 0;
  return gark_step_refuse(step, function, "there is no partition %d; they count from 0 to %d", part,
                          step->run.partitions.count - 1);
}

int gark_step_implicit(GARKStep step, const char* function, int part, GarkImplicit** implicit) {
  GARK_TRY(gark_step_modify_idle(step, function));
  GARK_TRY(gark_step_check_part(step, function, part));
  *implicit = step->run.partitions.implicit[part];
  if (*implicit) return 0;
  gark_step_refuse(step, function, "partition %d is explicit, so it has no solvers", part);
  return ARK_ILL_INPUT;
}

int gark_step_linear(GARKStep step, const char* function, int part, GarkLinear** linear) {
  GarkImplicit* implicit = NULL;
  GARK_TRY(gark_step_implicit(step, function, part, &implicit));
  *linear = implicit->linear;
  return 0;
}

int gark_step_linear_counters(GARKStep step, const char* function, int part,
                              GarkLinearCounters* counters) {
  GARK_TRY(gark_step_check_part(step, function, part));
  const GarkImplicit* implicit = step->run.partitions.implicit[part];
  *counters = implicit ? *gark_linear_counters(implicit->linear) : (GarkLinearCounters){0};
  return 0;
}

int gark_step_check_output(GARKStep step, const char* function, const void* output) {
  GARK_TRY(gark_step_check(step, function));
  if (output) return 0;
  gark_step_refuse(step, function, "the pointer for the result is NULL");
  return ARK_ILL_INPUT;
}

int gark_step_check_vector(GARKStep step, const char* function, const char* name, N_Vector v) {
  if (gark_space_holds(&step->run.problem.space, v)) return 0;
  return gark_step_refuse(step, function, "%s is %s", name,
                          v ? "not of the state vector's kind and length" : "NULL");
}

int gark_step_keep_vector(GARKStep step, const char* function, N_Vector v, N_Vector* copy) {
  GarkProblem* problem = &step->run.problem;
  const int status = gark_vector_ensure(&problem->space, copy, &problem->error);
  GARK_TRY(gark_step_report(step, function, status));
  gark_scale(&problem->space, 1, v, *copy);
  return 0;
}

int gark_step_choose(GARKStep step, const char* function, const char* what, const char* name,
                     const char* const* names, int count, int* index) {
  if (!name) return gark_step_refuse(step, function, "the name of the %s is NULL", what);
  for (*index = 0; *index < count; ++*index)
    if (strcmp(name, names[*index]) == 0) return 0;
  return gark_step_report(step, function,
                          gark_unknown_name(&step->run.problem.error, what, name, names, count));
}

int GARKStepSetErrHandlerFn(GARKStep step, GARKErrHandlerFn handler, void* data) {
  GARK_TRY(gark_step_check(step, __func__));
  step->handler = handler;
  step->handler_data = data;
  return 0;
}

const char* GARKStepGetLastErrorMessage(GARKStep step) {
  return step ? step->last_message : "the stepper is NULL";
}
