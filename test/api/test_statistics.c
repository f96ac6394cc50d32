/* The counters, the getters and the printed statistics. */
#include <string.h>

#include <sunmatrix/sunmatrix_dense.h>

#include "drive/wave.h"

static long calls[3];

static int counted_term(sunrealtype t, N_Vector y, N_Vector out, void* term) {
  calls[((OdeTerm*)term)->part]++;
  return ode_term(t, y, out, term);
}

static void run(Ode* ode) {
  const GARKPartition partitions[] = {
      {counted_term, GARK_EXPLICIT}, {counted_term, GARK_IMPLICIT}, {counted_term, GARK_IMPLICIT}};
  memset(calls, 0, sizeof calls);
  ode_start(ode, 1, 2);
  assert_ok(GARKStepReInit(ode->step, partitions, 0, ode->y));
  assert_ok(GARKStepSetInitStep(ode->step, 20));
  assert_ok(ode_evolve(ode, 2));
}

static void the_counters_add_up(void** state) {
  (void)state;
  Ode ode;
  run(&ode);
  GARKStep step = ode.step;
  const long failures =
      count_of(GARKStepGetNumErrTestFails, step) + count_of(GARKStepGetNumStepSolveFails, step);
  assert_true(failures > 0);
  assert_int_equal(count_of(GARKStepGetNumStepAttempts, step),
                   count_of(GARKStepGetNumSteps, step) + failures);
  for (int part = 0; part < 3; part++) {
    const long differences = part_count_of(GARKStepGetNumLinRhsEvals, step, part);
    assert_int_equal(part_count_of(GARKStepGetNumRhsEvals, step, part) + differences, calls[part]);
    assert_int_equal(differences, ODE_SIZE * part_count_of(GARKStepGetNumJacEvals, step, part));
    assert_int_equal(part_count_of(GARKStepGetNumNonlinSolvIters, step, part) > 0, part > 0);
  }
  ode_free(&ode);
}

static void assert_printed(GARKStep step, SUNOutputFormat format, const char* steps_label,
                           const char* calls_label) {
  char text[8192] = "";
  char expected[128];
  FILE* file = tmpfile();
  assert_ok(GARKStepPrintAllStats(step, file, format));
  assert_ok(fseek(file, 0, SEEK_SET));
  assert_between(fread(text, 1, sizeof text - 1, file), 1, sizeof text - 2);
  assert_ok(fclose(file));
  snprintf(expected, sizeof expected, "%s%ld", steps_label, count_of(GARKStepGetNumSteps, step));
  assert_contains(text, expected);
  snprintf(expected, sizeof expected, "%s%ld", calls_label, calls[0]);
  assert_contains(text, expected);
  assert_int_equal(strchr(text, '\n')[1] == '\0', format == SUN_OUTPUTFORMAT_CSV);
}

static void both_formats_print_the_counters(void** state) {
  (void)state;
  Ode ode;
  run(&ode);
  assert_printed(ode.step, SUN_OUTPUTFORMAT_CSV, ",Steps,", ",Partition 0 RHS fn evals,");
  assert_printed(ode.step, SUN_OUTPUTFORMAT_TABLE, "\nSteps                                = ",
                 "\nPartition 0 RHS fn evals             = ");
  FILE* unwritable = fopen("/dev/null", "r");
  assert_fails(ode.step, GARKStepPrintAllStats(ode.step, unwritable, SUN_OUTPUTFORMAT_CSV),
               ARK_ILL_INPUT, "could not be written");
  fclose(unwritable);
  ode_free(&ode);
}

static double estimate_of(Wave* wave) {
  assert_ok(GARKStepGetEstLocalErrors(wave->step, wave->y));
  return first_of(wave->y);
}

/* For y' = -y, Heun's step exceeds Euler's by h^2 y / 2. */
static void the_error_estimate_is_that_of_the_last_accepted_step(void** state) {
  Wave* wave = *state;
  wave_use_heun(wave, true);
  N_VConst(1, wave->y);
  assert_ok(GARKStepReInit(wave->step, &(GARKPartition){wave_decay, GARK_EXPLICIT}, 0, wave->y));
  assert_ok(GARKStepSetInitStep(wave->step, 1e-3));
  assert_ok(wave_step(wave, 1));
  assert_near(estimate_of(wave), 0.5e-6, 1e-18);
  for (int k = 0; k < 2; k++) assert_ok(GARKStepGetDky(wave->step, 4e-4, k, wave->y));
  assert_near(estimate_of(wave), 0.5e-6, 1e-18);
}

static int check_stage(sunrealtype t, N_Vector guess, void* wave) {
  (void)t;
  (void)guess;
  Wave* own = wave;
  void* data = NULL;
  assert_ok(GARKStepGetUserData(own->step, &data));
  assert_ptr_equal(data, wave);
  assert_same(real_of(GARKStepGetCurrentStep, own->step), 0.5);
  return 0;
}

static int check_equation(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix jacobian, void* wave,
                          N_Vector work1, N_Vector work2, N_Vector work3) {
  sunrealtype time = 0, gamma = 0;
  N_Vector guess = NULL, iterate = NULL, slope = NULL, offset = NULL;
  void* data = NULL;
  assert_ok(GARKStepGetNonlinearSystemData(((Wave*)wave)->step, &time, &guess, &iterate, &slope,
                                           &gamma, &offset, &data));
  assert_true(time == t && iterate == y && slope == fy && data == wave);
  assert_true(work1 && work2 && work3);
  /* The second stage of ARK4(3)6L[2]SA starts from y + h f / 4, here 0 + 0.5 / 4. */
  assert_same(gamma, 0.125);
  assert_near(first_of(guess) + first_of(offset), 0.125, 1e-15);
  SM_ELEMENT_D(jacobian, 0, 0) = -1;
  return 0;
}

static void callbacks_can_read_the_step_in_progress(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetFixedStep(wave->step, 0.5));
  assert_ok(GARKStepSetStagePredictFn(wave->step, 0, check_stage));
  assert_ok(GARKStepSetJacFn(wave->step, 0, check_equation));
  assert_ok(wave_step(wave, 1));
  assert_int_equal(part_count_of(GARKStepGetNumJacEvals, wave->step, 0), 1);
  assert_same(real_of(GARKStepGetCurrentGamma, wave->step), 0.125);
}

static void extrapolated_guesses_save_iterations(void** state) {
  Wave* wave = *state;
  long iterations[4];
  assert_ok(GARKStepSetNonlinearSolverByName(wave->step, 0, "fixedpoint"));
  for (int predictor = 0; predictor < 4; predictor++) {
    wave_reset(wave, 0);
    assert_ok(GARKStepReInit(wave->step, NULL, 0, wave->y));
    assert_ok(GARKStepSetPredictorMethod(wave->step, 0, predictor));
    assert_ok(wave_evolve(wave, 5));
    assert_on_wave(*wave, 1e-5);
    iterations[predictor] = part_count_of(GARKStepGetNumNonlinSolvIters, wave->step, 0);
    assert_true(predictor == 0 || iterations[predictor] < iterations[0]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_counters_add_up), cmocka_unit_test(both_formats_print_the_counters),
      wave_test(the_error_estimate_is_that_of_the_last_accepted_step),
      wave_test(callbacks_can_read_the_step_in_progress),
      wave_test(extrapolated_guesses_save_iterations)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
