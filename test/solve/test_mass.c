/* Mass matrices, on the problem of plate.h. M is as small as a finite-element one, so that a
 * residual measured with the weights of the state would pass any x. */
#include <sunlinsol/sunlinsol_pcg.h>

#include "plate.h"

typedef struct {
  Plate plate;
  SUNMatrix matrix;
  SUNLinearSolver solver;
} Run;

static const Plate model = {.nx = 5, .ny = 3, .diffusion = 9, .drift = 4, .mass = 1e-8};

/* ANY_FORMAT stands for products alone. */
static void start(Run* run, Format format) {
  Plate* plate = &run->plate;
  plate_start(plate);
  if (format == ANY_FORMAT) {
    run->solver = SUNLinSol_PCG(plate->y, SUN_PREC_LEFT, 30, test_context());
    assert_ok(GARKStepSetMassTimes(plate->step, NULL, plate_mass_times, plate));
  } else {
    run->matrix = plate_matrix(plate, format);
    run->solver = plate_direct_solver(plate, run->matrix);
    assert_ok(GARKStepSetMassFn(plate->step, plate_mass));
  }
  assert_ok(
      GARKStepSetMassLinearSolver(plate->step, run->solver, run->matrix, plate->mass_growth != 0));
}

static void stop(Run* run) {
  plate_stop(&run->plate);
  SUNLinSolFree(run->solver);
  if (run->matrix) SUNMatDestroy(run->matrix);
}

static long count(const Run* run, int (*getter)(GARKStep, long*)) {
  long value = -1;
  assert_ok(getter(run->plate.step, &value));
  return value;
}

static void every_format_serves_every_solver(void** state) {
  (void)state;
  static const char* const names[] = {"klu", "lines", "band", "dense", "spgmr"};
  for (Format format = BY_ROWS; format <= FULL; format++)
    for (int variant = 0; variant < 4; variant++) {
      Run run = {.plate = model};
      run.plate.cubic = variant % 2;
      run.plate.mass_growth = variant >= 2 ? 3 : 0;
      start(&run, format);
      plate_give_jacobian(&run.plate, format == BY_ROWS ? BANDED : BY_ROWS);
      for (int k = 0; k < COUNT_OF(names); k++) {
        plate_select(&run.plate, names[k]);
        plate_check(&run.plate, 0.05 * (k + 1));
      }
      assert_int_equal(count(&run, GARKStepGetNumMassMultSetups) > 1, variant >= 2);
      stop(&run);
    }
}

static void explicit_partitions_solve_with_it(void** state) {
  (void)state;
  for (Format format = ANY_FORMAT; format <= FULL; format++)
    for (int growth = 0; growth < 2; growth++) {
      Run run = {.plate = model};
      run.plate.explicit_count = 2;
      run.plate.mass_growth = growth;
      start(&run, format);
      plate_check(&run.plate, 0.3);
      assert_true(count(&run, GARKStepGetNumMassSolves) > 1);
      assert_int_equal(count(&run, GARKStepGetNumMassSetups) > 1, growth);
      assert_int_equal(count(&run, GARKStepGetNumMassIters) > 0, format == ANY_FORMAT);
      stop(&run);
    }
}

/* The error after 32 fixed steps, or -1 if the method does not fit the partitions. */
static double error_of_method(Run* run, const char* method) {
  GARKStep step = run->plate.step;
  if (GARKStepSetMethod(step, method) != 0) return -1;
  assert_ok(GARKStepSStolerances(step, 1e-10, 1e-10));
  assert_ok(GARKStepSetFixedStep(step, 1.0 / 256));
  assert_ok(plate_advance(&run->plate, 0.125));
  return plate_error(&run->plate);
}

/* The steps are the same whether M is factored or only multiplied by. */
static void every_method_takes_it(void** state) {
  (void)state;
  for (int m = 0; GARKTableBuiltinName(m); m++) {
    int splits = 0;
    for (int variant = 0; variant < 4; variant++) {
      Run runs[] = {{.plate = model}, {.plate = model}};
      double errors[2];
      for (int k = 0; k < 2; k++) {
        runs[k].plate.explicit_count = variant % 2;
        runs[k].plate.mass_growth = variant >= 2 ? 3 : 0;
        start(&runs[k], k == 0 ? BANDED : ANY_FORMAT);
        errors[k] = error_of_method(&runs[k], GARKTableBuiltinName(m));
        stop(&runs[k]);
      }
      if (errors[0] < 0) continue;
      splits++;
      assert_between(errors[0], 0, 0.02);
      assert_near(errors[1], errors[0], 1e-7);
    }
    assert_true(splits > 0);
  }
}

static void fixed_point_iteration_solves_with_it(void** state) {
  (void)state;
  for (int variant = 0; variant < 4; variant++) {
    Run run = {.plate = model};
    run.plate.cubic = 1;
    run.plate.mass_growth = variant % 2;
    start(&run, variant < 2 ? BY_ROWS : ANY_FORMAT);
    assert_ok(GARKStepSetNonlinearSolverByName(run.plate.step, 0, "fixedpoint"));
    assert_ok(GARKStepSetNonlinearSolverByName(run.plate.step, 1, "anderson"));
    plate_check(&run.plate, 0.2);
    stop(&run);
  }
}

static void output_between_steps_is_accurate(void** state) {
  (void)state;
  Run run = {.plate = model};
  start(&run, BANDED);
  for (int k = 1; k <= 40; k++) {
    assert_ok(GARKStepEvolve(run.plate.step, 0.007 * k, run.plate.y, &run.plate.t, ARK_NORMAL));
    assert_between(plate_error(&run.plate), 0, 1e-4);
  }
  stop(&run);
}

static long product_setups, preconditioner_setups, preconditioner_solves;

static int count_product_setup(sunrealtype t, void* plate) {
  (void)t, (void)plate;
  product_setups++;
  return 0;
}

static int count_preconditioner_setup(sunrealtype t, void* plate) {
  (void)t, (void)plate;
  preconditioner_setups++;
  return 0;
}

static int scale_back(sunrealtype t, N_Vector r, N_Vector z, sunrealtype tolerance, int side,
                      void* plate) {
  (void)t, (void)tolerance, (void)side;
  N_VScale(1 / ((Plate*)plate)->mass, r, z);
  preconditioner_solves++;
  return 0;
}

static void a_matrix_free_mass_has_its_setups_called(void** state) {
  (void)state;
  for (int variant = 0; variant < 4; variant++) {
    Run run = {.plate = model};
    run.plate.mass_growth = variant % 2;
    start(&run, ANY_FORMAT);
    GARKStep step = run.plate.step;
    product_setups = preconditioner_setups = preconditioner_solves = 0;
    assert_ok(GARKStepSetMassTimes(step, count_product_setup, plate_mass_times, &run.plate));
    assert_ok(GARKStepSetMassPreconditioner(step, count_preconditioner_setup, scale_back));
    assert_ok(GARKStepSetMassEpsLin(step, 0.01));
    assert_ok(GARKStepSetMassLSNormFactor(step, 2));
    if (variant >= 2) assert_ok(GARKStepResStolerance(step, 1e-14));
    plate_check(&run.plate, 0.2);
    assert_true(product_setups > 0 && preconditioner_setups > 0 && preconditioner_solves > 0);
    assert_int_equal(product_setups > 1, variant % 2);
    assert_int_equal(count(&run, GARKStepGetNumMTSetups), product_setups);
    assert_int_equal(count(&run, GARKStepGetNumMassPrecEvals), preconditioner_setups);
    assert_int_equal(count(&run, GARKStepGetNumMassPrecSolves), preconditioner_solves);
    assert_int_equal(count(&run, GARKStepGetNumMassConvFails), 0);
    stop(&run);
  }
}

static void a_constant_matrix_needs_no_callback(void** state) {
  (void)state;
  Run run = {.plate = model};
  plate_start(&run.plate);
  GARKStep step = run.plate.step;
  run.matrix = plate_matrix(&run.plate, BY_ROWS);
  run.solver = GARKLinSol_Lines(run.plate.y, run.matrix, test_context());
  assert_ok(GARKStepSetMassLinearSolver(step, run.solver, run.matrix, SUNFALSE));
  assert_int_equal(plate_advance(&run.plate, 0.1), ARK_MASSSETUP_FAIL);
  assert_contains(GARKStepGetLastErrorMessage(step), "singular");

  plate_mass(0, run.matrix, &run.plate, NULL, NULL, NULL);
  assert_ok(GARKStepSetMassLinearSolver(step, run.solver, run.matrix, SUNFALSE));
  plate_check(&run.plate, 0.1);
  SUNMatrix current = NULL;
  assert_ok(GARKStepGetCurrentMassMatrix(step, &current));
  assert_ptr_equal(current, run.matrix);
  stop(&run);
}

static void what_is_missing_is_named(void** state) {
  (void)state;
  Run run = {.plate = model};
  plate_start(&run.plate);
  GARKStep step = run.plate.step;
  assert_int_equal(count(&run, GARKStepGetNumMassMult), 0);
  assert_ok(GARKStepSetMassFn(step, plate_mass));
  assert_int_equal(plate_advance(&run.plate, 0.1), ARK_ILL_INPUT);
  assert_contains(GARKStepGetLastErrorMessage(step), "GARKStepSetMassLinearSolver");

  run.solver = SUNLinSol_PCG(run.plate.y, SUN_PREC_NONE, 30, test_context());
  assert_ok(GARKStepSetMassLinearSolver(step, run.solver, NULL, SUNFALSE));
  assert_int_equal(plate_advance(&run.plate, 0.1), ARK_ILL_INPUT);
  assert_contains(GARKStepGetLastErrorMessage(step), "GARKStepSetMassTimes");

  assert_ok(GARKStepSetMassTimes(step, NULL, plate_mass_times, &run.plate));
  plate_check(&run.plate, 0.1);
  assert_int_equal(GARKStepSetLinearSolverByName(step, 0, "klu"), ARK_ILL_INPUT);
  assert_contains(GARKStepGetLastErrorMessage(step), "matrix-free");
  plate_check(&run.plate, 0.2);
  stop(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_format_serves_every_solver),
      cmocka_unit_test(explicit_partitions_solve_with_it),
      cmocka_unit_test(every_method_takes_it),
      cmocka_unit_test(fixed_point_iteration_solves_with_it),
      cmocka_unit_test(output_between_steps_is_accurate),
      cmocka_unit_test(a_matrix_free_mass_has_its_setups_called),
      cmocka_unit_test(a_constant_matrix_needs_no_callback),
      cmocka_unit_test(what_is_missing_is_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
