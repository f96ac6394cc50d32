#include "solve/linear/plan.h"

#include "solve/mass/state.h"

/* The most unknowns for which the default is a dense Jacobian by differences. */
enum { LARGEST_DEFAULT_DENSE = 200 };

/* Whether M - gamma J could be formed on the host from what the user gave. */
static bool can_assemble(const GarkLinear* linear) {
  const GarkProblem* problem = linear->term->problem;
  return problem->space.contiguous && linear->jacobian.origin != GARK_FORMAT_OPAQUE &&
         (!problem->mass || gark_is_viewable(problem->mass->matrix));
}

static bool default_must_iterate(const GarkLinear* linear) {
  const GarkLinearChoice* choice = &linear->choice;
  /* Nothing tells whether the partition crosses ranks, and a Krylov solver is right either way. */
  return linear->term->problem->space.distributed || !can_assemble(linear) || choice->times ||
         choice->preconditioner_solve || choice->preconditioner;
}

bool gark_linear_chooses_by_search(const GarkLinear* linear) {
  return linear->choice.solver == GARK_SOLVER_DEFAULT && !default_must_iterate(linear) &&
         !gark_jacobian_is_given(&linear->jacobian) &&
         linear->term->problem->space.length > LARGEST_DEFAULT_DENSE;
}

bool gark_linear_wants_search(GarkLinear* linear) {
  if (linear->prepared || !gark_can_search(&linear->term->problem->space)) return false;
  gark_jacobian_settle(&linear->jacobian);
  return !linear->jacobian.searched && gark_linear_chooses_by_search(linear);
}

int gark_linear_search(GarkLinear* linear, sunrealtype t, N_Vector y) {
  return gark_jacobian_search(&linear->jacobian, t, y);
}

/* Whether the pattern that was found is the whole system's, and has little enough fill. */
static bool found_is_worth_factoring(const GarkLinear* linear) {
  const GarkJacobian* jacobian = &linear->jacobian;
  const GarkSpace* space = &linear->term->problem->space;
  if (linear->term->problem->mass || jacobian->differences.found.outcome.dense_row_count > 0)
    return false;
  const GarkFactorWork direct = gark_klu_work(jacobian->matrix);
  return gark_factoring_pays(direct, GARK_TYPICAL_ITERATIONS *
                                         gark_ilu_iteration_work(space, jacobian->matrix));
}

bool gark_linear_splits(const GarkLinear* linear) {
  const GarkJacobian* jacobian = &linear->jacobian;
  const GarkProblem* problem = linear->term->problem;
  if (problem->mass || problem->space.distributed || jacobian->system_callback ||
      !can_assemble(linear))
    return false;
  if (linear->choice.solver != GARK_SOLVER_DEFAULT)
    return linear->choice.solver == GARK_SOLVER_SPLIT;
  if (default_must_iterate(linear) || linear->lines.absent ||
      problem->space.length <= LARGEST_DEFAULT_DENSE)
    return false;
  return gark_jacobian_is_found(jacobian) ||
         (gark_jacobian_is_given(jacobian) && jacobian->matrix &&
          SUNMatGetID(jacobian->matrix) != SUNMATRIX_DENSE);
}

static GarkSolverKind default_solver(const GarkLinear* linear) {
  const GarkSpace* space = &linear->term->problem->space;
  if (default_must_iterate(linear)) return GARK_SOLVER_SPGMR;
  if (gark_linear_chooses_by_search(linear)) {
    if (!gark_jacobian_is_found(&linear->jacobian)) return GARK_SOLVER_SPGMR;
    /* Flexible GMRES saves one solve with the preconditioner, of the few that it takes. */
    return found_is_worth_factoring(linear) ? GARK_SOLVER_LINES : GARK_SOLVER_SPFGMR;
  }
  if (!gark_jacobian_is_given(&linear->jacobian)) return GARK_SOLVER_DENSE;
  SUNMatrix matrix = linear->jacobian.matrix;
  if (!matrix)
    return space->length <= GARK_LARGEST_ASSUMED_DENSE ? GARK_SOLVER_DENSE : GARK_SOLVER_LINES;
  if (gark_is_sparse(matrix)) return GARK_SOLVER_LINES;
  return SUNMatGetID(matrix) == SUNMATRIX_BAND ? GARK_SOLVER_BAND : GARK_SOLVER_DENSE;
}

bool gark_linear_solves_by_split(const GarkLinear* linear) {
  const bool allowed =
      linear->choice.solver == GARK_SOLVER_SPLIT || !linear->term->problem->fixed_step;
  return linear->use == GARK_FOR_W && allowed && gark_linear_splits(linear);
}

static GarkSolverKind solver_for(const GarkLinear* linear) {
  const GarkSolverKind named = linear->choice.solver;
  if (gark_linear_solves_by_split(linear)) return GARK_SOLVER_SPLIT;
  if (named == GARK_SOLVER_SPLIT) return GARK_SOLVER_SPGMR;
  return named == GARK_SOLVER_DEFAULT ? default_solver(linear) : named;
}

static GarkSolverKind preconditioner_for(const GarkLinear* linear) {
  const GarkLinearChoice* choice = &linear->choice;
  if (choice->solver == GARK_SOLVER_SPLIT) return GARK_SOLVER_SPLIT;
  if (choice->attached && !choice->attached->ops->setpreconditioner) return GARK_SOLVER_NONE;
  if (choice->preconditioner != GARK_SOLVER_DEFAULT) return choice->preconditioner;
  if (choice->preconditioner_solve) return GARK_SOLVER_ATTACHED;
  if (gark_linear_chooses_by_search(linear) && gark_jacobian_is_found(&linear->jacobian))
    return GARK_SOLVER_ILU;
  return can_assemble(linear) && gark_jacobian_is_given(&linear->jacobian) ? GARK_SOLVER_ILU
                                                                           : GARK_SOLVER_NONE;
}

GarkLinearPlan gark_linear_make_plan(const GarkLinear* linear) {
  const GarkLinearChoice* choice = &linear->choice;
  const GarkSpace* space = &linear->term->problem->space;
  GarkLinearPlan plan = {.solver = solver_for(linear), .factors = GARK_SOLVER_NONE};
  if (choice->attached)
    plan.type = SUNLinSolGetType(choice->attached);
  else
    plan.type = gark_is_krylov(plan.solver) ? SUNLINEARSOLVER_ITERATIVE : SUNLINEARSOLVER_DIRECT;

  if (gark_needs_matrix(plan.type)) {
    plan.factors = plan.solver;
    plan.evaluates_jacobian = true;
  } else if (plan.type == SUNLINEARSOLVER_ITERATIVE) {
    const GarkJacobian* jacobian = &linear->jacobian;
    plan.factors = preconditioner_for(linear);
    /* One rank's block is not the whole Jacobian. */
    plan.multiplies_by_jacobian = !choice->times && jacobian->callback &&
                                  !jacobian->system_callback && gark_jacobian_is_given(jacobian) &&
                                  space->contiguous && !space->distributed;
    plan.evaluates_jacobian = plan.multiplies_by_jacobian || plan.factors > GARK_SOLVER_NONE;
  }
  return plan;
}
