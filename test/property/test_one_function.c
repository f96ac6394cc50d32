/* Given one f of a PDE and nothing else, the stepper finds a split, and the answer is right.
 *
 *   test_property_one_function [COUNT [FIRST_SEED]]
 *
 * GARK_OPTIONS selects another method or solver. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "property/field.h"
#include "support/ode.h"

enum { MAX_TOLERANCES = 100, MAX_STEPS = 20000 };

static long count = 20, first_seed = 5;

/* The largest error of the outputs, in tolerances. */
static double error_of_run(Field* field, const FieldSolution* right, long max_steps) {
  N_Vector y = vector_of(field->size, field->initial);
  GARKStep step =
      GARKStepCreate(1, &(GARKPartition){field_rhs, GARK_IMPLICIT}, 0, y, test_context());
  assert_ok(GARKStepSetUserData(step, field));
  assert_ok(GARKStepSStolerances(step, field->rtol, field->atol));
  assert_ok(GARKStepSetMaxNumSteps(step, max_steps));
  double largest = 0;
  for (int k = 0; k < FIELD_OUTPUTS; k++) {
    sunrealtype t = 0;
    const int flag = GARKStepEvolve(step, field->times[k], y, &t, ARK_NORMAL);
    const double error = flag ? INFINITY : field_error(field, N_VGetArrayPointer(y), right->at[k]);
    if (!(error <= largest) && !isnan(largest)) largest = error;
  }
  GARKStepFree(&step);
  N_VDestroy(y);
  return largest;
}

static void random_fields(void** state) {
  (void)state;
  static Field field;
  static FieldSolution right;
  long wrong = 0, set_aside = 0;
  for (long seed = first_seed; seed < first_seed + count; seed++) {
    field_draw(seed, &field);
    if (!field_reference(&field, 1e-3, &right)) {
      set_aside++;
      continue;
    }
    const double error = error_of_run(&field, &right, MAX_STEPS);
    if (error <= MAX_TOLERANCES) continue;
    printf("seed %ld: %.3g tolerances\n", seed, error);
    wrong++;
  }
  assert_int_equal(wrong, 0);
  const long rare = 1 + count / 50;
  assert_between(set_aside, 0, rare);
}

static void check_in_few_steps(Field* field) {
  static FieldSolution right;
  assert_true(field_reference(field, 1e-3, &right));
  assert_between(error_of_run(field, &right, 2000), 0, MAX_TOLERANCES);
}

/* Stiff chemistry in three dimensions, where the split keeps a mode unstable. Split steps alone
 * number tens of thousands, and merged ones forty. */
static void a_split_that_gets_nowhere_is_given_up(void** state) {
  (void)state;
  static Field field;
  field_draw(2687, &field);
  check_in_few_steps(&field);
}

/* The Jacobian is diagonal at first, and so needs no split until all rates switch on. */
static void so_is_one_that_comes_about_late(void** state) {
  (void)state;
  static Field field;
  field_draw(307, &field);
  field.diffusion_schedule = field.reaction_schedule = SWITCHES_ON;
  field.depth = 0;
  check_in_few_steps(&field);
}

int main(int argc, char* argv[]) {
  if (argc > 1) count = strtol(argv[1], NULL, 10);
  if (argc > 2) first_seed = strtol(argv[2], NULL, 10);
  if (argc > 3 || count < 1 || first_seed < 0) {
    fprintf(stderr, "usage: %s [COUNT [FIRST_SEED]]\n", argv[0]);
    return 2;
  }
  const struct CMUnitTest tests[] = {cmocka_unit_test(random_fields),
                                     cmocka_unit_test(a_split_that_gets_nowhere_is_given_up),
                                     cmocka_unit_test(so_is_one_that_comes_about_late)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
