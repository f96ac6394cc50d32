/* A slow mode that two stiff partitions share, under every solver, mass matrix and method. */
#include <math.h>
#include <string.h>

#include "support/chain.h"

/* The merged system is a dense matrix, a sparse one, and none if a member has no matrix. */
enum { FEW_CELLS = 2, SOME_CELLS = 14, MANY_CELLS = 101 };

static void check_choice(int cells, ChainMass mass, const char* loss, const char* pair) {
  print_message("%d cells, mass %d: %s | %s\n", cells, mass, loss, pair);
  Chain chain = {.cells = cells, .stiffness = 1e6};
  chain_start(&chain, NULL);
  chain_set_mass(&chain, mass);
  chain_choose(&chain, CHAIN_LOSS, loss);
  chain_choose(&chain, CHAIN_PAIR, pair);
  chain_check_merged_run(&chain);
  chain_free(&chain);
}

static void every_named_solver_merges(void** state) {
  (void)state;
  const char* names[] = {"dense", "band", "klu", "lines", "spgmr", "spfgmr", "spbcgs", "sptfqmr"};
  for (int i = 0; i < COUNT_OF(names); i++) {
    check_choice(FEW_CELLS, NO_MASS, names[i], names[i]);
    check_choice(SOME_CELLS, NO_MASS, "pcg", names[i]);
  }
}

static void the_users_solvers_merge_with_any_mass_matrix(void** state) {
  (void)state;
  for (const char* const* choice = CHAIN_CHOICES; *choice; choice++)
    for (ChainMass mass = NO_MASS; mass <= VARYING_MASS; mass++) {
      check_choice(FEW_CELLS, mass, *choice, *choice);
      check_choice(SOME_CELLS, mass, *choice, *choice);
    }
}

static void solvers_without_matrices_precondition_the_merge(void** state) {
  (void)state;
  const char* choices[] = {"attached Krylov", "preconditioner", "embedded"};
  for (int i = 0; i < COUNT_OF(choices); i++) {
    check_choice(FEW_CELLS, MATRIX_FREE_MASS, choices[i], choices[i]);
    check_choice(MANY_CELLS, NO_MASS, choices[i], choices[(i + 1) % COUNT_OF(choices)]);
  }
  check_choice(FEW_CELLS, MATRIX_FREE_MASS, "default", "default");
  check_choice(MANY_CELLS, NO_MASS, "default", "default");
}

static void fixed_point_partitions_merge(void** state) {
  (void)state;
  check_choice(FEW_CELLS, NO_MASS, "fixedpoint", "fixedpoint");
  check_choice(FEW_CELLS, NO_MASS, "anderson", "anderson");
  check_choice(SOME_CELLS, CONSTANT_MASS, "anderson", "default");
}

static void every_method_for_several_partitions_is_right(void** state) {
  (void)state;
  int methods = 0;
  for (int i = 0; GARKTableBuiltinName(i); i++) {
    Chain chain = {0};
    chain_start(&chain, NULL);
    if (GARKStepSetMethod(chain.step, GARKTableBuiltinName(i)) == 0) {
      print_message("%s\n", GARKTableBuiltinName(i));
      chain_check_merged_run(&chain);
      methods++;
    }
    chain_free(&chain);
  }
  assert_true(methods >= 11);
}

static void forbid_by_option(Chain* chain, const char* method) {
  char* words[] = {"program", "gark.merge", "off"};
  assert_ok(GARKStepSetMethod(chain->step, method));
  assert_ok(GARKStepSetOptions(chain->step, COUNT_OF(words), words));
}

static void forbid_by_table(Chain* chain, const char* method) {
  GARKTable table = GARKTableLoad(method, 2, NULL, 0);
  assert_ok(GARKStepSetTable(chain->step, table));
  GARKTableFree(&table);
}

/* Returns whether the run got to its end. */
static bool check_unmerged(void (*forbid)(Chain*, const char*), const char* method, double rate) {
  Chain chain = {.stiffness = rate};
  chain_start(&chain, NULL);
  forbid(&chain, method);
  assert_ok(GARKStepSetMaxNumSteps(chain.step, 20000));
  const int flag = chain_evolve(&chain, 2);
  print_message("%s at %g: flag %d, %.3g tolerances\n", method, rate, flag, chain_error(&chain));
  if (flag < 0) assert_contains(GARKStepGetLastErrorMessage(chain.step), "split");
  assert_between(chain_error(&chain), 0, 100);
  assert_near(statistic_of(chain.step, "Merged steps"), 0, 0);
  chain_free(&chain);
  return flag == 0;
}

static void without_merging_a_run_is_right_or_names_the_split(void** state) {
  (void)state;
  const char* methods[] = {"imim4", "imim3", "imim2", "douglas", "hundsdorfer-verwer"};
  for (int i = 0; i < COUNT_OF(methods); i++) {
    assert_true(check_unmerged(forbid_by_option, methods[i], 10));
    assert_true(check_unmerged(forbid_by_table, methods[i], 10));
    check_unmerged(forbid_by_option, methods[i], 1e6);
    check_unmerged(forbid_by_table, methods[i], 1e8);
  }
}

static void outputs_inside_long_steps_are_right(void** state) {
  (void)state;
  Chain chain = {.cells = FEW_CELLS};
  chain_start(&chain, NULL);
  for (int output = -200; output <= 30; output++) chain_check_at(&chain, pow(10, output / 20.0));
  assert_between(count_of(GARKStepGetNumSteps, chain.step), 1, 231);
  chain_free(&chain);
}

static void it_merges_backwards_in_time(void** state) {
  (void)state;
  const char* choices[] = {"default", "embedded"};
  for (int i = 0; i < COUNT_OF(choices); i++) {
    Chain chain = {.cells = MANY_CELLS * i, .speed = -1};
    chain_start(&chain, NULL);
    chain_choose_both(&chain, choices[i]);
    chain_check_merged_run(&chain);
    chain_free(&chain);
  }
}

static void it_splits_again_when_the_stiffness_is_gone(void** state) {
  (void)state;
  Chain chain = {.cells = MANY_CELLS};
  chain_start(&chain, NULL);
  chain_choose_both(&chain, "embedded");
  chain_check_merged_run(&chain);
  const double merged = statistic_of(chain.step, "Merged steps");
  chain.stiffness = 2;
  chain_refill(&chain, 2);
  assert_ok(GARKStepResize(chain.step, chain.y, 1, 2, NULL, NULL));
  chain_choose_both(&chain, "embedded");
  assert_ok(GARKStepSetMaxStep(chain.step, 0.001));
  chain_check_at(&chain, 4);
  assert_between(statistic_of(chain.step, "Merged steps") - merged, 0, 1000);
  chain_free(&chain);
}

static void fixed_steps_never_merge(void** state) {
  (void)state;
  Chain chain = {0};
  chain_start(&chain, NULL);
  assert_ok(GARKStepSetFixedStep(chain.step, 0.01));
  assert_ok(chain_evolve(&chain, 2));
  assert_near(statistic_of(chain.step, "Merged steps"), 0, 0);
  assert_near(statistic_of(chain.step, "Audit solves"), 0, 0);
  chain_free(&chain);
}

static void a_single_implicit_partition_is_left_alone(void** state) {
  (void)state;
  Ode ode;
  ode_start(&ode, 2, 1);
  assert_ok(GARKStepSStolerances(ode.step, 1e-9, 1e-9));
  assert_ok(GARKStepSetMaxStep(ode.step, 0.005));
  assert_ok(ode_evolve(&ode, 2));
  assert_between(ode_error(&ode), 0, 1e-7);
  assert_near(statistic_of(ode.step, "Trials of merging or splitting"), 0, 0);
  assert_near(statistic_of(ode.step, "Merged steps"), 0, 0);
  ode_free(&ode);
}

static void the_statistics_add_up(void** state) {
  (void)state;
  Chain chain = {0};
  chain_start(&chain, NULL);
  chain_check_merged_run(&chain);
  GARKStep step = chain.step;
  const double merged = statistic_of(step, "Merged steps"), steps = statistic_of(step, "Steps");
  assert_between(merged, 1, steps);
  assert_near(statistic_of(step, "Merged as the split was wrong") +
                  statistic_of(step, "Merged as the split was slow"),
              merged, 0);
  assert_near(statistic_of(step, "Step attempts"),
              steps + statistic_of(step, "Error test fails") + statistic_of(step, "NLS step fails"),
              0);
  const long calls = part_count_of(GARKStepGetNumRhsEvals, step, CHAIN_LOSS) +
                     part_count_of(GARKStepGetNumRhsEvals, step, CHAIN_PAIR) +
                     part_count_of(GARKStepGetNumLinRhsEvals, step, CHAIN_LOSS) +
                     part_count_of(GARKStepGetNumLinRhsEvals, step, CHAIN_PAIR);
  assert_int_equal(calls, chain.calls);
  chain_free(&chain);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_named_solver_merges),
      cmocka_unit_test(the_users_solvers_merge_with_any_mass_matrix),
      cmocka_unit_test(solvers_without_matrices_precondition_the_merge),
      cmocka_unit_test(fixed_point_partitions_merge),
      cmocka_unit_test(every_method_for_several_partitions_is_right),
      cmocka_unit_test(without_merging_a_run_is_right_or_names_the_split),
      cmocka_unit_test(outputs_inside_long_steps_are_right),
      cmocka_unit_test(it_merges_backwards_in_time),
      cmocka_unit_test(it_splits_again_when_the_stiffness_is_gone),
      cmocka_unit_test(fixed_steps_never_merge),
      cmocka_unit_test(a_single_implicit_partition_is_left_alone),
      cmocka_unit_test(the_statistics_add_up)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
