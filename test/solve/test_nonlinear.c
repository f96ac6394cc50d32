/* Predictors, the tuning of Newton's method, and claims of linearity, on the problem of plate.h. */
#include <math.h>

#include <sunnonlinsol/sunnonlinsol_newton.h>

#include "plate.h"

static void start(Plate* plate) {
  *plate = (Plate){.nx = 5, .ny = 4, .diffusion = 9, .cubic = 5};
  plate_start(plate);
  plate_give_jacobian(plate, BY_ROWS);
  assert_ok(GARKStepSetPredictorMethod(plate->step, 0, 0));
}

/* Takes 64 fixed steps, frees the plate, and gives the iterations of partition 0. */
static long iterations_of_run(Plate* plate) {
  assert_ok(GARKStepSetFixedStep(plate->step, 1.0 / 256));
  plate_check(plate, 0.25);
  const long iterations = plate_count(plate, GARKStepGetNumNonlinSolvIters, 0);
  plate_stop(plate);
  return iterations;
}

static long default_iterations(void) {
  Plate plate;
  start(&plate);
  return iterations_of_run(&plate);
}

static void extrapolation_saves_iterations(void** state) {
  (void)state;
  for (int predictor = 1; predictor <= 3; predictor++) {
    Plate plate;
    start(&plate);
    assert_ok(GARKStepSetPredictorMethod(plate.step, 0, predictor));
    assert_between(iterations_of_run(&plate), 1, default_iterations() - 1);
  }
}

static int prediction_flag;

static int predict_badly(sunrealtype t, N_Vector guess, void* axis) {
  (void)t, (void)axis;
  N_VAddConst(guess, 0.5, guess);
  return prediction_flag;
}

static void a_bad_prediction_costs_iterations_and_no_accuracy(void** state) {
  (void)state;
  Plate plate;
  start(&plate);
  assert_ok(GARKStepSetStagePredictFn(plate.step, 0, predict_badly));
  prediction_flag = -1;
  assert_int_equal(plate_advance(&plate, 0.1), ARK_USER_PREDICT_FAIL);
  prediction_flag = 0;
  assert_true(iterations_of_run(&plate) > default_iterations());
}

static void a_stricter_test_takes_more_iterations(void** state) {
  (void)state;
  for (int variant = 0; variant < 2; variant++) {
    Plate plate;
    start(&plate);
    assert_ok(variant == 0 ? GARKStepSetNonlinConvCoef(plate.step, 0, 1e-4)
                           : GARKStepSetNonlinCRDown(plate.step, 0, 1));
    assert_true(iterations_of_run(&plate) > default_iterations());
  }
}

static void a_tighter_limit_fails_solves(void** state) {
  (void)state;
  for (int variant = 0; variant < 3; variant++) {
    Plate plate;
    start(&plate);
    assert_ok(GARKStepSetNonlinConvCoef(plate.step, 0, 1e-5));
    assert_ok(GARKStepSetMaxNonlinIters(plate.step, 0, variant == 1 ? 1 : 10));
    assert_ok(GARKStepSetNonlinRDiv(plate.step, 0, variant == 2 ? 1e-12 : 0));
    assert_ok(GARKStepSetFixedStep(plate.step, 1.0 / 256));
    plate_check(&plate, 0.125);
    assert_int_equal(plate_count(&plate, GARKStepGetNumNonlinSolvConvFails, 0) > 0, variant > 0);
    plate_stop(&plate);
  }
}

/* The last step is a little shorter, so it keeps the factors. No error test would see it fail. */
static void a_rate_measured_with_exact_factors_is_not_trusted_with_others(void** state) {
  (void)state;
  Plate plate = {.nx = 6, .ny = 5, .diffusion = 30};
  plate_start(&plate);
  plate_give_jacobian(&plate, BY_ROWS);
  plate_select(&plate, "band");
  for (int part = 0; part < 2; part++) {
    assert_ok(GARKStepSetLinearity(plate.step, part, GARK_NONLINEAR));
    assert_ok(GARKStepSetPredictorMethod(plate.step, part, 0));
  }
  assert_ok(GARKStepSStolerances(plate.step, 1e-9, 1e-9));
  assert_ok(GARKStepSetFixedStep(plate.step, 1e-3));
  assert_ok(plate_advance(&plate, 10.85e-3));
  assert_between(plate_error(&plate), 0, 1e-7);
  plate_stop(&plate);
}

static void a_replaced_solver_may_be_freed(void** state) {
  (void)state;
  Plate plate;
  start(&plate);
  plate_check(&plate, 0.05);
  SUNNonlinearSolver newton = SUNNonlinSol_Newton(plate.y, test_context());
  assert_ok(GARKStepSetNonlinearSolver(plate.step, 0, newton));
  assert_int_equal(GARKStepSetNonlinearSolver(plate.step, 1, newton), ARK_ILL_INPUT);
  plate_check(&plate, 0.1);
  long iterations = 0;
  assert_ok(SUNNonlinSolGetNumIters(newton, &iterations));
  assert_true(iterations > 0);
  assert_ok(GARKStepSetNonlinearSolverByName(plate.step, 0, "newton"));
  SUNNonlinSolFree(newton);
  plate_check(&plate, 0.15);
  plate_stop(&plate);
}

static void a_false_claim_of_linearity_is_found_out(void** state) {
  (void)state;
  for (GARKLinearity claim = GARK_LINEAR; claim <= GARK_LINEAR_CONSTANT; claim++) {
    Plate plate;
    start(&plate);
    assert_ok(GARKStepSetLinearity(plate.step, 0, claim));
    assert_ok(GARKStepSetFixedStep(plate.step, 1.0 / 32));
    assert_ok(plate_advance(&plate, 0.25));
    assert_int_equal(plate.warnings, 1);
    assert_between(plate_error(&plate), 0, 1e-4);
    plate_stop(&plate);
  }
}

static void bad_arguments_are_refused(void** state) {
  (void)state;
  Plate plate;
  start(&plate);
  GARKStep step = plate.step;
  assert_int_equal(GARKStepSetLinearity(step, 0, (GARKLinearity)3), ARK_ILL_INPUT);
  assert_int_equal(GARKStepSetPredictorMethod(step, 0, 4), ARK_ILL_INPUT);
  assert_int_equal(GARKStepSetNonlinConvCoef(step, 0, NAN), ARK_ILL_INPUT);
  assert_int_equal(GARKStepSetNonlinearSolver(step, 0, NULL), ARK_ILL_INPUT);
  assert_int_equal(GARKStepSetNonlinearSolverByName(step, 0, "andersen"), ARK_ILL_INPUT);
  assert_contains(GARKStepGetLastErrorMessage(step), "\"anderson\"");
  assert_int_equal(iterations_of_run(&plate), default_iterations());
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(extrapolation_saves_iterations),
      cmocka_unit_test(a_bad_prediction_costs_iterations_and_no_accuracy),
      cmocka_unit_test(a_stricter_test_takes_more_iterations),
      cmocka_unit_test(a_tighter_limit_fails_solves),
      cmocka_unit_test(a_rate_measured_with_exact_factors_is_not_trusted_with_others),
      cmocka_unit_test(a_replaced_solver_may_be_freed),
      cmocka_unit_test(a_false_claim_of_linearity_is_found_out),
      cmocka_unit_test(bad_arguments_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
