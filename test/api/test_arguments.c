/* Bad arguments get a code and a message, and change nothing. */
#define _POSIX_C_SOURCE 200809L
#include <unistd.h>

#include "drive/wave.h"

static int reports;

static void count_report(int code, const char* module, const char* function, char* message,
                         void* data) {
  assert_true(code < 0 && message[0] != '\0');
  assert_string_equal(module, "GARK");
  assert_contains(function, "GARKStep");
  assert_ptr_equal(data, &reports);
  reports++;
}

#define assert_refused(call, part)                                                                 \
  do {                                                                                             \
    reports = 0;                                                                                   \
    assert_fails(step, call, ARK_ILL_INPUT, part);                                                 \
    assert_int_equal(reports, 1);                                                                  \
  } while (0)

static void refuse_runs(GARKStep step, N_Vector good, N_Vector shorter, N_Vector nan) {
  sunrealtype t = 0;
  assert_refused(GARKStepEvolve(step, NAN, good, &t, ARK_NORMAL), "tout");
  assert_refused(GARKStepEvolve(step, INFINITY, good, &t, ARK_NORMAL), "tout");
  assert_refused(GARKStepEvolve(step, 9, NULL, &t, ARK_NORMAL), "yout is NULL");
  assert_refused(GARKStepEvolve(step, 9, shorter, &t, ARK_NORMAL), "length");
  assert_refused(GARKStepEvolve(step, 9, good, NULL, ARK_NORMAL), "tret");
  assert_refused(GARKStepEvolve(step, 9, good, &t, 7), "itask");
  assert_refused(GARKStepReset(step, NAN, good), "time");
  assert_refused(GARKStepReset(step, 0, shorter), "length");
  assert_refused(GARKStepReset(step, 0, nan), "NaN");
  assert_refused(GARKStepReInit(step, NULL, 0, NULL), "NULL");
  assert_refused(GARKStepReInit(step, (GARKPartition[3]){{0}}, 0, good), "f of partition 0");
  assert_refused(GARKStepResize(step, NULL, 1, 0, NULL, NULL), "NULL");
  assert_refused(GARKStepResize(step, nan, 1, 0, NULL, NULL), "NaN");
  assert_refused(GARKStepResize(step, shorter, NAN, 0, NULL, NULL), "hscale");
}

static void refuse_methods(GARKStep step) {
  assert_refused(GARKStepSetMethod(step, NULL), "NULL");
  assert_refused(GARKStepSetMethod(step, "imin4"), "imim4");
  assert_refused(GARKStepSetMethod(step, "ark4"), "imim4");
  assert_refused(GARKStepSetTable(step, NULL), "NULL");
  assert_refused(GARKStepSetOrder(step, 1), "2 to 5");
  assert_refused(GARKStepSetOrder(step, 5), "ark5");
  assert_refused(GARKStepSetInterpolantDegree(step, 6), "at most");
  assert_refused(GARKStepSetDampingSteps(step, -1), "negative");
  GARKTable table =
      GARKTableCreate("idle", 3, (int[]){1, 1, 1}, (double[]){0, 0, 0, 0, 1, 0, 0, 0, 1},
                      (double[3]){0}, NULL, NULL, 0);
  assert_refused(GARKStepSetTable(step, table), "order 0");
  GARKTableFree(&table);
}

static void refuse_controls(GARKStep step, N_Vector shorter, N_Vector nan) {
  assert_refused(GARKStepSStolerances(step, -1, 1), "rtol");
  assert_refused(GARKStepSStolerances(step, 1, NAN), "atol");
  assert_refused(GARKStepSStolerances(step, 0, 0), "both zero");
  assert_refused(GARKStepSVtolerances(step, 1, shorter), "length");
  assert_refused(GARKStepSVtolerances(step, 1, nan), "an entry");
  assert_refused(GARKStepWFtolerances(step, NULL), "NULL");
  assert_refused(GARKStepResStolerance(step, -1), "negative");
  assert_refused(GARKStepResVtolerance(step, NULL), "NULL");
  assert_refused(GARKStepResFtolerance(step, NULL), "NULL");
  assert_refused(GARKStepSetFixedStep(step, INFINITY), "inf");
  assert_refused(GARKStepSetMinStep(step, 11), "exceed");
  assert_refused(GARKStepSetMaxStep(step, NAN), "not a number");
  assert_refused(GARKStepSetStopTime(step, NAN), "not a number");
  assert_refused(GARKStepSetStepDirection(step, NAN), "not a number");
  assert_refused(GARKStepSetSafetyFactor(step, NAN), "nan");
  assert_refused(GARKStepSetAdaptControllerByName(step, "pdi"), "pi");
  assert_refused(GARKStepSetAdaptControllerByName(step, NULL), "NULL");
}

static void refuse_events(GARKStep step, N_Vector good, N_Vector nan) {
  assert_refused(GARKStepRootInit(step, -1, NULL), "negative");
  assert_refused(GARKStepRootInit(step, 1, NULL), "NULL");
  assert_refused(GARKStepSetRootDirection(step, (int[]){1}), "GARKStepRootInit");
  assert_refused(GARKStepGetRootInfo(step, NULL), "NULL");
  assert_refused(GARKStepSetConstraints(step, good), "each constraint");
  assert_refused(GARKStepSetConstraints(step, nan), "each constraint");
}

static void refuse_partitions(GARKStep step) {
  long count = 0;
  assert_refused(GARKStepSetPartitionUserData(step, 3, NULL), "from 0 to 2");
  assert_refused(GARKStepGetNumRhsEvals(step, -1, &count), "no partition -1");
  assert_refused(GARKStepSetLinearity(step, 0, GARK_LINEAR), "partition 0 is explicit");
  assert_refused(GARKStepSetNonlinearSolver(step, 1, NULL), "NULL");
  assert_refused(GARKStepSetNonlinearSolverByName(step, 1, "neuton"), "newton");
  assert_refused(GARKStepSetPredictorMethod(step, 1, 4), "0 to 3");
  assert_refused(GARKStepSetNonlinConvCoef(step, 1, NAN), "nan");
  assert_refused(GARKStepGetNonlinearSystemData(step, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
                 "no stage");
  assert_refused(GARKStepGetNumSteps(step, NULL), "NULL");
  assert_refused(GARKStepGetErrWeights(step, NULL), "NULL");
  assert_refused(GARKStepPrintAllStats(step, NULL, SUN_OUTPUTFORMAT_CSV), "NULL");
}

static void refuse_all(GARKStep step) {
  N_Vector good = vector_of(ODE_SIZE, (double[]){0.5, 1, 2});
  N_Vector nan = vector_of(ODE_SIZE, (double[]){1, NAN, 1});
  N_Vector shorter = vector_of(1, (double[]){1});
  assert_ok(GARKStepSetErrHandlerFn(step, count_report, &reports));
  refuse_events(step, good, nan);
  refuse_runs(step, good, shorter, nan);
  refuse_methods(step);
  refuse_controls(step, shorter, nan);
  refuse_partitions(step);
  N_VDestroy(good);
  N_VDestroy(nan);
  N_VDestroy(shorter);
}

static void refusals_leave_the_run_as_it_was(void** state) {
  (void)state;
  double results[2];
  for (int refuses = 0; refuses < 2; refuses++) {
    Ode ode;
    ode_start(&ode, 1, 2);
    assert_string_equal(GARKStepGetLastErrorMessage(ode.step), "");
    assert_ok(GARKStepSetMaxStep(ode.step, 10));
    for (int i = 1; i <= 2; i++) {
      if (refuses) refuse_all(ode.step);
      assert_ok(ode_evolve(&ode, i));
    }
    results[refuses] = ode_error(&ode);
    ode_free(&ode);
  }
  assert_same(results[1], results[0]);
}

static void call_without_a_stepper(N_Vector y) {
  SUNContext context = test_context();
  const GARKPartition good = {wave_slope, GARK_EXPLICIT};
  assert_null(GARKStepCreate(GARK_MAX_PARTITIONS + 1, &good, 0, y, context));
  assert_null(GARKStepCreate(1, NULL, 0, y, context));
  assert_null(GARKStepCreate(1, &(GARKPartition){NULL, GARK_EXPLICIT}, 0, y, context));
  assert_null(GARKStepCreate(1, &good, INFINITY, y, context));
  assert_null(GARKStepCreate(1, &good, 0, NULL, context));
  assert_null(GARKStepCreate(1, &good, 0, y, NULL));
  assert_int_equal(GARKStepSetMaxStep(NULL, 1), ARK_MEM_NULL);
  assert_int_equal(GARKStepEvolve(NULL, 1, y, NULL, ARK_NORMAL), ARK_MEM_NULL);
  GARKStepFree(NULL);
  GARKStepFree(&(GARKStep){NULL});
}

static void without_a_handler_errors_go_to_standard_error(void** state) {
  Wave* wave = *state;
  FILE* file = tmpfile();
  const int original = dup(STDERR_FILENO);
  assert_true(original >= 0 && dup2(fileno(file), STDERR_FILENO) >= 0);
  call_without_a_stepper(wave->y);
  GARKStepSetErrHandlerFn(wave->step, NULL, NULL);
  GARKStepSetOrder(wave->step, 9);
  dup2(original, STDERR_FILENO);
  close(original);

  char text[2048] = "";
  assert_ok(fseek(file, 0, SEEK_SET));
  assert_true(fread(text, 1, sizeof text - 1, file) > 0);
  assert_ok(fclose(file));
  const char* causes[] = {"must be 1 to 16",
                          "list of partitions is NULL",
                          "f of partition 0",
                          "initial time is inf",
                          "state vector is NULL",
                          "context is NULL",
                          "GARKStepEvolve: the stepper is NULL",
                          "[GARK ERROR] GARKStepSetOrder: the order is 9"};
  for (int i = 0; i < COUNT_OF(causes); i++) assert_contains(text, causes[i]);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(refusals_leave_the_run_as_it_was),
                                     wave_test(without_a_handler_errors_go_to_standard_error)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
