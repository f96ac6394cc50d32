/* When steps stay small, the message and the statistics name the partition at fault. */
#include <math.h>
#include <string.h>

#include "support/ode.h"

/* z' = lambda z + drive cos(t), with z = y0 + i y1. */
typedef struct {
  double real, imaginary, drive;
} Rate;

static int linear_term(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  const Rate* rate = data;
  const double* z = N_VGetArrayPointer(y);
  N_VGetArrayPointer(out)[0] = rate->real * z[0] - rate->imaginary * z[1] + rate->drive * cos(t);
  N_VGetArrayPointer(out)[1] = rate->imaginary * z[0] + rate->real * z[1];
  return 0;
}

typedef struct {
  char message[1024], statistics[4096];
} Words;

/* `kinds` has an E or an I for each partition. */
static Words words_of_run(const char* kinds, Rate* rates, double tolerance, double end,
                          int expected) {
  const int count = (int)strlen(kinds);
  GARKPartition partitions[3];
  for (int part = 0; part < count; part++)
    partitions[part] =
        (GARKPartition){linear_term, kinds[part] == 'I' ? GARK_IMPLICIT : GARK_EXPLICIT};
  N_Vector y = vector_of(2, (double[]){1, 0});
  GARKStep step = GARKStepCreate(count, partitions, 0, y, test_context());
  assert_ok(GARKStepSetErrHandlerFn(step, ignore_errors, NULL));
  for (int part = 0; part < count; part++)
    assert_ok(GARKStepSetPartitionUserData(step, part, &rates[part]));
  assert_ok(GARKStepSetMerging(step, SUNFALSE));
  assert_ok(GARKStepSStolerances(step, tolerance, tolerance));
  sunrealtype t = 0;
  assert_int_equal(GARKStepEvolve(step, end, y, &t, ARK_NORMAL), expected);

  Words words = {"", ""};
  snprintf(words.message, sizeof words.message, "%s", GARKStepGetLastErrorMessage(step));
  FILE* file = fmemopen(words.statistics, sizeof words.statistics, "w");
  assert_ok(GARKStepPrintAllStats(step, file, SUN_OUTPUTFORMAT_CSV));
  fclose(file);
  GARKStepFree(&step);
  N_VDestroy(y);
  return words;
}

static void a_stiff_explicit_partition_is_named(void** state) {
  (void)state;
  Rate rates[] = {{-1, 0, 1}, {-1, 0, 0}, {-1e4, 0, 0}};
  const Words failed = words_of_run("EIE", rates, 1e-4, 10, ARK_TOO_MUCH_WORK);
  assert_contains(failed.message, "Partition 2 limits the step: it is explicit but stiff");
  assert_contains(failed.message, "GARK_IMPLICIT");
  const Words finished = words_of_run("EIE", rates, 1e-4, 0.1, ARK_SUCCESS);
  assert_contains(finished.statistics, "Limiting partition,2,");
  assert_contains(finished.statistics, "explicit but stiff");
}

/* The rotations cancel in the sum, so only the split can be the cause. */
static void an_unstable_split_is_named(void** state) {
  (void)state;
  Rate rates[] = {{-1, 0, 1}, {-10, 1e4, 0}, {-10, -1e4, 0}};
  const Words words = words_of_run("EII", rates, 1e-4, 100, ARK_TOO_MUCH_WORK);
  assert_contains(words.message, "The split of partitions");
  assert_contains(words.message, "Merge them");
  assert_null(strstr(words.message, "artition 0"));
}

static void a_run_limited_by_accuracy_blames_no_stiffness(void** state) {
  (void)state;
  Rate rates[] = {{0, 30, 0}, {-0.01, 0, 0}};
  const Words words = words_of_run("EI", rates, 1e-8, 100, ARK_TOO_MUCH_WORK);
  assert_contains(words.message, "Accuracy limits the step and partition 0");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_stiff_explicit_partition_is_named),
      cmocka_unit_test(an_unstable_split_is_named),
      cmocka_unit_test(a_run_limited_by_accuracy_blames_no_stiffness)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
