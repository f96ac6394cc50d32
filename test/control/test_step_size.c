/* Tolerances, and all that chooses or bounds the step. */
#include "drive/wave.h"

static long steps_to(Wave* wave, double tout) {
  wave_reset(wave, 0);
  assert_ok(GARKStepReInit(wave->step, NULL, 0, wave->y));
  assert_ok(wave_evolve(wave, tout));
  return count_of(GARKStepGetNumSteps, wave->step);
}

static int halve_each_weight(N_Vector y, N_Vector weights, void* data) {
  (void)y;
  (void)data;
  for (int i = 0; i < ODE_SIZE; i++) N_VGetArrayPointer(weights)[i] = ldexp(1e8, -i);
  return 0;
}

static void assert_weights(Ode* ode, double rtol, const double* atol) {
  ode_set_exact(ode, 0);
  assert_ok(GARKStepReInit(ode->step, NULL, 0, ode->y));
  assert_ok(GARKStepEvolve(ode->step, 1, ode->y, &ode->t, ARK_ONE_STEP));
  /* Without a mass matrix, residuals have the same weights. */
  for (int residual = 0; residual < 2; residual++) {
    N_VConst(0, ode->y);
    assert_ok((residual ? GARKStepGetResWeights : GARKStepGetErrWeights)(ode->step, ode->y));
    for (int i = 0; i < ODE_SIZE; i++)
      assert_near(N_VGetArrayPointer(ode->y)[i] * (rtol * ode_exact(0, i) + atol[i]), 1, 1e-14);
  }
  assert_ok(ode_evolve(ode, 1));
  assert_between(ode_error(ode), 0, 100 * (rtol + atol[0]));
}

static void each_kind_of_tolerance_gives_its_weights(void** state) {
  (void)state;
  Ode ode;
  ode_start(&ode, 1, 2);
  assert_weights(&ode, 1e-4, (double[]){1e-9, 1e-9, 1e-9});
  assert_ok(GARKStepSStolerances(ode.step, 1e-6, 1e-7));
  assert_weights(&ode, 1e-6, (double[]){1e-7, 1e-7, 1e-7});

  const double atol[] = {1e-7, 0, 1e-3};
  N_Vector vector = vector_of(ODE_SIZE, atol);
  assert_ok(GARKStepSVtolerances(ode.step, 1e-8, vector));
  N_VDestroy(vector);
  assert_weights(&ode, 1e-8, atol);

  assert_ok(GARKStepWFtolerances(ode.step, halve_each_weight));
  assert_weights(&ode, 0, (double[]){1e-8, 2e-8, 4e-8});
  ode_free(&ode);
}

static void impossible_tolerances_are_named(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSStolerances(wave->step, 1e-6, 0));
  assert_fails(wave->step, wave_evolve(wave, 1), ARK_ILL_INPUT, "absolute tolerance is zero");
  wave_reset(wave, 1);
  assert_ok(GARKStepSStolerances(wave->step, 1e-20, 0));
  assert_fails(wave->step, wave_evolve(wave, 1.01), ARK_TOO_MUCH_ACC, "raise them");
  const double factor = real_of(GARKStepGetTolScaleFactor, wave->step);
  assert_between(factor, 1e4, 1e5);
  assert_ok(GARKStepSStolerances(wave->step, factor * 1e-20, 0));
  assert_ok(wave_evolve(wave, 1.01));
}

static void the_first_step_is_the_users_or_an_estimate(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetInitStep(wave->step, -0.01));
  assert_ok(wave_step(wave, 1));
  assert_same(wave->t, 0.01);
  assert_ok(GARKStepSetInitStep(wave->step, 50));
  steps_to(wave, 1);
  assert_same(real_of(GARKStepGetActualInitStep, wave->step), 50);
  assert_on_wave(*wave, 1e-5);

  assert_ok(GARKStepSetInitStep(wave->step, 0));
  for (int digits = 0; digits <= 9; digits += 3) {
    wave->stiffness = pow(10, digits);
    N_VConst(1, wave->y);
    assert_ok(GARKStepReInit(wave->step, NULL, 0, wave->y));
    assert_ok(wave_step(wave, 1));
    assert_int_equal(count_of(GARKStepGetNumStepAttempts, wave->step), 1);
    assert_between(wave->t * wave->stiffness, 1e-4, 1);
  }
}

static void an_estimate_in_mid_run_needs_no_output_time(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetFixedStep(wave->step, 0.125));
  assert_ok(wave_evolve(wave, 1));
  assert_ok(GARKStepSetFixedStep(wave->step, 0));
  assert_ok(wave_step(wave, 1));
  assert_between(wave->t - 1, 1e-4, 0.5);
}

static void fixed_steps_ignore_the_tolerances_and_the_bounds(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSStolerances(wave->step, 1e-10, 1e-10));
  assert_ok(GARKStepSetMaxStep(wave->step, 0.1));
  assert_ok(GARKStepSetFixedStep(wave->step, -0.5));
  assert_int_equal(steps_to(wave, 4), 8);
  assert_int_equal(count_of(GARKStepGetNumStepAttempts, wave->step), 8);
  assert_between(fabs(first_of(wave->y) - sin(4)), 1e-8, 1e-3);
}

static void adaptive_steps_keep_their_bounds(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetMinStep(wave->step, 0.02));
  assert_ok(GARKStepSetMaxStep(wave->step, 0.03));
  assert_ok(wave_step(wave, 1));
  assert_same(wave->t, 0.02);
  assert_ok(wave_evolve(wave, 1));
  assert_same(real_of(GARKStepGetLastStep, wave->step), 0.03);

  assert_ok(GARKStepSetMaxStep(wave->step, 0));
  assert_ok(GARKStepSetMinStep(wave->step, 2));
  assert_fails(wave->step, wave_evolve(wave, 9), ARK_ERR_FAILURE, "GARKStepSetMinStep");
  assert_on_wave(*wave, 1e-5);
  assert_ok(GARKStepSetMinStep(wave->step, 0));
  assert_ok(wave_evolve(wave, 9));
}

static void too_much_work_ends_the_call_and_not_the_run(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetFixedStep(wave->step, 1.0 / 1024));
  assert_fails(wave->step, wave_evolve(wave, 1), ARK_TOO_MUCH_WORK, "GARKStepSetMaxNumSteps");
  assert_same(wave->t, 500.0 / 1024);
  assert_on_wave(*wave, 1e-7);
  assert_ok(GARKStepSetMaxNumSteps(wave->step, 524));
  assert_ok(wave_evolve(wave, 1));
}

static void growth_is_bounded_and_small_growth_can_be_held(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetInitStep(wave->step, 1e-9));
  assert_ok(GARKStepSetMaxFirstGrowth(wave->step, 8));
  assert_ok(GARKStepSetMaxGrowth(wave->step, 2));
  for (int i = 0; i < 10; i++) {
    assert_ok(wave_step(wave, 1));
    assert_same(real_of(GARKStepGetCurrentStep, wave->step), ldexp(8e-9, i));
  }
  assert_ok(GARKStepSetFixedStepBounds(wave->step, 0.5, 3));
  assert_ok(wave_step(wave, 1));
  assert_same(real_of(GARKStepGetCurrentStep, wave->step), ldexp(8e-9, 9));
}

/* The estimate is of order 3, so that h goes like the safety factor and like bias^(-1/4). */
static void safety_and_bias_scale_the_step(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSStolerances(wave->step, 0, 1e-9));
  const double plain = (double)steps_to(wave, 5);
  assert_ok(GARKStepSetSafetyFactor(wave->step, 0.4));
  assert_near((double)steps_to(wave, 5) / plain, 2, 0.2);
  assert_ok(GARKStepSetSafetyFactor(wave->step, -1));
  assert_ok(GARKStepSetErrorBias(wave->step, 16));
  assert_near((double)steps_to(wave, 5) / plain, 2, 0.2);
}

static void reductions_follow_their_options(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSStolerances(wave->step, 1e-12, 1e-12));
  assert_ok(GARKStepSetInitStep(wave->step, 1));
  assert_ok(GARKStepSetLinearity(wave->step, 0, GARK_LINEAR_CONSTANT));
  assert_ok(GARKStepSetMinReduction(wave->step, 0.75));
  assert_ok(GARKStepSetSmallNumEFails(wave->step, 3));
  assert_ok(GARKStepSetMaxEFailGrowth(wave->step, 0.5));
  assert_ok(GARKStepSetMaxErrTestFails(wave->step, 4));
  assert_fails(wave->step, wave_evolve(wave, 1), ARK_ERR_FAILURE, "4 failures");
  assert_same(real_of(GARKStepGetCurrentStep, wave->step), 0.75 * 0.75 * 0.5 * 0.5);
}

static int stable_step(N_Vector y, sunrealtype t, sunrealtype* h, void* limit) {
  (void)y;
  (void)t;
  *h = *(double*)limit;
  return 0;
}

static void the_stability_callback_bounds_every_step(void** state) {
  Wave* wave = *state;
  double limit = 1.0 / 64;
  assert_ok(GARKStepSetInitStep(wave->step, 1));
  assert_ok(GARKStepSetStabilityFn(wave->step, stable_step, &limit));
  assert_int_equal(steps_to(wave, 1), 128);
  assert_int_equal(count_of(GARKStepGetNumExpSteps, wave->step), 128);
  assert_ok(GARKStepSetCFLFraction(wave->step, 0.25));
  assert_int_equal(steps_to(wave, 1), 256);
  limit = 0;
  assert_between(steps_to(wave, 1), 2, 32);
  assert_int_equal(count_of(GARKStepGetNumExpSteps, wave->step), 0);
}

static void every_named_controller_holds_the_tolerance(void** state) {
  Wave* wave = *state;
  const char* names[] = {"i", "pi", "pid", "expgus", "impgus", "imexgus"};
  double reached[COUNT_OF(names)];
  for (int i = 0; i < COUNT_OF(names); i++) {
    assert_ok(GARKStepSetAdaptControllerByName(wave->step, names[i]));
    assert_between(steps_to(wave, 10), 20, 200);
    assert_on_wave(*wave, 1e-5);
    reached[i] = real_of(GARKStepGetCurrentTime, wave->step);
    /* The last takes the smaller step of the two before it, and so may equal either. */
    const int others = i == COUNT_OF(names) - 1 ? i - 2 : i;
    for (int other = 0; other < others; other++) assert_true(reached[other] != reached[i]);
  }
}

static void a_table_without_embedding_compares_two_halves_with_one_step(void** state) {
  Wave* wave = *state;
  wave_use_heun(wave, false);
  double fixed[2];
  for (int i = 0; i < 2; i++) {
    assert_ok(GARKStepSetFixedStep(wave->step, ldexp(0.01, -i)));
    steps_to(wave, 0.01);
    fixed[i] = first_of(wave->y);
  }
  assert_ok(GARKStepSetFixedStep(wave->step, 0));
  assert_ok(GARKStepSetInitStep(wave->step, 0.01));
  assert_int_equal(steps_to(wave, 0.01), 1);
  assert_near(first_of(wave->y), fixed[1], 1e-16);
  assert_ok(GARKStepGetEstLocalErrors(wave->step, wave->y));
  assert_near(first_of(wave->y), fixed[1] - fixed[0], 1e-16);

  assert_ok(GARKStepSetInitStep(wave->step, 3));
  steps_to(wave, 3);
  assert_true(count_of(GARKStepGetNumErrTestFails, wave->step) > 0);
  assert_on_wave(*wave, 1e-4);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_kind_of_tolerance_gives_its_weights),
      wave_test(impossible_tolerances_are_named),
      wave_test(the_first_step_is_the_users_or_an_estimate),
      wave_test(an_estimate_in_mid_run_needs_no_output_time),
      wave_test(fixed_steps_ignore_the_tolerances_and_the_bounds),
      wave_test(adaptive_steps_keep_their_bounds),
      wave_test(too_much_work_ends_the_call_and_not_the_run),
      wave_test(growth_is_bounded_and_small_growth_can_be_held),
      wave_test(safety_and_bias_scale_the_step),
      wave_test(reductions_follow_their_options),
      wave_test(the_stability_callback_bounds_every_step),
      wave_test(every_named_controller_holds_the_tolerance),
      wave_test(a_table_without_embedding_compares_two_halves_with_one_step)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
