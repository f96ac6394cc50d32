/* The life of a stepper. */
#include <stdlib.h>

#include "drive/storage.h"
#include "scheme/predictor.h"
#include "solve/implicit.h"
#include "solve/mass/mass.h"

const char GARK_STEP_TAG = 0;

int gark_check_partitions(int count, const GARKPartition* partitions, GarkError* error) {
  if (count < 1 || count > GARK_MAX_PARTITIONS)
    return gark_fail(error, ARK_ILL_INPUT, "the count of partitions is %d, but must be 1 to %d",
                     count, GARK_MAX_PARTITIONS);
  if (!partitions) return gark_fail(error, ARK_ILL_INPUT, "the list of partitions is NULL");
  for (int part = 0; part < count; part++) {
    if (!partitions[part].f)
      return gark_fail(error, ARK_ILL_INPUT, "f of partition %d is NULL", part);
    if (partitions[part].kind != GARK_EXPLICIT && partitions[part].kind != GARK_IMPLICIT)
      return gark_fail(error, ARK_ILL_INPUT,
                       "partition %d is neither GARK_EXPLICIT nor GARK_IMPLICIT", part);
  }
  return 0;
}

/* A forcing is not stiff, so it joins an explicit partition if there is one. */
static int forced_partition(int count, const GARKPartition* partitions) {
  for (int part = 0; part < count; part++)
    if (partitions[part].kind == GARK_EXPLICIT) return part;
  return 0;
}

static int add_partitions(GARKStep step, int count, const GARKPartition* list) {
  GarkPartitions* partitions = &step->partitions;
  partitions->count = count;
  for (int part = 0; part < count; part++) {
    partitions->terms[part] = (GarkTerm){.problem = &step->problem,
                                         .index = part,
                                         .f = list[part].f,
                                         .forced = part == forced_partition(count, list)};
    snprintf(partitions->terms[part].name, sizeof partitions->terms[part].name, "partition %d",
             part);
    partitions->predictor[part] = GARK_PREDICT_DEFAULT;
    if (list[part].kind == GARK_EXPLICIT) continue;
    partitions->implicit[part] = gark_implicit_create(&partitions->terms[part]);
    if (!partitions->implicit[part]) return gark_out_of_memory(&step->problem.error);
    step->problem.linears[part] = partitions->implicit[part]->linear;
  }
  return 0;
}

static void set_defaults(GARKStep step, SUNContext context) {
  step->problem.tag = &GARK_STEP_TAG;
  step->problem.context = context;
  step->method = step->damping = step->former = step->merging.merged.scheme = (GarkScheme){
      .problem = &step->problem, .partitions = &step->partitions, .history = &step->history};
  step->merging.split = &step->method;
  step->merging.size = &step->size;
  step->dense.degree = -1;
  step->max_steps = GARK_DEFAULT_MAX_STEPS;
  step->tolerances =
      (GarkTolerances){.relative = GARK_DEFAULT_RTOL,
                       .state = {.kind = GARK_TOLERANCE_SCALAR, .scalar = GARK_DEFAULT_ATOL},
                       .scale_factor = 1};
  step->size.options = GARK_STEP_DEFAULTS;
  step->size.first = true;
  step->modified = true;
}

static int initialise(GARKStep step, int count, const GARKPartition* partitions, sunrealtype t0,
                      N_Vector y0) {
  GarkProblem* problem = &step->problem;
  GARK_TRY(gark_check_partitions(count, partitions, &problem->error));
  if (!problem->context) return gark_fail(&problem->error, ARK_ILL_INPUT, "the context is NULL");
  GARK_TRY(gark_controller_select(&step->size.controller, GARK_CONTROLLER_I, problem->context,
                                  &problem->error));
  GARK_TRY(gark_storage_adopt(step, t0, y0));
  GARK_TRY(add_partitions(step, count, partitions));
  return gark_step_select(step, GARK_DEFAULT_METHOD);
}

GARKStep GARKStepCreate(int count, const GARKPartition* partitions, sunrealtype t0, N_Vector y0,
                        SUNContext ctx) {
  GARKStep step = calloc(1, sizeof *step);
  if (!step) {
    gark_print_error(ARK_MEM_FAIL, __func__, "out of memory");
    return NULL;
  }
  set_defaults(step, ctx);
  if (gark_step_report(step, __func__, initialise(step, count, partitions, t0, y0)) != 0)
    GARKStepFree(&step);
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
  for (int part = 0; part < self->partitions.count; part++)
    gark_implicit_free(self->partitions.implicit[part]);
  gark_mass_free(self->problem.mass);
  gark_storage_free(self);
  GARKTableFree(&self->method.table);
  GARKTableFree(&self->damping.table);
  GARKTableFree(&self->former.table);
  gark_controller_free(&self->size.controller);
  gark_tolerances_free(&self->tolerances);
  gark_roots_free(&self->roots);
  gark_vector_free(&self->constraints);
  free(self);
  *step = NULL;
}

int GARKStepSetUserData(GARKStep step, void* data) {
  GARK_TRY(gark_step_check(step, __func__));
  if (data != step->problem.user_data && !step->busy) gark_step_invalidate(step);
  step->problem.user_data = data;
  return 0;
}

int GARKStepSetPartitionUserData(GARKStep step, int part, void* data) {
  GARK_TRY(gark_step_check_part(step, __func__, part));
  GarkTerm* term = &step->partitions.terms[part];
  if (data != gark_term_data(term) && !step->busy) gark_step_invalidate(step);
  term->has_own_data = true;
  term->own_data = data;
  return 0;
}

int GARKStepGetUserData(GARKStep step, void** data) {
  GARK_TRY(gark_step_check_output(step, __func__, (const void*)data));
  *data = step->problem.user_data;
  return 0;
}
