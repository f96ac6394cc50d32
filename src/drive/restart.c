/* Starting over: what each kind of change makes the stepper forget. */
#include <math.h>

#include "drive/storage.h"
#include "solve/implicit.h"
#include "solve/mass/mass.h"

void gark_step_forget_slopes(GARKStep step) {
  gark_scheme_forget(&step->method);
  gark_scheme_forget(&step->damping);
  gark_scheme_forget(&step->former);
  gark_scheme_forget(&step->merging.merged.scheme);
}

void gark_step_invalidate(GARKStep step) {
  gark_step_forget_slopes(step);
  gark_merged_invalidate(step->merging.merged.solver);
  if (step->problem.mass) gark_mass_invalidate(step->problem.mass);
  for (int part = 0; part < step->partitions.count; part++)
    if (step->partitions.implicit[part]) gark_implicit_invalidate(step->partitions.implicit[part]);
}

void gark_step_set_forcing(GARKStep step, GarkForcing forcing) {
  step->problem.forcing = forcing;
  gark_step_forget_slopes(step);
  /* The last step cannot be taken again under another forcing. */
  step->dense.source = GARK_DENSE_POLYNOMIAL;
}

void gark_step_turn(GARKStep step, int direction) {
  if (step->direction == -direction) gark_step_size_restart(&step->size);
  step->direction = direction;
}

void gark_step_restart(GARKStep step, sunrealtype t, N_Vector y) {
  gark_history_restart(&step->history, t, y);
  gark_dense_open(&step->dense, 0, NULL);
  gark_step_forget_slopes(step);
  step->jump.count = 0;
  step->start_time = step->returned_time = t;
  step->time_carry = 0;
  step->steps_at_restart = step->problem.steps;
  step->direction_is_set = false;
  step->has_stop_time = false;
  step->roots.started = false;
}

static int reset(GARKStep step, const char* function, sunrealtype t, N_Vector y) {
  GarkProblem* problem = &step->problem;
  GARK_TRY(gark_step_check_vector(step, function, "the state", y));
  GARK_TRY(
      gark_step_report(step, function, gark_check_start(&problem->space, t, y, &problem->error)));
  gark_step_restart(step, t, y);
  gark_step_invalidate(step);
  return 0;
}

int GARKStepReset(GARKStep step, sunrealtype t, N_Vector y) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  return reset(step, __func__, t, y);
}

static void clear_counters(GARKStep step) {
  step->problem.steps = step->steps_at_restart = 0;
  step->counters = (GarkCounters){0};
  gark_audit_clear(&step->audit);
  gark_merging_clear(&step->merging);
  step->diagnosis = (GarkDiagnosis){0};
  step->roots.evaluations = 0;
  step->first_h = step->last_h = step->error_sum = 0;
  if (step->problem.mass) *gark_mass_counters(step->problem.mass) = (GarkMassCounters){0};
  for (int part = 0; part < step->partitions.count; part++) {
    step->partitions.terms[part].evaluations = 0;
    GarkImplicit* implicit = step->partitions.implicit[part];
    if (!implicit) continue;
    implicit->nonlinear.iterations = implicit->nonlinear.failures = 0;
    *gark_linear_counters(implicit->linear) = (GarkLinearCounters){0};
  }
}

static int check_replacements(GARKStep step, const GARKPartition* partitions) {
  GarkError* error = &step->problem.error;
  GARK_TRY(gark_check_partitions(step->partitions.count, partitions, error));
  for (int part = 0; part < step->partitions.count; part++)
    if ((partitions[part].kind == GARK_IMPLICIT) != (step->partitions.implicit[part] != NULL))
      return gark_fail(error, ARK_ILL_INPUT,
                       "partition %d cannot change its kind; create a new stepper for that", part);
  return 0;
}

int GARKStepReInit(GARKStep step, const GARKPartition* partitions, sunrealtype t0, N_Vector y0) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  if (partitions) GARK_TRY(gark_step_report(step, __func__, check_replacements(step, partitions)));
  GARK_TRY(reset(step, __func__, t0, y0));
  for (int part = 0; partitions && part < step->partitions.count; part++)
    step->partitions.terms[part].f = partitions[part].f;
  clear_counters(step);
  gark_step_size_restart(&step->size);
  step->direction = 0;
  return 0;
}

/* Leaves *v NULL unless it fits the new space. Returns false if the callback failed. */
static bool resize_option(GARKStep step, N_Vector* v, ARKVecResizeFn resize, void* data) {
  if (!*v) return true;
  step->busy = true;
  const bool failed = resize && resize(*v, gark_state(step), data) != 0;
  step->busy = false;
  if (failed || !gark_space_holds(&step->problem.space, *v)) gark_vector_free(v);
  return !failed;
}

int GARKStepResize(GARKStep step, N_Vector y0, sunrealtype hscale, sunrealtype t0,
                   ARKVecResizeFn resize, void* resize_data) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!isfinite(hscale)) return gark_step_refuse(step, __func__, "hscale is %g", hscale);
  /* As in ARKStep, and unlike after a reset, the stop time still holds. */
  const bool has_stop_time = step->has_stop_time;
  GARK_TRY(gark_step_report(step, __func__, gark_storage_adopt(step, t0, y0)));
  step->has_stop_time = has_stop_time;
  if (hscale > 0) step->size.next *= hscale;

  N_Vector* options[] = {&step->tolerances.state.vector, &step->tolerances.residual.vector,
                         &step->constraints};
  int failures = 0;
  for (size_t i = 0; i < sizeof options / sizeof *options; i++)
    failures += !resize_option(step, options[i], resize, resize_data);
  if (failures == 0) return 0;
  return gark_step_refuse(step, __func__,
                          "the resize function failed. The state is resized; set the vectors of "
                          "tolerances and constraints again");
}
