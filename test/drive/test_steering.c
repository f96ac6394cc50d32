/* Constraints and post-processing. */
#include "wave.h"

/* Loose tolerances let a long step of y' = -y cross zero. */
static double least_value(Wave* wave, double sign) {
  N_VConst(sign, wave->y);
  assert_ok(GARKStepReInit(wave->step, &(GARKPartition){wave_decay, GARK_IMPLICIT}, 0, wave->y));
  double least = 1;
  do {
    assert_ok(wave_step(wave, 100));
    least = fmin(least, sign * first_of(wave->y));
  } while (wave->t < 100);
  return least;
}

static void constraints_keep_the_sign_that_plain_steps_lose(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetOrder(wave->step, 2));
  assert_ok(GARKStepSStolerances(wave->step, 1e-2, 1e-2));
  for (int kind = -2; kind <= 2; kind++) {
    N_VConst(kind, wave->y);
    assert_ok(GARKStepSetConstraints(wave->step, wave->y));
    const double least = least_value(wave, kind < 0 ? -1 : 1);
    assert_int_equal(kind * kind == 4 ? least > 0 : least >= 0, kind != 0);
  }
  assert_ok(GARKStepSetConstraints(wave->step, NULL));
  assert_true(least_value(wave, 1) < 0);
}

static void constraints_that_cannot_hold_are_errors(void** state) {
  Wave* wave = *state;
  N_VConst(2, wave->y);
  assert_ok(GARKStepSetConstraints(wave->step, wave->y));
  assert_fails(wave->step, wave_evolve(wave, 1), ARK_ILL_INPUT, "breaks the constraints");
  wave_reset(wave, 1);
  assert_true(wave_evolve(wave, 4) < 0);
  assert_near(wave->t, acos(-1), 1e-4);
  assert_true(first_of(wave->y) > 0);

  wave_reset(wave, 1);
  assert_ok(GARKStepSetFixedStep(wave->step, 0.25));
  assert_fails(wave->step, wave_evolve(wave, 4), ARK_CONSTR_FAIL, "fixed step");
  assert_same(wave->t, 3);
}

static long processed;

static int project(sunrealtype t, N_Vector y, void* data) {
  (void)data;
  processed++;
  N_VConst(sin(t), y);
  return 0;
}

static void the_step_hook_sees_and_changes_each_accepted_step(void** state) {
  Wave* wave = *state;
  processed = 0;
  assert_ok(GARKStepSetInitStep(wave->step, 10));
  assert_ok(GARKStepSetPostprocessStepFn(wave->step, project));
  assert_ok(wave_evolve(wave, 3));
  assert_true(count_of(GARKStepGetNumErrTestFails, wave->step) > 0);
  assert_int_equal(processed, count_of(GARKStepGetNumSteps, wave->step));
  assert_same(state_of(wave->step), sin(real_of(GARKStepGetCurrentTime, wave->step)));
}

/* With every stage on the solution, a step is a quadrature of cos t, whatever the stiffness.
 * The implicit method ends on its last stage. */
static void f_sees_what_the_stage_hook_leaves(void** state) {
  (void)state;
  for (int way = 0; way < 2; way++) {
    Wave wave = {.is_explicit = way};
    wave_start(&wave);
    assert_ok(GARKStepSStolerances(wave.step, 1e-13, 1e-13));
    assert_ok(GARKStepSetFixedStep(wave.step, 0.5));
    assert_ok(wave_step(&wave, 1));
    const double quadrature = first_of(wave.y);
    wave.stiffness = 100;
    wave_reset(&wave, 0);
    assert_ok(GARKStepSetPostprocessStageFn(wave.step, project));
    assert_ok(wave_step(&wave, 1));
    assert_near(first_of(wave.y), way ? quadrature : sin(0.5), 1e-13);
    wave_free(&wave);
  }
}

static int meddle(sunrealtype t, N_Vector y, void* wave) {
  GARKStep step = ((Wave*)wave)->step;
  sunrealtype reached = 0;
  assert_fails(step, GARKStepEvolve(step, t, y, &reached, ARK_NORMAL), ARK_ILL_INPUT, "callback");
  assert_int_equal(GARKStepReset(step, t, y), ARK_ILL_INPUT);
  assert_int_equal(GARKStepSetMethod(step, "imim2"), ARK_ILL_INPUT);
  assert_int_equal(GARKStepRootInit(step, 0, NULL), ARK_ILL_INPUT);
  GARKStepFree(&step);
  assert_non_null(step);
  assert_true(real_of(GARKStepGetCurrentTime, step) <= t);
  return GARKStepSetMaxStep(step, 0.03125);
}

static void a_callback_may_tune_the_stepper_but_not_move_it(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetPostprocessStepFn(wave->step, meddle));
  assert_ok(wave_evolve(wave, 1));
  assert_on_wave(*wave, 1e-6);
  assert_same(real_of(GARKStepGetLastStep, wave->step), 0.03125);
}

int main(void) {
  const struct CMUnitTest tests[] = {wave_test(constraints_keep_the_sign_that_plain_steps_lose),
                                     wave_test(constraints_that_cannot_hold_are_errors),
                                     wave_test(the_step_hook_sees_and_changes_each_accepted_step),
                                     cmocka_unit_test(f_sees_what_the_stage_hook_leaves),
                                     wave_test(a_callback_may_tune_the_stepper_but_not_move_it)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
