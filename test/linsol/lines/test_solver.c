/* The lines solver as its callers see it: the fallback to KLU, failures, and changing patterns. */
#include <math.h>

#include <nvector/nvector_serial.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <gark/lines.h>

#include "linsol/lines.h"
#include "systems.h"

static const Stencil tridiagonal = {1, 1, false, false};
static const int formats[] = {CSR_MAT, CSC_MAT};

static SUNLinearSolver solver_for(const System* system) {
  return gark_lines_create(system->n, 1, test_context());
}

static void check_and_free(System* system, double gamma, double tolerance, bool needs_klu) {
  SUNLinearSolver solver = solver_for(system);
  for (int k = 0; k < COUNT_OF(formats); k++) {
    assert_solves(solver, system, formats[k], gamma, tolerance);
    assert_int_equal(gark_lines_uses_klu(solver), needs_klu);
  }
  SUNLinSolFree(solver);
  system_free(system);
}

static void a_wide_band_goes_to_klu(void** state) {
  (void)state;
  System narrow = system_plane(12), wide = system_plane(40);
  check_and_free(&narrow, 0.5, 1e-12, false);
  check_and_free(&wide, 0.5, 1e-12, true);
}

/* Lines of the given length. With gamma = 1, the first pivot of the last is as given. */
static System with_pivot(int length, double pivot) {
  System system = {0};
  system_add_lines(&system, (Grid){1, length, 16, 1}, tridiagonal);
  for (int k = 0; k < system.count; k++) {
    Entry* entry = system.entry + k;
    if (entry->row == system.n - length) entry->value = entry->column == entry->row ? 1 - pivot : 1;
  }
  return system;
}

static void small_pivots_go_to_klu(void** state) {
  (void)state;
  const double pivots[] = {0, 1e-15, 1e-10, 1e-5, 0.1};
  for (int length = 3; length <= 9; length += 6)
    for (int k = 0; k < COUNT_OF(pivots); k++) {
      System system = with_pivot(length, pivots[k]);
      check_and_free(&system, 1, 1e-12, pivots[k] < 0.1);
    }
}

/* KLU's second factorisation would reuse a pivot that has become tiny. */
static void stale_pivots_are_replaced(void** state) {
  (void)state;
  System system = system_plane(40);
  const int last = system.n;
  system_add(&system, last, last, -1);
  system_add(&system, last + 1, last + 1, -1);
  system_add(&system, last, last + 1, 1);
  system_add(&system, last + 1, last, 0.7);
  SUNLinearSolver solver = solver_for(&system);
  assert_solves(solver, &system, CSC_MAT, 1, 1e-12);
  system.entry[system.count - 4].value = system.entry[system.count - 3].value = 1 - 1e-9;
  assert_solves(solver, &system, CSC_MAT, 1, 1e-12);
  SUNLinSolFree(solver);
  system_free(&system);
}

static void stiff_reactions_stay_off_klu(void** state) {
  (void)state;
  /* The stiff Brusselator; and a slow species that feeds on the product of a fast one. */
  const double blocks[][3][3] = {{{1, 0.36, -0.6}, {-2, -0.36, 0.6}, {-2, 0, -1e5}},
                                 {{-1, 1e5, 0}, {0.5, -1e5, 0}, {0.5, 0, -1}}};
  for (int k = 0; k < 2 * COUNT_OF(blocks); k++) {
    System system = {0};
    for (int i = 0; i < 3 * 20; i++)
      for (int j = 0; j < 3; j++) system_add(&system, i, i / 3 * 3 + j, blocks[k / 2][i % 3][j]);
    check_and_free(&system, k % 2 ? 0.5 : 1e-4, 1e-10, false);
  }
}

static void singular_or_not_finite_is_recoverable(void** state) {
  (void)state;
  const double diagonals[] = {1, NAN, INFINITY};
  for (int k = 0; k < 2 * COUNT_OF(diagonals); k++) {
    System system = system_plane(k % 2 ? 40 : 5);
    system_add(&system, system.n, system.n, diagonals[k / 2]);
    SUNLinearSolver solver = solver_for(&system);
    SUNMatrix bad = system_matrix(&system, CSR_MAT);
    system.entry[system.count - 1].value = -1;
    for (int round = 0; round < 2; round++) {
      assert_ok(gark_lines_load(solver, bad));
      assert_true(gark_lines_factor(solver, 1) > 0);
      assert_true(SUNLinSolLastFlag(solver) > 0);
      assert_true(gark_lines_solve(solver, SM_DATA_S(bad)) < 0);
      assert_solves(solver, &system, CSR_MAT, 1, 1e-12);
      assert_int_equal(gark_lines_uses_klu(solver), k % 2);
    }
    SUNMatDestroy(bad);
    SUNLinSolFree(solver);
    system_free(&system);
  }
}

static void a_changed_pattern_is_noticed(void** state) {
  (void)state;
  System systems[] = {{0}, {0}, {0}, system_plane(40), system_plane(40)};
  system_add_lines(systems, (Grid){1, 40, 40, 1}, tridiagonal);
  system_add_lines(systems + 1, (Grid){40, 40, 1, 1}, tridiagonal);
  system_add_lines(systems + 2, (Grid){40, 40, 1, 1}, tridiagonal);
  systems[2].entry[500].column += 1;
  systems[4].entry[500].column += 7;
  SUNLinearSolver solver = solver_for(systems);
  const int order[] = {0, 1, 2, 1, 3, 4, 3, 0};
  for (int k = 0; k < COUNT_OF(order); k++) {
    assert_solves(solver, systems + order[k], CSR_MAT, 0.3, 1e-12);
    assert_int_equal(gark_lines_uses_klu(solver), order[k] >= 3);
  }
  SUNLinSolFree(solver);
  for (int k = 0; k < COUNT_OF(systems); k++) system_free(systems + k);
}

static void check_refused(SUNLinearSolver solver, SUNMatrix matrix, sunindextype* index) {
  const sunindextype good = *index, wrong[] = {-1, 1000000};
  for (int k = 0; k < COUNT_OF(wrong); k++) {
    *index = wrong[k];
    assert_true(SUNLinSolSetup(solver, matrix) < 0);
    assert_true(gark_lines_factor(solver, 1) < 0);
    *index = good;
    assert_ok(SUNLinSolSetup(solver, matrix));
  }
}

static void malformed_indices_are_refused(void** state) {
  (void)state;
  System systems[] = {{0}, system_plane(40)};
  system_add_lines(systems, (Grid){16, 16, 1, 1}, tridiagonal);
  for (int k = 0; k < COUNT_OF(systems); k++) {
    SUNLinearSolver solver = solver_for(systems + k);
    SUNMatrix matrix = system_matrix(systems + k, CSC_MAT);
    check_refused(solver, matrix, SM_INDEXVALS_S(matrix) + 100);
    check_refused(solver, matrix, SM_INDEXPTRS_S(matrix));
    check_refused(solver, matrix, SM_INDEXPTRS_S(matrix) + 100);
    check_refused(solver, matrix, SM_INDEXPTRS_S(matrix) + systems[k].n);
    SUNMatDestroy(matrix);
    SUNLinSolFree(solver);
    system_free(systems + k);
  }
}

static void unsuitable_arguments_are_refused(void** state) {
  (void)state;
  SUNContext context = test_context();
  N_Vector y = N_VNew_Serial(4, context);
  SUNMatrix good = SUNSparseMatrix(4, 4, 4, CSR_MAT, context);
  SUNMatrix bad[] = {NULL, SUNDenseMatrix(4, 4, context),
                     SUNSparseMatrix(4, 5, 4, CSR_MAT, context),
                     SUNSparseMatrix(5, 5, 4, CSR_MAT, context)};
  assert_null(GARKLinSol_Lines(NULL, good, context));
  assert_null(GARKLinSol_Lines(y, good, NULL));
  SUNLinearSolver solver = GARKLinSol_Lines(y, good, context);
  assert_non_null(solver);
  for (int k = 0; k < COUNT_OF(bad); k++) {
    assert_null(GARKLinSol_Lines(y, bad[k], context));
    assert_true(SUNLinSolSetup(solver, bad[k]) < 0);
    if (bad[k]) SUNMatDestroy(bad[k]);
  }
  assert_true(SUNLinSolSolve(solver, good, y, y, 0) < 0);
  SUNLinSolFree(solver);
  SUNMatDestroy(good);
  N_VDestroy(y);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_wide_band_goes_to_klu),
                                     cmocka_unit_test(small_pivots_go_to_klu),
                                     cmocka_unit_test(stale_pivots_are_replaced),
                                     cmocka_unit_test(stiff_reactions_stay_off_klu),
                                     cmocka_unit_test(singular_or_not_finite_is_recoverable),
                                     cmocka_unit_test(a_changed_pattern_is_noticed),
                                     cmocka_unit_test(malformed_indices_are_refused),
                                     cmocka_unit_test(unsuitable_arguments_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
