/* What a user may change while the partitions are merged. The run must go on, and be right. */
#include <math.h>

#include <arkode/arkode_mristep.h>
#include <nvector/nvector_serial.h>

#include "support/chain.h"

/* SUNDIALS 7.1 renames MRIStep's functions; the old names work with every release. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

static double merged_steps(const Chain* chain) {
  return statistic_of(chain->step, "Merged steps");
}

static void start_merged(Chain* chain, int cells, const char* loss, const char* pair) {
  *chain = (Chain){.cells = cells, .stiffness = 1e6};
  chain_start(chain, NULL);
  chain_choose(chain, CHAIN_LOSS, loss);
  chain_choose(chain, CHAIN_PAIR, pair);
  chain_check_at(chain, 0.5);
  assert_true(merged_steps(chain) > 0);
}

static double time_reached(const Chain* chain) {
  sunrealtype t = 0;
  assert_ok(GARKStepGetCurrentTime(chain->step, &t));
  return t;
}

/* First an output inside the step from before the change, and then new steps. */
static void go_on(Chain* chain) {
  const double before = merged_steps(chain);
  chain_check_at(chain, (chain->t + time_reached(chain)) / 2);
  chain_check_at(chain, time_reached(chain) + 1);
  assert_between(merged_steps(chain) - before, 1, 1000);
}

static void finish(Chain* chain) {
  go_on(chain);
  chain_free(chain);
}

static void restart(Chain* chain) {
  chain_refill(chain, chain->t);
  assert_ok(GARKStepReset(chain->step, chain->t, chain->y));
}

static void solvers_may_be_swapped_and_freed(void** state) {
  (void)state;
  const char* choices[] = {"attached direct", "embedded", "Jacobian", "attached Krylov",
                           "system",          "klu",      "spgmr"};
  for (int from = 0; from < COUNT_OF(choices); from++)
    for (int to = 0; to < COUNT_OF(choices); to++) {
      Chain chain;
      print_message("%s to %s\n", choices[from], choices[to]);
      start_merged(&chain, (from + to) % 2 ? 2 : 14, choices[from], choices[from]);
      chain_choose(&chain, CHAIN_PAIR, choices[to]);
      finish(&chain);
    }
}

static void partitions_may_trade_nonlinear_solvers(void** state) {
  (void)state;
  Chain chain;
  start_merged(&chain, 2, "anderson", "newton");
  chain_choose(&chain, CHAIN_LOSS, "newton");
  chain_choose(&chain, CHAIN_PAIR, "anderson");
  finish(&chain);
}

static void a_reset_takes_on_new_parameters(void** state) {
  (void)state;
  const char* choices[] = {"default", "linear", "preconditioner"};
  for (int i = 0; i < COUNT_OF(choices); i++) {
    Chain chain;
    start_merged(&chain, 14, choices[i], choices[i]);
    chain.speed = 3;
    restart(&chain);
    finish(&chain);
  }
}

static void a_new_initialisation_repeats_the_run(void** state) {
  (void)state;
  Chain chain;
  start_merged(&chain, 14, "default", "default");
  const double merged = merged_steps(&chain), first = chain_data(&chain, chain.y)[0];
  chain_refill(&chain, 0);
  assert_ok(GARKStepReInit(chain.step, NULL, 0, chain.y));
  assert_near(merged_steps(&chain), 0, 0);
  chain_check_at(&chain, 0.5);
  assert_near(merged_steps(&chain), merged, 0);
  assert_near(chain_data(&chain, chain.y)[0], first, 1e-12);
  chain_free(&chain);
}

static void the_vector_may_be_resized(void** state) {
  (void)state;
  const int cells[] = {14, 101, 1};
  Chain chain;
  start_merged(&chain, 2, "default", "default");
  for (int i = 0; i < COUNT_OF(cells); i++) {
    N_VDestroy(chain.y);
    chain.cells = cells[i];
    chain.y = N_VNew_Serial(2 * (sunindextype)cells[i], test_context());
    chain_refill(&chain, chain.t);
    assert_ok(GARKStepResize(chain.step, chain.y, 1, chain.t, NULL, NULL));
    go_on(&chain);
  }
  chain_free(&chain);
}

static void new_user_data_gives_new_jacobians(void** state) {
  (void)state;
  Chain chain;
  start_merged(&chain, 2, "linear", "linear");
  const double t = time_reached(&chain);
  chain_check_at(&chain, t);
  /* Twice as fast from t on, as if it had started half as long ago. */
  chain.speed = 2;
  chain.since = t / 2;
  ChainPart copies[] = {chain.parts[0], chain.parts[1]};
  for (int part = 0; part < CHAIN_PARTS; part++)
    assert_ok(GARKStepSetPartitionUserData(chain.step, part, &copies[part]));
  finish(&chain);
}

static void the_method_may_change(void** state) {
  (void)state;
  const char* methods[] = {"imim2", "douglas", "imim3", "strang-midpoint", "imim4"};
  Chain chain;
  start_merged(&chain, 2, "default", "default");
  for (int i = 0; i < COUNT_OF(methods); i++) {
    assert_ok(GARKStepSetMethod(chain.step, methods[i]));
    go_on(&chain);
  }
  chain_free(&chain);
}

static void merging_may_be_turned_off_and_on(void** state) {
  (void)state;
  Chain chain;
  start_merged(&chain, 2, "default", "default");
  const double merged = merged_steps(&chain);
  assert_ok(GARKStepSetMerging(chain.step, SUNFALSE));
  chain_check_at(&chain, (chain.t + time_reached(&chain)) / 2);
  if (chain_evolve(&chain, 3) < 0)
    assert_contains(GARKStepGetLastErrorMessage(chain.step), "split");
  assert_between(chain_error(&chain), 0, 100);
  assert_near(merged_steps(&chain), merged, 0);
  assert_ok(GARKStepSetMerging(chain.step, SUNTRUE));
  finish(&chain);
}

static void fixed_steps_end_the_merge(void** state) {
  (void)state;
  Chain chain;
  start_merged(&chain, 2, "default", "default");
  const double merged = merged_steps(&chain);
  assert_ok(GARKStepSetFixedStep(chain.step, 1e-7));
  chain_check_at(&chain, (chain.t + time_reached(&chain)) / 2);
  chain_check_at(&chain, time_reached(&chain) + 1e-5);
  assert_near(merged_steps(&chain), merged, 0);
  assert_ok(GARKStepSetFixedStep(chain.step, 0));
  finish(&chain);
}

static void a_mass_matrix_may_come_and_change(void** state) {
  (void)state;
  const char* choices[] = {"preconditioner", "anderson"};
  for (int i = 0; i < COUNT_OF(choices); i++) {
    Chain chain;
    start_merged(&chain, 2, choices[i], choices[i]);
    for (ChainMass mass = CONSTANT_MASS; mass <= MATRIX_FREE_MASS; mass++) {
      print_message("%s, mass %d\n", choices[i], mass);
      chain_set_mass(&chain, mass);
      restart(&chain);
      go_on(&chain);
    }
    chain_free(&chain);
  }
}

static int feed(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t, (void)y;
  const Chain* chain = data;
  for (int i = 0; i < 2 * chain->cells; i++) chain_data(chain, out)[i] = i % 2 ? 0 : chain->source;
  return 0;
}

static void merged_steps_feel_the_forcing_of_mristep(void** state) {
  (void)state;
  Chain chain;
  start_merged(&chain, 2, "linear", "default");
  const double merged = merged_steps(&chain);
  chain.source = 2;
  restart(&chain);
  MRIStepInnerStepper inner = NULL;
  assert_ok(GARKStepCreateMRIStepInnerStepper(chain.step, &inner));
  void* outer = MRIStepCreate(feed, NULL, chain.t, chain.y, inner, test_context());
  assert_ok(MRIStepSetUserData(outer, &chain));
  assert_ok(MRIStepSetFixedStep(outer, 0.25));
  assert_ok(MRIStepEvolve(outer, chain.t + 2, chain.y, &chain.t, ARK_NORMAL));
  assert_between(chain_error(&chain), 0, 100);
  assert_between(merged_steps(&chain) - merged, 1, 1000);
  MRIStepFree(&outer);
  MRIStepInnerStepper_Free(&inner);
  chain_free(&chain);
}

static int half_is_left(sunrealtype t, N_Vector y, sunrealtype* g, void* data) {
  (void)t, (void)data;
  g[0] = NV_Ith_S(y, 0) - 0.5;
  return 0;
}

/* Half of the B returns, so A decays at the rate 1/2. */
static void a_root_is_found_inside_a_merged_step(void** state) {
  (void)state;
  Chain chain;
  start_merged(&chain, 1, "default", "default");
  assert_ok(GARKStepRootInit(chain.step, 1, half_is_left));
  assert_int_equal(chain_evolve(&chain, 3), ARK_ROOT_RETURN);
  assert_near(chain.t, 2 * log(2), 1e-3);
  finish(&chain);
}

static void constraints_hold_far_below_the_tolerance(void** state) {
  (void)state;
  Chain chain;
  start_merged(&chain, 2, "default", "default");
  N_VConst(1, chain.y);
  assert_ok(GARKStepSetConstraints(chain.step, chain.y));
  while (chain.t < 1000) {
    assert_ok(GARKStepEvolve(chain.step, 1000, chain.y, &chain.t, ARK_ONE_STEP));
    assert_true(N_VMin(chain.y) >= 0);
    assert_between(chain_error(&chain), 0, 100);
  }
  assert_between(count_of(GARKStepGetNumSteps, chain.step), 1, 1000);
  chain_free(&chain);
}

/* The calls that are tried include those of the audit, of the first merge, and of side steps. */
static void fail_each_call(int cells, const char* choice, int flag, int stride) {
  Chain chain;
  start_merged(&chain, cells, choice, choice);
  const long calls = chain.calls;
  chain_free(&chain);
  for (long call = 1; call <= calls; call += stride) {
    chain = (Chain){.cells = cells, .stiffness = 1e6, .fails_from = call};
    chain.failures = 1, chain.flag = flag;
    chain_start(&chain, NULL);
    chain_choose_both(&chain, choice);
    const int result = chain_evolve(&chain, 0.5);
    if (flag < 0) assert_true(result < 0);
    if (flag > 0 && result < 0) assert_int_equal(count_of(GARKStepGetNumSteps, chain.step), 0);
    if (result < 0) assert_contains(GARKStepGetLastErrorMessage(chain.step), "f of partition");
    assert_between(chain_error(&chain), 0, 100);
    chain_check_at(&chain, 1);
    chain_free(&chain);
  }
}

static void any_call_of_f_may_fail(void** state) {
  (void)state;
  for (int flag = -1; flag <= 1; flag += 2) {
    fail_each_call(1, "linear", flag, 3);
    fail_each_call(14, "embedded", flag, 61);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(solvers_may_be_swapped_and_freed),
                                     cmocka_unit_test(partitions_may_trade_nonlinear_solvers),
                                     cmocka_unit_test(a_reset_takes_on_new_parameters),
                                     cmocka_unit_test(a_new_initialisation_repeats_the_run),
                                     cmocka_unit_test(the_vector_may_be_resized),
                                     cmocka_unit_test(new_user_data_gives_new_jacobians),
                                     cmocka_unit_test(the_method_may_change),
                                     cmocka_unit_test(merging_may_be_turned_off_and_on),
                                     cmocka_unit_test(fixed_steps_end_the_merge),
                                     cmocka_unit_test(a_mass_matrix_may_come_and_change),
                                     cmocka_unit_test(merged_steps_feel_the_forcing_of_mristep),
                                     cmocka_unit_test(a_root_is_found_inside_a_merged_step),
                                     cmocka_unit_test(constraints_hold_far_below_the_tolerance),
                                     cmocka_unit_test(any_call_of_f_may_fail)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
