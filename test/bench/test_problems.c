/* The problems agree with their Jacobians, their exact solutions and published values, and every
 * contestant solves them. */
#include <math.h>
#include <stdlib.h>

#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include "bench/solve.h"
#include "driver/trial.h"
#include "problems/poor/poor.h"
#include "problems/problems.h"
#include "support/check.h"

static N_Vector random_vector(const Problem* problem, uint64_t seed) {
  N_Vector v = vector_create(problem->size, 1, test_context());
  for (Index i = 0; i < problem->size; i++) N_VGetArrayPointer(v)[i] = test_random(&seed, 0.5, 1.5);
  return v;
}

static double distance(const Problem* problem, N_Vector y, N_Vector reference) {
  return relative_error(problem, N_VGetArrayPointer(y), N_VGetArrayPointer(reference));
}

static void check_derivatives(const Problem* problem, unsigned parts) {
  const double t = 0.1, delta = 1e-5;
  Operator op;
  operator_init(&op, problem, parts, 1);
  operator_find_pattern(&op);
  N_Vector y = random_vector(problem, 1), v = random_vector(problem, 2);
  N_Vector expected = N_VClone(y), found = N_VClone(y), shifted = N_VClone(y);
  N_VLinearSum(1, y, delta, v, shifted);
  operator_rhs(t, shifted, expected, &op);
  N_VLinearSum(1, y, -delta, v, shifted);
  operator_rhs(t, shifted, found, &op);
  N_VLinearSum(0.5 / delta, expected, -0.5 / delta, found, expected);

  /* A plain function's Jacobian is itself from differences, which are one-sided. */
  const double tolerance = operator_is_plain(&op) ? 1e-6 : 1e-7;
  if (!operator_is_plain(&op)) {
    operator_jacobian_times(v, found, t, y, NULL, &op, NULL);
    assert_between(distance(problem, found, expected), 0, tolerance);
  }
  Index width = op.pattern.bandwidth;
  SUNMatrix matrices[] = {operator_sparse_matrix(&op, test_context()),
                          SUNBandMatrix(problem->size, width, width, test_context()),
                          SUNDenseMatrix(problem->size, problem->size, test_context())};
  for (int k = 0; k < COUNT_OF(matrices); k++) {
    assert_ok(operator_jacobian(t, y, NULL, matrices[k], &op, NULL, NULL, NULL));
    assert_ok(SUNMatMatvec(matrices[k], v, found));
    assert_between(distance(problem, found, expected), 0, tolerance);
    SUNMatDestroy(matrices[k]);
  }
  N_Vector vectors[] = {y, v, expected, found, shifted};
  for (int k = 0; k < COUNT_OF(vectors); k++) N_VDestroy(vectors[k]);
  operator_free(&op);
}

/* The grids are longer than a span, so that spans end in the middle of lines. */
static void jacobians_match_differences(void** state) {
  (void)state;
  const int sides[] = {29, 29, 23, 13, 13, 58, 530, 0, 0, 0, 0, 0, 41,
                       41, 41, 41, 41, 9,  9,  9,   9, 9, 9, 9, 9};
  for (int k = 0; k < COUNT_OF(sides); k++) {
    Problem* problem = problem_create(problem_types[k], sides[k], 1);
    check_derivatives(problem, ALL_PARTS);
    for (int part = 0; problem->type->split[part]; part++)
      if (problem->type->split[part] == 'I') check_derivatives(problem, 1U << part);
    problem_free(problem);
  }
  assert_null(problem_types[COUNT_OF(sides)]);
}

static void every_contestant_finds_the_manufactured_solution(void** state) {
  (void)state;
  Problem* problem = problem_create(&heat3d, 4, 1);
  double* exact = problem_allocate(problem, problem->size, sizeof *exact);
  problem->exact(problem, problem->end_time, exact);
  const char* variants[] = {"gark",
                            "one-f",
                            "imim3+klu",
                            "ark4+band",
                            "cvode-gmres+jacobi+left",
                            "cvode-cg+none",
                            "cvode-gmres+split",
                            "dirk-krylov+ilu+order3"};
  for (int k = 0; k < COUNT_OF(variants); k++)
    assert_between(relative_error(problem, solve(problem, variants[k], 1e-6, 1), exact), 0, 1e-4);
  for (const Peer* peer = peers; peer->name; peer++)
    if (family_is_available(peer->family))
      assert_between(relative_error(problem, solve(problem, peer->name, 1e-6, 1), exact), 0, 1e-4);
  problem_free(problem);
}

static void poor_splits_agree_with_cvode(void** state) {
  (void)state;
  const ProblemType* types[] = {&tilted_layers, &anisotropy, &eddy, &moving_source, &moving_walls};
  const char* variants[] = {"gark", "gark+klu+unsplit", "gark+spgmr+unsplit"};
  for (int k = 0; k < COUNT_OF(types); k++) {
    Problem* problem = problem_create(types[k], types[k]->small_n, 1);
    const double* reference = solve(problem, "cvode-klu", 1e-9, 1);
    for (int v = 0; v < COUNT_OF(variants); v++)
      assert_between(relative_error(problem, solve(problem, variants[v], 1e-6, 1), reference), 0,
                     1e-4);
    problem_free(problem);
  }
}

static double order_on_heat2d(const char* method, int n, int number, int steps) {
  const Contestant contestant = contestant_named(method);
  Problem* problem = problem_create(&heat2d, n, number);
  double *exact = problem_allocate(problem, 2 * problem->size, sizeof *exact), errors[2];
  double* y = exact + problem->size;
  problem->exact(problem, problem->end_time, exact);
  Trial trial = {
      .problem = problem, .contestant = &contestant, .rtol = 1e-11, .threads = 1, .outputs = 1};
  for (int k = 0; k < 2; k++) {
    trial.fixed_steps = steps << k;
    assert_int_equal(trial_run(&trial, y).status, TRIAL_DONE);
    errors[k] = relative_error(problem, y, exact);
  }
  problem_free(problem);
  return log2(errors[0] / errors[1]);
}

/* With 4 cells a side the heat equation is not stiff, so the full order shows if the stated
 * solution is exact. */
static void fixed_steps_converge_in_each_case_of_heat2d(void** state) {
  (void)state;
  for (int number = 1; number <= heat2d.cases; number++)
    assert_near(order_on_heat2d("imim2", 4, number, 200), 2, 0.2);
}

static void moving_the_wall_term_restores_the_unsplit_order(void** state) {
  (void)state;
  double unsplit = order_on_heat2d("arkstep-klu", 32, DATA_WITH_AXIS, 20);
  assert_near(order_on_heat2d("imim4", 32, DATA_CORRECTED, 20), unsplit, 0.3);
  assert_between(order_on_heat2d("imim4", 32, DATA_WITH_AXIS, 20), 1.5, unsplit - 0.5);
}

static void heston_prices_match_the_fourier_integral(void** state) {
  (void)state;
  for (int number = 1; number <= 4; number++) {
    Problem* problem = problem_create(&heston, 0, number);
    double price = problem->price(problem, solve(problem, "gark", 1e-5, 1));
    assert_near(price / problem->true_price, 1, 1e-3);
    problem_free(problem);
  }
}

/* First components at the end, from the Bari test set for initial value problems. */
static void classical_problems_reach_published_values(void** state) {
  (void)state;
  const ProblemType* types[] = {&hires, &oregonator, &van_der_pol};
  const double published[] = {0.7371312573325668e-3, 1.000814870318523, 1.706167732170483};
  for (int k = 0; k < COUNT_OF(types); k++) {
    Problem* problem = problem_create(types[k], 0, 1);
    assert_near(solve(problem, "cvode-band", 1e-11, 1)[0] / published[k], 1, 1e-7);
    problem_free(problem);
  }
}

static void threads_do_not_change_the_solution(void** state) {
  (void)state;
#ifdef BENCH_HAVE_THREADS
  Problem* problem = problem_create(&allen_cahn3d, 16, 1);
  const double *one = solve(problem, "gark", 1e-4, 1), *two = solve(problem, "gark", 1e-4, 2);
  assert_between(relative_error(problem, two, one), 0, 1e-9);
  problem_free(problem);
#else
  skip();
#endif
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(jacobians_match_differences),
      cmocka_unit_test(every_contestant_finds_the_manufactured_solution),
      cmocka_unit_test(poor_splits_agree_with_cvode),
      cmocka_unit_test(fixed_steps_converge_in_each_case_of_heat2d),
      cmocka_unit_test(moving_the_wall_term_restores_the_unsplit_order),
      cmocka_unit_test(heston_prices_match_the_fourier_integral),
      cmocka_unit_test(classical_problems_reach_published_values),
      cmocka_unit_test(threads_do_not_change_the_solution)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
