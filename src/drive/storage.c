#include "drive/storage.h"

#include <math.h>

#include "drive/restart.h"
#include "solve/implicit.h"
#include "solve/mass/mass.h"

/* Those that exist at all times: the history, the weights, the error, the midpoint, and scratch. */
enum { PERMANENT_VECTORS = GARK_HISTORY_NODES + 3 + GARK_SCRATCH_VECTORS + GARK_SPARE_VECTORS };

int gark_check_start(const GarkSpace* space, sunrealtype t, N_Vector y, GarkError* error) {
  if (!isfinite(t)) return gark_fail(error, ARK_ILL_INPUT, "the initial time is %g", t);
  if (gark_all_finite(space, y)) return 0;
  return gark_fail(error, ARK_ILL_INPUT, "the initial state holds a NaN or an infinity");
}

void gark_storage_free(GarkRun* run) {
  GarkProblem* problem = &run->problem;
  gark_scheme_release(&run->method);
  gark_scheme_release(&run->damping);
  gark_scheme_release(&run->former);
  gark_merging_release(&run->merging);
  gark_unsplit_release(&run->audit.unsplit);
  gark_vector_free(&run->waypoint);
  gark_block_free(&run->block);
  gark_vector_free(&problem->residual_weights);
  gark_vector_free(&run->dense.probe);
  gark_space_free(&problem->space);
}

static void install(GarkRun* run, const GarkSpace* space, const GarkVectorBlock* block) {
  GarkProblem* problem = &run->problem;
  const N_Vector* vectors = block->vectors + GARK_HISTORY_NODES;
  gark_storage_free(run);
  /* Without the price of a split step, which has just been forgotten, a merge would never end. */
  gark_ledger_switch(&run->merging.ledger, GARK_SPLIT);
  problem->space = *space;
  run->block = *block;
  run->timeline.history = gark_history_in(&problem->space, block->vectors, GARK_HISTORY_NODES);
  run->timeline.history.capacity =
      1; /* it grows with the method's need, so the rest stay untouched */
  run->midpoint = *vectors++;
  problem->weights = *vectors++;
  run->error = *vectors++;
  for (int i = 0; i < GARK_SCRATCH_VECTORS; i++) problem->scratch[i] = *vectors++;
  for (int i = 0; i < GARK_SPARE_VECTORS; i++) problem->spare[i] = *vectors++;
  N_VConst(0, problem->weights);
  N_VConst(0, run->error);

  problem->active = NULL;
  if (problem->mass) gark_mass_resize(problem->mass);
  for (int part = 0; part < run->partitions.count; part++)
    if (run->partitions.implicit[part]) gark_implicit_resize(run->partitions.implicit[part]);
}

static int allocate(GarkSpace* space, sunrealtype t, N_Vector y, GarkVectorBlock* block,
                    GarkError* error) {
  GARK_TRY(gark_space_init(space, y, error));
  GARK_TRY(gark_check_start(space, t, y, error));
  return gark_agree(space, gark_block_create(block, space, PERMANENT_VECTORS, error), error);
}

int gark_storage_adopt(GarkRun* run, sunrealtype t, N_Vector y) {
  GarkSpace space;
  GarkVectorBlock block = {0};
  const int status = allocate(&space, t, y, &block, &run->problem.error);
  if (status != 0) {
    gark_block_free(&block);
    gark_space_free(&space);
    return status;
  }
  /* y may be the old state, which is about to go. */
  gark_scale(&space, 1, y, block.vectors[0]);
  install(run, &space, &block);
  gark_run_restart(run, t, block.vectors[0]);
  return 0;
}
