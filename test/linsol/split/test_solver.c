/* The split solver's solves, against dense arithmetic, and what it refuses. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <nvector/nvector_serial.h>
#include <sundials/sundials_dense.h>

#include "linsol/matrix.h"
#include "model.h"

/* Large enough that no factor is skipped. */
static const double gamma_h = 0.125;

static void solve_densely(Model* model, unsigned terms, double gamma, double* b) {
  SUNMatrix jacobian = model_jacobian(model, terms);
  const GarkView view = gark_view(jacobian);
  double** column = SUNDlsMat_newDenseMat(view.n, view.n);
  sunindextype* pivots = SUNDlsMat_newIndexArray(view.n);
  memset(column[0], 0, (size_t)(view.n * view.n) * sizeof **column);
  SUNDlsMat_denseAddIdentity(column, view.n);
  for (sunindextype i = 0; i < view.n; i++)
    for (sunindextype p = view.starts[i]; p < view.starts[i + 1]; p++)
      column[view.indices[p]][i] -= gamma * view.data[p];
  assert_ok(SUNDlsMat_denseGETRF(column, view.n, view.n, pivots));
  SUNDlsMat_denseGETRS(column, view.n, pivots, b);
  SUNDlsMat_destroyMat(column);
  SUNDlsMat_destroyArray(pivots);
  SUNMatDestroy(jacobian);
}

/* `factors` lists the terms of each factor, and ends with a zero. */
static void assert_solves(Case* self, double gamma, const unsigned* factors) {
  const int n = self->model.n;
  double *x = malloc(2 * (size_t)n * sizeof *x), *expected = x + n;
  for (int i = 0; i < n; i++) x[i] = expected[i] = sin(i);
  assert_ok(gark_split_solve(self->solver, x));
  for (; *factors; factors++) solve_densely(&self->model, *factors, gamma, expected);
  for (int i = 0; i < n; i++) assert_near(x[i], expected[i], 1e-12);
  free(x);
}

static const unsigned plane[] = {1, 2, 1 << REACTION, 0};

static void the_product_is_that_of_the_axes_and_then_the_blocks(void** state) {
  (void)state;
  const Recipe recipes[] = {
      {.size = {13, 11}, .species = 2, .medium = VARYING},
      {.size = {13, 11}, .species = 2, .numbering = IN_BLOCKS, .walls = PERIODIC, .mixed = 0.5},
      {.size = {13, 11}, .species = 2, .cross = 0.2, .wind = 1},
      {.size = {18, 16}, .hole = DROPPED_HOLE},
      {.size = {9, 8, 7}, .walls = ZERO_OUTSIDE}};
  for (int r = 0; r < COUNT_OF(recipes); r++) {
    Case self = case_create(recipes[r]);
    for (int k = 1; k <= 2; k++) {
      assert_ok(gark_split_factor(self.solver, k * gamma_h));
      assert_solves(&self, k * gamma_h,
                    self.model.axes == 2 ? plane : (unsigned[]){1, 2, 4, 1 << REACTION, 0});
    }
    case_free(&self);
  }
}

static void one_band_is_solved_exactly(void** state) {
  (void)state;
  Case self =
      case_create((Recipe){.size = {50}, .species = 3, .numbering = IN_BLOCKS, .walls = PERIODIC});
  assert_ok(gark_split_factor(self.solver, gamma_h));
  assert_solves(&self, gamma_h, (unsigned[]){ALL_TERMS, 0});
  case_free(&self);
}

static void a_factor_that_is_not_stiff_is_skipped(void** state) {
  (void)state;
  Case self = case_create((Recipe){.size = {13, 11}, .species = 2});
  assert_ok(gark_split_factor(self.solver, 0.01));
  assert_solves(&self, 0.01, (unsigned[]){1, 2, 0});
  assert_false(self.found->factor[2].active);
  assert_ok(gark_split_factor(self.solver, 0.1));
  assert_solves(&self, 0.1, plane);
  case_free(&self);
}

/* I - gamma J by columns, as SUNDIALS' integrators may give it. */
static void it_serves_as_a_sundials_solver(void** state) {
  (void)state;
  Case self = case_create((Recipe){.size = {13, 11}, .species = 2, .wind = 1});
  SUNMatrix system = NULL;
  assert_ok(SUNSparseMatrix_ToCSC(self.jacobian, &system));
  assert_ok(SUNMatScaleAddI(-gamma_h, system));
  assert_true(gark_is_split(self.solver));
  assert_ok(SUNLinSolSetup(self.solver, system));
  assert_solves(&self, gamma_h, plane);

  N_Vector b = N_VMake_Serial(self.model.n, self.model.y, test_context()), x = N_VClone(b);
  assert_ok(SUNLinSolSolve(self.solver, system, x, b, 0));
  assert_ok(gark_split_solve(self.solver, self.model.y));
  assert_memory_equal(N_VGetArrayPointer(x), self.model.y, self.model.n * sizeof(double));
  N_VDestroy(b);
  N_VDestroy(x);
  SUNMatDestroy(system);
  case_free(&self);
}

static void a_new_pattern_is_analysed(void** state) {
  (void)state;
  Case self = case_create((Recipe){.size = {13, 11}, .species = 2}),
       other = case_create((Recipe){.size = {11, 13}, .species = 2, .numbering = IN_BLOCKS});
  assert_ok(gark_split_factor(other.solver, gamma_h));
  assert_ok(gark_split_load(self.solver, other.jacobian));
  assert_int_equal(self.found->analyses, 2);
  assert_between(distance_from_hand_split(&other.model, self.solver), 0, 1e-10);
  case_free(&self);
  case_free(&other);
}

static void bad_values_are_refused_and_forgotten(void** state) {
  (void)state;
  Case self = case_create((Recipe){
      .size = {13, 11}, .species = 2, .numbering = IN_BLOCKS, .walls = PERIODIC, .mixed = 0.5});
  double* value = SM_DATA_S(self.jacobian);
  for (int p = 0; p < 20; p++) {
    const double good = value[p];
    value[p] = p < 10 ? NAN : INFINITY;
    assert_true(gark_split_load(self.solver, self.jacobian) > 0);
    assert_true(gark_split_factor(self.solver, gamma_h) < 0);
    value[p] = good;
    assert_ok(gark_split_load(self.solver, self.jacobian));
  }
  assert_ok(gark_split_factor(self.solver, gamma_h));
  assert_solves(&self, gamma_h, plane);
  case_free(&self);
}

static void bad_matrices_and_calls_are_refused(void** state) {
  (void)state;
  Case self = case_create((Recipe){.size = {13, 11}}),
       smaller = case_create((Recipe){.size = {12, 11}});
  assert_int_equal(gark_split_solve(self.solver, self.model.y), GARK_LS_ILL_INPUT);
  assert_int_equal(gark_split_load(self.solver, NULL), GARK_LS_ILL_INPUT);
  assert_int_equal(gark_split_load(self.solver, smaller.jacobian), GARK_LS_ILL_INPUT);
  SM_INDEXVALS_S(self.jacobian)[5] = self.model.n;
  assert_int_equal(gark_split_load(self.solver, self.jacobian), GARK_LS_ILL_INPUT);
  assert_null(gark_split_matrix(self.solver, 0));
  case_free(&self);
  case_free(&smaller);
}

/* At u = 0 the reaction's derivative is 1. */
static void a_singular_factor_asks_for_another_gamma(void** state) {
  (void)state;
  Case self = case_create((Recipe){.size = {13, 11}});
  self.model.y[40] = 0;
  case_reload(&self);
  const double rate = SM_DATA_S(gark_split_matrix(self.solver, 2))[40];
  assert_near(rate, 1, 1e-12);
  assert_true(gark_split_factor(self.solver, 1 / rate) > 0);
  assert_true(gark_split_solve(self.solver, self.model.y) < 0);
  assert_ok(gark_split_factor(self.solver, gamma_h));
  assert_solves(&self, gamma_h, plane);
  case_free(&self);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_product_is_that_of_the_axes_and_then_the_blocks),
      cmocka_unit_test(one_band_is_solved_exactly),
      cmocka_unit_test(a_factor_that_is_not_stiff_is_skipped),
      cmocka_unit_test(it_serves_as_a_sundials_solver),
      cmocka_unit_test(a_new_pattern_is_analysed),
      cmocka_unit_test(bad_values_are_refused_and_forgotten),
      cmocka_unit_test(bad_matrices_and_calls_are_refused),
      cmocka_unit_test(a_singular_factor_asks_for_another_gamma)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
