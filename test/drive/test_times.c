/* Output times, stop times, and the direction of time. */
#include "wave.h"

static void in_both_directions(void (*check)(Wave* wave, double sign)) {
  for (int sign = -1; sign <= 1; sign += 2) {
    Wave wave = {.stiffness = sign};
    wave_start(&wave);
    check(&wave, sign);
    wave_free(&wave);
  }
}

/* A test that runs its body on a fresh stepper, once forwards and once backwards. */
#define BOTH_WAYS(name)                                                                            \
  static void check_##name(Wave* wave, double sign);                                               \
  static void name(void** state) {                                                                 \
    (void)state;                                                                                   \
    in_both_directions(check_##name);                                                              \
  }                                                                                                \
  static void check_##name(Wave* wave, double sign)

static double reach_of(const Wave* wave, double sign) {
  return sign > 0 ? wave->latest : -wave->earliest;
}

BOTH_WAYS(normal_mode_returns_at_each_output_time) {
  assert_same(real_of(GARKStepGetStepDirection, wave->step), 0);
  for (int i = 1; i <= 30; i++) {
    assert_ok(wave_evolve(wave, sign * 0.13 * i));
    assert_same(wave->t, sign * 0.13 * i);
    assert_on_wave(*wave, 1e-5);
  }
  assert_same(real_of(GARKStepGetStepDirection, wave->step), sign);
  assert_fails(wave->step, wave_evolve(wave, 0), ARK_ILL_INPUT, "behind");
  assert_on_wave(*wave, 1e-5);
  assert_ok(wave_evolve(wave, sign * 5));
}

BOTH_WAYS(one_step_mode_returns_each_step) {
  for (int i = 1; i <= 20; i++) {
    const double start = wave->t;
    assert_ok(wave_step(wave, sign * 0.5));
    assert_int_equal(count_of(GARKStepGetNumSteps, wave->step), i);
    assert_near(wave->t - start, real_of(GARKStepGetLastStep, wave->step), 1e-14);
    assert_same(first_of(wave->y), state_of(wave->step));
    assert_on_wave(*wave, 1e-5);
  }
  assert_between(sign * wave->t, 1, 100);
}

BOTH_WAYS(one_step_mode_first_returns_a_step_that_passed_the_output) {
  assert_ok(GARKStepSetFixedStep(wave->step, 0.25));
  assert_ok(wave_evolve(wave, sign * 0.3));
  assert_ok(wave_step(wave, sign));
  assert_same(wave->t, sign * 0.5);
  assert_ok(wave_step(wave, sign));
  assert_same(wave->t, sign * 0.75);
}

BOTH_WAYS(a_stop_time_at_the_output_time_is_met_and_disarmed) {
  assert_ok(GARKStepSetStopTime(wave->step, sign * 0.7));
  assert_int_equal(wave_evolve(wave, sign * 0.7), ARK_TSTOP_RETURN);
  assert_same(wave->t, sign * 0.7);
  assert_same(real_of(GARKStepGetCurrentTime, wave->step), sign * 0.7);
  assert_same(first_of(wave->y), state_of(wave->step));
  assert_ok(wave_evolve(wave, sign * 2));
  assert_on_wave(*wave, 1e-5);
}

BOTH_WAYS(the_earliest_event_of_a_step_comes_first) {
  assert_ok(GARKStepSetFixedStep(wave->step, 1));
  assert_ok(GARKStepSetStopTime(wave->step, sign * 0.3));
  for (int i = 1; i <= 2; i++) {
    assert_ok(wave_evolve(wave, sign * 0.1 * i));
    assert_same(wave->t, sign * 0.1 * i);
    assert_on_wave(*wave, 1e-5);
  }
  assert_int_equal(wave_evolve(wave, sign), ARK_TSTOP_RETURN);
  assert_same(wave->t, sign * 0.3);
  assert_int_equal(count_of(GARKStepGetNumSteps, wave->step), 1);
}

BOTH_WAYS(a_restart_clears_the_stop_time) {
  for (int way = 0; way < 3; way++) {
    wave_reset(wave, 0);
    assert_ok(GARKStepSetStopTime(wave->step, sign * 0.5));
    if (way == 0) wave_reset(wave, 0);
    if (way == 1) assert_ok(GARKStepReInit(wave->step, NULL, 0, wave->y));
    if (way == 2) assert_ok(GARKStepClearStopTime(wave->step));
    assert_ok(wave_evolve(wave, sign));
  }
}

BOTH_WAYS(a_kept_step_size_is_cut_at_a_new_stop_time) {
  assert_ok(wave_evolve(wave, sign * 2));
  wave_reset(wave, 0);
  assert_between(fabs(real_of(GARKStepGetCurrentStep, wave->step)), 0.01, 1);
  assert_ok(GARKStepSetStopTime(wave->step, sign * 1e-3));
  assert_int_equal(wave_evolve(wave, sign), ARK_TSTOP_RETURN);
  assert_same(reach_of(wave, sign), 1e-3);
}

BOTH_WAYS(a_sliver_before_a_stop_time_leaves_the_step_size) {
  assert_ok(wave_evolve(wave, sign));
  assert_ok(GARKStepSetMinStep(wave->step, 1e-3));
  for (int digits = 4; digits <= 16; digits++) {
    const double planned = real_of(GARKStepGetCurrentStep, wave->step);
    const double stop = real_of(GARKStepGetCurrentTime, wave->step) + sign * pow(10, -digits);
    assert_ok(GARKStepSetStopTime(wave->step, stop));
    assert_int_equal(wave_evolve(wave, sign * 100), ARK_TSTOP_RETURN);
    assert_same(wave->t, stop);
    assert_same(real_of(GARKStepGetCurrentStep, wave->step), planned);
    assert_ok(GARKStepGetDky(wave->step, stop, 1, wave->y));
    assert_near(first_of(wave->y), cos(stop), 1e-3);
    assert_ok(wave_evolve(wave, stop + sign * 0.3));
    assert_on_wave(*wave, 1e-5);
  }
}

BOTH_WAYS(fixed_steps_snap_to_a_stop_time) {
  assert_ok(GARKStepSetFixedStep(wave->step, 0.1));
  for (int i = 1; i <= 30; i++) {
    assert_ok(GARKStepSetStopTime(wave->step, sign * 0.3 * i));
    assert_int_equal(wave_evolve(wave, sign * 100), ARK_TSTOP_RETURN);
    assert_int_equal(count_of(GARKStepGetNumSteps, wave->step), 3 * i);
  }
}

BOTH_WAYS(f_is_never_called_past_the_stop_time) {
  for (int digits = 0; digits <= 12; digits += 2) {
    wave_reset(wave, 0);
    assert_ok(GARKStepSetInitStep(wave->step, 0));
    assert_ok(GARKStepSetStopTime(wave->step, sign * pow(10, -digits)));
    assert_int_equal(wave_evolve(wave, sign * 1e6), ARK_TSTOP_RETURN);
    assert_same(reach_of(wave, sign), pow(10, -digits));
  }
}

BOTH_WAYS(an_output_time_at_the_start_gives_the_initial_state) {
  for (int way = 0; way < 8; way++) {
    const double tout = way % 2 == 0 ? 3 : nextafter(3, 3 + sign);
    wave_reset(wave, 3);
    assert_ok(GARKStepSetInitStep(wave->step, way % 4 < 2 ? 0 : 0.1));
    assert_ok(way < 4 ? wave_evolve(wave, tout) : wave_step(wave, tout));
    assert_same(wave->t, tout);
    assert_same(first_of(wave->y), sin(3));
    assert_ok(wave_evolve(wave, 3 + sign));
    assert_on_wave(*wave, 1e-5);
  }
}

/* The product of two such times is zero, and has no sign. */
BOTH_WAYS(tiny_times_keep_their_direction) {
  assert_ok(GARKStepSetFixedStep(wave->step, 1e-200));
  assert_ok(wave_evolve(wave, sign * 7.5e-200));
  assert_near(first_of(wave->y) * 1e200, sign * 7.5, 1e-9);
  assert_int_equal(count_of(GARKStepGetNumSteps, wave->step), 8);
}

BOTH_WAYS(a_step_that_is_lost_in_rounding_is_an_error) {
  wave_reset(wave, 1e9);
  assert_ok(GARKStepSetFixedStep(wave->step, 1e-9));
  assert_fails(wave->step, wave_evolve(wave, 1e9 + sign), ARK_ERR_FAILURE, "does not advance");
  assert_same(wave->t, 1e9);
  assert_on_wave(*wave, 0);
}

BOTH_WAYS(a_size_from_another_time_grows_out_of_the_rounding) {
  assert_ok(wave_evolve(wave, sign * 1e-12));
  wave_reset(wave, 1e6);
  assert_ok(wave_evolve(wave, 1e6 + sign));
  assert_on_wave(*wave, 1e-5);
}

BOTH_WAYS(a_reset_frees_the_direction) {
  assert_ok(wave_evolve(wave, sign));
  assert_fails(wave->step, GARKStepSetStepDirection(wave->step, -sign), ARK_ILL_INPUT, "Reset");
  assert_fails(wave->step, GARKStepSetStopTime(wave->step, 0), ARK_ILL_INPUT, "behind");
  wave_reset(wave, sign);
  assert_ok(GARKStepSetStopTime(wave->step, 0));
  assert_int_equal(wave_evolve(wave, -sign), ARK_TSTOP_RETURN);
  assert_on_wave(*wave, 1e-5);

  wave_reset(wave, 0);
  assert_ok(GARKStepSetStepDirection(wave->step, sign));
  assert_same(real_of(GARKStepGetCurrentStep, wave->step), 0);
  assert_fails(wave->step, wave_evolve(wave, -sign), ARK_ILL_INPUT, "behind");
  assert_ok(GARKStepSetStopTime(wave->step, -sign));
  assert_fails(wave->step, wave_evolve(wave, sign), ARK_ILL_INPUT, "the stop time");
}

static int stop_at_an_eighth(sunrealtype t, N_Vector y, void* wave) {
  (void)y;
  return GARKStepSetStopTime(((Wave*)wave)->step, copysign(0.125, t));
}

BOTH_WAYS(a_callback_may_set_a_stop_time_inside_its_step) {
  assert_ok(GARKStepSetFixedStep(wave->step, 0.25));
  assert_ok(GARKStepSetPostprocessStepFn(wave->step, stop_at_an_eighth));
  assert_int_equal(wave_evolve(wave, sign), ARK_TSTOP_RETURN);
  assert_same(wave->t, sign * 0.125);
  assert_on_wave(*wave, 1e-5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(normal_mode_returns_at_each_output_time),
      cmocka_unit_test(one_step_mode_returns_each_step),
      cmocka_unit_test(one_step_mode_first_returns_a_step_that_passed_the_output),
      cmocka_unit_test(a_stop_time_at_the_output_time_is_met_and_disarmed),
      cmocka_unit_test(the_earliest_event_of_a_step_comes_first),
      cmocka_unit_test(a_restart_clears_the_stop_time),
      cmocka_unit_test(a_kept_step_size_is_cut_at_a_new_stop_time),
      cmocka_unit_test(a_sliver_before_a_stop_time_leaves_the_step_size),
      cmocka_unit_test(fixed_steps_snap_to_a_stop_time),
      cmocka_unit_test(f_is_never_called_past_the_stop_time),
      cmocka_unit_test(an_output_time_at_the_start_gives_the_initial_state),
      cmocka_unit_test(tiny_times_keep_their_direction),
      cmocka_unit_test(a_step_that_is_lost_in_rounding_is_an_error),
      cmocka_unit_test(a_size_from_another_time_grows_out_of_the_rounding),
      cmocka_unit_test(a_reset_frees_the_direction),
      cmocka_unit_test(a_callback_may_set_a_stop_time_inside_its_step)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
