#include "solve/linear/choice.h"

#include "solve/mass/state.h"

void gark_linear_choose(GarkLinear* linear, GarkSolverKind kind, SUNLinearSolver solver,
                        SUNMatrix matrix) {
  gark_linear_release(linear);
  linear->choice.solver = kind;
  linear->choice.attached = solver;
  linear->choice.attached_matrix = matrix;
}

int gark_linear_attach(GarkLinear* linear, SUNLinearSolver solver, SUNMatrix matrix) {
  GarkProblem* problem = linear->term->problem;
  GARK_TRY(
      gark_problem_agree(linear->term->problem,
                         gark_check_attached(solver, matrix, &problem->space, &problem->error)));
  GARK_TRY(gark_jacobian_offer(&linear->jacobian, matrix));
  gark_linear_choose(linear, GARK_SOLVER_ATTACHED, solver, matrix);
  return 0;
}

int gark_linear_check_named(const GarkLinear* linear, GarkSolverKind kind) {
  GarkProblem* problem = linear->term->problem;
  GARK_TRY(gark_check_kind(kind, &problem->space, &problem->error));
  const GarkJacobian* jacobian = &linear->jacobian;
  SUNMatrix known = jacobian->matrix ? jacobian->matrix : jacobian->offer;
  if (kind != GARK_SOLVER_BAND || !gark_is_sparse(known)) return 0;
  const GarkBandwidth band = gark_system_bandwidth(&(GarkSystem){.jacobian = known});
  return gark_check_band(problem->space.local_length, band, &problem->error);
}

int gark_linear_check_mass(const GarkLinear* linear, SUNMatrix target) {
  GarkProblem* problem = linear->term->problem;
  if (!problem->mass) return 0;
  SUNMatrix mass = problem->mass->matrix;
  const bool opaque = target && !gark_is_viewable(target);
  if (opaque ? mass && !gark_is_viewable(mass) : gark_is_viewable(mass)) return 0;
  return gark_fail(&problem->error, ARK_ILL_INPUT,
                   "M - gamma J cannot be formed, because the mass matrix is %s; choose a Krylov "
                   "solver, or pass a suitable matrix to GARKStepSetMassLinearSolver",
                   mass ? "of a format that does not convert" : "matrix-free");
}

/* Refuses a swap to factors that a running stepper could not form. Before that, the calls that
 * would make it possible may still follow. */
static int check_swap(const GarkLinear* linear, GarkSolverKind kind) {
  GARK_TRY(gark_linear_check_named(linear, kind));
  if (!linear->prepared || gark_is_krylov(kind) || kind == GARK_SOLVER_NONE) return 0;
  GARK_TRY(gark_linear_check_mass(linear, NULL));
  if (linear->jacobian.origin != GARK_FORMAT_OPAQUE) return 0;
  return gark_fail(
      &linear->term->problem->error, ARK_ILL_INPUT,
      "%s cannot read the Jacobian's matrix format; first give a sparse, band or dense "
      "one with GARKStepSetJacSparsity",
      gark_solver_name(kind));
}

int gark_linear_select(GarkLinear* linear, const char* name) {
  GarkSolverKind kind = GARK_SOLVER_DEFAULT;
  GARK_TRY(gark_find_solver(name, &kind, &linear->term->problem->error));
  const bool is_default = linear->choice.solver == GARK_SOLVER_DEFAULT;
  if (kind == linear->choice.solver || (is_default && kind == linear->plan.solver)) {
    linear->choice.solver = kind;
    return 0;
  }
  GARK_TRY(gark_problem_agree(linear->term->problem, check_swap(linear, kind)));
  gark_linear_choose(linear, kind, NULL, NULL);
  return 0;
}

int gark_linear_select_preconditioner(GarkLinear* linear, const char* name) {
  GarkSolverKind kind = GARK_SOLVER_DEFAULT;
  GARK_TRY(gark_find_preconditioner(name, &kind, &linear->term->problem->error));
  if (kind == linear->choice.preconditioner) return 0;
  GARK_TRY(gark_problem_agree(linear->term->problem, check_swap(linear, kind)));
  gark_linear_release(linear);
  linear->choice.preconditioner = kind;
  return 0;
}
