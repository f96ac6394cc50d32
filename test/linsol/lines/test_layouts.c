/* Every layout must be solved without KLU, in every register width that this processor has. */
#include <math.h>

#include "base/simd.h"
#include "systems.h"

static void check_solve(GarkEngine* engine, const System* system, double gamma, bool in_place) {
  N_Vector b = system_rhs(system, 1, -gamma);
  N_Vector x = in_place ? b : N_VClone(b);
  if (!in_place) N_VConst(NAN, x);
  assert_true(gark_engine_factor(engine, (GarkLinesShift){1, -gamma}));
  gark_engine_solve(engine, N_VGetArrayPointer(b), N_VGetArrayPointer(x));
  assert_is_solution(x, 1e-12);
  if (!in_place) N_VDestroy(x);
  N_VDestroy(b);
}

static void check_engine(const System* system, int format, int lanes, int threads) {
  SUNMatrix jacobian = system_matrix(system, format);
  GarkEngine* engine = loaded_engine(jacobian, lanes, threads);
  check_solve(engine, system, 0.01, format == CSR_MAT);
  check_solve(engine, system, 2, format != CSR_MAT);
  gark_engine_free(engine);
  SUNMatDestroy(jacobian);
}

/* The systems for threads are large, and so get the widest registers alone. */
static void check_and_free(System* system, int threads) {
  check_engine(system, CSR_MAT, gark_simd_lanes(), threads);
  for (int lanes = 2; threads == 1 && lanes <= gark_simd_lanes(); lanes *= 2)
    check_engine(system, CSC_MAT, lanes, threads);
  system_free(system);
}

static void check_grid(Grid grid, Stencil stencil, int threads) {
  System system = {0};
  system_add_lines(&system, grid, stencil);
  check_and_free(&system, threads);
}

static const Stencil stencils[] = {{1, 1, false, false}, {1, 1, false, true},  {1, 1, true, false},
                                   {1, 1, true, true},   {2, 2, false, false}, {2, 2, true, false},
                                   {2, 1, false, true},  {1, 0, false, false}, {0, 3, false, false},
                                   {5, 4, false, false}};

static void lines_along_memory(void** state) {
  (void)state;
  const int lengths[] = {5, 9, 16, 21};
  for (int s = 0; s < COUNT_OF(stencils); s++)
    for (int species = 1; species <= 5; species++)
      for (int k = 0; k < COUNT_OF(lengths); k += s == 0 ? 1 : 3)
        check_grid((Grid){1, lengths[k], species == 1 ? 27 : 11, species}, stencils[s], 1);
}

static void lines_across_memory(void** state) {
  (void)state;
  const Grid grids[] = {
      {8, 16, 1, 1}, {43, 9, 1, 3}, {11, 12, 5, 1}, {9, 11, 3, 2}, {530, 7, 1, 1}};
  for (int s = 0; s < COUNT_OF(stencils); s++)
    for (int k = 0; k < COUNT_OF(grids); k++) check_grid(grids[k], stencils[s], 1);
}

static void any_number_of_lines(void** state) {
  (void)state;
  for (int count = 1; count <= 20; count++) {
    check_grid((Grid){count, 10, 1, 1}, stencils[0], 1);
    check_grid((Grid){1, 10, count, 1}, stencils[0], 1);
  }
}

static void dense_blocks(void** state) {
  (void)state;
  for (int size = 1; size <= 12; size++) {
    const Stencil dense = {size, size, false, false};
    check_grid((Grid){1, size, 37, 1}, dense, 1);
    check_grid((Grid){37, size, 1, 1}, dense, 1);
    check_grid((Grid){1, size, 19, 2}, dense, 1);
    check_grid((Grid){1, size, 1, 1}, dense, 1);
  }
}

static void one_long_band(void** state) {
  (void)state;
  for (int s = 0; s < COUNT_OF(stencils); s++) check_grid((Grid){1, 1000, 1, 1}, stencils[s], 1);
}

static void add_mixture(System* system) {
  for (int s = 0; s < COUNT_OF(stencils); s++) {
    system_add_lines(system, (Grid){1, 30, 11, 1}, stencils[s]);
    system_add_lines(system, (Grid){9, 6 + s, 1, 1}, stencils[s]);
    system_add_lines(system, (Grid){1, 1 + s % 4, 13, 1}, (Stencil){3, s % 3, false, false});
    system->n += s; /* unknowns with no entry at all */
  }
}

static void mixed_shapes(void** state) {
  (void)state;
  System system = {0};
  add_mixture(&system);
  check_and_free(&system, 1);
}

static void shuffled_numbering(void** state) {
  (void)state;
  System system = {0};
  add_mixture(&system);
  system_add_lines(&system, (Grid){1, 500, 3, 1}, stencils[2]);
  system_shuffle(&system);
  check_and_free(&system, 1);
}

/* Each line gets its own duplicates and holes, so that the forms in a pack differ. */
static void duplicates_and_missing_diagonals(void** state) {
  (void)state;
  const Grid grids[] = {{1, 17, 16, 2}, {40, 9, 1, 1}, {1, 3, 40, 1}};
  for (int g = 0; g < COUNT_OF(grids); g++) {
    System system = {0};
    system_add_lines(&system, grids[g], stencils[0]);
    for (int k = 0, count = system.count; k < count; k += 7) {
      const Entry entry = system.entry[k];
      system.entry[k].value *= 0.25;
      system_add(&system, entry.row, entry.column, 0.75 * entry.value);
    }
    for (int k = 0; k < 20; k++) system_add(&system, system.n, system.n - 1, 0.1);
    check_and_free(&system, 1);
  }
}

/* Lines are shared by value, so one changed coefficient must part a line from the rest. */
static void one_line_that_differs(void** state) {
  (void)state;
  System system = {0};
  system_add_lines(&system, (Grid){64, 10, 1, 1}, stencils[1]);
  system.entry[system.count / 2 - 1].value -= 1;
  check_and_free(&system, 1);
}

static void several_threads(void** state) {
  (void)state;
  const Grid grids[] = {{1, 100, 125, 2}, {250, 100, 1, 1}, {1, 3, 8400, 1}, {1, 17000, 1, 1}};
  for (int k = 0; k < COUNT_OF(grids); k++) check_grid(grids[k], stencils[k % 2], 2 + k % 2);
}

/* Each thread takes a leg of every line; 1, 2 and 5 lines are left over from the packs. */
static void lines_that_cross_all_threads(void** state) {
  (void)state;
  check_grid((Grid){256, 260, 1, 1}, stencils[1], 2);
  check_grid((Grid){257, 67, 1, 1}, stencils[2], 2);
  check_grid((Grid){261, 49, 1, 2}, stencils[6], 3);
  check_grid((Grid){261, 64, 1, 1}, stencils[9], 2);
}

/* Inside a caller's parallel region, OpenMP grants fewer threads than were planned. */
static void a_smaller_team(void** state) {
  (void)state;
  System system = {0};
  system_add_lines(&system, (Grid){256, 70, 1, 1}, stencils[0]);
  SUNMatrix jacobian = system_matrix(&system, CSR_MAT);
  N_Vector b = system_rhs(&system, 1, -1);
  GarkEngine* engine = loaded_engine(jacobian, 2, 2);
  assert_true(gark_engine_factor(engine, (GarkLinesShift){1, -1}));
#ifdef _OPENMP
#pragma omp parallel num_threads(2)
#pragma omp single
#endif
  gark_engine_solve(engine, N_VGetArrayPointer(b), N_VGetArrayPointer(b));
  assert_is_solution(b, 1e-12);
  gark_engine_free(engine);
  N_VDestroy(b);
  SUNMatDestroy(jacobian);
  system_free(&system);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(lines_along_memory),
                                     cmocka_unit_test(lines_across_memory),
                                     cmocka_unit_test(any_number_of_lines),
                                     cmocka_unit_test(dense_blocks),
                                     cmocka_unit_test(one_long_band),
                                     cmocka_unit_test(mixed_shapes),
                                     cmocka_unit_test(shuffled_numbering),
                                     cmocka_unit_test(duplicates_and_missing_diagonals),
                                     cmocka_unit_test(one_line_that_differs),
                                     cmocka_unit_test(several_threads),
                                     cmocka_unit_test(lines_that_cross_all_threads),
                                     cmocka_unit_test(a_smaller_team)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
