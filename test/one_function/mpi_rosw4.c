/* rosw4 on a distributed vector, against a serial solution by ERKStep. */
#include "vectors/ranks.h"

static void ranks_take_the_same_steps_to_the_right_answer(void** state) {
  (void)state;
  for (int variant = 0; variant < 3; variant++) {
    Sheet sheet = spread_sheet(rank_count());
    sheet_start(&sheet, parallel_vector(&sheet));
    assert_ok(GARKStepSetMethod(sheet.step, "rosw4"));
    if (variant > 0) sheet_give_jacobian(&sheet, variant == 1);
    if (variant > 0) sheet_select(&sheet, ALONG, "lines");
    for (int k = 1; k <= 2; k++) {
      N_Vector reference = sheet_reference(&sheet, 0.02 * k);
      sheet_check(&sheet, 0.02 * k, reference);
      N_VDestroy(reference);
    }
    assert_same_on_all_ranks((double)count_of(GARKStepGetNumStepAttempts, sheet.step));
    sheet_stop(&sheet);
  }
}

int main(void) {
  start_mpi();
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ranks_take_the_same_steps_to_the_right_answer)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
