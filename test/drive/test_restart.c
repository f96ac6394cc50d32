/* What is carried from step to step, and what makes the stepper drop it. */
#include "support/heat.h"
#include "wave.h"

/* Heun's last stage lies at the end of the step, but is not the solution. */
static void a_last_stage_at_the_end_is_not_always_the_solution(void** state) {
  Wave* wave = *state;
  wave_use_heun(wave, true);
  N_VConst(1, wave->y);
  assert_ok(GARKStepReInit(wave->step, &(GARKPartition){wave_decay, GARK_EXPLICIT}, 0, wave->y));
  assert_ok(GARKStepSetFixedStep(wave->step, 0.5));
  assert_ok(wave_evolve(wave, 4));
  assert_near(first_of(wave->y), pow(1 - 0.5 + 0.125, 8), 1e-16);
}

static void step_heat(Heat* heat, bool resets) {
  N_VConst(0, heat->y);
  heat_add_box(heat, 1, heat->y);
  assert_ok(GARKStepReInit(heat->step, NULL, 0, heat->y));
  for (int i = 0; i < 5; i++) {
    assert_ok(GARKStepEvolve(heat->step, 1, heat->y, &heat->t, ARK_ONE_STEP));
    if (resets) assert_ok(GARKStepReset(heat->step, heat->t, heat->y));
  }
}

static void carried_slopes_equal_fresh_ones_on_a_stiff_split(void** state) {
  (void)state;
  Heat heat;
  heat_start(&heat, 2, 7);
  assert_ok(GARKStepSetErrHandlerFn(heat.step, ignore_errors, NULL));
  heat_add_smooth(&heat, 1, heat.source);
  assert_ok(GARKStepSetFixedStep(heat.step, 0.1));
  int compared = 0;
  for (int m = 0; GARKTableBuiltinName(m); m++) {
    if (GARKStepSetMethod(heat.step, GARKTableBuiltinName(m)) != 0) continue;
    step_heat(&heat, true);
    N_VScale(1, heat.y, heat.exact);
    step_heat(&heat, false);
    N_VLinearSum(1, heat.y, -1, heat.exact, heat.exact);
    assert_between(N_VMaxNorm(heat.exact), 0, 1e-11);
    compared++;
  }
  assert_between(compared, 8, INFINITY);
  heat_free(&heat);
}

static int add_one(sunrealtype t, N_Vector y, void* data) {
  (void)data;
  if (t == 1) N_VAddConst(y, 1, y);
  return 0;
}

/* Each way of changing the state or f at t = 1. A stale slope would cost an error of about h. */
static void no_slope_outlives_a_change(void** state) {
  enum { BY_RESET, BY_REINIT, AT_STOP_TIME, BY_USER_DATA, BY_HOOK, WAYS };
  Wave* wave = *state;
  assert_ok(GARKStepSetFixedStep(wave->step, 0.0625));
  for (int way = 0; way < WAYS; way++) {
    Wave other = {.stiffness = 1, .source = 1};
    wave->source = 0;
    wave_reset(wave, 0);
    assert_ok(GARKStepSetUserData(wave->step, wave));
    if (way == AT_STOP_TIME) assert_ok(GARKStepSetStopTime(wave->step, 1));
    if (way == BY_HOOK) assert_ok(GARKStepSetPostprocessStepFn(wave->step, add_one));
    assert_true(wave_evolve(wave, 1) >= 0);
    wave->source = way <= AT_STOP_TIME;
    if (way == BY_RESET) assert_ok(GARKStepReset(wave->step, 1, wave->y));
    if (way == BY_REINIT) assert_ok(GARKStepReInit(wave->step, NULL, 1, wave->y));
    if (way == BY_USER_DATA) assert_ok(GARKStepSetUserData(wave->step, &other));
    assert_ok(wave_evolve(wave, 2));
    assert_near(first_of(wave->y) - sin(2), way == BY_HOOK ? exp(-1) : 1 - exp(-1), 1e-6);
  }
}

static void reset_keeps_the_counters_and_reinit_repeats_the_run(void** state) {
  Wave* wave = *state;
  assert_ok(wave_evolve(wave, 3));
  const double result = first_of(wave->y);
  const long steps = count_of(GARKStepGetNumSteps, wave->step);
  const double h = real_of(GARKStepGetCurrentStep, wave->step);
  wave_reset(wave, 0);
  assert_int_equal(count_of(GARKStepGetNumSteps, wave->step), steps);
  assert_same(real_of(GARKStepGetCurrentStep, wave->step), h);

  assert_ok(GARKStepReInit(wave->step, NULL, 0, wave->y));
  assert_int_equal(part_count_of(GARKStepGetNumRhsEvals, wave->step, 0), 0);
  assert_int_equal(part_count_of(GARKStepGetNumJacEvals, wave->step, 0), 0);
  assert_int_equal(part_count_of(GARKStepGetNumNonlinSolvIters, wave->step, 0), 0);
  assert_ok(wave_evolve(wave, 3));
  assert_same(first_of(wave->y), result);
  assert_int_equal(count_of(GARKStepGetNumSteps, wave->step), steps);
}

static void reinit_takes_new_functions_of_the_same_kinds(void** state) {
  Wave* wave = *state;
  N_VConst(1, wave->y);
  GARKPartition partition = {wave_decay, GARK_EXPLICIT};
  assert_fails(wave->step, GARKStepReInit(wave->step, &partition, 0, wave->y), ARK_ILL_INPUT,
               "kind");
  partition.kind = GARK_IMPLICIT;
  assert_ok(GARKStepReInit(wave->step, &partition, 0, wave->y));
  assert_ok(wave_evolve(wave, 1));
  assert_near(first_of(wave->y), exp(-1), 1e-5);
}

/* Also between a step and the outputs inside it. The sanitizers watch the storage. */
static void the_method_may_change_at_any_time(void** state) {
  (void)state;
  Ode ode;
  ode_start(&ode, 1, 1);
  assert_ok(GARKStepSStolerances(ode.step, 1e-6, 1e-6));
  const int orders[] = {2, 5, 3, 0, 2, 4, 5, 2};
  for (int i = 0; i < 3 * COUNT_OF(orders); i++) {
    if (i % 3 == 2) assert_ok(GARKStepReInit(ode.step, NULL, ode.t, ode.y));
    assert_ok(GARKStepSetOrder(ode.step, orders[i % COUNT_OF(orders)]));
    assert_ok(ode_evolve(&ode, ode.t + 1e-3));
    assert_between(ode_error(&ode), 0, 2e-4);
    assert_ok(ode_evolve(&ode, ode.t + 0.3));
    assert_between(ode_error(&ode), 0, 2e-4);
  }
  ode_free(&ode);
}

/* Repeats the first entry. Fails if it is given data. */
static int stretch(N_Vector v, N_Vector model, void* data) {
  if (data) return 1;
  N_Vector longer = N_VClone(model);
  N_VConst(first_of(v), longer);
  void* content = v->content;
  v->content = longer->content;
  longer->content = content;
  N_VDestroy(longer);
  return 0;
}

static int resize(Wave* wave, int length, double hscale, ARKVecResizeFn adapt, void* data) {
  N_VDestroy(wave->y);
  wave->y = vector_of(length, (double[8]){0});
  N_VConst(sin(wave->t), wave->y);
  return GARKStepResize(wave->step, wave->y, hscale, wave->t, adapt, data);
}

static void resize_keeps_the_run(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetStopTime(wave->step, 3));
  const int lengths[] = {5, 2};
  for (int i = 0; i < COUNT_OF(lengths); i++) {
    assert_ok(wave_evolve(wave, i + 1));
    const double h = real_of(GARKStepGetCurrentStep, wave->step);
    const long steps = count_of(GARKStepGetNumSteps, wave->step);
    assert_ok(resize(wave, lengths[i], 0.5 * i, NULL, NULL));
    assert_same(real_of(GARKStepGetCurrentStep, wave->step), i == 0 ? h : h / 2);
    assert_int_equal(count_of(GARKStepGetNumSteps, wave->step), steps);
  }
  assert_int_equal(wave_evolve(wave, 4), ARK_TSTOP_RETURN);
  assert_near(N_VGetArrayPointer(wave->y)[1], sin(3), 1e-5);
}

static void set_vectors(Wave* wave, bool tolerances, bool constraints) {
  N_VConst(1e-8, wave->y);
  if (tolerances) assert_ok(GARKStepSVtolerances(wave->step, 0, wave->y));
  N_VConst(1, wave->y);
  if (constraints) assert_ok(GARKStepSetConstraints(wave->step, wave->y));
}

static void resize_adapts_the_users_vectors_or_asks_for_them(void** state) {
  Wave* wave = *state;
  set_vectors(wave, true, true);
  assert_ok(resize(wave, 4, 1, stretch, NULL));
  assert_ok(wave_evolve(wave, 1));
  assert_ok(GARKStepGetErrWeights(wave->step, wave->y));
  assert_near(N_VGetArrayPointer(wave->y)[3], 1e8, 1e-6);

  for (int fails = 0; fails < 2; fails++) {
    assert_int_equal(resize(wave, 2 + fails, 1, fails ? stretch : NULL, wave),
                     fails ? ARK_ILL_INPUT : 0);
    assert_fails(wave->step, wave_evolve(wave, 2 + fails), ARK_ILL_INPUT, "constraints must be");
    set_vectors(wave, false, true);
    assert_fails(wave->step, wave_evolve(wave, 2 + fails), ARK_ILL_INPUT, "tolerances must be");
    set_vectors(wave, true, false);
    assert_ok(wave_evolve(wave, 2 + fails));
    assert_on_wave(*wave, 1e-7);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      wave_test(a_last_stage_at_the_end_is_not_always_the_solution),
      cmocka_unit_test(carried_slopes_equal_fresh_ones_on_a_stiff_split),
      wave_test(no_slope_outlives_a_change),
      wave_test(reset_keeps_the_counters_and_reinit_repeats_the_run),
      wave_test(reinit_takes_new_functions_of_the_same_kinds),
      cmocka_unit_test(the_method_may_change_at_any_time),
      wave_test(resize_keeps_the_run),
      wave_test(resize_adapts_the_users_vectors_or_asks_for_them)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
