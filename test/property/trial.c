#include "property/trial.h"

#include <string.h>

#include <gark/gark.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "support/check.h"

static void keep_message(int code, const char* module, const char* function, char* message,
                         void* data) {
  (void)code, (void)module, (void)function;
  Outcome* outcome = data;
  snprintf(outcome->message, sizeof outcome->message, "%s", message);
}

static void describe_implicit(GARKStep step, int part, const Share* share) {
  const Network* network = share->network;
  if (network->declares_linearity && share_is_linear(share))
    assert_ok(GARKStepSetLinearity(step, part, GARK_LINEAR_CONSTANT));
  if (network->gives == GIVES_NOTHING) return;
  SUNMatrix format = network->gives == GIVES_PATTERN
                         ? share_pattern(share)
                         : SUNDenseMatrix(network->size, network->size, test_context());
  assert_ok(GARKStepSetJacSparsity(step, part, format));
  SUNMatDestroy(format);
  if (network->gives == GIVES_JACOBIAN) assert_ok(GARKStepSetJacFn(step, part, share_jacobian));
}

static GARKStep create_stepper(Trial trial, const Network* network, N_Vector y, Share* shares) {
  int count = trial.split ? network->implicit_parts + network->has_explicit_part : 1;
  GARKPartition partitions[MAX_PARTS];
  for (int part = 0; part < MAX_PARTS; part++)
    partitions[part] =
        (GARKPartition){share_rhs, part < network->implicit_parts ? GARK_IMPLICIT : GARK_EXPLICIT};
  GARKStep step = GARKStepCreate(count, partitions, 0, y, test_context());
  assert_non_null(step);
  if (trial.method) assert_ok(GARKStepSetMethod(step, trial.method));
  assert_ok(GARKStepSStolerances(step, network->rtol, network->atol));
  for (int part = 0; part < count; part++) {
    shares[part] = (Share){network, trial.split ? part : ALL_PARTS};
    assert_ok(GARKStepSetPartitionUserData(step, part, &shares[part]));
    if (part < network->implicit_parts) describe_implicit(step, part, &shares[part]);
  }
  return step;
}

Outcome trial_run(Trial trial, const Network* network, const Solution* right) {
  Outcome outcome = {0};
  Share shares[MAX_PARTS];
  N_Vector y = network_start(network);
  GARKStep step = create_stepper(trial, network, y, shares);
  assert_ok(GARKStepSetErrHandlerFn(step, keep_message, &outcome));
  Solution found = {0};
  int reached = 0;
  for (; reached < network->output_count; reached++) {
    long left = trial.max_steps - outcome.steps;
    assert_ok(GARKStepSetMaxNumSteps(step, left > 0 ? left : 1));
    sunrealtype t = 0;
    outcome.flag = GARKStepEvolve(step, network->times[reached], y, &t, ARK_NORMAL);
    assert_ok(GARKStepGetNumSteps(step, &outcome.steps));
    if (outcome.flag != ARK_SUCCESS) break;
    memcpy(found.at[reached], N_VGetArrayPointer(y), (size_t)network->size * sizeof(double));
  }
  outcome.error = network_error(network, &found, right, reached);
  GARKStepFree(&step);
  N_VDestroy(y);
  return outcome;
}
