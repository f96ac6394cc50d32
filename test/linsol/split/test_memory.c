/* What the split solver allocates, and when. The sanitizers' run shows that nothing leaks. */
#include <stdlib.h>

#include "base/bridge.h"
#include "base/error.h"
#include "model.h"
#include "support/allocations.h"

static void for_each_model(void (*check)(Model*, SUNMatrix)) {
  const Recipe recipes[] = {{.size = {12, 10}, .species = 2, .walls = PERIODIC, .mixed = 0.5},
                            {.size = {12, 10}, .species = 2, .numbering = SHUFFLED}};
  for (int k = 0; k < COUNT_OF(recipes); k++) {
    Model model = model_create(recipes[k]);
    SUNMatrix jacobian = model_jacobian(&model, ALL_TERMS);
    check(&model, jacobian);
    SUNMatDestroy(jacobian);
    model_free(&model);
  }
}

static int do_everything(SUNLinearSolver solver, SUNMatrix jacobian, const GarkSplitProbe* probe) {
  double drift = 0;
  GARK_TRY(gark_split_load(solver, jacobian));
  GARK_TRY(gark_split_renew_blocks(solver, probe));
  GARK_TRY(gark_split_check_lines(solver, probe, 0.1, &drift));
  GARK_TRY(gark_split_factor(solver, 0.1));
  return gark_split_solve(solver, probe->moved);
}

static void fail_each_allocation(Model* model, SUNMatrix jacobian) {
  const GarkSplitProbe probe = model_probe(model);
  int number = 0;
  for (bool failed = true; failed;) {
    allocations_watch(++number);
    SUNLinearSolver solver = gark_split_create(model->n, 1, test_context());
    const int flag = solver ? do_everything(solver, jacobian, &probe) : GARK_LS_MEM_FAIL;
    failed = allocations_count() >= number;
    allocations_watch(0);
    assert_int_equal(flag, failed ? GARK_LS_MEM_FAIL : 0);
    if (!solver) continue;
    assert_ok(do_everything(solver, jacobian, &probe));
    assert_between(distance_from_hand_split(model, solver), 0, 1e-4);
    SUNLinSolFree(solver);
  }
  assert_true(number > 20);
}

static void a_failed_allocation_leaves_the_solver_usable(void** state) {
  (void)state;
  for_each_model(fail_each_allocation);
}

static void count_steady_allocations(Model* model, SUNMatrix jacobian) {
  const GarkSplitProbe probe = model_probe(model);
  SUNLinearSolver solver = loaded_split(jacobian);
  assert_ok(do_everything(solver, jacobian, &probe));
  SUNMatScaleAdd(1, jacobian, jacobian);
  allocations_watch(0);
  assert_ok(do_everything(solver, jacobian, &probe));
  assert_int_equal(allocations_count(), 0);
  SUNLinSolFree(solver);
}

static void a_known_pattern_needs_no_allocation(void** state) {
  (void)state;
  for_each_model(count_steady_allocations);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_allocation_leaves_the_solver_usable),
                                     cmocka_unit_test(a_known_pattern_needs_no_allocation)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
