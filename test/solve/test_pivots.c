/* KLU's traps, by name and attached, on y' = J(t) y with two unknowns. A step of implicit Euler of
 * size 1 solves with I - J. */
#include <math.h>
#include <stdbool.h>

#include <gark/gark.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_klu.h>

#include "base/bridge.h"
#include "support/check.h"

typedef struct {
  double early[4], late[4]; /* J by rows, before and after t = 1.5 */
  bool attached;
  N_Vector y;
  SUNMatrix matrix;
  SUNLinearSolver klu;
  GARKStep step;
} Pair;

static const double* entries(const Pair* pair, double t) {
  return t < 1.5 ? pair->early : pair->late;
}

static int rhs(sunrealtype t, N_Vector y, N_Vector out, void* pair) {
  const double* j = entries(pair, t);
  for (int i = 0; i < 2; i++)
    NV_Ith_S(out, i) = j[2 * i] * NV_Ith_S(y, 0) + j[2 * i + 1] * NV_Ith_S(y, 1);
  return 0;
}

static int jacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix matrix, void* pair,
                    N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)y, (void)fy, (void)work1, (void)work2, (void)work3;
  for (int p = 0; p < 4; p++) {
    SM_INDEXVALS_S(matrix)[p] = p % 2;
    SM_DATA_S(matrix)[p] = entries(pair, t)[p];
  }
  SM_INDEXPTRS_S(matrix)[1] = 2;
  SM_INDEXPTRS_S(matrix)[2] = 4;
  return 0;
}

static void start(Pair* pair) {
  pair->y = N_VNew_Serial(2, test_context());
  NV_Ith_S(pair->y, 0) = 0.3;
  NV_Ith_S(pair->y, 1) = 0.7;
  pair->matrix = SUNSparseMatrix(2, 2, 4, GARK_CSR, test_context());
  pair->klu = SUNLinSol_KLU(pair->y, pair->matrix, test_context());
  pair->step = GARKStepCreate(1, &(GARKPartition){rhs, GARK_IMPLICIT}, 0, pair->y, test_context());
  assert_ok(GARKStepSetUserData(pair->step, pair));
  assert_ok(GARKStepSetMethod(pair->step, "lod-euler"));
  assert_ok(GARKStepSetLinearity(pair->step, 0, GARK_LINEAR));
  assert_ok(GARKStepSetJacFn(pair->step, 0, jacobian));
  assert_ok(GARKStepSetLinearSolver(pair->step, 0, pair->klu, pair->matrix));
  if (!pair->attached) assert_ok(GARKStepSetLinearSolverByName(pair->step, 0, "klu"));
}

static void stop(Pair* pair) {
  GARKStepFree(&pair->step);
  SUNLinSolFree(pair->klu);
  SUNMatDestroy(pair->matrix);
  N_VDestroy(pair->y);
}

static void pivots_that_have_shrunk_are_chosen_anew(void** state) {
  (void)state;
  static const double small_pivots[] = {0, 0x1p-45, 0x1p-25};
  for (int k = 0; k < 2 * COUNT_OF(small_pivots); k++) {
    /* The first step keeps y. The second solves with [e 1; 1 e]. */
    const double e = small_pivots[k / 2];
    Pair pair = {.late = {1 - e, -1, -1, 1 - e}, .attached = k % 2};
    start(&pair);
    double t = 0;
    assert_ok(GARKStepSetFixedStep(pair.step, 1));
    assert_ok(GARKStepEvolve(pair.step, 2, pair.y, &t, ARK_NORMAL));
    assert_near(NV_Ith_S(pair.y, 0), (0.7 - 0.3 * e) / (1 - e * e), 1e-14);
    assert_near(NV_Ith_S(pair.y, 1), (0.3 - 0.7 * e) / (1 - e * e), 1e-14);
    stop(&pair);
  }
}

static void a_singular_first_matrix_means_a_smaller_step(void** state) {
  (void)state;
  for (int attached = 0; attached < 2; attached++) {
    Pair pair = {.early = {1, 0, 0, 2}, .late = {1, 0, 0, 2}, .attached = attached};
    start(&pair);
    double t = 0;
    long failures = 0;
    assert_ok(GARKStepSetInitStep(pair.step, 1));
    assert_ok(GARKStepEvolve(pair.step, 1, pair.y, &t, ARK_NORMAL));
    assert_ok(GARKStepGetNumStepSolveFails(pair.step, &failures));
    assert_true(failures > 0);
    assert_near(NV_Ith_S(pair.y, 0), 0.3 * exp(1), 0.01);
    stop(&pair);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(pivots_that_have_shrunk_are_chosen_anew),
      cmocka_unit_test(a_singular_first_matrix_means_a_smaller_step),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
