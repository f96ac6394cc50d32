/* Steps that fail: what is tried again, how often, and what is counted. */
#include "wave.h"

static void end_at(Wave* wave, double end, int flag) {
  wave->ends = true;
  wave->end = end;
  wave->flag = flag;
}

static void a_bad_trial_shrinks_the_step_by_a_fixed_factor(void** state) {
  (void)state;
  for (int way = 0; way < 4; way++) {
    Wave wave = {.stiffness = 1, .is_explicit = way < 2};
    wave_start(&wave);
    end_at(&wave, 0.02, way % 2);
    assert_ok(GARKStepSetInitStep(wave.step, 1));
    assert_ok(GARKStepSetMaxCFailGrowth(wave.step, 0.125));
    assert_ok(wave_step(&wave, 1));
    assert_same(wave.t, 1.0 / 64);
    assert_on_wave(wave, 1e-7);
    assert_int_equal(count_of(GARKStepGetNumStepAttempts, wave.step), 3);
    wave_free(&wave);
  }
}

/* The NaN stays in the stage vectors, where a coefficient of zero would pick it up. */
static void a_fixed_step_fails_on_a_nan_and_keeps_none(void** state) {
  (void)state;
  for (int m = 0; GARKTableBuiltinName(m); m++) {
    Wave wave = {.stiffness = 1, .is_explicit = m % 2};
    wave_start(&wave);
    if (GARKStepSetMethod(wave.step, GARKTableBuiltinName(m)) == 0) {
      assert_ok(GARKStepSetFixedStep(wave.step, 0.125));
      assert_ok(GARKStepSStolerances(wave.step, 1e-12, 1e-12));
      assert_ok(wave_evolve(&wave, 1));
      const double clean = first_of(wave.y);
      wave_reset(&wave, 0);
      assert_ok(wave_evolve(&wave, 0.5));
      end_at(&wave, 0, 0);
      assert_true(wave_evolve(&wave, 1) < 0);
      assert_contains(GARKStepGetLastErrorMessage(wave.step), "fixed step");
      assert_same(wave.t, 0.5);
      wave.ends = false;
      assert_ok(wave_evolve(&wave, 1));
      assert_near(first_of(wave.y), clean, 1e-12);
    }
    wave_free(&wave);
  }
}

static int always_retry(sunrealtype t, N_Vector y, void* data) {
  (void)t;
  (void)y;
  (void)data;
  return 1;
}

static void assert_gives_up(Wave* wave, int code, int (*counter)(GARKStep, long*), long attempts) {
  N_VConst(0, wave->y);
  assert_ok(GARKStepReInit(wave->step, NULL, 0, wave->y));
  assert_fails(wave->step, wave_evolve(wave, 1), code, "failures in one step");
  assert_int_equal(count_of(GARKStepGetNumStepAttempts, wave->step), attempts);
  assert_int_equal(count_of(counter, wave->step), attempts);
  assert_same(wave->t, 0);
  assert_on_wave(*wave, 0);
}

static void every_kind_of_retry_has_its_bound(void** state) {
  (void)state;
  for (int limit = 0; limit <= 3; limit += 3) {
    Wave wave = {.is_explicit = true};
    wave_start(&wave);
    assert_ok(GARKStepSetMaxErrTestFails(wave.step, limit));
    assert_ok(GARKStepSetMaxConvFails(wave.step, limit));
    assert_ok(GARKStepSetMaxNumConstrFails(wave.step, limit));
    end_at(&wave, 0, 0);
    assert_gives_up(&wave, ARK_ERR_FAILURE, GARKStepGetNumErrTestFails, limit ? limit : 20);
    end_at(&wave, 0, 1);
    assert_gives_up(&wave, ARK_REPTD_RHSFUNC_ERR, GARKStepGetNumStepSolveFails, limit ? limit : 10);
    wave.ends = false;
    assert_ok(GARKStepSetPostprocessStepFn(wave.step, always_retry));
    assert_gives_up(&wave, ARK_POSTPROCESS_STEP_FAIL, GARKStepGetNumStepSolveFails,
                    limit ? limit : 10);
    /* No step is so short that its violation could be corrected. */
    assert_ok(GARKStepSStolerances(wave.step, 1e-6, 1e-20));
    assert_ok(GARKStepSetInitStep(wave.step, 1e-6));
    N_VConst(-1, wave.y);
    assert_ok(GARKStepSetConstraints(wave.step, wave.y));
    assert_gives_up(&wave, ARK_CONSTR_FAIL, GARKStepGetNumConstrFails, limit ? limit : 10);
    wave_free(&wave);
  }
}

static void a_solver_that_never_converges_has_its_bound(void** state) {
  Wave* wave = *state;
  wave->stiffness = 1e12;
  assert_ok(GARKStepSetNonlinearSolverByName(wave->step, 0, "fixedpoint"));
  assert_ok(GARKStepSetInitStep(wave->step, 1));
  assert_gives_up(wave, ARK_CONV_FAILURE, GARKStepGetNumStepSolveFails, 10);
  assert_ok(GARKStepSetFixedStep(wave->step, 1));
  assert_fails(wave->step, wave_evolve(wave, 1), ARK_CONV_FAILURE, "partition 0");
}

static void a_run_goes_on_at_full_speed_once_the_cause_is_gone(void** state) {
  Wave* wave = *state;
  end_at(wave, 1, 1);
  assert_true(wave_evolve(wave, 2) < 0);
  assert_between(wave->t, 0.99, 1);
  assert_on_wave(*wave, 1e-5);
  wave->ends = false;
  assert_ok(GARKStepSetMaxNumSteps(wave->step, 30));
  assert_ok(wave_evolve(wave, 2));
  assert_on_wave(*wave, 1e-5);
}

static int square(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  (void)data;
  N_VProd(y, y, out);
  return 0;
}

/* y = 1 / (1 - t) */
static void a_singularity_is_never_passed(void** state) {
  Wave* wave = *state;
  N_VConst(1, wave->y);
  assert_ok(GARKStepReInit(wave->step, &(GARKPartition){square, GARK_IMPLICIT}, 0, wave->y));
  assert_ok(GARKStepSetMaxNumSteps(wave->step, -1));
  assert_fails(wave->step, wave_evolve(wave, 2), ARK_ERR_FAILURE, "singular");
  assert_near(wave->t, 1, 1e-4);
  assert_between(first_of(wave->y), 1e10, 1e300);
}

static void a_solve_cured_by_a_new_jacobian_is_no_failed_step(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetMaxStep(wave->step, 0.01));
  assert_ok(wave_evolve(wave, 0.1));
  assert_int_equal(part_count_of(GARKStepGetNumNonlinSolvConvFails, wave->step, 0), 0);
  const long jacobians = part_count_of(GARKStepGetNumJacEvals, wave->step, 0);
  wave->stiffness = 1e5;
  assert_ok(wave_evolve(wave, 0.2));
  assert_int_equal(part_count_of(GARKStepGetNumNonlinSolvConvFails, wave->step, 0), 1);
  assert_int_equal(part_count_of(GARKStepGetNumJacEvals, wave->step, 0), jacobians + 1);
  assert_int_equal(count_of(GARKStepGetNumStepSolveFails, wave->step), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_bad_trial_shrinks_the_step_by_a_fixed_factor),
      cmocka_unit_test(a_fixed_step_fails_on_a_nan_and_keeps_none),
      cmocka_unit_test(every_kind_of_retry_has_its_bound),
      wave_test(a_solver_that_never_converges_has_its_bound),
      wave_test(a_run_goes_on_at_full_speed_once_the_cause_is_gone),
      wave_test(a_singularity_is_never_passed),
      wave_test(a_solve_cured_by_a_new_jacobian_is_no_failed_step)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
