/* What the lines solver allocates, and when. The sanitizers' run shows that nothing leaks. */
#include <stdlib.h>

#include "base/bridge.h"
#include "linsol/lines.h"
#include "linsol/lines/batches.h"
#include "linsol/lines/share.h"
#include "support/allocations.h"
#include "systems.h"

static const Stencil tridiagonal = {1, 1, false, false};

/* A periodic grid, shuffled pieces of several shapes, work for two threads, and work for KLU. */
static void for_each_system(void (*check)(const System*, SUNMatrix)) {
  System systems[] = {{0}, {0}, {0}, system_plane(40)};
  system_add_lines(systems, (Grid){1, 20, 19, 1}, (Stencil){1, 1, true, false});
  system_add_lines(systems + 1, (Grid){1, 20, 5, 1}, tridiagonal);
  system_add_lines(systems + 1, (Grid){1, 3, 9, 1}, tridiagonal);
  system_shuffle(systems + 1);
  system_add_lines(systems + 2, (Grid){259, 64, 1, 1}, tridiagonal);
  for (int k = 0; k < COUNT_OF(systems); k++) {
    SUNMatrix jacobian = system_matrix(systems + k, CSR_MAT);
    check(systems + k, jacobian);
    SUNMatDestroy(jacobian);
    system_free(systems + k);
  }
}

static int load_and_factor(SUNLinearSolver solver, SUNMatrix jacobian) {
  const int flag = gark_lines_load(solver, jacobian);
  return flag ? flag : gark_lines_factor(solver, 0.5);
}

static void fail_each_allocation(const System* system, SUNMatrix jacobian) {
  int number = 0;
  for (bool failed = true; failed;) {
    allocations_watch(++number);
    SUNLinearSolver solver = gark_lines_create(system->n, 2, test_context());
    const int flag = solver ? load_and_factor(solver, jacobian) : GARK_LS_MEM_FAIL;
    failed = allocations_count() >= number;
    allocations_watch(0);
    assert_int_equal(flag, failed ? GARK_LS_MEM_FAIL : 0);
    if (!solver) continue;
    assert_solves(solver, system, CSR_MAT, 0.5, 1e-12);
    SUNLinSolFree(solver);
  }
  assert_true(number > 10);
}

static void a_failed_allocation_leaves_the_solver_usable(void** state) {
  (void)state;
  for_each_system(fail_each_allocation);
}

static void count_steady_allocations(const System* system, SUNMatrix jacobian) {
  SUNLinearSolver solver = gark_lines_create(system->n, 2, test_context());
  N_Vector b = system_rhs(system, 1, -0.5);
  assert_ok(gark_lines_load(solver, jacobian));
  assert_ok(gark_lines_factor(solver, 3));
  allocations_watch(0);
  assert_ok(load_and_factor(solver, jacobian));
  assert_ok(gark_lines_solve(solver, N_VGetArrayPointer(b)));
  assert_int_equal(allocations_count(), 0);
  assert_is_solution(b, 1e-12);
  N_VDestroy(b);
  SUNLinSolFree(solver);
}

static void a_known_pattern_needs_no_allocation(void** state) {
  (void)state;
  for_each_system(count_steady_allocations);
}

static size_t stored_for(Grid grid, bool constant) {
  System system = {0};
  system_add_lines(&system, grid, (Stencil){1, 1, false, constant});
  SUNMatrix jacobian = system_matrix(&system, CSR_MAT);
  GarkLinesMatrix view;
  GarkPieces pieces = {0};
  GarkBatches batches = {0};
  assert_true(gark_lines_view(jacobian, system.n, &view));
  assert_int_equal(gark_pieces_find(&pieces, &view), GARK_LINES_DONE);
  assert_true(gark_batches_arrange(&batches, &pieces, 2, 1));
  GarkShare share = {.first = batches.batch, .end = batches.batch + batches.count};
  assert_true(gark_share_allocate(&share, 0));
  assert_true(gark_share_load(&share, &(GarkShareTask){.matrix = &view}));
  const size_t stored = share.factors - share.values;
  free(share.work.block);
  gark_batches_free(&batches);
  gark_pieces_free(&pieces);
  SUNMatDestroy(jacobian);
  system_free(&system);
  return stored;
}

/* A line has 3 values for each of its 20 unknowns, and a pack holds two lines. */
static void equal_lines_are_stored_once(void** state) {
  (void)state;
  const Grid along = {1, 20, 600, 3}, across = {600, 20, 1, 3};
  assert_int_equal(stored_for(along, false), 1800 * 60);
  assert_int_equal(stored_for(across, false), 1800 * 60);
  assert_int_equal(stored_for(along, true), 3 * 2 * 60);
  assert_int_equal(stored_for(across, true), 3 * 2 * 60);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_allocation_leaves_the_solver_usable),
                                     cmocka_unit_test(a_known_pattern_needs_no_allocation),
                                     cmocka_unit_test(equal_lines_are_stored_once)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
