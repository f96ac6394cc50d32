#include <string.h>

#include "api/stepper.h"

int GARKStepRootInit(GARKStep step, int count, ARKRootFn g) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (count < 0)
    return gark_step_refuse(step, __func__, "the count is %d, which is negative", count);
  if (count > 0 && !g) return gark_step_refuse(step, __func__, "the root function is NULL");
  if (gark_roots_init(&step->run.roots, count, g)) return 0;
  return gark_step_report(step, __func__, gark_out_of_memory(&step->run.problem.error));
}

static int check_roots(GARKStep step, const char* function, const int* array) {
  GARK_TRY(gark_step_check(step, function));
  if (array && step->run.roots.count > 0) return 0;
  gark_step_refuse(step, function, "%s",
                   array ? "there are no root functions; call GARKStepRootInit first"
                         : "the array is NULL");
  return ARK_ILL_INPUT;
}

int GARKStepSetRootDirection(GARKStep step, const int* directions) {
  GARK_TRY(check_roots(step, __func__, directions));
  for (int i = 0; i < step->run.roots.count; i++)
    if (directions[i] < -1 || directions[i] > 1)
      return gark_step_refuse(step, __func__, "direction %d is %d, but must be 1, -1 or 0", i,
                              directions[i]);
  memcpy(step->run.roots.directions, directions, step->run.roots.count * sizeof *directions);
  return 0;
}

int GARKStepGetRootInfo(GARKStep step, int* found) {
  GARK_TRY(check_roots(step, __func__, found));
  memcpy(found, step->run.roots.found, step->run.roots.count * sizeof *found);
  return 0;
}

int GARKStepSetPostprocessStepFn(GARKStep step, ARKPostProcessFn process) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  step->run.process_step = process;
  return 0;
}

int GARKStepSetPostprocessStageFn(GARKStep step, ARKPostProcessFn process) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  step->run.partitions.process_stage = process;
  return 0;
}
