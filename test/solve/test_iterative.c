/* Krylov solvers, preconditioners, and solvers and matrices of the user's own, on the problem of
 * plate.h. */
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include "plate.h"

static const Plate stiff = {.nx = 12, .ny = 4, .diffusion = 300, .drift = 100};

static void factors_of_lines_precondition_exactly(void** state) {
  (void)state;
  /* ILU drops nothing from a tridiagonal matrix, so one iteration is enough. */
  static const char* const preconditioners[] = {"ilu", "lines", "klu", "none"};
  for (int k = 0; k < COUNT_OF(preconditioners); k++) {
    Plate plate = stiff;
    plate_start(&plate);
    plate_give_jacobian(&plate, BY_COLUMNS);
    plate_select(&plate, "spgmr");
    assert_ok(GARKStepSetPreconditionerByName(plate.step, 0, preconditioners[k]));
    assert_ok(GARKStepSetMethod(plate.step, "lod-euler"));
    assert_ok(GARKStepSetFixedStep(plate.step, 1.0 / 64));
    assert_ok(plate_advance(&plate, 0.5));
    /* There are 32 stages, and one check of linearity. */
    const double iterations = (double)plate_count(&plate, GARKStepGetNumLinIters, 0);
    assert_between(iterations, k < 3 ? 32 : 200, k < 3 ? 33 : 1000);
    assert_int_equal(plate_count(&plate, GARKStepGetNumPrecEvals, 0), k < 3);
    assert_int_equal(plate_count(&plate, GARKStepGetNumLinRhsEvals, 0), 0);
    assert_between(plate_error(&plate), 0, 0.1);
    plate_stop(&plate);
  }
}

static void ilu_helps_where_it_is_not_exact(void** state) {
  (void)state;
  long iterations[2];
  for (int k = 0; k < 2; k++) {
    Plate plate = stiff;
    plate.wrap = 400;
    plate_start(&plate);
    plate_give_jacobian(&plate, BY_ROWS);
    plate_select(&plate, "spbcgs");
    if (k == 1) assert_ok(GARKStepSetPreconditionerByName(plate.step, 0, "none"));
    plate_check(&plate, 0.7);
    iterations[k] = plate_count(&plate, GARKStepGetNumLinIters, 0);
    plate_stop(&plate);
  }
  assert_true(iterations[0] < iterations[1]);
}

static long setups, solves, product_setups;
static int setup_flag, solve_flag, product_flag;

/* Returns a planted flag once. */
static int take(int* flag) {
  const int taken = *flag;
  *flag = 0;
  return taken;
}

static int jacobi_setup(sunrealtype t, N_Vector y, N_Vector fy, sunbooleantype reuse,
                        sunbooleantype* evaluated, sunrealtype gamma, void* axis) {
  (void)t, (void)y, (void)fy, (void)gamma, (void)axis;
  *evaluated = !reuse;
  setups++;
  return take(&setup_flag);
}

static int jacobi_solve(sunrealtype t, N_Vector y, N_Vector fy, N_Vector r, N_Vector z,
                        sunrealtype gamma, sunrealtype tolerance, int side, void* axis) {
  (void)t, (void)y, (void)fy, (void)tolerance, (void)side;
  N_VScale(1 / (1 + 2 * gamma * ((Axis*)axis)->plate->diffusion), r, z);
  solves++;
  return take(&solve_flag);
}

static int count_product_setup(sunrealtype t, N_Vector y, N_Vector fy, void* axis) {
  (void)t, (void)y, (void)fy, (void)axis;
  product_setups++;
  return take(&product_flag);
}

static void start_with_callbacks(Plate* plate) {
  *plate = stiff;
  plate->cubic = 1;
  setups = solves = product_setups = 0;
  plate_start(plate);
  assert_ok(GARKStepSetPreconditioner(plate->step, 0, jacobi_setup, jacobi_solve));
  assert_ok(GARKStepSetJacTimes(plate->step, 0, count_product_setup, plate_jacobian_times));
}

static void a_named_solver_uses_the_callbacks(void** state) {
  (void)state;
  Plate plate;
  start_with_callbacks(&plate);
  plate_give_jacobian(&plate, BY_ROWS);
  plate_select(&plate, "sptfqmr");
  plate_check(&plate, 0.1);
  assert_true(setups > 0 && solves > 0 && product_setups > 0);
  assert_int_equal(plate_count(&plate, GARKStepGetNumPrecEvals, 0), setups);
  assert_int_equal(plate_count(&plate, GARKStepGetNumPrecSolves, 0), solves);
  assert_int_equal(plate_count(&plate, GARKStepGetNumJTSetupEvals, 0), product_setups);
  assert_true(plate_count(&plate, GARKStepGetNumJtimesEvals, 0) > 0);
  assert_int_equal(plate_count(&plate, GARKStepGetNumJacEvals, 0), 0);
  assert_int_equal(plate_count(&plate, GARKStepGetNumLinRhsEvals, 0), 0);
  plate_stop(&plate);
}

static void a_callbacks_flag_counts_by_its_sign(void** state) {
  (void)state;
  int* flags[] = {&setup_flag, &solve_flag, &product_flag};
  for (int k = 0; k < COUNT_OF(flags); k++) {
    Plate plate;
    start_with_callbacks(&plate);
    *flags[k] = -7;
    assert_true(plate_advance(&plate, 0.05) < 0);
    assert_contains(GARKStepGetLastErrorMessage(plate.step), "returned -7");
    *flags[k] = 7;
    plate_check(&plate, 0.05);
    assert_int_equal(*flags[k], 0);
    plate_stop(&plate);
  }
}

static void the_tolerance_can_be_tuned(void** state) {
  (void)state;
  long iterations[3];
  for (int k = 0; k < 3; k++) {
    Plate plate = stiff;
    plate_start(&plate);
    plate_select(&plate, "spgmr");
    assert_ok(GARKStepSetEpsLin(plate.step, 0, k == 1 ? 1e-4 : 0));
    assert_ok(GARKStepSetLSNormFactor(plate.step, 0, k == 2 ? 1e-2 : 0));
    plate_check(&plate, 0.05);
    iterations[k] = plate_count(&plate, GARKStepGetNumLinIters, 0);
    plate_stop(&plate);
  }
  assert_true(iterations[1] > iterations[0] && iterations[2] > iterations[0]);
}

static void a_weak_solver_costs_steps_and_no_accuracy(void** state) {
  (void)state;
  Plate plate = stiff;
  plate_start(&plate);
  /* It is told to precondition, and has nothing to do it with. */
  SUNLinearSolver weak = SUNLinSol_SPGMR(plate.y, SUN_PREC_LEFT, 1, test_context());
  assert_ok(GARKStepSetLinearSolver(plate.step, 0, weak, NULL));
  plate_check(&plate, 0.05);
  assert_true(plate_count(&plate, GARKStepGetNumLinConvFails, 0) > 0);
  plate_stop(&plate);
  SUNLinSolFree(weak);
}

/* A user's solver of any type, around the dense one. */
typedef struct {
  SUNLinearSolver_Type type;
  Plate plate;
  SUNMatrix matrix;
  SUNLinearSolver dense, outer;
  int planted_flag;
  double tolerance;
} Own;

static SUNLinearSolver_Type own_type(SUNLinearSolver solver) {
  return ((Own*)solver->content)->type;
}

static int own_setup(SUNLinearSolver solver, SUNMatrix matrix) {
  return SUNLinSolSetup(((Own*)solver->content)->dense, matrix);
}

static int own_solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                     sunrealtype tolerance) {
  Own* own = solver->content;
  own->tolerance = tolerance;
  if (own->planted_flag != 0) return take(&own->planted_flag);
  if (own->type == SUNLINEARSOLVER_MATRIX_EMBEDDED) {
    assert_null(matrix);
    double t = 0, gamma = 0;
    assert_ok(
        GARKStepGetNonlinearSystemData(own->plate.step, &t, NULL, NULL, NULL, &gamma, NULL, NULL));
    matrix = own->matrix;
    SUNMatZero(matrix);
    plate_jacobian(t, own->plate.y, NULL, matrix, &own->plate.axes[0], NULL, NULL, NULL);
    SUNMatScaleAddI(-gamma, matrix);
    assert_ok(SUNLinSolSetup(own->dense, matrix));
  }
  return SUNLinSolSolve(own->dense, matrix, x, b, 0);
}

static void start_own(Own* own, SUNLinearSolver_Type type) {
  *own = (Own){.type = type, .plate = stiff, .outer = SUNLinSolNewEmpty(test_context())};
  plate_start(&own->plate);
  own->matrix = plate_matrix(&own->plate, FULL);
  own->dense = plate_direct_solver(&own->plate, own->matrix);
  own->outer->content = own;
  own->outer->ops->gettype = own_type;
  own->outer->ops->setup = own_setup;
  own->outer->ops->solve = own_solve;
  assert_ok(GARKStepSetLinearSolver(own->plate.step, 0, own->outer,
                                    type == SUNLINEARSOLVER_MATRIX_EMBEDDED ? NULL : own->matrix));
}

static void stop_own(Own* own) {
  plate_stop(&own->plate);
  SUNLinSolFreeEmpty(own->outer);
  SUNLinSolFree(own->dense);
  SUNMatDestroy(own->matrix);
}

static void unknown_flags_count_by_their_sign_for_every_type(void** state) {
  (void)state;
  static const SUNLinearSolver_Type types[] = {
      SUNLINEARSOLVER_DIRECT, SUNLINEARSOLVER_MATRIX_ITERATIVE, SUNLINEARSOLVER_MATRIX_EMBEDDED};
  for (int k = 0; k < COUNT_OF(types); k++) {
    Own own;
    start_own(&own, types[k]);
    plate_check(&own.plate, 0.02);
    assert_int_equal(own.tolerance > 0, types[k] != SUNLINEARSOLVER_DIRECT);
    own.planted_flag = 12345;
    plate_check(&own.plate, 0.04);
    assert_int_equal(plate_count(&own.plate, GARKStepGetNumLinConvFails, 0), 1);
    own.planted_flag = -12345;
    assert_int_equal(plate_advance(&own.plate, 0.06), ARK_LSOLVE_FAIL);
    assert_int_equal(plate_count(&own.plate, GARKStepGetLastLinFlag, 0), -12345);
    stop_own(&own);
  }
}

/* A user's matrix, around a dense one. */

static SUNMatrix wrap(SUNMatrix dense);

static SUNMatrix wrapped_clone(SUNMatrix a) {
  return wrap(SUNMatClone(a->content));
}

static void wrapped_destroy(SUNMatrix a) {
  SUNMatDestroy(a->content);
  SUNMatFreeEmpty(a);
}

static int wrapped_zero(SUNMatrix a) {
  return SUNMatZero(a->content);
}

static int wrapped_copy(SUNMatrix from, SUNMatrix to) {
  return SUNMatCopy(from->content, to->content);
}

static int wrapped_scale_add_identity(sunrealtype c, SUNMatrix a) {
  return SUNMatScaleAddI(c, a->content);
}

static SUNMatrix wrap(SUNMatrix dense) {
  SUNMatrix a = SUNMatNewEmpty(test_context());
  a->content = dense;
  a->ops->clone = wrapped_clone;
  a->ops->destroy = wrapped_destroy;
  a->ops->zero = wrapped_zero;
  a->ops->copy = wrapped_copy;
  a->ops->scaleaddi = wrapped_scale_add_identity;
  return a;
}

static int wrapped_jacobian(sunrealtype t, N_Vector y, N_Vector fy, SUNMatrix a, void* axis,
                            N_Vector work1, N_Vector work2, N_Vector work3) {
  return plate_jacobian(t, y, fy, a->content, axis, work1, work2, work3);
}

static int wrapped_setup(SUNLinearSolver solver, SUNMatrix a) {
  return own_setup(solver, a->content);
}

static int wrapped_solve(SUNLinearSolver solver, SUNMatrix a, N_Vector x, N_Vector b,
                         sunrealtype tolerance) {
  return own_solve(solver, a->content, x, b, tolerance);
}

static void a_users_matrix_goes_through_its_operations(void** state) {
  (void)state;
  Own own;
  start_own(&own, SUNLINEARSOLVER_DIRECT);
  own.matrix = wrap(own.matrix);
  own.outer->ops->setup = wrapped_setup;
  own.outer->ops->solve = wrapped_solve;
  GARKStep step = own.plate.step;
  assert_ok(GARKStepSetLinearSolver(step, 0, own.outer, own.matrix));
  assert_int_equal(plate_advance(&own.plate, 0.02), ARK_ILL_INPUT);
  assert_contains(GARKStepGetLastErrorMessage(step), "GARKStepSetJacFn");
  assert_ok(GARKStepSetJacFn(step, 0, wrapped_jacobian));
  plate_check(&own.plate, 0.02);
  assert_int_equal(GARKStepSetLinearSolverByName(step, 0, "klu"), ARK_ILL_INPUT);
  plate_check(&own.plate, 0.04);
  assert_ok(GARKStepSetLinearSolverByName(step, 0, "spgmr"));
  plate_check(&own.plate, 0.06);
  stop_own(&own);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(factors_of_lines_precondition_exactly),
      cmocka_unit_test(ilu_helps_where_it_is_not_exact),
      cmocka_unit_test(a_named_solver_uses_the_callbacks),
      cmocka_unit_test(a_callbacks_flag_counts_by_its_sign),
      cmocka_unit_test(the_tolerance_can_be_tuned),
      cmocka_unit_test(a_weak_solver_costs_steps_and_no_accuracy),
      cmocka_unit_test(unknown_flags_count_by_their_sign_for_every_type),
      cmocka_unit_test(a_users_matrix_goes_through_its_operations),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
