#include <math.h>

#include "api/stepper.h"
#include "control/rounding.h"
#include "drive/method.h"
#include "drive/restart.h"

static int modify_by_number(GARKStep step, const char* function, sunrealtype value) {
  GARK_TRY(gark_step_modify(step, function));
  return isnan(value) ? gark_step_refuse(step, function, "the value is not a number") : 0;
}

static int modify_by_finite(GARKStep step, const char* function, sunrealtype value) {
  GARK_TRY(gark_step_modify(step, function));
  return isfinite(value) ? 0 : gark_step_refuse(step, function, "the value is %g", value);
}

int GARKStepSetFixedStep(GARKStep step, sunrealtype h) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  GARK_TRY(modify_by_finite(step, __func__, h));
  GarkStepSize* size = &step->run.size;
  /* A fixed step is no guide to the first adaptive one. */
  if (h == 0 && size->options.fixed > 0) gark_step_size_restart(size);
  size->options.fixed = fabs(h);
  return 0;
}

int GARKStepSetDampingSteps(GARKStep step, int count) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (count < 0)
    return gark_step_refuse(step, __func__, "the count is %d, which is negative", count);
  step->run.damping_steps = count;
  return 0;
}

int GARKStepSetInitStep(GARKStep step, sunrealtype h) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  GARK_TRY(modify_by_finite(step, __func__, h));
  step->run.size.options.initial = fabs(h);
  gark_step_size_restart(&step->run.size);
  return 0;
}

static int set_bounds(GARKStep step, const char* function, sunrealtype min, sunrealtype max) {
  if (min > max)
    return gark_step_refuse(step, function, "the smallest step, %g, would exceed the largest, %g",
                            min, max);
  step->run.size.options.min = min;
  step->run.size.options.max = max;
  return 0;
}

int GARKStepSetMinStep(GARKStep step, sunrealtype hmin) {
  GARK_TRY(modify_by_finite(step, __func__, hmin));
  return set_bounds(step, __func__, fmax(hmin, 0), step->run.size.options.max);
}

int GARKStepSetMaxStep(GARKStep step, sunrealtype hmax) {
  GARK_TRY(modify_by_number(step, __func__, hmax));
  return set_bounds(step, __func__, step->run.size.options.min, hmax > 0 ? hmax : INFINITY);
}

int GARKStepSetMaxNumSteps(GARKStep step, long count) {
  GARK_TRY(gark_step_modify(step, __func__));
  step->run.size.options.max_steps = count == 0 ? GARK_STEP_DEFAULTS.max_steps : count;
  return 0;
}

int GARKStepSetStopTime(GARKStep step, sunrealtype tstop) {
  GARK_TRY(gark_step_check(step, __func__));
  if (isnan(tstop)) return gark_step_refuse(step, __func__, "the stop time is not a number");
  if (step->run.timeline.steps > 0 &&
      (tstop - gark_now(&step->run.timeline)) * step->run.timeline.direction <
          -gark_time_fuzz(&step->run.timeline, &step->run.size))
    return gark_step_refuse(step, __func__, "the stop time %g lies behind the current time %g",
                            tstop, gark_now(&step->run.timeline));
  step->run.timeline.has_stop_time = true;
  step->run.timeline.stop_time = tstop;
  return 0;
}

int GARKStepClearStopTime(GARKStep step) {
  GARK_TRY(gark_step_check(step, __func__));
  step->run.timeline.has_stop_time = false;
  return 0;
}

int GARKStepSetStepDirection(GARKStep step, sunrealtype direction) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  if (isnan(direction)) return gark_step_refuse(step, __func__, "the direction is not a number");
  if (direction == 0) return 0;
  const int sign = direction > 0 ? 1 : -1;
  if (sign != step->run.timeline.direction && step->run.timeline.steps > 0)
    return gark_step_refuse(step, __func__, "call GARKStepReset before reversing the direction");
  gark_run_turn(&step->run, sign);
  step->run.timeline.direction_is_set = true;
  return 0;
}

static int select_controller(GARKStep step, const char* function, GarkControllerKind kind) {
  GarkController* controller = &step->run.size.controller;
  GarkProblem* problem = &step->run.problem;
  return gark_step_report(
      step, function, gark_controller_select(controller, kind, problem->context, &problem->error));
}

int GARKStepSetAdaptControllerByName(GARKStep step, const char* name) {
  static const char* const NAMES[] = {"i", "pi", "pid", "expgus", "impgus", "imexgus"};
  GARK_TRY(gark_step_modify_idle(step, __func__));
  int kind = 0;
  GARK_TRY(
      gark_step_choose(step, __func__, "controller", name, NAMES, GARK_CONTROLLER_KINDS, &kind));
  return select_controller(step, __func__, (GarkControllerKind)kind);
}

#if GARK_HAVE_CONTROLLERS
int GARKStepSetAdaptController(GARKStep step, SUNAdaptController controller) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!controller) return select_controller(step, __func__, GARK_CONTROLLER_I);
  if (SUNAdaptController_GetType(controller) != SUN_ADAPTCONTROLLER_H)
    return gark_step_refuse(step, __func__, "the controller is not of type SUN_ADAPTCONTROLLER_H");
  gark_controller_free(&step->run.size.controller);
  step->run.size.controller.object = controller;
  return 0;
}
#endif

/* Sets an option to `value`, or to its default if the value is not `legal`. */
#define SET_OPTION(field, value, legal)                                                            \
  do {                                                                                             \
    GARK_TRY(modify_by_finite(step, __func__, value));                                             \
    step->run.size.options.field = (legal) ? (value) : GARK_STEP_DEFAULTS.field;                   \
    return 0;                                                                                      \
  } while (0)

int GARKStepSetSafetyFactor(GARKStep step, sunrealtype safety) {
  SET_OPTION(safety, safety, safety > 0 && safety <= 1);
}

int GARKStepSetErrorBias(GARKStep step, sunrealtype bias) {
  SET_OPTION(bias, bias, bias >= 1);
}

int GARKStepSetMaxFirstGrowth(GARKStep step, sunrealtype factor) {
  SET_OPTION(first_growth, factor, factor > 1);
}

int GARKStepSetMaxGrowth(GARKStep step, sunrealtype factor) {
  SET_OPTION(growth, factor, factor > 1);
}

int GARKStepSetMinReduction(GARKStep step, sunrealtype factor) {
  SET_OPTION(min_reduction, factor, factor > 0 && factor < 1);
}

int GARKStepSetSmallNumEFails(GARKStep step, int count) {
  SET_OPTION(repeated_failures, count, count > 0);
}

int GARKStepSetMaxEFailGrowth(GARKStep step, sunrealtype factor) {
  SET_OPTION(repeated_reduction, factor, factor > 0 && factor <= 1);
}

int GARKStepSetMaxCFailGrowth(GARKStep step, sunrealtype factor) {
  SET_OPTION(solve_reduction, factor, factor > 0 && factor <= 1);
}

int GARKStepSetMaxErrTestFails(GARKStep step, int count) {
  SET_OPTION(max_error_failures, count, count > 0);
}

int GARKStepSetMaxConvFails(GARKStep step, int count) {
  SET_OPTION(max_solve_failures, count, count > 0);
}

int GARKStepSetMaxNumConstrFails(GARKStep step, int count) {
  SET_OPTION(max_constraint_failures, count, count > 0);
}

int GARKStepSetCFLFraction(GARKStep step, sunrealtype fraction) {
  SET_OPTION(stability_fraction, fraction, fraction > 0);
}

int GARKStepSetFixedStepBounds(GARKStep step, sunrealtype lower, sunrealtype upper) {
  GARK_TRY(modify_by_finite(step, __func__, lower + upper));
  const bool legal = lower >= 0 && lower <= 1 && upper >= 1;
  step->run.size.options.hold_lower = legal ? lower : 0;
  step->run.size.options.hold_upper = legal ? upper : 0;
  return 0;
}

int GARKStepSetStabilityFn(GARKStep step, ARKExpStabFn limit, void* data) {
  GARK_TRY(gark_step_modify(step, __func__));
  step->run.size.options.stability = limit;
  step->run.size.options.stability_data = data;
  return 0;
}

int GARKStepSetMethod(GARKStep step, const char* name) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!name) return gark_step_refuse(step, __func__, "the name of the method is NULL");
  return gark_step_report(step, __func__, gark_run_select(&step->run, name));
}

int GARKStepSetTable(GARKStep step, GARKTable table) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!table) return gark_step_refuse(step, __func__, "the table is NULL");
  return gark_step_report(step, __func__, gark_run_select_table(&step->run, table));
}

int GARKStepSetMerging(GARKStep step, sunbooleantype merges) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  step->run.merging.forbidden = !merges;
  return 0;
}

int GARKStepSetOrder(GARKStep step, int order) {
  static const char* const NAMES[] = {"imim2", "imim3", "imim4", "ark5"};
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (order == 1 || order > 5)
    return gark_step_refuse(step, __func__, "the order is %d, but must be 2 to 5", order);
  const char* name = order <= 0 ? GARK_DEFAULT_METHOD : NAMES[order - 2];
  return gark_step_report(step, __func__, gark_run_select(&step->run, name));
}
