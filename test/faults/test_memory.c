/* What the stepper allocates, and when. The sanitizers' run shows that nothing leaks. */
#include <math.h>

#include "rig.h"
#include "support/allocations.h"

typedef int (*Act)(Rig* rig, const Setup* setup);

static int advance(Rig* rig, const Setup* setup) {
  (void)setup;
  const double tout = rig->t + 0.07;
  const int flag = rig_evolve(rig, tout);
  assert_between(rig_error(rig), 0, 2e-3);
  return flag < 0 ? flag : 0;
}

static int differentiate(Rig* rig, const Setup* setup) {
  (void)setup;
  return GARKStepGetDky(rig->step, rig->t, 1, rig->y);
}

static int change_method(Rig* rig, const Setup* setup) {
  (void)setup;
  const int flag = GARKStepSVtolerances(rig->step, 1e-4, rig->constraints);
  return flag != 0 ? flag : GARKStepSetMethod(rig->step, "hundsdorfer-verwer");
}

static int resize(Rig* rig, const Setup* setup) {
  (void)setup;
  rig_set_exact(rig, rig->t);
  return GARKStepResize(rig->step, rig->y, 1, rig->t, NULL, NULL);
}

/* An act that runs out of memory says so, and works when it is tried again. */
static bool live_with_failure(const Setup* setup, long doomed) {
  const Act acts[] = {rig_configure, advance,       differentiate, change_method,
                      resize,        rig_configure, advance};
  Rig rig;
  rig_open(&rig, setup, test_context());
  allocations_watch(doomed);
  for (int i = 0; i < COUNT_OF(acts); i++) {
    const bool struck_before = allocations_count() >= doomed;
    const int flag = acts[i](&rig, setup);
    const bool struck = !struck_before && allocations_count() >= doomed;
    if (flag != (struck ? ARK_MEM_FAIL : 0))
      fail_msg("setup %d, act %d, allocation %ld: %d, %s", (int)(setup - RIG_SETUPS), i, doomed,
               flag, GARKStepGetLastErrorMessage(rig.step));
    if (struck) assert_ok(acts[i](&rig, setup));
  }
  rig_close(&rig);
  const bool struck = allocations_count() >= doomed;
  allocations_watch(0);
  return struck;
}

static void each_allocation_may_fail(void** state) {
  (void)state;
  for (int setup = 0; setup < RIG_SETUP_COUNT; setup++) {
    long doomed = 1;
    while (live_with_failure(&RIG_SETUPS[setup], doomed)) doomed++;
    assert_between(doomed, 100, INFINITY);
  }
}

static void no_setup_allocates_after_its_first_step(void** state) {
  (void)state;
  for (int setup = 0; setup < RIG_SETUP_COUNT; setup++) {
    Rig rig;
    rig_open(&rig, &RIG_SETUPS[setup], test_context());
    assert_ok(rig_configure(&rig, &RIG_SETUPS[setup]));
    /* The first merge makes its solver. */
    assert_ok(GARKStepSetMerging(rig.step, SUNFALSE));
    for (int i = 0; i < 2; i++) assert_ok(GARKStepEvolve(rig.step, 1, rig.y, &rig.t, ARK_ONE_STEP));
    allocations_watch(0);
    while (rig.t < 10) assert_true(rig_evolve(&rig, rig.t + 0.3) >= 0);
    assert_ok(GARKStepReset(rig.step, rig.t, rig.y));
    assert_true(rig_evolve(&rig, 11) >= 0);
    if (allocations_count() > 0) fail_msg("setup %d allocates", setup);
    rig_close(&rig);
  }
}

static int one(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  (void)y;
  (void)data;
  N_VGetArrayPointer(out)[0] = 1;
  return 0;
}

/* Adding 0.1 a million times misses by 1e-6, which would call for one more step. */
static void a_million_steps_neither_allocate_nor_drift(void** state) {
  (void)state;
  N_Vector y = vector_of(1, (double[]){0});
  GARKStep step = GARKStepCreate(1, &(GARKPartition){one, GARK_IMPLICIT}, 0, y, test_context());
  sunrealtype t = 0;
  assert_ok(GARKStepSetMethod(step, "lod-euler"));
  assert_ok(GARKStepSetLinearity(step, 0, GARK_LINEAR_CONSTANT));
  assert_ok(GARKStepSetFixedStep(step, 0.1));
  assert_ok(GARKStepSetMaxNumSteps(step, -1));
  assert_ok(GARKStepEvolve(step, 1, y, &t, ARK_ONE_STEP));
  allocations_watch(0);
  assert_ok(GARKStepEvolve(step, 1e5, y, &t, ARK_NORMAL));
  assert_int_equal(allocations_count(), 0);
  assert_int_equal(count_of(GARKStepGetNumSteps, step), 1000000);
  assert_ok(GARKStepGetCurrentTime(step, &t));
  assert_between(t, nextafter(1e5, 0), nextafter(1e5, INFINITY));
  GARKStepFree(&step);
  N_VDestroy(y);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_allocation_may_fail),
                                     cmocka_unit_test(no_setup_allocates_after_its_first_step),
                                     cmocka_unit_test(a_million_steps_neither_allocate_nor_drift)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
