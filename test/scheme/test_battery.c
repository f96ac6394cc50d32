/* Every method, on every split of the test system that it accepts. */
#include <math.h>
#include <string.h>

#include "support/ode.h"

typedef struct {
  const char* name;
  int order;          /* from the literature */
  int order_explicit; /* with an explicit partition */
} Method;

static const Method METHODS[] = {{"imex2-decoupled", 2, 2},
                                 {"imex2-monotone", 2, 2},
                                 {"imex3-transposed", 3, 3},
                                 {"imex4-transposed", 4, 4},
                                 {"imim2-decoupled", 2, 2},
                                 {"imim2", 2, 2},
                                 {"imim3", 3, 3},
                                 {"imim4", 4, 4},
                                 {"ark3", 3, 3},
                                 {"ark4", 4, 4},
                                 {"ark5", 5, 5},
                                 {"douglas", 2, 1},
                                 {"craig-sneyd", 2, 2},
                                 {"modified-craig-sneyd", 2, 2},
                                 {"hundsdorfer-verwer", 2, 2},
                                 {"peaceman-rachford", 2, 2},
                                 {"lod-euler", 1, 1},
                                 {"strang-midpoint", 2, 2}};

typedef void (*Check)(Ode* ode, int order);

static void for_each_method_and_split(Check check) {
  for (int m = 0; m < COUNT_OF(METHODS); m++) {
    int splits = 0;
    for (int explicit_count = 0; explicit_count <= 2; explicit_count++) {
      for (int implicit_count = 1; implicit_count <= 3; implicit_count++) {
        Ode ode;
        ode_start(&ode, explicit_count, implicit_count);
        if (GARKStepSetMethod(ode.step, METHODS[m].name) == 0) {
          print_message("%s, %d explicit, %d implicit\n", METHODS[m].name, explicit_count,
                        implicit_count);
          assert_ok(GARKStepSetMaxNumSteps(ode.step, -1));
          check(&ode, explicit_count > 0 ? METHODS[m].order_explicit : METHODS[m].order);
          splits++;
        }
        ode_free(&ode);
      }
    }
    assert_true(splits > 0);
  }
}

static double error_of_run(Ode* ode, double end) {
  ode_set_exact(ode, 0);
  assert_ok(GARKStepReInit(ode->step, NULL, 0, ode->y));
  assert_ok(ode_evolve(ode, end));
  return ode_error(ode);
}

static void check_order(Ode* ode, int order) {
  const double h = order > 4 ? 1.0 / 20 : 1.0 / 80; /* errors well above round-off */
  assert_ok(GARKStepSStolerances(ode->step, 1e-14, 1e-14));
  assert_ok(GARKStepSetFixedStep(ode->step, h));
  const double coarse = error_of_run(ode, 1);
  assert_ok(GARKStepSetFixedStep(ode->step, h / 2));
  assert_near(log2(coarse / error_of_run(ode, 1)), order, 0.2);
}

/* Error per step gives a global error like tol^(p / (p + 1)), hence the allowance at low orders. */
static void check_tolerance(Ode* ode, int order) {
  double errors[2];
  /* Merged steps would be another method's. */
  assert_ok(GARKStepSetMerging(ode->step, SUNFALSE));
  for (int i = 0; i < 2; i++) {
    const double tolerance = i == 0 ? 1e-3 : 1e-6;
    assert_ok(GARKStepSStolerances(ode->step, tolerance, tolerance));
    errors[i] = error_of_run(ode, 2);
    assert_between(errors[i], 0, 10 * pow(tolerance, order / (order + 1.0)));
  }
  assert_between(errors[1], 0, errors[0] / 10);
}

static void the_battery_covers_the_catalogue(void** state) {
  (void)state;
  int count = 0;
  for (; GARKTableBuiltinName(count); count++) {
    bool listed = false;
    for (int m = 0; m < COUNT_OF(METHODS); m++)
      listed = listed || strcmp(METHODS[m].name, GARKTableBuiltinName(count)) == 0;
    assert_true(listed);
  }
  assert_int_equal(count, COUNT_OF(METHODS));
}

static void fixed_steps_show_the_order(void** state) {
  (void)state;
  for_each_method_and_split(check_order);
}

static void adaptive_steps_follow_the_tolerance(void** state) {
  (void)state;
  for_each_method_and_split(check_tolerance);
}

static void the_default_takes_the_most_partitions_and_none_implicit(void** state) {
  (void)state;
  const int splits[][2] = {{1, 0}, {3, 0}, {0, 8}, {4, GARK_MAX_PARTITIONS - 4}};
  for (int i = 0; i < COUNT_OF(splits); i++) {
    Ode ode;
    ode_start(&ode, splits[i][0], splits[i][1]);
    assert_ok(GARKStepSetMaxNumSteps(ode.step, -1));
    check_tolerance(&ode, 4);
    ode_free(&ode);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_battery_covers_the_catalogue),
      cmocka_unit_test(fixed_steps_show_the_order),
      cmocka_unit_test(adaptive_steps_follow_the_tolerance),
      cmocka_unit_test(the_default_takes_the_most_partitions_and_none_implicit)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
