/* Given one function and nothing else, GARK solves each plain PDE as CVODE does. */
#include "bench/solve.h"
#include "problems/plain/plain.h"

/* Hundreds of unknowns, so that a dense solver is not the natural choice. */
enum { SIDE = 20, MAX_TOLERANCES = 50 };

static void check_error(Problem* problem, const char* name, double rtol, const double* reference) {
  double error = relative_error(problem, solve(problem, name, rtol, 1), reference);
  if (!(error <= MAX_TOLERANCES * rtol)) fail_msg("%s is off by %g at rtol %g", name, error, rtol);
}

/* The reference uses f alone. The peers that use the problem's pattern are checked against it. */
static void agrees_with_cvode(void** state) {
  const ProblemType* const* type = (const ProblemType* const*)*state;
  Problem* problem = problem_create(*type, SIDE, 1);
  const double* reference = solve(problem, "cvode-gmres+none", 1e-11, 1);
  check_error(problem, "one-f", 1e-4, reference);
  check_error(problem, "one-f", 1e-7, reference);
  check_error(problem, "cvode-gmres", 1e-7, reference);
  check_error(problem, "cvode-gmres+jacobi", 1e-7, reference);
  check_error(problem, "cvode-klu", 1e-7, reference);
  problem_free(problem);
}

int main(void) {
  const ProblemType* types[] = {&porous_medium,   &curvilinear,   &plume,           &smog,
                                &ginzburg_landau, &masked_fisher, &finite_elements, &cahn_hilliard};
  struct CMUnitTest tests[COUNT_OF(types)];
  for (int k = 0; k < COUNT_OF(types); k++)
    tests[k] = (struct CMUnitTest){
        .name = types[k]->name, .test_func = agrees_with_cvode, .initial_state = (void*)&types[k]};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
