#include "drive/lifetime.h"

#include "drive/method.h"
#include "drive/prepare.h"
#include "drive/side_step.h"
#include "drive/storage.h"
#include "scheme/predictor.h"
#include "solve/implicit.h"
#include "solve/mass/mass.h"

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

static int add_partitions(GarkRun* run, int count, const GARKPartition* list) {
  GarkPartitions* partitions = &run->partitions;
  partitions->count = count;
  for (int part = 0; part < count; part++) {
    partitions->terms[part] = (GarkTerm){.problem = &run->problem,
                                         .index = part,
                                         .f = list[part].f,
                                         .forced = part == forced_partition(count, list)};
    snprintf(partitions->terms[part].name, sizeof partitions->terms[part].name, "partition %d",
             part);
    partitions->predictor[part] = GARK_PREDICT_DEFAULT;
    if (list[part].kind == GARK_EXPLICIT) continue;
    partitions->implicit[part] = gark_implicit_create(&partitions->terms[part]);
    if (!partitions->implicit[part]) return gark_out_of_memory(&run->problem.error);
    run->problem.linears[part] = partitions->implicit[part]->linear;
  }
  return 0;
}

static int prepare(void* data) {
  return gark_run_prepare(data);
}

static int take_side_step(void* data, sunrealtype t, N_Vector out) {
  return gark_side_step(data, t, out);
}

static void set_defaults(GarkRun* run, SUNContext context) {
  run->problem.context = context;
  run->method = run->damping = run->former = run->merging.merged.scheme = (GarkScheme){
      .problem = &run->problem, .partitions = &run->partitions, .history = &run->timeline.history};
  run->merging.split = &run->method;
  run->merging.size = &run->size;
  run->dense = (GarkDense){.problem = &run->problem,
                           .timeline = &run->timeline,
                           .size = &run->size,
                           .method = &run->method,
                           .side = {run, prepare, take_side_step},
                           .degree = -1};
  run->tolerances =
      (GarkTolerances){.relative = GARK_DEFAULT_RTOL,
                       .state = {.kind = GARK_TOLERANCE_SCALAR, .scalar = GARK_DEFAULT_ATOL},
                       .scale_factor = 1};
  run->size.options = GARK_STEP_DEFAULTS;
  run->size.first = true;
}

int gark_run_init(GarkRun* run, int count, const GARKPartition* partitions, sunrealtype t0,
                  N_Vector y0, SUNContext context) {
  set_defaults(run, context);
  GarkProblem* problem = &run->problem;
  GARK_TRY(gark_check_partitions(count, partitions, &problem->error));
  if (!problem->context) return gark_fail(&problem->error, ARK_ILL_INPUT, "the context is NULL");
  GARK_TRY(gark_controller_select(&run->size.controller, GARK_CONTROLLER_I, problem->context,
                                  &problem->error));
  GARK_TRY(gark_storage_adopt(run, t0, y0));
  GARK_TRY(add_partitions(run, count, partitions));
  return gark_run_select(run, GARK_DEFAULT_METHOD);
}

void gark_run_free(GarkRun* run) {
  for (int part = 0; part < run->partitions.count; part++)
    gark_implicit_free(run->partitions.implicit[part]);
  gark_mass_free(run->problem.mass);
  gark_storage_free(run);
  GARKTableFree(&run->method.table);
  GARKTableFree(&run->damping.table);
  GARKTableFree(&run->former.table);
  gark_controller_free(&run->size.controller);
  gark_tolerances_free(&run->tolerances);
  gark_roots_free(&run->roots);
  gark_vector_free(&run->constraints.signs);
}
