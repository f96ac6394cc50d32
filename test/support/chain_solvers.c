/* The solvers and mass matrices that a user might give for the chain. */
#include <string.h>

#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunnonlinsol/sunnonlinsol_newton.h>

#include "support/chain.h"

const char* const CHAIN_CHOICES[] = {
    "default",  "attached direct", "attached Krylov", "preconditioner", "embedded",
    "Jacobian", "system",          "attached Newton", "linear",         NULL};

static void put_block(SUNMatrix matrix, sunindextype cell, double block[2][2]) {
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++) SM_ELEMENT_D(matrix, 2 * cell + i, 2 * cell + j) = block[i][j];
}

static void system_block(const ChainPart* part, int cell, double t, double gamma,
                         double block[2][2]) {
  double jacobian[2][2];
  chain_jacobian(part, cell, jacobian);
  chain_mass(part->chain, t, block);
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++) block[i][j] -= gamma * jacobian[i][j];
}

static int fill_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, void* data,
                         N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)t, (void)y, (void)f, (void)work1, (void)work2, (void)work3;
  const ChainPart* part = data;
  for (int cell = 0; cell < part->chain->cells; cell++) {
    double block[2][2];
    chain_jacobian(part, cell, block);
    put_block(matrix, cell, block);
  }
  return 0;
}

static int fill_system(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, SUNMatrix mass,
                       sunbooleantype holds, sunbooleantype* evaluated, sunrealtype gamma,
                       void* data, N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)y, (void)f, (void)mass, (void)holds, (void)work1, (void)work2, (void)work3;
  const ChainPart* part = data;
  SUNMatZero(matrix);
  for (int cell = 0; cell < part->chain->cells; cell++) {
    double block[2][2];
    system_block(part, cell, t, gamma, block);
    put_block(matrix, cell, block);
  }
  *evaluated = SUNTRUE;
  return 0;
}

static int solve_cells(const ChainPart* part, double t, double gamma, N_Vector b, N_Vector x) {
  const double* r = chain_data(part->chain, b);
  double* z = chain_data(part->chain, x);
  for (int cell = 0; cell < part->chain->cells; cell++, r += 2, z += 2) {
    double a[2][2];
    system_block(part, cell, t, gamma, a);
    const double determinant = a[0][0] * a[1][1] - a[0][1] * a[1][0];
    const double first = (a[1][1] * r[0] - a[0][1] * r[1]) / determinant;
    z[1] = (a[0][0] * r[1] - a[1][0] * r[0]) / determinant;
    z[0] = first;
  }
  return 0;
}

static int precondition(sunrealtype t, N_Vector y, N_Vector f, N_Vector r, N_Vector z,
                        sunrealtype gamma, sunrealtype tolerance, int side, void* part) {
  (void)y, (void)f, (void)tolerance, (void)side;
  return solve_cells(part, t, gamma, r, z);
}

static SUNLinearSolver_Type embedded_type(SUNLinearSolver solver) {
  (void)solver;
  return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

static int embedded_solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                          sunrealtype tolerance) {
  (void)matrix, (void)tolerance;
  const ChainPart* part = solver->content;
  sunrealtype t = 0, gamma = 0;
  void* data = NULL;
  assert_ok(
      GARKStepGetNonlinearSystemData(part->chain->step, &t, NULL, NULL, NULL, &gamma, NULL, &data));
  assert_ptr_equal(data, part);
  return solve_cells(part, t, gamma, b, x);
}

static int embedded_free(SUNLinearSolver solver) {
  SUNLinSolFreeEmpty(solver);
  return 0;
}

static void make_embedded(ChainPart* part) {
  part->solver = SUNLinSolNewEmpty(test_context());
  part->solver->content = part;
  part->solver->ops->gettype = embedded_type;
  part->solver->ops->solve = embedded_solve;
  part->solver->ops->free = embedded_free;
}

static void make_dense(ChainPart* part) {
  const sunindextype n = 2 * (sunindextype)part->chain->cells;
  part->matrix = SUNDenseMatrix(n, n, test_context());
  part->solver = SUNLinSol_Dense(part->chain->y, part->matrix, test_context());
}

void chain_free_solvers(ChainPart* part) {
  if (part->solver) SUNLinSolFree(part->solver);
  if (part->matrix) SUNMatDestroy(part->matrix);
  if (part->nonlinear) SUNNonlinSolFree(part->nonlinear);
  *part = (ChainPart){.chain = part->chain, .part = part->part};
}

static bool is(const char* choice, const char* name) {
  return strcmp(choice, name) == 0;
}

static void choose_linear(ChainPart* part, const char* choice) {
  GARKStep step = part->chain->step;
  const bool preconditions = is(choice, "attached Krylov") || is(choice, "preconditioner");
  assert_ok(GARKStepSetPreconditioner(step, part->part, NULL, preconditions ? precondition : NULL));
  assert_ok(GARKStepSetJacFn(step, part->part, is(choice, "Jacobian") ? fill_jacobian : NULL));
  assert_ok(GARKStepSetLinSysFn(step, part->part, is(choice, "system") ? fill_system : NULL));
  if (is(choice, "embedded"))
    make_embedded(part);
  else if (is(choice, "attached Krylov"))
    part->solver = SUNLinSol_SPGMR(part->chain->y, SUN_PREC_LEFT, 5, test_context());
  else if (is(choice, "attached direct") || is(choice, "Jacobian") || is(choice, "system"))
    make_dense(part);
  if (part->solver)
    assert_ok(GARKStepSetLinearSolver(step, part->part, part->solver, part->matrix));
  else
    assert_ok(GARKStepSetLinearSolverByName(step, part->part, preconditions ? "spgmr" : choice));
}

void chain_choose(Chain* chain, int index, const char* choice) {
  ChainPart* part = &chain->parts[index];
  if (is(choice, "default")) return;
  if (is(choice, "linear")) {
    assert_ok(GARKStepSetLinearity(chain->step, index, GARK_LINEAR_CONSTANT));
  } else if (is(choice, "newton") || is(choice, "fixedpoint") || is(choice, "anderson")) {
    assert_ok(GARKStepSetNonlinearSolverByName(chain->step, index, choice));
  } else if (is(choice, "attached Newton")) {
    if (!part->nonlinear) part->nonlinear = SUNNonlinSol_Newton(chain->y, test_context());
    assert_ok(GARKStepSetNonlinearSolver(chain->step, index, part->nonlinear));
  } else {
    ChainPart replaced = {.solver = part->solver, .matrix = part->matrix};
    part->solver = NULL, part->matrix = NULL;
    choose_linear(part, choice);
    chain_free_solvers(&replaced);
  }
}

void chain_choose_both(Chain* chain, const char* choice) {
  for (int part = 0; part < CHAIN_PARTS; part++) chain_choose(chain, part, choice);
}

static int fill_mass(sunrealtype t, SUNMatrix matrix, void* data, N_Vector work1, N_Vector work2,
                     N_Vector work3) {
  (void)work1, (void)work2, (void)work3;
  const Chain* chain = ((ChainPart*)data)->chain;
  double block[2][2];
  chain_mass(chain, t, block);
  for (int cell = 0; cell < chain->cells; cell++) put_block(matrix, cell, block);
  return 0;
}

static int multiply_by_mass(N_Vector v, N_Vector out, sunrealtype t, void* data) {
  const Chain* chain = data;
  double block[2][2];
  chain_mass(chain, t, block);
  const double* x = chain_data(chain, v);
  double* product = chain_data(chain, out);
  for (int cell = 0; cell < chain->cells; cell++, x += 2, product += 2)
    for (int i = 0; i < 2; i++) product[i] = block[i][0] * x[0] + block[i][1] * x[1];
  return 0;
}

void chain_set_mass(Chain* chain, ChainMass mass) {
  ChainPart* part = &chain->mass_part;
  ChainPart replaced = *part;
  chain->mass = mass;
  if (mass == NO_MASS) return;
  part->matrix = NULL;
  if (mass == MATRIX_FREE_MASS) {
    part->solver = SUNLinSol_SPGMR(chain->y, SUN_PREC_NONE, 20, test_context());
    assert_ok(GARKStepSetMassTimes(chain->step, NULL, multiply_by_mass, chain));
  } else {
    make_dense(part);
    assert_ok(GARKStepSetMassFn(chain->step, fill_mass));
  }
  assert_ok(
      GARKStepSetMassLinearSolver(chain->step, part->solver, part->matrix, mass == VARYING_MASS));
  chain_free_solvers(&replaced);
}
