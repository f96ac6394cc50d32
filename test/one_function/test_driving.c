/* Output, events and restarts under rosw4, with one f that is split and with several partitions. */
#include <math.h>

#include <arkode/arkode_mristep.h>

#include "base/bridge.h"
#include "one_function/tile.h"

typedef struct {
  int side;
  const char *layout, *options;
} Way;

static Way ways[] = {{LARGE_SIDE, "xyr", ""}, {SMALL_SIDE, "x y R", "gark.method rosw4"}};

static void start(Tile* tile, void** state) {
  const Way* way = *state;
  *tile = (Tile){.side = way->side, .diffusion = 30, .cubic = 2};
  tile_start(tile, way->layout, way->options);
}

static void finish(Tile* tile) {
  assert_true(statistics_say(tile->step, "Method = rosw4"));
  tile_free(tile);
}

static void output_between_steps_and_its_slope(void** state) {
  Tile tile;
  start(&tile, state);
  for (int k = 1; k <= 150; k++) {
    tile_check_at(&tile, 0.002 * k);
    assert_ok(GARKStepGetDky(tile.step, tile.t, 1, tile.y));
    assert_near(N_VGetArrayPointer(tile.y)[5], tile_exact_slope(&tile, tile.t, 5), 3e-3);
  }
  assert_between(count_of(GARKStepGetNumSteps, tile.step), 1, 75);
  finish(&tile);
}

static int first_cell_is_high(sunrealtype t, N_Vector y, sunrealtype* g, void* data) {
  (void)t, (void)data;
  g[0] = N_VGetArrayPointer(y)[0] - 1.25;
  return 0;
}

static void roots_and_stop_times(void** state) {
  Tile tile;
  start(&tile, state);
  assert_ok(GARKStepRootInit(tile.step, 1, first_cell_is_high));
  assert_ok(GARKStepSetStopTime(tile.step, 0.4));
  assert_int_equal(tile_evolve(&tile, 1), ARK_ROOT_RETURN);
  assert_near(tile.t, asin(0.5) / 2, 2e-5);
  assert_int_equal(tile_evolve(&tile, 1), ARK_TSTOP_RETURN);
  assert_near(tile.t, 0.4, 0);
  tile_check_at(&tile, 0.5);
  finish(&tile);
}

static void reset_reinit_and_resize(void** state) {
  Tile tile;
  start(&tile, state);
  tile_check_at(&tile, 0.2);
  tile.diffusion = 0.01;
  tile_set_exact(&tile, 0.1);
  assert_ok(GARKStepReset(tile.step, tile.t, tile.y));
  tile_check_at(&tile, 0.3);
  tile.diffusion = 100;
  tile_set_exact(&tile, 5);
  assert_ok(GARKStepReInit(tile.step, NULL, tile.t, tile.y));
  tile_check_at(&tile, 5.1);
  const int sides[] = {3, LARGE_SIDE + 2};
  for (int k = 0; k < COUNT_OF(sides); k++) {
    tile.side = sides[k];
    tile_set_exact(&tile, tile.t);
    assert_ok(GARKStepResize(tile.step, tile.y, 1, tile.t, NULL, NULL));
    tile_check_at(&tile, tile.t + 0.1);
  }
  finish(&tile);
}

static void backwards(void** state) {
  Tile tile;
  start(&tile, state);
  tile_check_at(&tile, 0.1);
  tile.diffusion = -tile.diffusion, tile.cubic = -tile.cubic;
  assert_ok(GARKStepReset(tile.step, tile.t, tile.y));
  for (int k = 1; k <= 4; k++) tile_check_at(&tile, -0.1 * k);
  assert_between(count_of(GARKStepGetNumSteps, tile.step), 1, 150);
  finish(&tile);
}

/* After each change comes output within the step that was taken before it. */
static void any_change_may_follow_any_other(void** state) {
  const char* changes[] = {
      "gark.method imim3",     "gark.method rosw4",       "gark.method auto",
      "gark.linsol split",     "gark.linsol klu",         "gark.linsol spgmr",
      "gark.precond split",    "gark.fixed_step 0.002",   "gark.fixed_step 0",
      "gark.merge off",        "gark.merge on",           "gark.method douglas",
      "gark.nonlinsol newton", "gark.linearity nonlinear"};
  uint64_t random = 1;
  for (int run = 0; run < 25; run++) {
    Tile tile;
    start(&tile, state);
    for (int k = 0; k < 5; k++) {
      const char* change = changes[(int)test_random(&random, 0, COUNT_OF(changes))];
      tile_check_at(&tile, tile.t + 0.005);
      assert_ok(set_options(tile.step, change));
      sunrealtype now = 0;
      assert_ok(GARKStepGetCurrentTime(tile.step, &now));
      if (now > tile.t) tile_check_at(&tile, (tile.t + now) / 2);
    }
    tile_free(&tile);
  }
}

/* Undamped, a mode that is stiff along both axes would keep most of its size. */
static void damping_steps_remove_rough_data(void** state) {
  Tile tile;
  start(&tile, state);
  tile.diffusion = 1e4;
  for (int i = 0; i < tile.side * tile.side; i++)
    N_VGetArrayPointer(tile.y)[i] += (i % tile.side + i / tile.side) % 2 ? 0.1 : -0.1;
  assert_ok(GARKStepReset(tile.step, 0, tile.y));
  assert_ok(set_options(tile.step, "gark.method rosw4 gark.fixed_step 0.002 gark.damping_steps 2"));
  for (int k = 0; k < 5; k++) {
    assert_ok(tile_evolve(&tile, 0.003 + 0.002 * k));
    assert_between(tile_error(&tile), 0, 5e-3);
  }
  finish(&tile);
}

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

/* The reaction is the slow term, and reaches the stepper as a forcing. */
static void as_the_fast_integrator_of_mristep(void** state) {
  const Way* way = *state;
  Tile tile = {.side = way->side, .diffusion = 3, .cubic = 1};
  tile_start(&tile, way->side == LARGE_SIDE ? "xy" : "x y", way->options);
  MRIStepInnerStepper inner = NULL;
  assert_ok(GARKStepCreateMRIStepInnerStepper(tile.step, &inner));
  void* outer = MRIStepCreate(tile_rhs, NULL, 0, tile.y, inner, test_context());
  assert_ok(MRIStepSetUserData(outer, &(TilePart){.tile = &tile, .reacts = true}));
  assert_ok(MRIStepSetFixedStep(outer, 1.0 / 64));
  assert_ok(MRIStepEvolve(outer, 0.25, tile.y, &tile.t, ARK_NORMAL));
  assert_between(tile_error(&tile), 0, 2e-5);
  MRIStepFree(&outer);
  assert_ok(MRIStepInnerStepper_Free(&inner));
  finish(&tile);
}

static void as_a_sunstepper(void** state) {
#if GARK_SUNDIALS_AT_LEAST(7, 2)
  Tile tile;
  start(&tile, state);
  SUNStepper stepper = NULL;
  assert_ok(GARKStepCreateSUNStepper(tile.step, &stepper));
  for (int k = 1; k <= 3; k++) {
    assert_ok(SUNStepper_Reset(stepper, tile.t, tile.y));
    assert_ok(SUNStepper_SetStopTime(stepper, 0.1 * k));
    assert_ok(SUNStepper_Evolve(stepper, 0.1 * k, tile.y, &tile.t));
    assert_between(tile_error(&tile), 0, 20 * TILE_TOLERANCE);
  }
  assert_ok(SUNStepper_Destroy(&stepper));
  finish(&tile);
#else
  (void)state;
  skip();
#endif
}

#define BOTH_WAYS(test)                                                                            \
  cmocka_unit_test_prestate(test, &ways[0]), cmocka_unit_test_prestate(test, &ways[1])

int main(void) {
  const struct CMUnitTest tests[] = {BOTH_WAYS(output_between_steps_and_its_slope),
                                     BOTH_WAYS(roots_and_stop_times),
                                     BOTH_WAYS(reset_reinit_and_resize),
                                     BOTH_WAYS(backwards),
                                     BOTH_WAYS(any_change_may_follow_any_other),
                                     BOTH_WAYS(damping_steps_remove_rough_data),
                                     BOTH_WAYS(as_the_fast_integrator_of_mristep),
                                     BOTH_WAYS(as_a_sunstepper)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
