/* What the stepper says of its choices, on u' = u_xx + u_yy - u^3 with periodic ends. */
#include <math.h>

#include <gark/gark.h>
#include <nvector/nvector_serial.h>

#include "support/ode.h"

enum { SIDE = 24, CELLS = SIDE * SIDE };

static int rhs(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t, (void)data;
  const double* u = NV_DATA_S(y);
  for (int i = 0; i < CELLS; i++) {
    const int row = i - i % SIDE;
    const double around = u[row + (i + 1) % SIDE] + u[row + (i + SIDE - 1) % SIDE] +
                          u[(i + SIDE) % CELLS] + u[(i + CELLS - SIDE) % CELLS];
    NV_Ith_S(out, i) = CELLS * (around - 4 * u[i]) - u[i] * u[i] * u[i];
  }
  return 0;
}

static GARKStep run(const char* solver) {
  N_Vector y = N_VNew_Serial(CELLS, test_context());
  for (int i = 0; i < CELLS; i++) NV_Ith_S(y, i) = 1 + sin(i) / 4;
  GARKStep step = GARKStepCreate(1, &(GARKPartition){rhs, GARK_IMPLICIT}, 0, y, test_context());
  assert_ok(GARKStepSetErrHandlerFn(step, ignore_errors, NULL));
  if (solver) assert_ok(GARKStepSetLinearSolverByName(step, 0, solver));
  sunrealtype t = 0;
  assert_ok(GARKStepEvolve(step, 0.01, y, &t, ARK_NORMAL));
  N_VDestroy(y);
  return step;
}

static void the_split_is_described(void** state) {
  (void)state;
  char text[512];
  GARKStep step = run(NULL);
  assert_ok(GARKStepGetChoices(step, text, sizeof text));
  assert_contains(text, "method: rosw4");
  assert_contains(text, "partition 0: split (2 families of lines at stride 1 and 24; blocks of 1");
  assert_contains(text, "0 entries left out");
  assert_contains(text, "calls of f for its pattern");
  GARKStepFree(&step);
}

static void lines_admit_to_klu(void** state) {
  (void)state;
  char text[512];
  GARKStep step = run("lines");
  assert_ok(GARKStepGetChoices(step, text, sizeof text));
  assert_contains(text, "method: imim4");
  assert_contains(text, "lines (handed to KLU)");
  GARKStepFree(&step);
}

static void a_short_buffer_is_not_overrun(void** state) {
  (void)state;
  char text[] = "................";
  GARKStep step = run(NULL);
  assert_ok(GARKStepGetChoices(step, text, 7));
  assert_string_equal(text, "method");
  assert_string_equal(text + 7, ".........");
  assert_int_equal(GARKStepGetChoices(step, text, 0), ARK_ILL_INPUT);
  assert_int_equal(GARKStepGetChoices(step, NULL, 7), ARK_ILL_INPUT);
  GARKStepFree(&step);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_split_is_described),
                                     cmocka_unit_test(lines_admit_to_klu),
                                     cmocka_unit_test(a_short_buffer_is_not_overrun)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
