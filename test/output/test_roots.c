/* Roots of functions of the solution, which is sin t. */
#include "drive/wave.h"

static const double PI = 3.14159265358979323846;

/* Function i is scale * (y - levels[i]). */
static double scale, levels[2];
static long evaluations;

static int distances(sunrealtype t, N_Vector y, sunrealtype* g, void* data) {
  (void)t;
  (void)data;
  evaluations++;
  for (int i = 0; i < 2; i++) g[i] = scale * (first_of(y) - levels[i]);
  return 0;
}

static void watch(Wave* wave, double first, double second) {
  scale = 1;
  levels[0] = first;
  levels[1] = second;
  assert_ok(GARKStepRootInit(wave->step, 2, distances));
}

static void assert_root(Wave* wave, double tout, double t, int first, int second) {
  int found[2];
  assert_int_equal(wave_evolve(wave, tout), ARK_ROOT_RETURN);
  assert_near(wave->t, t, 1e-4);
  assert_ok(GARKStepGetRootInfo(wave->step, found));
  assert_int_equal(found[0], first);
  assert_int_equal(found[1], second);
  const int which = first != 0 ? 0 : 1;
  assert_between(found[which] * (first_of(wave->y) - levels[which]), 0, 1e-6);
}

/* The product of two tiny values underflows, and that of two huge ones overflows. */
static void roots_come_in_order_at_any_scale(void** state) {
  Wave* wave = *state;
  watch(wave, 0.5, -0.5);
  evaluations = 0;
  for (int exponent = -290; exponent <= 290; exponent += 290) {
    scale = pow(10, exponent);
    wave_reset(wave, 0);
    assert_root(wave, 6, PI / 6, 1, 0);
    assert_root(wave, 6, 5 * PI / 6, -1, 0);
    assert_root(wave, 6, 7 * PI / 6, 0, -1);
    assert_root(wave, 6, 11 * PI / 6, 0, 1);
    assert_ok(wave_evolve(wave, 6));
  }
  assert_int_equal(count_of(GARKStepGetNumGEvals, wave->step), evaluations);
  assert_between(evaluations, 0, count_of(GARKStepGetNumSteps, wave->step) + 12 * 15);
}

static void directions_select_the_roots(void** state) {
  Wave* wave = *state;
  watch(wave, 0.5, 0.5);
  assert_ok(GARKStepSetRootDirection(wave->step, (int[]){-1, 1}));
  assert_root(wave, 3, PI / 6, 0, 1);
  assert_root(wave, 3, 5 * PI / 6, -1, 0);
  assert_ok(GARKStepSetRootDirection(wave->step, (int[]){0, 0}));
  assert_root(wave, 9, 13 * PI / 6, 1, 1);
  assert_ok(GARKStepRootInit(wave->step, 0, NULL));
  assert_ok(wave_evolve(wave, 9));
}

static void backwards_a_function_rises_as_the_run_sees_it(void** state) {
  Wave* wave = *state;
  wave->stiffness = -1;
  watch(wave, -0.5, 2);
  assert_root(wave, -3, -PI / 6, -1, 0);
  assert_root(wave, -3, -5 * PI / 6, 1, 0);
}

static void roots_outputs_and_the_stop_time_share_a_step(void** state) {
  Wave* wave = *state;
  watch(wave, sin(0.3), sin(0.1));
  assert_ok(GARKStepSetFixedStep(wave->step, 1));
  assert_ok(GARKStepSetStopTime(wave->step, 0.4));
  assert_root(wave, 0.2, 0.1, 0, 1);
  assert_ok(wave_evolve(wave, 0.2));
  assert_root(wave, 1, 0.3, 1, 0);
  assert_int_equal(wave_evolve(wave, 1), ARK_TSTOP_RETURN);
  assert_int_equal(count_of(GARKStepGetNumSteps, wave->step), 1);
}

static void one_step_mode_returns_the_root_and_then_the_step(void** state) {
  Wave* wave = *state;
  watch(wave, sin(0.1), 2);
  assert_ok(GARKStepSetFixedStep(wave->step, 0.25));
  assert_int_equal(wave_step(wave, 1), ARK_ROOT_RETURN);
  assert_ok(wave_step(wave, 1));
  assert_same(wave->t, 0.25);
}

static void a_search_begins_at_the_last_output(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetFixedStep(wave->step, 0.25));
  assert_ok(wave_evolve(wave, 0.1));
  watch(wave, sin(0.05), sin(0.2));
  assert_root(wave, 1, 0.2, 0, 1);
}

static void a_function_that_starts_at_zero_waits_until_it_leaves(void** state) {
  Wave* wave = *state;
  for (int fixed = 0; fixed < 2; fixed++) {
    watch(wave, 0, 2);
    assert_ok(GARKStepSetFixedStep(wave->step, 0.1 * fixed));
    wave_reset(wave, 0);
    assert_root(wave, 4, PI, -1, 0);
    scale = 0;
    wave_reset(wave, 0);
    assert_ok(wave_evolve(wave, 4));
  }
}

static void a_restart_at_a_root_does_not_find_it_again(void** state) {
  Wave* wave = *state;
  for (int digits = 0; digits <= 4; digits++) {
    wave->stiffness = pow(10, digits);
    watch(wave, 0.5, 2);
    wave_reset(wave, 0);
    for (int i = 0; i < 6; i++) {
      assert_root(wave, 20, PI * (i % 2 == 0 ? i + 1.0 / 6 : i - 1.0 / 6), i % 2 ? -1 : 1, 0);
      assert_ok(GARKStepReset(wave->step, wave->t, wave->y));
    }
  }
}

static int awkward(sunrealtype t, N_Vector y, sunrealtype* g, void* data) {
  (void)y;
  (void)data;
  g[0] = t * (t - 0.01);
  g[1] = t < 0.3 ? -1e-30 : 1;
  g[2] = pow(t - 0.7, 9);
  return 0;
}

static void jumps_and_flat_roots_are_found_in_bounded_work(void** state) {
  Wave* wave = *state;
  const double roots[] = {0.01, 0.3, 0.7};
  assert_ok(GARKStepSetFixedStep(wave->step, 0.25));
  assert_ok(GARKStepRootInit(wave->step, 3, awkward));
  for (int i = 0; i < COUNT_OF(roots); i++) {
    assert_int_equal(wave_evolve(wave, 1), ARK_ROOT_RETURN);
    assert_near(wave->t, roots[i], 1e-13);
  }
  /* Bisection would take 45 calls for each root. */
  assert_between(count_of(GARKStepGetNumGEvals, wave->step), 0, 5 * 3 * 45);
}

static void a_function_that_is_not_finite_is_an_error(void** state) {
  Wave* wave = *state;
  watch(wave, 0.5, 2);
  assert_ok(wave_evolve(wave, 0.1));
  for (int i = 0; i < 2; i++) {
    levels[1] = i == 0 ? NAN : INFINITY;
    assert_fails(wave->step, wave_evolve(wave, 1), ARK_RTFUNC_FAIL, "root function 1");
    assert_on_wave(*wave, 1e-5);
  }
  levels[1] = 2;
  assert_root(wave, 1, PI / 6, 1, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      wave_test(roots_come_in_order_at_any_scale),
      wave_test(directions_select_the_roots),
      wave_test(backwards_a_function_rises_as_the_run_sees_it),
      wave_test(roots_outputs_and_the_stop_time_share_a_step),
      wave_test(one_step_mode_returns_the_root_and_then_the_step),
      wave_test(a_search_begins_at_the_last_output),
      wave_test(a_function_that_starts_at_zero_waits_until_it_leaves),
      wave_test(a_restart_at_a_root_does_not_find_it_again),
      wave_test(jumps_and_flat_roots_are_found_in_bounded_work),
      wave_test(a_function_that_is_not_finite_is_an_error)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
