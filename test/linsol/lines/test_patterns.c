/* A load must notice any change of pattern, and a pattern that is nearly a grid is none. */
#include "linsol/lines.h"
#include "linsol/lines/pieces/grid.h"
#include "systems.h"

static const Grid grids[] = {{1, 7, 5, 1}, {1, 7, 3, 2}, {9, 7, 1, 1}, {3, 8, 2, 1}, {1, 3, 9, 1}};
static const Stencil stencils[] = {{1, 1, false, false}, {1, 1, true, false}, {2, 1, false, false}};

static GarkLinesOutcome find_grid(const System* system, int format, int* count) {
  SUNMatrix matrix = system_matrix(system, format);
  GarkLinesMatrix view;
  GarkPieces pieces;
  assert_true(gark_lines_view(matrix, system->n, &view));
  const GarkLinesOutcome outcome = gark_grid_find(&pieces, &view);
  *count = pieces.count;
  gark_pieces_free(&pieces);
  SUNMatDestroy(matrix);
  return outcome;
}

static void grids_need_no_search(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(grids) * COUNT_OF(stencils); k++) {
    const Grid grid = grids[k % COUNT_OF(grids)];
    System system = {0};
    system_add_lines(&system, grid, stencils[k / COUNT_OF(grids)]);
    int count = 0;
    assert_int_equal(find_grid(&system, k % 2 ? CSR_MAT : CSC_MAT, &count), GARK_LINES_DONE);
    assert_int_equal(count, grid.inner * grid.outer * grid.species);
    system_free(&system);
  }
}

/* Each unknown in turn is coupled to one that is half the vector away. */
static void one_more_entry_spoils_a_grid(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(grids); k++) {
    System system = {0};
    system_add_lines(&system, grids[k], stencils[0]);
    SUNLinearSolver solver = gark_lines_create(system.n, 1, test_context());
    for (int row = 0; row < system.n; row++) {
      int count = 0;
      system_add(&system, row, (row + system.n / 2) % system.n, 0.5);
      assert_int_equal(find_grid(&system, CSR_MAT, &count), GARK_LINES_UNFIT);
      assert_solves(solver, &system, CSR_MAT, 0.5, 1e-12);
      system.count--;
    }
    SUNLinSolFree(solver);
    system_free(&system);
  }
}

static bool loads(GarkEngine* engine, SUNMatrix matrix) {
  GarkLinesMatrix view;
  return gark_lines_view(matrix, SM_ROWS_S(matrix), &view) && gark_engine_load(engine, &view);
}

static void change_each(GarkEngine* engine, SUNMatrix matrix, sunindextype* index, int count) {
  const sunindextype changes[] = {-1000000, -1, 1, 1000000};
  for (int k = 0; k < count; k++)
    for (int c = 0; c < COUNT_OF(changes); c++) {
      index[k] += changes[c];
      assert_false(loads(engine, matrix));
      index[k] -= changes[c];
    }
  assert_true(loads(engine, matrix));
}

static void every_changed_index_is_noticed(void** state) {
  (void)state;
  for (int k = 0; k < 3 * COUNT_OF(grids); k++) {
    System system = {0};
    system_add_lines(&system, grids[k / 3], stencils[k % 2]);
    if (k % 3 == 1) system.n++; /* regular pieces, but no grid */
    if (k % 3 == 2) system_shuffle(&system);
    SUNMatrix matrix = system_matrix(&system, CSR_MAT);
    GarkEngine* engine = loaded_engine(matrix, 2, 1);
    change_each(engine, matrix, SM_INDEXPTRS_S(matrix), system.n + 1);
    change_each(engine, matrix, SM_INDEXVALS_S(matrix), system.count);
    gark_engine_free(engine);
    SUNMatDestroy(matrix);
    system_free(&system);
  }
}

/* The factors' place depends on how many lines are equal, which may change with each load. */
static void lines_become_equal_and_part_again(void** state) {
  (void)state;
  const Grid grid = {1, 20, 50, 2};
  SUNLinearSolver solver = gark_lines_create(2000, 1, test_context());
  for (int round = 0; round < 4; round++) {
    System system = {.random = round};
    system_add_lines(&system, grid, (Stencil){1, 1, false, round % 2});
    assert_solves(solver, &system, CSR_MAT, 1, 1e-12);
    assert_false(gark_lines_uses_klu(solver));
    system_free(&system);
  }
  SUNLinSolFree(solver);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(grids_need_no_search),
                                     cmocka_unit_test(one_more_entry_spoils_a_grid),
                                     cmocka_unit_test(every_changed_index_is_noticed),
                                     cmocka_unit_test(lines_become_equal_and_part_again)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
