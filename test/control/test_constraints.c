/* Solutions that lie on their bounds, or far below the tolerance from them. */
#include <math.h>

#include <nvector/nvector_serial.h>

#include "support/ode.h"

enum { CELLS = 40 };

/* Diffusion in a closed row of cells, with decay at the rate in `data`. */
static int spread(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  const double* u = N_VGetArrayPointer(y);
  for (int i = 0; i < CELLS; i++)
    NV_Ith_S(out, i) =
        u[i > 0 ? i - 1 : i] + u[i < CELLS - 1 ? i + 1 : i] - (2 + *(double*)data) * u[i];
  return 0;
}

/* The cosine series of a unit release in the first cell. */
static double released(int cell, double t, double decay) {
  double sum = 1;
  for (int mode = 1; mode < CELLS; mode++) {
    const double angle = acos(-1) * mode / CELLS;
    sum += 2 * cos(angle / 2) * cos(angle * (cell + 0.5)) * exp((2 * cos(angle) - 2) * t);
  }
  return exp(-decay * t) * sum / CELLS;
}

/* Checks each step of a release under one kind of constraint, and gives the number of attempts. */
static long attempts_of_release(int kind, double decay, double end) {
  const double sign = kind < 0 ? -1 : 1;
  const bool strict = kind * kind == 4;
  N_Vector y = N_VNew_Serial(CELLS, test_context());
  N_VConst(strict ? sign * 1e-200 : 0, y);
  NV_Ith_S(y, 0) = sign;
  GARKStep step = GARKStepCreate(1, &(GARKPartition){spread, GARK_IMPLICIT}, 0, y, test_context());
  assert_ok(GARKStepSetUserData(step, &decay));
  N_VConst(kind, y);
  assert_ok(GARKStepSetConstraints(step, y));
  for (sunrealtype t = 0; t < end;) {
    assert_ok(GARKStepEvolve(step, end, y, &t, ARK_ONE_STEP));
    for (int i = 0; i < CELLS; i++) {
      const double value = sign * NV_Ith_S(y, i), exact = released(i, t, decay);
      assert_true(kind == 0 || (strict ? value > 0 : value >= 0));
      assert_near(value, exact, 100 * (1e-4 * fabs(exact) + 1e-9));
    }
    assert_between(count_of(GARKStepGetNumSteps, step), 1, 500);
  }
  const long attempts = count_of(GARKStepGetNumStepAttempts, step);
  GARKStepFree(&step);
  N_VDestroy(y);
  return attempts;
}

static void compare_with_free_run(double decay, double end) {
  const long unconstrained = attempts_of_release(0, decay, end);
  for (int kind = -2; kind <= 2; kind++)
    assert_between(attempts_of_release(kind, decay, end), 1, unconstrained + 10);
}

static void a_release_into_clean_cells_costs_no_more_steps(void** state) {
  (void)state;
  compare_with_free_run(0, 100);
}

static void nor_does_a_decay_far_below_the_tolerance(void** state) {
  (void)state;
  compare_with_free_run(1, 1e6);
  compare_with_free_run(1e4, 1e6);
}

static int drain(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  (void)y;
  (void)data;
  N_VConst(-1, out);
  return 0;
}

static void corrections_do_not_hide_a_solution_that_leaves(void** state) {
  (void)state;
  N_Vector y = vector_of(1, (double[]){1});
  GARKStep step = GARKStepCreate(1, &(GARKPartition){drain, GARK_IMPLICIT}, 0, y, test_context());
  assert_ok(GARKStepSetErrHandlerFn(step, ignore_errors, NULL));
  assert_ok(GARKStepSetConstraints(step, y));
  sunrealtype t = 0;
  assert_int_equal(GARKStepEvolve(step, 2, y, &t, ARK_NORMAL), ARK_CONSTR_FAIL);
  assert_contains(GARKStepGetLastErrorMessage(step), "the true solution seems to leave");
  assert_near(t, 1, 1e-6);
  GARKStepFree(&step);
  N_VDestroy(y);
}

/* The interpolant of a steep front swings below zero ahead of it. */
static void a_run_can_restart_from_any_output(void** state) {
  (void)state;
  double decay = 0;
  N_Vector y = N_VNew_Serial(CELLS, test_context());
  N_VConst(0, y);
  NV_Ith_S(y, 0) = 1;
  GARKStep step = GARKStepCreate(1, &(GARKPartition){spread, GARK_IMPLICIT}, 0, y, test_context());
  assert_ok(GARKStepSetUserData(step, &decay));
  N_VConst(1, y);
  assert_ok(GARKStepSetConstraints(step, y));
  for (int output = 1; output <= 200; output++) {
    sunrealtype t = 0;
    assert_ok(GARKStepEvolve(step, 0.02 * output, y, &t, ARK_NORMAL));
    assert_between(N_VMin(y), 0, 1);
    if (output % 50 == 0) assert_ok(GARKStepReset(step, t, y));
  }
  assert_near(NV_Ith_S(y, 0), released(0, 4, 0), 1e-3);
  GARKStepFree(&step);
  N_VDestroy(y);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_run_can_restart_from_any_output),
      cmocka_unit_test(a_release_into_clean_cells_costs_no_more_steps),
      cmocka_unit_test(nor_does_a_decay_far_below_the_tolerance),
      cmocka_unit_test(corrections_do_not_hide_a_solution_that_leaves)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
