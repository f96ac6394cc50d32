/* What a compiled plan saves, counted from the tables' definitions. */
#include "scheme/compile.h"
#include "support/ode.h"

static GarkPlan plan_of(const char* method, int explicit_count, int implicit_count,
                        bool with_estimate) {
  GarkShape shape = {.count = explicit_count + implicit_count};
  for (int part = explicit_count; part < shape.count; part++) shape.implicit[part] = true;
  GarkError error;
  GARKTable table = NULL;
  GarkPlan plan;
  assert_ok(gark_method_bind(method, &shape, &table, &error));
  assert_ok(gark_plan_compile(&plan, table, (GarkPlanOptions){with_estimate, false}, &error));
  GARKTableFree(&table);
  return plan;
}

static void sums_hold_no_zero_and_no_later_slope(void** state) {
  (void)state;
  GarkPlan plan = plan_of("imim4", 1, 3, true);
  assert_int_equal(plan.count, 4 * 6);
  for (int i = 0; i < plan.count; i++) {
    for (int k = 0; k < plan.stages[i].known.count; k++) {
      assert_true(plan.stages[i].known.terms[k].coefficient != 0);
      assert_true(plan.stages[i].known.terms[k].slope < i);
    }
  }
  gark_plan_free(&plan);
}

/* In a classical pair the explicit stage's value is the implicit one's, known + gamma k. */
static void a_shared_stage_value_costs_one_term(void** state) {
  (void)state;
  GarkPlan plan = plan_of("ark4", 1, 1, true);
  for (int i = 0; i < plan.count; i++)
    if (plan.stages[i].part == 0) assert_between(plan.stages[i].known.count, 0, 1);
  gark_plan_free(&plan);
}

/* Stage i of the N-way form differs between neighbouring partitions in the columns of one. */
static void a_stage_sum_starts_from_its_neighbour(void** state) {
  (void)state;
  GarkPlan plan = plan_of("imim4", 0, 3, true);
  for (int i = 0; i < plan.count; i++)
    if (plan.stages[i].part > 0) assert_between(plan.stages[i].known.count, 0, 6);
  gark_plan_free(&plan);
}

/* Heun's method with an idle stage in between, listed backwards. */
static void stages_are_sorted_and_unread_ones_dropped(void** state) {
  (void)state;
  const double a[] = {0, 0, 1, 0, 0, 0.5, 0, 0, 0};
  GARKTable table = GARKTableCreate(NULL, 1, (int[]){3}, a, (double[]){0.5, 0, 0.5}, NULL, NULL, 0);
  GarkPlan plan;
  GarkError error;
  assert_ok(gark_plan_compile(&plan, table, (GarkPlanOptions){0}, &error));
  assert_int_equal(plan.count, 2);
  assert_int_equal(plan.stages[0].row, 2);
  assert_int_equal(plan.stages[1].row, 0);
  /* Its last stage is at time 1, but is not the solution. */
  assert_int_equal(plan.stages[0].carried_from, -1);
  gark_plan_free(&plan);
  GARKTableFree(&table);
}

static int decay(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  (void)data;
  N_VScale(-1, y, out);
  return 0;
}

static long calls_per_step(int implicit_count, int part) {
  const GARKPartition partitions[] = {{decay, GARK_IMPLICIT}, {decay, GARK_IMPLICIT}};
  N_Vector y = vector_of(1, (double[]){1});
  GARKStep step = GARKStepCreate(implicit_count, partitions, 0, y, test_context());
  sunrealtype t = 0;
  for (int q = 0; q < implicit_count; q++)
    assert_ok(GARKStepSetLinearity(step, q, GARK_LINEAR_CONSTANT));
  assert_ok(GARKStepSetFixedStep(step, 0.125));
  assert_ok(GARKStepEvolve(step, 1, y, &t, ARK_NORMAL));
  const long before = part_count_of(GARKStepGetNumRhsEvals, step, part);
  assert_ok(GARKStepEvolve(step, 2, y, &t, ARK_NORMAL));
  const long calls = part_count_of(GARKStepGetNumRhsEvals, step, part) - before;
  assert_int_equal(part_count_of(GARKStepGetNumNonlinSolvIters, step, part), 0);
  assert_int_equal(part_count_of(GARKStepGetNumJacEvals, step, part), 1);
  assert_int_equal(part_count_of(GARKStepGetNumLinSolvSetups, step, part), 1);
  GARKStepFree(&step);
  N_VDestroy(y);
  assert_int_equal(calls % 8, 0);
  return calls / 8;
}

/* imim4 has five implicit stages. The last partition's last stage is the solution. */
static void a_linear_stage_calls_f_once_and_a_last_stage_is_reused(void** state) {
  (void)state;
  assert_int_equal(calls_per_step(1, 0), 5);
  assert_int_equal(calls_per_step(2, 0), 6);
  assert_int_equal(calls_per_step(2, 1), 5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sums_hold_no_zero_and_no_later_slope),
      cmocka_unit_test(a_shared_stage_value_costs_one_term),
      cmocka_unit_test(a_stage_sum_starts_from_its_neighbour),
      cmocka_unit_test(stages_are_sorted_and_unread_ones_dropped),
      cmocka_unit_test(a_linear_stage_calls_f_once_and_a_last_stage_is_reused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
