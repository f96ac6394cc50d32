/* Options from arguments and from the environment, seen in what the stepper then does. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/options.h"
#include "support/ode.h"

enum { TEXT_SIZE = 8192 };

static int start(void** state) {
  static Ode ode;
  unsetenv("GARK_OPTIONS");
  ode_start(&ode, 1, 2);
  *state = &ode;
  return 0;
}

static int finish(void** state) {
  ode_free(*state);
  return 0;
}

static int set_options(Ode* ode, const char* line) {
  char copy[256];
  char* argv[32] = {"program"};
  int argc = 1;
  snprintf(copy, sizeof copy, "%s", line);
  for (char* word = strtok(copy, " "); word; word = strtok(NULL, " ")) argv[argc++] = word;
  return GARKStepSetOptions(ode->step, argc, argv);
}

static const char* text_of(FILE* file) {
  static char text[TEXT_SIZE];
  rewind(file);
  text[fread(text, 1, sizeof text - 1, file)] = '\0';
  fclose(file);
  return text;
}

static const char* statistics_of(Ode* ode) {
  FILE* file = tmpfile();
  assert_ok(GARKStepPrintAllStats(ode->step, file, SUN_OUTPUTFORMAT_CSV));
  return text_of(file);
}

static void arguments_choose_method_and_solvers(void** state) {
  Ode* ode = *state;
  assert_ok(set_options(ode, "-n 5 gark.2.linsol spgmr --gark.method=imim3 in.dat GARK.linsol band "
                             "gark.rtol 1e-7 gark.atol 1d-9 gark.controller pi"));
  assert_ok(ode_evolve(ode, 1));
  assert_between(ode_error(ode), 0, 1e-6);
  const char* statistics = statistics_of(ode);
  assert_contains(statistics, "Method,imim3,");
  assert_contains(statistics, "Partition 1 linear solver,band,");
  assert_contains(statistics, "Partition 2 linear solver,spgmr,");
}

static void the_environment_overrides_the_program_each_time(void** state) {
  Ode* ode = *state;
  setenv("GARK_OPTIONS", " gark.fixed_step '0.125'\tgark.order 2 gark.1.nonlinsol fixedpoint\n", 1);
  assert_ok(GARKStepSetFixedStep(ode->step, 0.5));
  assert_ok(ode_evolve(ode, 1));
  assert_ok(set_options(ode, "gark.fixed_step 0.25 gark.method imim4"));
  assert_ok(ode_evolve(ode, 2));
  assert_int_equal(count_of(GARKStepGetNumSteps, ode->step), 16);
  assert_contains(statistics_of(ode), "Method,imim2,");
  assert_int_equal(part_count_of(GARKStepGetNumLinSolvSetups, ode->step, 1), 0);
  assert_true(part_count_of(GARKStepGetNumLinSolvSetups, ode->step, 2) > 0);
}

static void applying_the_environment_again_loses_nothing(void** state) {
  Ode* ode = *state;
  setenv("GARK_OPTIONS",
         "gark.init_step 1e-9 gark.linsol band gark.1.linsol dense gark.method imim3 "
         "gark.controller pid gark.nonlinsol newton gark.linearity nonlinear",
         1);
  sunrealtype h = 0;
  for (int i = 0; i < 12; i++) {
    assert_ok(GARKStepSetMaxNumSteps(ode->step, 10));
    assert_ok(GARKStepEvolve(ode->step, 10, ode->y, &ode->t, ARK_ONE_STEP));
  }
  assert_ok(GARKStepGetLastStep(ode->step, &h));
  assert_true(h > 1e-3);
  for (int part = 1; part <= 2; part++)
    assert_between(part_count_of(GARKStepGetNumJacEvals, ode->step, part), 1, 6);
}

static void rtol_keeps_a_vector_of_absolute_tolerances(void** state) {
  Ode* ode = *state;
  N_Vector atol = vector_of(ODE_SIZE, (double[]){0.1, 0.2, 0.3});
  assert_ok(GARKStepSVtolerances(ode->step, 1e-8, atol));
  assert_ok(set_options(ode, "gark.rtol 0.5"));
  assert_ok(GARKStepEvolve(ode->step, 1, ode->y, &ode->t, ARK_ONE_STEP));
  assert_ok(GARKStepGetErrWeights(ode->step, atol));
  assert_near(N_VGetArrayPointer(atol)[2], 1 / (0.5 * ode_exact(0, 2) + 0.3), 1e-14);
  N_VDestroy(atol);
}

static void a_mistake_is_named_with_the_nearest_valid_word(void** state) {
  Ode* ode = *state;
  const char* cases[][2] = {{"gark.metod imim3", "nearest is \"gark.method\""},
                            {"gark.method imin3", "nearest name is \"imim3\""},
                            {"gark.1.linsol spgmres", "nearest name is \"spgmr\""},
                            {"gark.controller pdi", "nearest name is \"pi\""},
                            {"gark.nonlinsol newtn", "nearest name is \"newton\""},
                            {"gark.linearity constnt", "nearest name is \"constant\""},
                            {"gark.stepper ark", "nearest name is \"gark\""},
                            {"gark.0.linsol klu", "partition 0 is explicit"},
                            {"gark.7.linsol klu", "no partition 7"},
                            {"gark.1.rtol 1", "write gark.rtol"},
                            {"gark.rtol", "needs a value"},
                            {"gark.method gark.rtol 1", "needs a value"},
                            {"gark.rtol 1e-6x", "finite number"},
                            {"gark.rtol nan", "finite number"},
                            {"gark.rtol -1", "(option gark.rtol)"},
                            {"gark.order 2.5", "whole number"},
                            {"gark.max_num_steps 1e10", "whole number"},
                            {"gark.stats=1", "takes no value"}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    assert_int_equal(set_options(ode, cases[i][0]), ARK_ILL_INPUT);
    assert_contains(GARKStepGetLastErrorMessage(ode->step), cases[i][1]);
  }
  assert_int_equal(GARKStepSetOptions(ode->step, 1, NULL), ARK_ILL_INPUT);
  assert_ok(ode_evolve(ode, 1));
  assert_between(ode_error(ode), 0, 1e-3);
}

static void a_mistake_in_the_environment_stops_evolve_until_it_is_mended(void** state) {
  Ode* ode = *state;
  const char* cases[][2] = {{"grak.rtol 1e-3", "nearest is \"gark.rtol\""},
                            {"gark.rtol 1e-3 1e-6", "\"1e-6\" is no option"},
                            {"gark.method 'imim3", "quote"},
                            {"gark.method ark4", "GARK_OPTIONS"}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    setenv("GARK_OPTIONS", cases[i][0], 1);
    assert_int_equal(ode_evolve(ode, 1), ARK_ILL_INPUT);
    assert_contains(GARKStepGetLastErrorMessage(ode->step), cases[i][1]);
    assert_near(ode->t, 0, 0);
  }
  setenv("GARK_OPTIONS", "", 1);
  assert_ok(ode_evolve(ode, 1));
}

static void help_and_statistics_go_to_standard_output(void** state) {
  Ode* ode = *state;
  FILE* file = tmpfile();
  fflush(stdout);
  const int saved = dup(STDOUT_FILENO);
  dup2(fileno(file), STDOUT_FILENO);
  const int status = set_options(ode, "gark.help gark.stats gark.fixed_step 0.25");
  ode_evolve(ode, 1);
  GARKStepFree(&ode->step);
  dup2(saved, STDOUT_FILENO);
  close(saved);
  assert_ok(status);
  const char* text = text_of(file);
  assert_contains(text, "gark.[P.]linsol NAME");
  assert_contains(text, "hundsdorfer-verwer");
  assert_contains(text, "Steps                                = 4\n");
}

static void the_environment_can_ask_for_arkstep(void** state) {
  (void)state;
  GarkError error;
  bool wanted = true;
  assert_ok(gark_options_want_arkstep(&wanted, &error));
  assert_false(wanted);
  setenv("GARK_OPTIONS", "gark.rtol 1 gark.stepper arkstep", 1);
  assert_ok(gark_options_want_arkstep(&wanted, &error));
  assert_true(wanted);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, start, finish)

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(arguments_choose_method_and_solvers),
      TEST(the_environment_overrides_the_program_each_time),
      TEST(applying_the_environment_again_loses_nothing),
      TEST(rtol_keeps_a_vector_of_absolute_tolerances),
      TEST(a_mistake_is_named_with_the_nearest_valid_word),
      TEST(a_mistake_in_the_environment_stops_evolve_until_it_is_mended),
      TEST(help_and_statistics_go_to_standard_output),
      TEST(the_environment_can_ask_for_arkstep)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
