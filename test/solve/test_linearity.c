/* Claims of linearity at huge steps. Heat in a closed square of rough conductivity tends to its
 * mean, and nothing damps the round-off in that mean. */
#include <math.h>

#include <nvector/nvector_serial.h>

#include "support/ode.h"

enum { SIDE = 10, CELLS = SIDE * SIDE };

typedef struct {
  const char* solver;
  double contrast, end, rtol;
  double cubic; /* the rate of a reaction that makes the claim false */
  int warnings;
} Square;

static void exchange(const Square* square, int i, int j, const double* u, double* f) {
  const bool conducts = (i % SIDE < SIDE / 2) == (i < CELLS / 2);
  const double flux = 121 * (conducts ? square->contrast : 1) * (1 + 0.3 * sin(i + j));
  f[i] += flux * (u[j] - u[i]);
  f[j] += flux * u[i] - flux * u[j];
}

static int conduct(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  const Square* square = data;
  const double* u = N_VGetArrayPointer(y);
  double* f = N_VGetArrayPointer(out);
  for (int i = 0; i < CELLS; i++) f[i] = -square->cubic * u[i] * u[i] * u[i];
  for (int i = 0; i < CELLS; i++) {
    if (i % SIDE + 1 < SIDE) exchange(square, i, i + 1, u, f);
    if (i + SIDE < CELLS) exchange(square, i, i + SIDE, u, f);
  }
  return 0;
}

static void count_warnings(int code, const char* module, const char* function, char* message,
                           void* square) {
  (void)module, (void)function;
  assert_int_equal(code, ARK_WARNING);
  assert_contains(message, "declared linear");
  ((Square*)square)->warnings++;
}

/* Starts with a mean of 0.2, and returns the mean at the end. */
static double settle(Square* square) {
  N_Vector y = N_VNew_Serial(CELLS, test_context());
  for (int i = 0; i < CELLS; i++) N_VGetArrayPointer(y)[i] = i < CELLS / 5;
  GARKStep step = GARKStepCreate(1, &(GARKPartition){.f = conduct, .kind = GARK_IMPLICIT}, 0, y,
                                 test_context());
  assert_ok(GARKStepSetUserData(step, square));
  assert_ok(GARKStepSetErrHandlerFn(step, count_warnings, square));
  assert_ok(GARKStepSStolerances(step, square->rtol, 1e-3 * square->rtol));
  assert_ok(GARKStepSetMaxNumSteps(step, 3000));
  assert_ok(GARKStepSetLinearity(step, 0, GARK_LINEAR_CONSTANT));
  assert_ok(GARKStepSetLinearSolverByName(step, 0, square->solver));
  sunrealtype t = 0;
  assert_ok(GARKStepEvolve(step, square->end, y, &t, ARK_NORMAL));
  const double mean = N_VL1Norm(y) / CELLS;
  GARKStepFree(&step);
  N_VDestroy(y);
  return mean;
}

static void a_true_claim_survives_huge_steps(void** state) {
  (void)state;
  static const char* const solvers[] = {"klu", "band", "dense"};
  for (int k = 0; k < COUNT_OF(solvers); k++)
    for (int decades = 0; decades <= 4; decades += 2) {
      Square square = {solvers[k], pow(10, decades), pow(10, 10 - decades), 1e-6, 0, 0};
      assert_near(settle(&square), 0.2, 1e-4);
      assert_int_equal(square.warnings, 0);
    }
}

/* Once the heat is even, u' = -c u^3. */
static void a_false_one_is_dropped_though_only_huge_steps_show_it(void** state) {
  (void)state;
  for (int decades = 2; decades <= 6; decades += 2) {
    Square square = {"klu", 100, pow(10, decades), 1e-6, 100 * pow(10, -decades), 0};
    assert_near(settle(&square), 1 / sqrt(25 + 200), decades == 2 ? 1e-2 : 2e-5);
    assert_int_equal(square.warnings, 1);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_true_claim_survives_huge_steps),
      cmocka_unit_test(a_false_one_is_dropped_though_only_huge_steps_show_it)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
