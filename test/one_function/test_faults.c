/* Failures while the stepper finds its split and steps with it. None may give a wrong answer. */
#include <math.h>

#include "one_function/tile.h"
#include "support/allocations.h"

static const Tile LARGE = {.side = LARGE_SIDE, .diffusion = 100, .cubic = 10};
static const double END = 0.004;

/* Returns whether the run came as far as the doomed call. */
static bool run_with_fault(bool gives_jacobian, long call, int flag) {
  Tile tile = LARGE;
  tile.doomed_call = call, tile.doomed_flag = flag;
  tile_start(&tile, "xyr", "gark.init_step 0.002");
  if (gives_jacobian) tile_give_jacobian(&tile);
  const int result = tile_evolve(&tile, END);
  const bool struck = tile.calls >= call;
  if (result < 0 && flag >= 0)
    fail_msg("call %ld, flag %d: %s", call, flag, GARKStepGetLastErrorMessage(tile.step));
  assert_between(tile_error(&tile), 0, 20 * TILE_TOLERANCE);
  tile.doomed_call = 0;
  tile_check_at(&tile, 2 * END);
  tile_free(&tile);
  return struck;
}

static void any_call_may_fail(void** state) {
  (void)state;
  for (int gives_jacobian = 0; gives_jacobian < 2; gives_jacobian++)
    for (int flag = -1; flag <= 1; flag++) {
      long call = 1;
      while (run_with_fault(gives_jacobian, call, flag)) call++;
      assert_true(call > 14);
    }
}

static bool run_without_memory(const char* options, long doomed) {
  Tile tile = LARGE;
  tile_start(&tile, "xyr", options);
  allocations_watch(doomed);
  const int flag = tile_evolve(&tile, END);
  const bool struck = allocations_count() >= doomed;
  allocations_watch(0);
  if (flag != 0 && (flag != ARK_MEM_FAIL || !struck))
    fail_msg("allocation %ld: %d, %s", doomed, flag, GARKStepGetLastErrorMessage(tile.step));
  tile_check_at(&tile, 2 * END);
  tile_free(&tile);
  return struck;
}

static void any_allocation_may_fail(void** state) {
  (void)state;
  const char* options[] = {"", "gark.method imim4 gark.linsol split"};
  for (int k = 0; k < COUNT_OF(options); k++) {
    long doomed = 1;
    while (run_without_memory(options[k], doomed)) doomed++;
    assert_true(doomed > 30);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(any_call_may_fail),
                                     cmocka_unit_test(any_allocation_may_fail)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
