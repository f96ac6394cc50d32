/* A stepper that is given only f, on an nx by ny grid:
 *
 *   y' = A(t) (y - u) - cubic (y^3 - u^3) + u',   u_i(t) = 2 + sin(3 t + i / 7),
 *
 * whose solution is u. A is diffusion, and what the problem's fields add to it. */
#include <math.h>

#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_klu.h>

#include "api/stepper.h"
#include "solve/implicit.h"
#include "solve/linear/state.h"
#include "support/check.h"

typedef struct {
  int nx, ny;
  double cubic;
  double onset;      /* the time from which the next two act */
  double far;        /* couples each unknown to the one half the vector away */
  int averaged_rows; /* the first rows are drawn to the mean of all unknowns */
  double bound;      /* f fails for good if y is further than this from 2 */
  GARKStep step;
  N_Vector y;
} Field;

static const double diffusion = 300;

static double exact(double t, int i) {
  return 2 + sin(3 * t + i / 7.0);
}

static int rhs(sunrealtype t, N_Vector state, N_Vector out, void* data) {
  const Field* field = data;
  const int nx = field->nx, n = nx * field->ny;
  const double* y = NV_DATA_S(state);
  double* f = NV_DATA_S(out);
  double* error = test_calloc((size_t)n, sizeof *error);
  double mean = 0, largest = 0;
  for (int i = 0; i < n; i++) {
    error[i] = y[i] - exact(t, i);
    mean += error[i] / n;
    largest = fmax(largest, fabs(y[i] - 2));
  }
  const double strength = t >= field->onset ? diffusion : 0;
  for (int i = 0; i < n; i++) {
    const double u = y[i] - error[i];
    const double around = (i % nx > 0 ? error[i - 1] : 0) + (i % nx < nx - 1 ? error[i + 1] : 0) +
                          (i >= nx ? error[i - nx] : 0) + (i + nx < n ? error[i + nx] : 0);
    f[i] = diffusion * (around - 4 * error[i]) - field->cubic * (y[i] * y[i] * y[i] - u * u * u) +
           strength * field->far * (error[(i + n / 2) % n] - error[i]) + 3 * cos(3 * t + i / 7.0);
    if (i < field->averaged_rows) f[i] += strength * (mean - error[i]);
  }
  test_free(error);
  return field->bound > 0 && largest > field->bound ? -1 : 0;
}

/* `solver` is NULL for the default. */
static void start(Field* field, const char* solver) {
  field->y = N_VNew_Serial((sunindextype)field->nx * field->ny, test_context());
  for (int i = 0; i < field->nx * field->ny; i++) NV_DATA_S(field->y)[i] = exact(0, i);
  field->step =
      GARKStepCreate(1, &(GARKPartition){rhs, GARK_IMPLICIT}, 0, field->y, test_context());
  assert_ok(GARKStepSetUserData(field->step, field));
  assert_ok(GARKStepSetMethod(field->step, "imim4"));
  assert_ok(GARKStepSStolerances(field->step, 1e-6, 1e-6));
  if (solver) assert_ok(GARKStepSetLinearSolverByName(field->step, 0, solver));
}

static void stop(Field* field) {
  GARKStepFree(&field->step);
  N_VDestroy(field->y);
}

static void advance(Field* field, double end) {
  sunrealtype t = 0;
  assert_ok(GARKStepSetStopTime(field->step, end));
  assert_int_equal(GARKStepEvolve(field->step, 2 * end, field->y, &t, ARK_NORMAL),
                   ARK_TSTOP_RETURN);
  double error = 0;
  for (int i = 0; i < field->nx * field->ny; i++)
    error = fmax(error, fabs(NV_DATA_S(field->y)[i] - exact(end, i)));
  assert_between(error, 0, 1e-4);
}

static GarkLinear* linear_of(const Field* field) {
  return field->step->run.partitions.implicit[0]->linear;
}

static long entries_of(const Field* field) {
  SUNMatrix jacobian = linear_of(field)->jacobian.matrix;
  return (long)SM_INDEXPTRS_S(jacobian)[SM_NP_S(jacobian)];
}

static void assert_plan(const Field* field, GarkSolverKind solver, GarkSolverKind factors) {
  assert_int_equal(linear_of(field)->plan.solver, solver);
  assert_int_equal(linear_of(field)->plan.factors, factors);
}

static void a_long_state_takes_few_calls(void** state) {
  (void)state;
  Field field = {.nx = 30000, .ny = 1, .cubic = 1};
  start(&field, NULL);
  advance(&field, 1e-3);
  assert_plan(&field, GARK_SOLVER_LINES, GARK_SOLVER_LINES);
  const GarkLinearCounters* counters = gark_linear_counters(linear_of(&field));
  assert_between(counters->pattern_evaluations, 1, 48);
  assert_int_equal(counters->rhs_evaluations - counters->pattern_evaluations,
                   3 * counters->jacobians);
  stop(&field);
}

static void a_wide_pattern_with_little_fill_is_factored(void** state) {
  (void)state;
  Field field = {.nx = 40, .ny = 40, .cubic = 1};
  start(&field, NULL);
  advance(&field, 0.05);
  assert_plan(&field, GARK_SOLVER_LINES, GARK_SOLVER_LINES);
  assert_int_equal(entries_of(&field), 5 * 1600 - 4 * 40);
  stop(&field);
}

static void a_dense_pattern_leaves_the_default_without_a_matrix(void** state) {
  (void)state;
  Field field = {.nx = 300, .ny = 1, .averaged_rows = 300};
  start(&field, NULL);
  advance(&field, 0.02);
  advance(&field, 0.04);
  assert_plan(&field, GARK_SOLVER_SPGMR, GARK_SOLVER_NONE);
  assert_null(linear_of(&field)->jacobian.matrix);
  assert_between(gark_linear_counters(linear_of(&field))->pattern_evaluations, 1, 48);
  stop(&field);
}

static void so_does_one_that_turns_dense(void** state) {
  (void)state;
  Field field = {.nx = 210, .ny = 1, .averaged_rows = 210, .onset = 0.01};
  start(&field, NULL);
  assert_ok(GARKStepSetLinearity(field.step, 0, GARK_LINEAR));
  advance(&field, 0.009);
  assert_plan(&field, GARK_SOLVER_LINES, GARK_SOLVER_LINES);
  advance(&field, 0.011);
  advance(&field, 0.02);
  assert_plan(&field, GARK_SOLVER_SPGMR, GARK_SOLVER_NONE);
  stop(&field);
}

static void a_named_solver_gets_the_dense_rows(void** state) {
  (void)state;
  const int n = 150;
  for (int rows = 1; rows <= n; rows += n - 1) {
    Field field = {.nx = n, .ny = 1, .averaged_rows = rows};
    start(&field, "klu");
    assert_ok(GARKStepSetLinearity(field.step, 0, GARK_LINEAR_CONSTANT));
    advance(&field, 0.02);
    assert_int_equal(entries_of(&field), rows == n ? n * n : n + 3 * (n - 1) - 1);
    stop(&field);
  }
}

static void a_long_dense_state_is_refused_by_a_named_solver(void** state) {
  (void)state;
  Field field = {.nx = 25000, .ny = 1, .averaged_rows = 25000};
  start(&field, "klu");
  sunrealtype t = 0;
  for (int call = 0; call < 2; call++) {
    assert_int_equal(GARKStepEvolve(field.step, 1, field.y, &t, ARK_NORMAL), ARK_ILL_INPUT);
    assert_contains(GARKStepGetLastErrorMessage(field.step), "dense rows; choose spgmr");
  }
  stop(&field);
}

static void entries_that_appear_later_join_the_pattern(void** state) {
  (void)state;
  const char* const solvers[] = {"klu", "lines", "band", NULL};
  for (int k = 0; k < 2 * COUNT_OF(solvers); k++) {
    Field field = {.nx = 220, .ny = 1, .cubic = k % 2, .far = 1000, .onset = 0.01};
    start(&field, solvers[k / 2]);
    if (k % 2 == 0) assert_ok(GARKStepSetLinearity(field.step, 0, GARK_LINEAR));
    advance(&field, 0.009);
    assert_int_equal(entries_of(&field), 3 * 220 - 2);
    advance(&field, 0.03);
    assert_int_equal(entries_of(&field), 4 * 220 - 2);
    stop(&field);
  }
}

static void a_probe_that_is_fatal_to_f_does_not_end_the_run(void** state) {
  (void)state;
  Field field = {.nx = 300, .ny = 1, .cubic = 1, .bound = 1.02};
  start(&field, NULL);
  advance(&field, 0.02);
  assert_int_equal(entries_of(&field), 3 * 300 - 2);
  stop(&field);
}

static void an_attached_matrix_may_be_empty(void** state) {
  (void)state;
  for (int by_rows = 0; by_rows < 2; by_rows++) {
    Field field = {.nx = 10, .ny = 10, .cubic = 1};
    start(&field, NULL);
    SUNMatrix matrix = gark_sparse_create(100, 0, by_rows, test_context());
    SUNLinearSolver klu = SUNLinSol_KLU(field.y, matrix, test_context());
    assert_ok(GARKStepSetLinearSolver(field.step, 0, klu, matrix));
    advance(&field, 0.05);
    assert_int_equal(entries_of(&field), 5 * 100 - 4 * 10);
    stop(&field);
    SUNLinSolFree(klu);
    SUNMatDestroy(matrix);
  }
}

static void a_term_is_found_affine_or_not(void** state) {
  (void)state;
  for (int cubic = 0; cubic < 2; cubic++) {
    Field field = {.nx = 20, .ny = 20, .cubic = cubic};
    start(&field, NULL);
    advance(&field, 1e-3);
    bool affine = cubic;
    assert_ok(gark_differences_test_affine(&linear_of(&field)->jacobian.differences, 1e-3, field.y,
                                           &affine));
    assert_int_equal(affine, !cubic);
    stop(&field);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_long_state_takes_few_calls),
      cmocka_unit_test(a_wide_pattern_with_little_fill_is_factored),
      cmocka_unit_test(a_dense_pattern_leaves_the_default_without_a_matrix),
      cmocka_unit_test(so_does_one_that_turns_dense),
      cmocka_unit_test(a_named_solver_gets_the_dense_rows),
      cmocka_unit_test(a_long_dense_state_is_refused_by_a_named_solver),
      cmocka_unit_test(entries_that_appear_later_join_the_pattern),
      cmocka_unit_test(a_probe_that_is_fatal_to_f_does_not_end_the_run),
      cmocka_unit_test(an_attached_matrix_may_be_empty),
      cmocka_unit_test(a_term_is_found_affine_or_not)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
