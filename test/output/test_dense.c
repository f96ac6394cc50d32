/* The solution between steps. */
#include "drive/wave.h"

static double derivative_at(Wave* wave, double t, int k) {
  assert_ok(GARKStepGetDky(wave->step, t, k, wave->y));
  return first_of(wave->y);
}

static void follow(Wave* wave, double tolerance) {
  wave_reset(wave, 0);
  for (int i = 1; i <= 60; i++) {
    assert_ok(wave_evolve(wave, 0.37 * i));
    assert_on_wave(*wave, tolerance);
    assert_near(derivative_at(wave, wave->t, 1), cos(wave->t), 100 * tolerance);
  }
}

static void output_holds_the_tolerance_at_any_stiffness(void** state) {
  Wave* wave = *state;
  for (int order = 3; order <= 5; order++) {
    assert_ok(GARKStepSetOrder(wave->step, order));
    for (int digits = 0; digits <= 9; digits += 3) {
      wave->stiffness = pow(10, digits);
      follow(wave, 1e-4);
    }
  }
}

/* Such steps are accurate, but no polynomial through them follows the solution. */
static void output_holds_it_in_steps_of_several_periods(void** state) {
  Wave* wave = *state;
  wave->stiffness = 1e9;
  assert_ok(GARKStepSetFixedStep(wave->step, 15));
  follow(wave, 1e-5);
  assert_ok(GARKStepSetFixedStep(wave->step, 0));
  assert_ok(GARKStepSetMethod(wave->step, "lod-euler"));
  follow(wave, 3e-5);
  assert_between(real_of(GARKStepGetLastStep, wave->step), 15, INFINITY);
}

static void output_is_right_after_a_sudden_change(void** state) {
  Wave* wave = *state;
  for (int digits = 0; digits <= 6; digits += 2) {
    wave->stiffness = pow(10, digits);
    wave->source = 0;
    wave_reset(wave, 0);
    assert_ok(GARKStepSetStopTime(wave->step, 2));
    assert_int_equal(wave_evolve(wave, 2), ARK_TSTOP_RETURN);
    wave->source = wave->stiffness;
    for (int i = 1; i <= 50; i++) {
      assert_ok(wave_evolve(wave, 2 + 1e-4 * i * i / wave->stiffness));
      assert_near(first_of(wave->y), sin(wave->t) - expm1((2 - wave->t) * wave->stiffness), 3e-5);
    }
  }
}

static void slivers_in_a_row_do_not_spoil_later_output(void** state) {
  Wave* wave = *state;
  for (int degree = -1; degree <= 4; degree += 5) {
    assert_ok(GARKStepSetInterpolantDegree(wave->step, degree));
    assert_ok(wave_evolve(wave, wave->t + 1));
    for (int i = 0; i < 3; i++) {
      const double stop = real_of(GARKStepGetCurrentTime, wave->step) + 1e-14;
      assert_ok(GARKStepSetStopTime(wave->step, stop));
      assert_int_equal(wave_evolve(wave, 9), ARK_TSTOP_RETURN);
    }
    assert_ok(wave_evolve(wave, wave->t + 0.01));
    assert_on_wave(*wave, 1e-3);
  }
}

static void output_does_not_choose_the_steps(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetInitStep(wave->step, 0.01));
  assert_ok(wave_evolve(wave, 10));
  const long steps = count_of(GARKStepGetNumSteps, wave->step);
  const long calls = wave->calls;
  wave_reset(wave, 0);
  assert_ok(GARKStepReInit(wave->step, NULL, 0, wave->y));
  for (int i = 1; i <= 2000; i++) assert_ok(wave_evolve(wave, i / 200.0));
  assert_between(count_of(GARKStepGetNumSteps, wave->step), steps - 1, steps + 1);
  assert_between(wave->calls - calls, 0, 4 * calls);
}

static void higher_derivatives_follow_the_solution(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSStolerances(wave->step, 1e-10, 1e-10));
  assert_ok(wave_evolve(wave, 1));
  for (int k = 0; k <= 3; k++)
    assert_near(derivative_at(wave, 1, k), sin(1 + k * acos(0)), 1e-8 * pow(50, k));
}

static void a_chosen_degree_gives_its_order(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetOrder(wave->step, 5));
  assert_ok(GARKStepSStolerances(wave->step, 1e-14, 1e-14));
  for (int degree = 1; degree <= 4; degree++) {
    assert_ok(GARKStepSetInterpolantDegree(wave->step, degree));
    double errors[2];
    for (int i = 0; i < 2; i++) {
      const double h = ldexp(1.0 / 32, -i);
      assert_ok(GARKStepSetFixedStep(wave->step, h));
      wave_reset(wave, 0);
      assert_ok(wave_evolve(wave, 0.75 - h / 2));
      errors[i] = fabs(first_of(wave->y) - sin(wave->t));
    }
    assert_near(log2(errors[0] / errors[1]), degree + 1, 0.2);
    assert_fails(wave->step, GARKStepGetDky(wave->step, wave->t, degree + 1, wave->y), ARK_BAD_K,
                 "degree");
  }
}

static void even_a_first_order_method_meets_both_ends(void** state) {
  Wave* wave = *state;
  assert_ok(GARKStepSetMethod(wave->step, "lod-euler"));
  assert_ok(GARKStepSetFixedStep(wave->step, 0.125));
  for (int degree = -1; degree <= 5; degree++) {
    assert_ok(GARKStepSetInterpolantDegree(wave->step, degree));
    wave_reset(wave, 0);
    for (int i = 1; i <= 8; i++) {
      const double start = state_of(wave->step);
      assert_ok(wave_step(wave, 1));
      const double end = state_of(wave->step);
      assert_near(derivative_at(wave, wave->t - 0.125, 0), start, 1e-15);
      assert_near(derivative_at(wave, wave->t - 0.0625, 0), (start + end) / 2, 0.01);
      assert_near(derivative_at(wave, wave->t, 0), end, 1e-15);
    }
  }
}

static void a_request_outside_the_last_step_is_refused(void** state) {
  Wave* wave = *state;
  GARKStep step = wave->step;
  assert_same(derivative_at(wave, 0, 0), 0);
  assert_fails(step, GARKStepGetDky(step, 0, 1, wave->y), ARK_BAD_K, "degree 0");
  assert_ok(GARKStepSetFixedStep(step, 0.25));
  assert_ok(wave_evolve(wave, 1));
  const double times[] = {0.74, 1.01, NAN, INFINITY};
  for (int i = 0; i < COUNT_OF(times); i++)
    assert_fails(step, GARKStepGetDky(step, times[i], 0, wave->y), ARK_BAD_T, "from 0.75 to 1");
  assert_fails(step, GARKStepGetDky(step, 1, -1, wave->y), ARK_BAD_K, "negative");
  assert_fails(step, GARKStepGetDky(step, 1, 0, NULL), ARK_BAD_DKY, "NULL");
}

int main(void) {
  const struct CMUnitTest tests[] = {wave_test(output_holds_the_tolerance_at_any_stiffness),
                                     wave_test(output_holds_it_in_steps_of_several_periods),
                                     wave_test(output_is_right_after_a_sudden_change),
                                     wave_test(slivers_in_a_row_do_not_spoil_later_output),
                                     wave_test(output_does_not_choose_the_steps),
                                     wave_test(higher_derivatives_follow_the_solution),
                                     wave_test(a_chosen_degree_gives_its_order),
                                     wave_test(even_a_first_order_method_meets_both_ends),
                                     wave_test(a_request_outside_the_last_step_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
