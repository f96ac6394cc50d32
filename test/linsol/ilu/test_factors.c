/* Incomplete factors, on the matrices and vectors for which they must be exact. */
#include <math.h>

#include <nvector/nvector_serial.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "linsol/ilu.h"
#include "linsol/ilu/fill.h"
#include "support/allocations.h"
#include "support/check.h"

enum { SIDE = 12, N = SIDE * SIDE };

/* A matrix that starts as the identity, on nodes that may be numbered at random. */
typedef struct {
  SUNMatrix dense;
  int number[N];
  uint64_t random;
} Mesh;

static double* entry(Mesh* mesh, int a, int b) {
  return &SM_ELEMENT_D(mesh->dense, mesh->number[a], mesh->number[b]);
}

static Mesh mesh_create(bool shuffled) {
  Mesh mesh = {.dense = SUNDenseMatrix(N, N, test_context()), .random = 1};
  for (int k = 0; k < N; k++) {
    const int other = shuffled ? (int)test_random(&mesh.random, 0, k + 1) : k;
    mesh.number[k] = mesh.number[other];
    mesh.number[other] = k;
  }
  for (int k = 0; k < N; k++) *entry(&mesh, k, k) = 1;
  return mesh;
}

static void flow(Mesh* mesh, int from, int to) {
  const double rate = test_random(&mesh->random, 5, 10);
  *entry(mesh, to, from) -= rate;
  *entry(mesh, to, to) += rate;
}

static void couple(Mesh* mesh, int a, int b) {
  flow(mesh, a, b);
  flow(mesh, b, a);
}

static Mesh grid(int width, bool shuffled) {
  Mesh mesh = mesh_create(shuffled);
  for (int k = 0; k < N; k++) {
    if (k % width > 0) couple(&mesh, k - 1, k);
    if (k >= width) couple(&mesh, k - width, k);
  }
  return mesh;
}

/* Frees the mesh. It stores the zeros of the diagonal too. */
static SUNMatrix to_sparse(Mesh* mesh) {
  for (int k = 0; k < N; k++)
    if (*entry(mesh, k, k) == 0) *entry(mesh, k, k) = INFINITY;
  SUNMatrix matrix = SUNSparseFromDenseMatrix(mesh->dense, 0, GARK_CSR);
  for (sunindextype p = 0; p < SM_NNZ_S(matrix); p++)
    if (isinf(SM_DATA_S(matrix)[p])) SM_DATA_S(matrix)[p] = 0;
  SUNMatDestroy(mesh->dense);
  return matrix;
}

/* The factors must give back x from A x, where x lies within `spread` of 1. */
static void assert_inverts(SUNLinearSolver ilu, Mesh mesh, double spread) {
  SUNMatrix matrix = to_sparse(&mesh);
  N_Vector x = N_VNew_Serial(N, test_context()), b = N_VClone(x);
  for (int k = 0; k < N; k++) NV_Ith_S(x, k) = 1 + spread * test_random(&mesh.random, -1, 1);
  assert_ok(SUNMatMatvec(matrix, x, b));
  assert_ok(SUNLinSolInitialize(ilu));
  for (int k = 0; k < 2; k++) assert_ok(SUNLinSolSetup(ilu, matrix));
  assert_ok(SUNLinSolSolve(ilu, matrix, b, b, 0));
  for (int k = 0; k < N; k++) assert_near(NV_Ith_S(b, k), NV_Ith_S(x, k), 1e-11);
  N_VDestroy(x);
  N_VDestroy(b);
  SUNMatDestroy(matrix);
}

static void chains_are_exact_in_any_numbering(void** ilu) {
  assert_inverts(*ilu, grid(1, true), 1);
  /* Several pieces, of which some flow one way only. */
  Mesh mesh = mesh_create(true);
  for (int k = 1; k < N; k++)
    if (k % 40 > 0) (k < 80 ? couple : flow)(&mesh, k - 1, k);
  assert_inverts(*ilu, mesh, 1);
}

static void a_ladder_needs_one_level_of_fill(void** ilu) {
  assert_inverts(*ilu, grid(2, false), 1);
}

static void diffusion_is_exact_for_a_constant(void** ilu) {
  assert_inverts(*ilu, grid(SIDE, false), 0);
  assert_inverts(*ilu, grid(SIDE, true), 0);
}

/* Each of the last rows constrains one of the first unknowns, whose row must come before it. */
static void constraints_keep_their_place(void** ilu) {
  Mesh mesh = mesh_create(false);
  for (int k = 0; k < N / 2; k++) {
    couple(&mesh, k, k + N / 2);
    *entry(&mesh, k + N / 2, k + N / 2) = 0;
  }
  assert_inverts(*ilu, mesh, 1);
}

static void a_bad_pivot_is_recoverable(void** ilu) {
  const double pivots[] = {0, NAN};
  for (int k = 0; k < COUNT_OF(pivots); k++) {
    Mesh mesh = grid(1, false);
    SUNMatrix matrix = to_sparse(&mesh);
    SM_DATA_S(matrix)[0] = pivots[k];
    assert_ok(SUNLinSolInitialize(*ilu));
    assert_int_equal(SUNLinSolSetup(*ilu, matrix), SUNLS_LUFACT_FAIL);
    SUNMatDestroy(matrix);
    assert_inverts(*ilu, grid(1, false), 1);
  }
}

static void a_hub_does_not_fill_the_factors(void** state) {
  (void)state;
  Mesh mesh = mesh_create(false);
  for (int k = 1; k < N; k++) couple(&mesh, 0, k);
  SUNMatrix matrix = to_sparse(&mesh);
  const GarkView view = gark_view(matrix);
  GarkIluFactors factors;
  assert_true(gark_ilu_factors_init(&factors, &view));
  assert_between(factors.lower.starts[N] + factors.upper.starts[N], 2 * (N - 1), 5 * N);
  gark_ilu_factors_free(&factors);
  SUNMatDestroy(matrix);
}

static void only_the_first_setup_needs_memory(void** ilu) {
  Mesh mesh = grid(SIDE, true);
  SUNMatrix matrix = to_sparse(&mesh);
  assert_ok(SUNLinSolInitialize(*ilu));
  for (long doomed = 1;; doomed++) {
    allocations_watch(doomed);
    const int flag = SUNLinSolSetup(*ilu, matrix);
    assert_int_equal(flag, allocations_count() < doomed ? 0 : GARK_LS_MEM_FAIL);
    if (flag == 0) break;
  }
  allocations_watch(0);
  assert_ok(SUNLinSolSetup(*ilu, matrix));
  assert_int_equal(allocations_count(), 0);
  SUNMatDestroy(matrix);
}

static int create(void** ilu) {
  *ilu = gark_ilu_create(N, test_context());
  return *ilu == NULL;
}

static int destroy(void** ilu) {
  return SUNLinSolFree(*ilu);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(chains_are_exact_in_any_numbering),
                                     cmocka_unit_test(a_ladder_needs_one_level_of_fill),
                                     cmocka_unit_test(diffusion_is_exact_for_a_constant),
                                     cmocka_unit_test(constraints_keep_their_place),
                                     cmocka_unit_test(a_bad_pivot_is_recoverable),
                                     cmocka_unit_test(a_hub_does_not_fill_the_factors),
                                     cmocka_unit_test(only_the_first_setup_needs_memory)};
  return cmocka_run_group_tests(tests, create, destroy);
}
