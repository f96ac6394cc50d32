/* M y' = -M y has the solution exp(-t) y(0) for every regular M. A singular M must be named. */
#include <math.h>

#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "support/ode.h"

typedef enum { DIRECT, KRYLOV, MATRIX_FREE, WAYS } Way;

typedef struct {
  SUNMatrix matrix;
  Way way;
  bool is_explicit;
} Setting;

static int decay(sunrealtype t, N_Vector y, N_Vector out, void* matrix) {
  (void)t;
  SUNMatMatvec(matrix, y, out);
  N_VScale(-1, out, out);
  return 0;
}

static int times(N_Vector x, N_Vector out, sunrealtype t, void* matrix) {
  (void)t;
  return SUNMatMatvec(matrix, x, out);
}

static SUNLinearSolver attach(GARKStep step, const Setting* setting, N_Vector y) {
  SUNMatrix matrix = setting->matrix;
  SUNLinearSolver solver =
      setting->way == DIRECT
          ? SUNLinSol_Dense(y, matrix, test_context())
          : SUNLinSol_SPGMR(y, SUN_PREC_NONE, (int)N_VGetLength(y), test_context());
  if (setting->way == MATRIX_FREE) assert_ok(GARKStepSetMassTimes(step, NULL, times, matrix));
  assert_ok(GARKStepSetMassLinearSolver(step, solver, setting->way == MATRIX_FREE ? NULL : matrix,
                                        SUNFALSE));
  return solver;
}

static void run(Setting setting, bool singular) {
  N_Vector y = N_VNew_Serial(SM_ROWS_D(setting.matrix), test_context());
  N_VConst(1, y);
  const GARKPartition partition = {.f = decay,
                                   .kind = setting.is_explicit ? GARK_EXPLICIT : GARK_IMPLICIT};
  GARKStep step = GARKStepCreate(1, &partition, 0, y, test_context());
  assert_ok(GARKStepSetUserData(step, setting.matrix));
  assert_ok(GARKStepSetErrHandlerFn(step, ignore_errors, NULL));
  SUNLinearSolver solver = attach(step, &setting, y);
  sunrealtype t = 0;
  const int flag = GARKStepEvolve(step, 1, y, &t, ARK_NORMAL);
  if (singular) {
    assert_contains(GARKStepGetLastErrorMessage(step), "mass matrix");
    assert_contains(GARKStepGetLastErrorMessage(step), "singular");
    assert_int_equal(flag, ARK_MASSSETUP_FAIL);
  } else {
    assert_ok(flag);
    N_VAddConst(y, -exp(-1), y);
    assert_near(N_VMaxNorm(y), 0, 1e-2);
  }
  GARKStepFree(&step);
  SUNLinSolFree(solver);
  N_VDestroy(y);
}

static void run_every_way(SUNMatrix matrix, bool singular) {
  for (Way way = DIRECT; way < WAYS; way++) {
    run((Setting){matrix, way, false}, singular);
    run((Setting){matrix, way, true}, singular);
  }
  SUNMatDestroy(matrix);
}

/* The sum of `rank` outer products, plus `shift` times the identity. */
static SUNMatrix of_rank(uint64_t* seed, int n, int rank, bool symmetric, double shift) {
  SUNMatrix matrix = SUNDenseMatrix(n, n, test_context());
  for (int k = 0; k < rank; k++) {
    double u[32];
    for (int i = 0; i < n; i++) u[i] = test_random(seed, -1, 1);
    for (int j = 0; j < n; j++) {
      const double v = symmetric ? u[j] : test_random(seed, -1, 1);
      for (int i = 0; i < n; i++) SM_ELEMENT_D(matrix, i, j) += u[i] * v;
    }
  }
  for (int i = 0; i < n; i++) SM_ELEMENT_D(matrix, i, i) += shift;
  return matrix;
}

static void a_lack_of_rank_is_named(void** state) {
  (void)state;
  uint64_t seed = 1;
  for (int n = 2; n <= 20; n++)
    for (int variant = 0; variant < 4; variant++)
      run_every_way(of_rank(&seed, n, variant < 2 ? n - 1 : n / 2, variant % 2, 0), true);
}

static void so_are_rows_that_sum_to_zero(void** state) {
  (void)state;
  enum { N = 30 };
  SUNMatrix matrix = SUNDenseMatrix(N, N, test_context());
  for (int i = 0; i + 1 < N; i++)
    for (int corner = 0; corner < 4; corner++)
      SM_ELEMENT_D(matrix, i + corner / 2, i + corner % 2) +=
          (corner % 3 ? -1e-7 : 1e-7) * sqrt(i + 2);
  run_every_way(matrix, true);
}

static void an_ill_conditioned_matrix_is_accepted(void** state) {
  (void)state;
  uint64_t seed = 2;
  for (int n = 2; n <= 20; n++) {
    SUNMatrix matrix = of_rank(&seed, n, n - 1, true, 1e-9);
    run((Setting){matrix, DIRECT, n % 2}, false);
    SUNMatDestroy(matrix);
    run_every_way(of_rank(&seed, n, n - 1, true, 0.1), false);
  }
}

static void so_is_a_badly_scaled_one(void** state) {
  (void)state;
  uint64_t seed = 3;
  for (int n = 2; n <= 20; n++) {
    SUNMatrix matrix = of_rank(&seed, n, n, true, 1);
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) SM_ELEMENT_D(matrix, i, j) *= pow(1e-30, (double)i / (n - 1));
    run((Setting){matrix, DIRECT, n % 2}, false);
    run((Setting){matrix, KRYLOV, n % 2}, false);
    SUNMatDestroy(matrix);
  }
}

static int relax(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)data;
  N_VScale(-1, y, out);
  N_VGetArrayPointer(out)[0] += sin(t);
  return 0;
}

/* The identity until t = 1, and of rank one from then on. */
static int collapse(sunrealtype t, SUNMatrix matrix, void* data, N_Vector a, N_Vector b,
                    N_Vector c) {
  (void)data, (void)a, (void)b, (void)c;
  const double v[] = {cos(0.7), sin(0.7)};
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++) SM_ELEMENT_D(matrix, i, j) = t < 1 ? i == j : v[i] * v[j];
  return 0;
}

static void a_matrix_that_turns_singular_is_named(void** state) {
  (void)state;
  for (int variant = 0; variant < 4; variant++) {
    N_Vector y = vector_of(2, (double[]){1, 2});
    const GARKPartition partition = {.f = relax,
                                     .kind = variant % 2 ? GARK_EXPLICIT : GARK_IMPLICIT};
    GARKStep step = GARKStepCreate(1, &partition, 0, y, test_context());
    SUNMatrix matrix = SUNDenseMatrix(2, 2, test_context());
    SUNLinearSolver solver = variant < 2 ? SUNLinSol_Dense(y, matrix, test_context())
                                         : SUNLinSol_SPGMR(y, SUN_PREC_NONE, 2, test_context());
    assert_ok(GARKStepSetErrHandlerFn(step, ignore_errors, NULL));
    assert_ok(GARKStepSetMassLinearSolver(step, solver, matrix, SUNTRUE));
    assert_ok(GARKStepSetMassFn(step, collapse));
    sunrealtype t = 0;
    assert_true(GARKStepEvolve(step, 2, y, &t, ARK_NORMAL) < 0);
    assert_contains(GARKStepGetLastErrorMessage(step), "mass matrix");
    assert_between(t, 0.5, 1.001);
    GARKStepFree(&step);
    SUNLinSolFree(solver);
    SUNMatDestroy(matrix);
    N_VDestroy(y);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_lack_of_rank_is_named),
                                     cmocka_unit_test(so_are_rows_that_sum_to_zero),
                                     cmocka_unit_test(an_ill_conditioned_matrix_is_accepted),
                                     cmocka_unit_test(so_is_a_badly_scaled_one),
                                     cmocka_unit_test(a_matrix_that_turns_singular_is_named)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
