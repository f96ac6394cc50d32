/* The life of a stepper: creating it, starting over, and freeing it. */
#include <math.h>
#include <stdlib.h>

#include "api/stepper.h"
#include "drive/lifetime.h"
#include "drive/restart.h"
#include "drive/storage.h"

const char GARK_STEP_TAG = 0;

GARKStep GARKStepCreate(int count, const GARKPartition* partitions, sunrealtype t0, N_Vector y0,
                        SUNContext ctx) {
  GARKStep step = calloc(1, sizeof *step);
  if (!step) {
    gark_print_error(ARK_MEM_FAIL, __func__, "out of memory");
    return NULL;
  }
  step->run.problem.tag = &GARK_STEP_TAG;
  step->modified = true;
  const int status = gark_run_init(&step->run, count, partitions, t0, y0, ctx);
  if (gark_step_report(step, __func__, status) != 0) GARKStepFree(&step);
  return step;
}

void GARKStepFree(GARKStep* step) {
  if (!step || !*step) return;
  GARKStep self = *step;
  if (gark_step_check_idle(self, __func__) != 0) return;
  if (self->exit_statistics != GARK_EXIT_SILENT)
    GARKStepPrintAllStats(self, stdout,
                          self->exit_statistics == GARK_EXIT_CSV ? SUN_OUTPUTFORMAT_CSV
                                                                 : SUN_OUTPUTFORMAT_TABLE);
  gark_run_free(&self->run);
  free(self);
  *step = NULL;
}

int GARKStepSetUserData(GARKStep step, void* data) {
  GARK_TRY(gark_step_check(step, __func__));
  if (data != step->run.problem.user_data && !step->run.problem.busy)
    gark_run_invalidate(&step->run);
  step->run.problem.user_data = data;
  return 0;
}

int GARKStepSetPartitionUserData(GARKStep step, int part, void* data) {
  GARK_TRY(gark_step_check_part(step, __func__, part));
  GarkTerm* term = &step->run.partitions.terms[part];
  if (data != gark_term_data(term) && !step->run.problem.busy) gark_run_invalidate(&step->run);
  term->has_own_data = true;
  term->own_data = data;
  return 0;
}

int GARKStepGetUserData(GARKStep step, void** data) {
  GARK_TRY(gark_step_check_output(step, __func__, (const void*)data));
  *data = step->run.problem.user_data;
  return 0;
}

static int reset(GARKStep step, const char* function, sunrealtype t, N_Vector y) {
  GarkProblem* problem = &step->run.problem;
  GARK_TRY(gark_step_check_vector(step, function, "the state", y));
  GARK_TRY(
      gark_step_report(step, function, gark_check_start(&problem->space, t, y, &problem->error)));
  gark_run_restart(&step->run, t, y);
  gark_run_invalidate(&step->run);
  return 0;
}

int GARKStepReset(GARKStep step, sunrealtype t, N_Vector y) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  return reset(step, __func__, t, y);
}

static int check_replacements(GARKStep step, const GARKPartition* partitions) {
  GarkError* error = &step->run.problem.error;
  GARK_TRY(gark_check_partitions(step->run.partitions.count, partitions, error));
  for (int part = 0; part < step->run.partitions.count; part++)
    if ((partitions[part].kind == GARK_IMPLICIT) != (step->run.partitions.implicit[part] != NULL))
      return gark_fail(error, ARK_ILL_INPUT,
                       "partition %d cannot change its kind; create a new stepper for that", part);
  return 0;
}

int GARKStepReInit(GARKStep step, const GARKPartition* partitions, sunrealtype t0, N_Vector y0) {
  GARK_TRY(gark_step_check_idle(step, __func__));
  if (partitions) GARK_TRY(gark_step_report(step, __func__, check_replacements(step, partitions)));
  GARK_TRY(reset(step, __func__, t0, y0));
  for (int part = 0; partitions && part < step->run.partitions.count; part++)
    step->run.partitions.terms[part].f = partitions[part].f;
  gark_run_clear_counters(&step->run);
  gark_step_size_restart(&step->run.size);
  step->run.timeline.direction = 0;
  return 0;
}

/* Leaves *v NULL unless it fits the new space. Returns false if the callback failed. */
static bool resize_option(GARKStep step, N_Vector* v, ARKVecResizeFn resize, void* data) {
  if (!*v) return true;
  step->run.problem.busy = true;
  const bool failed = resize && resize(*v, gark_state(&step->run.timeline), data) != 0;
  step->run.problem.busy = false;
  if (failed || !gark_space_holds(&step->run.problem.space, *v)) gark_vector_free(v);
  return !failed;
}

int GARKStepResize(GARKStep step, N_Vector y0, sunrealtype hscale, sunrealtype t0,
                   ARKVecResizeFn resize, void* resize_data) {
  GARK_TRY(gark_step_modify_idle(step, __func__));
  if (!isfinite(hscale)) return gark_step_refuse(step, __func__, "hscale is %g", hscale);
  /* As in ARKStep, and unlike after a reset, the stop time still holds. */
  const bool has_stop_time = step->run.timeline.has_stop_time;
  GARK_TRY(gark_step_report(step, __func__, gark_storage_adopt(&step->run, t0, y0)));
  step->run.timeline.has_stop_time = has_stop_time;
  if (hscale > 0) step->run.size.next *= hscale;

  N_Vector* options[] = {&step->run.tolerances.state.vector, &step->run.tolerances.residual.vector,
                         &step->run.constraints.signs};
  int failures = 0;
  for (size_t i = 0; i < sizeof options / sizeof *options; i++)
    failures += !resize_option(step, options[i], resize, resize_data);
  if (failures == 0) return 0;
  return gark_step_refuse(step, __func__,
                          "the resize function failed. The state is resized; set the vectors of "
                          "tolerances and constraints again");
}
