/* Choosing and swapping solvers, on the problem of plate.h. */
#include <math.h>

#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "plate.h"

static const char* const names[] = {"klu",    "lines",  "band",    "dense", "spgmr",
                                    "spfgmr", "spbcgs", "sptfqmr", "pcg"};
enum { DIRECT_NAMES = 4 };

static void run_through_all_names(Plate* plate) {
  for (int k = 0; k < COUNT_OF(names); k++) {
    const long iterations = plate_count(plate, GARKStepGetNumLinIters, 1);
    plate_select(plate, names[k]);
    plate_check(plate, 0.04 * (k + 1));
    assert_int_equal(plate_count(plate, GARKStepGetNumLinIters, 1) > iterations, k >= DIRECT_NAMES);
  }
  plate_stop(plate);
}

static void one_jacobian_serves_every_name(void** state) {
  (void)state;
  for (Format format = BY_ROWS; format <= FULL; format++)
    for (int cubic = 0; cubic < 2; cubic++) {
      Plate plate = {.nx = 6, .ny = 5, .diffusion = 30, .cubic = cubic};
      plate_start(&plate);
      plate_give_jacobian(&plate, format);
      run_through_all_names(&plate);
    }
}

static void every_name_works_from_a_pattern_or_from_nothing(void** state) {
  (void)state;
  for (int variant = 0; variant < 4; variant++) {
    Plate plate = {.nx = 6, .ny = 5, .diffusion = 30, .cubic = variant % 2};
    plate_start(&plate);
    if (variant >= 2) plate_give_pattern(&plate, BY_ROWS);
    run_through_all_names(&plate);
  }
}

/* The lists have no common period, so each swap meets other neighbours. */
static void method_and_solvers_may_change_at_every_call(void** state) {
  (void)state;
  static const char* const methods[] = {"imim4", "imim2-decoupled", "imim3", "hundsdorfer-verwer"};
  static const char* const iterations[] = {"newton", "newton", "anderson", "newton", "fixedpoint"};
  for (int cubic = 0; cubic < 2; cubic++) {
    Plate plate = {.nx = 6, .ny = 5, .diffusion = 30, .cubic = cubic};
    plate_start(&plate);
    plate_give_jacobian(&plate, BY_ROWS);
    for (int k = 0; k < COUNT_OF(methods) * COUNT_OF(names); k++) {
      const double t = 0.01 * (k + 1);
      assert_ok(GARKStepSetMethod(plate.step, methods[k % COUNT_OF(methods)]));
      assert_ok(GARKStepSetStopTime(plate.step, t));
      assert_ok(GARKStepEvolve(plate.step, t - 0.005, plate.y, &plate.t, ARK_NORMAL));
      assert_between(plate_error(&plate), 0, 1e-4);
      /* The stepper is now ahead of its output. */
      assert_ok(GARKStepSetNonlinearSolverByName(plate.step, k % 2,
                                                 iterations[k % COUNT_OF(iterations)]));
      plate_select(&plate, names[k % COUNT_OF(names)]);
      plate_check(&plate, t);
    }
    plate_stop(&plate);
  }
}

static void replaced_objects_may_be_freed(void** state) {
  (void)state;
  Plate plate = {.nx = 6, .ny = 5, .diffusion = 30, .drift = 20, .expected = BY_ROWS};
  plate_start(&plate);
  assert_ok(GARKStepSetJacFn(plate.step, 0, plate_jacobian));
  /* The callback learns the first matrix's format, and keeps it. */
  for (Format format = BY_ROWS; format <= FULL; format++) {
    SUNMatrix matrix = plate_matrix(&plate, format);
    SUNLinearSolver direct = plate_direct_solver(&plate, matrix);
    assert_ok(GARKStepSetLinearSolver(plate.step, 0, direct, matrix));
    plate_check(&plate, plate.t + 0.05);
    SUNLinSolFree(direct);
    SUNMatDestroy(matrix);

    SUNLinearSolver gmres = SUNLinSol_SPGMR(plate.y, SUN_PREC_LEFT, 10, test_context());
    assert_ok(GARKStepSetLinearSolver(plate.step, 0, gmres, NULL));
    plate_check(&plate, plate.t + 0.05);
    SUNLinSolFree(gmres);
  }
  plate_stop(&plate);
}

static void the_order_of_the_setters_is_free(void** state) {
  (void)state;
  static const int orders[][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  for (int k = 0; k < COUNT_OF(orders); k++) {
    Plate plate = {.nx = 6, .ny = 5, .diffusion = 30, .drift = 20, .expected = BY_COLUMNS};
    plate_start(&plate);
    SUNMatrix band = plate_matrix(&plate, BANDED);
    SUNMatrix sparse = plate_matrix(&plate, BY_COLUMNS);
    SUNLinearSolver solver = plate_direct_solver(&plate, band);
    for (int call = 0; call < 3; call++) {
      if (orders[k][call] == 0) assert_ok(GARKStepSetJacFn(plate.step, 1, plate_jacobian));
      if (orders[k][call] == 1) assert_ok(GARKStepSetJacSparsity(plate.step, 1, sparse));
      if (orders[k][call] == 2) assert_ok(GARKStepSetLinearSolver(plate.step, 1, solver, band));
    }
    plate_check(&plate, 0.1);
    assert_int_equal(plate_count(&plate, GARKStepGetNumLinRhsEvals, 1), 0);
    plate_stop(&plate);
    SUNLinSolFree(solver);
    SUNMatDestroy(band);
    SUNMatDestroy(sparse);
  }
}

static void selecting_the_name_in_use_keeps_the_factors(void** state) {
  (void)state;
  Plate plate = {.nx = 6, .ny = 5, .diffusion = 30};
  plate_start(&plate);
  plate_give_jacobian(&plate, BY_ROWS);
  plate_check(&plate, 0.1);
  plate_select(&plate, "lines");
  plate_check(&plate, 0.2);
  assert_int_equal(plate_count(&plate, GARKStepGetNumJacEvals, 0), 1);
  plate_stop(&plate);
}

static void the_default_is_direct_for_small_systems_and_for_lines(void** state) {
  (void)state;
  for (int side = 4; side <= 16; side += 12) {
    Plate plate = {.nx = side, .ny = side, .diffusion = 30, .cubic = 1};
    plate_start(&plate);
    plate_check(&plate, 0.05);
    assert_int_equal(plate_count(&plate, GARKStepGetNumLinIters, 0), 0);
    plate_stop(&plate);
  }
}

static void assert_refused(const Plate* plate, int flag, const char* reason) {
  assert_int_equal(flag, ARK_ILL_INPUT);
  assert_contains(GARKStepGetLastErrorMessage(plate->step), reason);
}

static void large_problems_refuse_what_cannot_fit(void** state) {
  (void)state;
  Plate plate = {.nx = 500, .ny = 250, .diffusion = 30};
  plate_start(&plate);
  assert_refused(&plate, GARKStepSetLinearSolverByName(plate.step, 0, "dense"), "GiB");
  plate_select(&plate, "klu");
  assert_ok(GARKStepSetJacFn(plate.step, 0, plate_jacobian));
  assert_refused(&plate, plate_advance(&plate, 1), "no matrix format");
  plate_give_pattern(&plate, BY_ROWS);
  assert_ok(GARKStepSetLinearSolverByName(plate.step, 0, "band"));
  assert_refused(&plate, GARKStepSetLinearSolverByName(plate.step, 1, "band"), "500 and 500");
  plate_stop(&plate);
}

static void a_vector_without_host_data_gets_krylov_solvers(void** state) {
  (void)state;
  Plate plate = {.nx = 6, .ny = 5, .diffusion = 30, .cubic = 1, .hidden_data = true};
  plate_start(&plate);
  plate_check(&plate, 0.05);
  for (int k = 0; k < DIRECT_NAMES; k++)
    assert_refused(&plate, GARKStepSetLinearSolverByName(plate.step, 0, names[k]), "on the host");
  assert_refused(&plate, GARKStepSetPreconditionerByName(plate.step, 0, "ilu"), "on the host");
  plate_check(&plate, 0.1);
  plate_stop(&plate);
}

static void bad_arguments_leave_the_old_choice(void** state) {
  (void)state;
  Plate plate = {.nx = 6, .ny = 5, .diffusion = 30};
  plate_start(&plate);
  plate_select(&plate, "spbcgs");
  GARKStep step = plate.step;
  SUNMatrix dense = plate_matrix(&plate, FULL);
  SUNMatrix sparse = plate_matrix(&plate, BY_ROWS);
  SUNMatrix small = SUNDenseMatrix(3, 3, test_context());
  SUNLinearSolver solver = plate_direct_solver(&plate, dense);
  assert_refused(&plate, GARKStepSetLinearSolverByName(step, 0, "spgmres"), "\"spgmr\"");
  assert_refused(&plate, GARKStepSetLinearSolverByName(step, 0, NULL), "NULL");
  assert_refused(&plate, GARKStepSetPreconditionerByName(step, 0, "ilu0"), "\"ilu\"");
  assert_refused(&plate, GARKStepSetLinearSolver(step, 0, NULL, dense), "NULL");
  assert_refused(&plate, GARKStepSetLinearSolver(step, 0, solver, NULL), "needs a matrix");
  assert_refused(&plate, GARKStepSetLinearSolver(step, 0, solver, small), "30 by 30");
  assert_refused(&plate, GARKStepSetLinearSolver(step, 0, solver, sparse), "another matrix format");
  assert_refused(&plate, GARKStepSetJacSparsity(step, 0, NULL), "sparse, band or dense");
  SM_INDEXPTRS_S(sparse)[30] = 2;
  assert_refused(&plate, GARKStepSetJacSparsity(step, 0, sparse), "room for 1");
  assert_refused(&plate, GARKStepSetEpsLin(step, 0, NAN), "nan");
  assert_refused(&plate, GARKStepGetNumJacEvals(step, 0, NULL), "NULL");
  plate_check(&plate, 0.1);
  assert_true(plate_count(&plate, GARKStepGetNumLinIters, 0) > 0);
  plate_stop(&plate);
  SUNLinSolFree(solver);
  SUNMatDestroy(dense);
  SUNMatDestroy(sparse);
  SUNMatDestroy(small);
}

static void partitions_may_share_a_matrix_but_not_a_solver(void** state) {
  (void)state;
  Plate plate = {.nx = 6, .ny = 5, .diffusion = 30, .drift = 20};
  plate_start(&plate);
  SUNMatrix matrix = plate_matrix(&plate, FULL);
  SUNLinearSolver first = plate_direct_solver(&plate, matrix);
  SUNLinearSolver second = plate_direct_solver(&plate, matrix);
  assert_ok(GARKStepSetLinearSolver(plate.step, 0, first, matrix));
  assert_ok(GARKStepSetLinearSolver(plate.step, 1, first, matrix));
  assert_refused(&plate, plate_advance(&plate, 0.1), "make one for each");
  assert_ok(GARKStepSetLinearSolver(plate.step, 1, second, matrix));
  plate_check(&plate, 0.1);
  plate_stop(&plate);
  SUNLinSolFree(first);
  SUNLinSolFree(second);
  SUNMatDestroy(matrix);
}

static void a_narrow_band_is_told_its_width(void** state) {
  (void)state;
  Plate plate = {.nx = 6, .ny = 5, .diffusion = 30};
  plate_start(&plate);
  plate_give_jacobian(&plate, BY_ROWS);
  SUNMatrix band = SUNBandMatrix(30, 1, 1, test_context());
  SUNLinearSolver solver = plate_direct_solver(&plate, band);
  assert_ok(GARKStepSetLinearSolver(plate.step, 1, solver, band));
  assert_refused(&plate, plate_advance(&plate, 0.1), "upper bandwidth of 6");
  plate_stop(&plate);
  SUNLinSolFree(solver);
  SUNMatDestroy(band);
}

static void a_resize_asks_for_the_format_again(void** state) {
  (void)state;
  Plate plate = {.nx = 6, .ny = 5, .diffusion = 30};
  plate_start(&plate);
  plate_give_jacobian(&plate, BY_ROWS);
  plate_check(&plate, 0.1);
  /* The solution does not depend on the grid, so dropping the last line keeps it. */
  N_Vector longer = plate.y;
  plate.ny = 4;
  plate.y = N_VMake_Serial(24, NV_DATA_S(longer), test_context());
  assert_ok(GARKStepResize(plate.step, plate.y, 1, plate.t, NULL, NULL));
  assert_refused(&plate, plate_advance(&plate, 0.2), "since the resize");
  plate_give_jacobian(&plate, BY_ROWS);
  plate_check(&plate, 0.2);
  plate_stop(&plate);
  N_VDestroy(longer);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(one_jacobian_serves_every_name),
      cmocka_unit_test(every_name_works_from_a_pattern_or_from_nothing),
      cmocka_unit_test(method_and_solvers_may_change_at_every_call),
      cmocka_unit_test(replaced_objects_may_be_freed),
      cmocka_unit_test(the_order_of_the_setters_is_free),
      cmocka_unit_test(selecting_the_name_in_use_keeps_the_factors),
      cmocka_unit_test(the_default_is_direct_for_small_systems_and_for_lines),
      cmocka_unit_test(large_problems_refuse_what_cannot_fit),
      cmocka_unit_test(a_vector_without_host_data_gets_krylov_solvers),
      cmocka_unit_test(bad_arguments_leave_the_old_choice),
      cmocka_unit_test(partitions_may_share_a_matrix_but_not_a_solver),
      cmocka_unit_test(a_narrow_band_is_told_its_width),
      cmocka_unit_test(a_resize_asks_for_the_format_again),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
