/* Transients that are faster than the spacing of doubles at their time. */
#include <math.h>

#include <nvector/nvector_serial.h>

#include "support/ode.h"

typedef struct {
  double rate, start; /* a negative rate is for a run backwards */
  GARKStep step;
  N_Vector y;
  sunrealtype t;
} Run;

static void begin(Run* run, ARKRhsFn f) {
  run->y = vector_of(2, (double[]){1, 0});
  run->step =
      GARKStepCreate(1, &(GARKPartition){f, GARK_IMPLICIT}, run->start, run->y, test_context());
  assert_ok(GARKStepSetUserData(run->step, run));
  assert_ok(GARKStepSetErrHandlerFn(run->step, ignore_errors, NULL));
  assert_ok(GARKStepSStolerances(run->step, 1e-6, 1e-9));
}

static int evolve(Run* run, double span) {
  const double tout = run->start + copysign(span, run->rate);
  return GARKStepEvolve(run->step, tout, run->y, &run->t, ARK_NORMAL);
}

static void end(Run* run) {
  GARKStepFree(&run->step);
  N_VDestroy(run->y);
}

/* A fast reaction of second order, whose yield depends on its whole course: v' = -u' u, so that
 * v = 1/2 once u is spent. Then v decays slowly. */
static int react(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  const double rate = ((Run*)data)->rate, u = NV_Ith_S(y, 0);
  NV_Ith_S(out, 0) = -rate * u * (1 + u * u);
  NV_Ith_S(out, 1) = -NV_Ith_S(out, 0) * u - copysign(1, rate) * NV_Ith_S(y, 1);
  return 0;
}

static void check_yield(Run* run) {
  assert_ok(evolve(run, 1));
  assert_near(NV_Ith_S(run->y, 0), 0, 1e-8);
  assert_near(NV_Ith_S(run->y, 1), exp(-1) / 2, 1e-5);
}

static void the_answer_after_a_stable_transient_is_right(void** state) {
  (void)state;
  for (int way = 0; way < 4; way++) {
    for (int digits = 5; digits <= 25; digits++) {
      Run run = {.rate = (way % 2 ? -1 : 1) * pow(10, digits), .start = way < 2 ? 1e9 : -1e9};
      begin(&run, react);
      check_yield(&run);
      run.start = run.t;
      NV_Ith_S(run.y, 0) = 1;
      NV_Ith_S(run.y, 1) = 0;
      assert_ok(GARKStepReset(run.step, run.start, run.y));
      check_yield(&run);
      end(&run);
    }
  }
}

static int decay(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  N_VScale(-((Run*)data)->rate, y, out);
  return 0;
}

/* Each is the solution at a time within a few roundings. */
static void outputs_and_stop_times_may_lie_inside_it(void** state) {
  (void)state;
  const double spacing = ldexp(1, -23);
  for (int way = 0; way < 16; way++) {
    Run run = {.rate = 1e5 * pow(3, way >> 1), .start = 1e9};
    begin(&run, decay);
    for (int i = 20; i < 300; i += 7) {
      if (way % 2) assert_ok(GARKStepSetStopTime(run.step, run.start + i * spacing));
      assert_int_equal(evolve(&run, i * spacing), way % 2 ? ARK_TSTOP_RETURN : ARK_SUCCESS);
      assert_between(NV_Ith_S(run.y, 0), exp(-run.rate * (i + 4) * spacing) - 1e-8,
                     exp(-run.rate * (i - 4) * spacing) + 1e-8);
    }
    end(&run);
  }
}

static int switch_off(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  const Run* run = data;
  N_VScale(t > run->start + 0.3 ? -run->rate : 0, y, out);
  return 0;
}

static void a_switch_in_f_may_start_it(void** state) {
  (void)state;
  for (int digits = 5; digits <= 12; digits++) {
    Run run = {.rate = pow(10, digits), .start = 1e9};
    begin(&run, switch_off);
    assert_ok(evolve(&run, 1));
    assert_near(NV_Ith_S(run.y, 0), 0, 1e-8);
    end(&run);
  }
}

static int rotate(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  NV_Ith_S(out, 0) = -((Run*)data)->rate * NV_Ith_S(y, 1);
  NV_Ith_S(out, 1) = ((Run*)data)->rate * NV_Ith_S(y, 0);
  return 0;
}

static int explode(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  N_VScale(((Run*)data)->rate, y, out);
  return 0;
}

/* The pole lies between two times, so f is finite at all of them. */
static int pole(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)y;
  N_VConst(pow(t - ((Run*)data)->start - 0.3, -2), out);
  return 0;
}

static void what_does_not_settle_fails_and_names_the_time(void** state) {
  (void)state;
  const ARKRhsFn functions[] = {rotate, explode, pole};
  for (int i = 0; i < COUNT_OF(functions); i++) {
    Run run = {.rate = 1e9, .start = 1e9};
    begin(&run, functions[i]);
    assert_ok(GARKStepSetMaxNumSteps(run.step, 5000));
    assert_true(evolve(&run, 1) < 0);
    assert_contains(GARKStepGetLastErrorMessage(run.step), "t is so large that times lie 1.2e-07");
    assert_between(run.t, run.start, run.start + 0.3);
    end(&run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_answer_after_a_stable_transient_is_right),
      cmocka_unit_test(outputs_and_stop_times_may_lie_inside_it),
      cmocka_unit_test(a_switch_in_f_may_start_it),
      cmocka_unit_test(what_does_not_settle_fails_and_names_the_time)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
