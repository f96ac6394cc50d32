/* Jacobians as people write them, by differences, and their reuse, on the problem of plate.h. */
#include <math.h>

#include <nvector/nvector_serial.h>

#include "solve/plate.h"

static const char* const direct_names[] = {"klu", "lines", "band", "dense"};

/* Takes 20 fixed steps, and asserts that they end where those of a dense Jacobian and a dense
 * solver do. One solve per stage hides no error of J or of its factors. */
static void assert_same_as_dense(Plate* plate) {
  Plate reference = *plate;
  plate_start(&reference);
  plate_give_jacobian(&reference, FULL);
  Plate* runs[] = {plate, &reference};
  for (int k = 0; k < 2; k++) {
    assert_ok(GARKStepSetFixedStep(runs[k]->step, 0.05));
    assert_ok(plate_advance(runs[k], 1));
    assert_int_equal(runs[k]->warnings, 0);
  }
  assert_between(plate_error(plate), 0, 1e-2);
  N_VLinearSum(1, plate->y, -1, reference.y, reference.y);
  assert_between(N_VMaxNorm(reference.y), 0, 1e-12);
  plate_stop(&reference);
}

/* Every direct solver by name, and then KLU and lines attached, on both sparse formats. */
static void try_sparse_callbacks(Plate model) {
  for (Format format = BY_ROWS; format <= BY_COLUMNS; format++)
    for (int k = 0; k < COUNT_OF(direct_names) + 2; k++) {
      Plate plate = model;
      plate_start(&plate);
      plate_give_jacobian(&plate, format);
      SUNMatrix matrix = plate_matrix(&plate, BY_ROWS);
      SUNLinearSolver solver = k % 2 ? GARKLinSol_Lines(plate.y, matrix, test_context())
                                     : plate_direct_solver(&plate, matrix);
      if (k < COUNT_OF(direct_names))
        plate_select(&plate, direct_names[k]);
      else
        assert_ok(GARKStepSetLinearSolver(plate.step, 1, solver, matrix));
      assert_same_as_dense(&plate);
      plate_stop(&plate);
      SUNLinSolFree(solver);
      SUNMatDestroy(matrix);
    }
}

static void the_diagonal_may_be_missing(void** state) {
  (void)state;
  try_sparse_callbacks((Plate){.nx = 5, .ny = 4, .drift = 4});
}

/* Work in proportion to rows times columns would be 10^10 operations for each factorisation. */
static void a_long_matrix_may_lack_its_diagonal(void** state) {
  (void)state;
  Plate plate = {.nx = 100000, .ny = 1, .drift = 4};
  plate_start(&plate);
  plate_give_jacobian(&plate, BY_ROWS);
  plate_select(&plate, "klu");
  assert_ok(GARKStepSetMethod(plate.step, "lod-euler"));
  assert_ok(GARKStepSetFixedStep(plate.step, 1.0 / 1024));
  plate_check(&plate, 1.0 / 1024);
  plate_stop(&plate);
}

static void entries_may_be_unsorted_and_repeated(void** state) {
  (void)state;
  try_sparse_callbacks((Plate){.nx = 5, .ny = 4, .diffusion = 9, .drift = 4, .messy = true});
}

static void the_pattern_may_change(void** state) {
  (void)state;
  try_sparse_callbacks((Plate){.nx = 5, .ny = 4, .diffusion = 9, .drift = 4, .wrap = 10});
}

static void differences_of_an_affine_f_are_exact(void** state) {
  (void)state;
  for (Format format = BY_ROWS; format <= FULL; format++)
    for (int diffusion = 0; diffusion < 10; diffusion += 9) {
      Plate plate = {.nx = 5, .ny = 4, .diffusion = diffusion, .drift = 4, .messy = true};
      plate_start(&plate);
      plate_give_pattern(&plate, format);
      assert_same_as_dense(&plate);
      plate_stop(&plate);
    }
}

static void a_searched_pattern_gains_the_entries_that_appear_later(void** state) {
  (void)state;
  Plate plate = {.nx = 5, .ny = 4, .diffusion = 9, .drift = 4, .wrap = 10};
  plate_start(&plate);
  plate_select(&plate, "klu");
  assert_same_as_dense(&plate);
  /* Two searches of under 35 calls; then at most 5 colours and a check of 3 calls per Jacobian. */
  const long jacobians = plate_count(&plate, GARKStepGetNumJacEvals, 0);
  assert_true(plate_count(&plate, GARKStepGetNumLinRhsEvals, 0) <= 70 + 8 * jacobians);
  plate_stop(&plate);
}

static void a_tridiagonal_jacobian_takes_three_calls(void** state) {
  (void)state;
  for (Format format = BY_ROWS; format <= BANDED; format++) {
    Plate plate = {.nx = 400, .ny = 1, .diffusion = 30, .drift = 5, .cubic = 1};
    plate_start(&plate);
    assert_ok(GARKStepSetMethod(plate.step, "imim4"));
    plate_give_pattern(&plate, format);
    plate_check(&plate, 0.05);
    const long jacobians = plate_count(&plate, GARKStepGetNumJacEvals, 0);
    assert_true(jacobians > 0);
    assert_int_equal(plate_count(&plate, GARKStepGetNumLinRhsEvals, 0), 3 * jacobians);
    assert_int_equal(plate_count(&plate, GARKStepGetNumNonlinSolvConvFails, 0), 0);
    plate_stop(&plate);
  }
}

static void linearity_says_when_the_jacobian_is_evaluated(void** state) {
  (void)state;
  for (GARKLinearity linearity = GARK_NONLINEAR; linearity <= GARK_LINEAR_CONSTANT; linearity++) {
    Plate plate = {.nx = 5, .ny = 4, .diffusion = 9};
    plate_start(&plate);
    plate_give_jacobian(&plate, BY_ROWS);
    plate_select(&plate, "klu");
    assert_ok(GARKStepSetMethod(plate.step, "lod-euler"));
    assert_ok(GARKStepSetLinearity(plate.step, 0, linearity));
    assert_ok(GARKStepSetFixedStep(plate.step, 1.0 / 128));
    assert_ok(plate_advance(&plate, 1));
    /* Nonlinear: setups at steps 0, 20, ... 120, of which 0, 60 and 120 find J too old. */
    static const long jacobians[] = {3, 128, 1};
    static const long setups[] = {7, 128, 1};
    assert_int_equal(plate_count(&plate, GARKStepGetNumJacEvals, 0), jacobians[linearity]);
    assert_int_equal(plate_count(&plate, GARKStepGetNumLinSolvSetups, 0), setups[linearity]);
    plate_stop(&plate);
  }
}

static void the_reuse_can_be_tuned(void** state) {
  (void)state;
  Plate plate = {.nx = 5, .ny = 4, .diffusion = 9};
  plate_start(&plate);
  plate_give_jacobian(&plate, BANDED);
  GARKStep step = plate.step;
  assert_ok(GARKStepSetMethod(step, "lod-euler"));
  assert_ok(GARKStepSStolerances(step, 1e-2, 1e-2));
  assert_ok(GARKStepSetLinearity(step, 0, GARK_NONLINEAR));
  assert_ok(GARKStepSetLSetupFrequency(step, 0, 4));
  assert_ok(GARKStepSetJacEvalFrequency(step, 0, 8));
  assert_ok(GARKStepSetFixedStep(step, 1.0 / 64));
  assert_ok(plate_advance(&plate, 0.25));
  assert_int_equal(plate_count(&plate, GARKStepGetNumLinSolvSetups, 0), 4);
  assert_int_equal(plate_count(&plate, GARKStepGetNumJacEvals, 0), 2);

  assert_ok(GARKStepSetLSetupFrequency(step, 0, 1000));
  assert_ok(GARKStepSetDeltaGammaMax(step, 0, 0.6));
  assert_ok(GARKStepSetLinearSolutionScaling(step, 0, SUNFALSE));
  assert_ok(GARKStepSetFixedStep(step, 1.0 / 128));
  assert_ok(plate_advance(&plate, 0.375));
  assert_int_equal(plate_count(&plate, GARKStepGetNumLinSolvSetups, 0), 4);
  assert_ok(GARKStepSetDeltaGammaMax(step, 0, 0));
  assert_ok(plate_advance(&plate, 0.5));
  assert_int_equal(plate_count(&plate, GARKStepGetNumLinSolvSetups, 0), 5);
  plate_stop(&plate);
}

static void each_diagonal_value_keeps_its_factors(void** state) {
  (void)state;
  Plate plate = {.nx = 5, .ny = 4, .diffusion = 9};
  plate_start(&plate);
  plate_give_jacobian(&plate, BY_ROWS);
  plate_select(&plate, "klu");
  assert_ok(GARKStepSetMethod(plate.step, "imim2-decoupled"));
  assert_ok(GARKStepSetFixedStep(plate.step, 1.0 / 64));
  assert_ok(plate_advance(&plate, 1));
  for (int part = 0; part < 2; part++)
    assert_between((double)plate_count(&plate, GARKStepGetNumLinSolvSetups, part), 1, 2);
  assert_between(plate_error(&plate), 0, 1e-2);
  plate_stop(&plate);
}

typedef enum { SOUND, REFUSES, GIVES_NAN, ABORTS, BAD_INDEX, BAD_POINTER, NO_PATTERN } Fault;
static Fault next_fault;

static int faulty_jacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* axis,
                           N_Vector work1, N_Vector work2, N_Vector work3) {
  const Fault fault = next_fault;
  next_fault = SOUND;
  plate_jacobian(t, y, fy, jacobian, axis, work1, work2, work3);
  if (fault == GIVES_NAN) SM_DATA_S(jacobian)[3] = NAN;
  if (fault == BAD_INDEX) SM_INDEXVALS_S(jacobian)[3] = 20;
  if (fault == BAD_POINTER) SM_INDEXPTRS_S(jacobian)[20] = 0;
  for (int k = 0; fault == NO_PATTERN && k <= 20; k++) SM_INDEXPTRS_S(jacobian)[k] = 0;
  return fault == ABORTS ? -1 : fault == REFUSES;
}

static void a_faulty_callback_is_retried_or_named(void** state) {
  (void)state;
  static const char* const reasons[] = {[ABORTS] = "returned -1",
                                        [BAD_INDEX] = "has index 20",
                                        [BAD_POINTER] = "set all 21",
                                        [NO_PATTERN] = "no pattern"};
  for (Fault fault = REFUSES; fault <= NO_PATTERN; fault++) {
    Plate plate = {.nx = 5, .ny = 4, .diffusion = 9};
    plate_start(&plate);
    plate_give_jacobian(&plate, BY_ROWS);
    assert_ok(GARKStepSetJacFn(plate.step, 1, faulty_jacobian));
    next_fault = fault;
    if (reasons[fault]) {
      assert_true(plate_advance(&plate, 0.1) < 0);
      assert_contains(GARKStepGetLastErrorMessage(plate.step), reasons[fault]);
      assert_contains(GARKStepGetLastErrorMessage(plate.step), "partition 1");
    }
    plate_check(&plate, 0.1);
    assert_int_equal(plate_count(&plate, GARKStepGetNumJacEvals, 1), 2);
    plate_stop(&plate);
  }
}

static int plate_system(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix matrix, SUNMatrix mass,
                        sunbooleantype reuse, sunbooleantype* evaluated, sunrealtype gamma,
                        void* axis, N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)reuse;
  assert_null(mass);
  *evaluated = SUNTRUE;
  SUNMatZero(matrix);
  plate_jacobian(t, y, fy, matrix, axis, work1, work2, work3);
  return SUNMatScaleAddI(-gamma, matrix);
}

static void a_callback_may_write_the_whole_system(void** state) {
  (void)state;
  for (int k = 0; k < COUNT_OF(direct_names); k++) {
    Plate plate = {.nx = 5, .ny = 4, .diffusion = 9, .drift = 4};
    plate_start(&plate);
    plate_give_pattern(&plate, BY_ROWS);
    plate_select(&plate, direct_names[k]);
    assert_ok(GARKStepSetLinSysFn(plate.step, 1, plate_system));
    assert_same_as_dense(&plate);
    assert_int_equal(plate_count(&plate, GARKStepGetNumLinRhsEvals, 1), 0);
    plate_stop(&plate);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_diagonal_may_be_missing),
      cmocka_unit_test(a_long_matrix_may_lack_its_diagonal),
      cmocka_unit_test(entries_may_be_unsorted_and_repeated),
      cmocka_unit_test(the_pattern_may_change),
      cmocka_unit_test(differences_of_an_affine_f_are_exact),
      cmocka_unit_test(a_searched_pattern_gains_the_entries_that_appear_later),
      cmocka_unit_test(a_tridiagonal_jacobian_takes_three_calls),
      cmocka_unit_test(linearity_says_when_the_jacobian_is_evaluated),
      cmocka_unit_test(the_reuse_can_be_tuned),
      cmocka_unit_test(each_diagonal_value_keeps_its_factors),
      cmocka_unit_test(a_faulty_callback_is_retried_or_named),
      cmocka_unit_test(a_callback_may_write_the_whole_system),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
