/* From what the user asked for to the solvers of a partition. */
#include <stdlib.h>

#include "solve/linear/state.h"
#include "solve/mass/state.h"

/* The most unknowns for which the default is a dense Jacobian by differences. */
enum { LARGEST_DEFAULT_DENSE = 200 };

GarkLinear* gark_linear_create(GarkTerm* term) {
  GarkLinear* linear = calloc(1, sizeof *linear);
  if (!linear) return NULL;
  linear->term = term;
  linear->jacobian.differences.term = term;
  linear->jacobian.differences.calls = &linear->counters.rhs_evaluations;
  linear->jacobian.differences.pattern_calls = &linear->counters.pattern_evaluations;
  term->problem->linears[term->index] = linear;
  return linear;
}

static void free_slots(GarkLinear* linear, int first) {
  for (int k = first; k < GARK_MOST_SLOTS; k++) {
    gark_factors_free(&linear->slots[k].factors);
    linear->slots[k].valid = false;
  }
}

void gark_linear_release(GarkLinear* linear) {
  free_slots(linear, 0);
  gark_driver_free(&linear->driver);
  if (linear->plan.krylov) SUNLinSolFree(linear->plan.krylov);
  linear->plan = (GarkLinearPlan){0};
  linear->slot_count = 0;
  linear->evaluation.valid = false;
  linear->prepared = false;
  linear->generation++;
  linear->watch = (GarkWatch){0};
}

void gark_linear_set_use(GarkLinear* linear, GarkLinearUse use) {
  if (use != linear->use) gark_linear_release(linear);
  linear->use = use;
}

void gark_linear_free(GarkLinear* linear) {
  if (!linear) return;
  gark_linear_release(linear);
  gark_jacobian_clear(&linear->jacobian);
  linear->term->problem->linears[linear->term->index] = NULL;
  free(linear);
}

static void choose(GarkLinear* linear, GarkSolverKind kind, SUNLinearSolver solver,
                   SUNMatrix matrix) {
  gark_linear_release(linear);
  linear->choice.solver = kind;
  linear->choice.attached = solver;
  linear->choice.attached_matrix = matrix;
}

void gark_linear_resize(GarkLinear* linear) {
  const GarkSolverKind kind = linear->choice.solver;
  choose(linear, kind == GARK_SOLVER_ATTACHED ? GARK_SOLVER_DEFAULT : kind, NULL, NULL);
  gark_jacobian_clear(&linear->jacobian);
  linear->lines.seen = linear->lines.absent = false;
}

static int agree(const GarkLinear* linear, int status) {
  GarkProblem* problem = linear->term->problem;
  return gark_agree(&problem->space, status, &problem->error);
}

int gark_linear_attach(GarkLinear* linear, SUNLinearSolver solver, SUNMatrix matrix) {
  GarkProblem* problem = linear->term->problem;
  GARK_TRY(agree(linear, gark_check_attached(solver, matrix, &problem->space, &problem->error)));
  GARK_TRY(gark_jacobian_offer(&linear->jacobian, matrix));
  choose(linear, GARK_SOLVER_ATTACHED, solver, matrix);
  return 0;
}

/* Refuses a named solver for what is known so far. */
static int check_named(const GarkLinear* linear, GarkSolverKind kind) {
  GarkProblem* problem = linear->term->problem;
  GARK_TRY(gark_check_kind(kind, &problem->space, &problem->error));
  const GarkJacobian* jacobian = &linear->jacobian;
  SUNMatrix known = jacobian->matrix ? jacobian->matrix : jacobian->offer;
  if (kind != GARK_SOLVER_BAND || !gark_is_sparse(known)) return 0;
  const GarkBandwidth band = gark_system_bandwidth(&(GarkSystem){.jacobian = known});
  return gark_check_band(problem->space.local_length, band, &problem->error);
}

static int check_mass(const GarkLinear* linear, SUNMatrix target) {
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
  GARK_TRY(check_named(linear, kind));
  if (!linear->prepared || gark_is_krylov(kind) || kind == GARK_SOLVER_NONE) return 0;
  GARK_TRY(check_mass(linear, NULL));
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
  GARK_TRY(agree(linear, check_swap(linear, kind)));
  choose(linear, kind, NULL, NULL);
  return 0;
}

int gark_linear_select_preconditioner(GarkLinear* linear, const char* name) {
  GarkSolverKind kind = GARK_SOLVER_DEFAULT;
  GARK_TRY(gark_find_preconditioner(name, &kind, &linear->term->problem->error));
  if (kind == linear->choice.preconditioner) return 0;
  GARK_TRY(agree(linear, check_swap(linear, kind)));
  gark_linear_release(linear);
  linear->choice.preconditioner = kind;
  return 0;
}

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

/* Whether the choice is ours, and rests on what a search finds. */
static bool chooses_by_search(const GarkLinear* linear) {
  return linear->choice.solver == GARK_SOLVER_DEFAULT && !default_must_iterate(linear) &&
         !gark_jacobian_is_given(&linear->jacobian) &&
         linear->term->problem->space.length > LARGEST_DEFAULT_DENSE;
}

bool gark_linear_wants_search(GarkLinear* linear) {
  if (linear->prepared || !gark_can_search(&linear->term->problem->space)) return false;
  gark_jacobian_settle(&linear->jacobian);
  return !linear->jacobian.searched && chooses_by_search(linear);
}

int gark_linear_search(GarkLinear* linear, sunrealtype t, N_Vector y) {
  return gark_jacobian_search(&linear->jacobian, t, y);
}

/* Whether the pattern that was found is the whole system's, and has little enough fill. */
static bool found_is_worth_factoring(const GarkLinear* linear) {
  const GarkJacobian* jacobian = &linear->jacobian;
  const GarkSpace* space = &linear->term->problem->space;
  if (!gark_jacobian_is_found(jacobian) || linear->term->problem->mass ||
      jacobian->differences.found.outcome.dense_row_count > 0)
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
  if (chooses_by_search(linear))
    return found_is_worth_factoring(linear) ? GARK_SOLVER_LINES : GARK_SOLVER_SPGMR;
  if (!gark_jacobian_is_given(&linear->jacobian)) return GARK_SOLVER_DENSE;
  SUNMatrix matrix = linear->jacobian.matrix;
  if (!matrix)
    return space->length <= GARK_LARGEST_ASSUMED_DENSE ? GARK_SOLVER_DENSE : GARK_SOLVER_LINES;
  if (gark_is_sparse(matrix)) return GARK_SOLVER_LINES;
  return SUNMatGetID(matrix) == SUNMATRIX_BAND ? GARK_SOLVER_BAND : GARK_SOLVER_DENSE;
}

/* Only a W-method can do with `split` alone. For anything else it preconditions GMRES. */
static bool solves_by_split(const GarkLinear* linear) {
  const bool allowed =
      linear->choice.solver == GARK_SOLVER_SPLIT || !linear->term->problem->fixed_step;
  return linear->use == GARK_FOR_W && allowed && gark_linear_splits(linear);
}

static GarkSolverKind solver_for(const GarkLinear* linear) {
  const GarkSolverKind named = linear->choice.solver;
  if (solves_by_split(linear)) return GARK_SOLVER_SPLIT;
  if (named == GARK_SOLVER_SPLIT) return GARK_SOLVER_SPGMR;
  return named == GARK_SOLVER_DEFAULT ? default_solver(linear) : named;
}

static GarkSolverKind preconditioner_for(const GarkLinear* linear) {
  const GarkLinearChoice* choice = &linear->choice;
  if (choice->solver == GARK_SOLVER_SPLIT) return GARK_SOLVER_SPLIT;
  if (choice->attached && !choice->attached->ops->setpreconditioner) return GARK_SOLVER_NONE;
  if (choice->preconditioner != GARK_SOLVER_DEFAULT) return choice->preconditioner;
  if (choice->preconditioner_solve) return GARK_SOLVER_ATTACHED;
  if (chooses_by_search(linear) && gark_jacobian_is_found(&linear->jacobian))
    return GARK_SOLVER_ILU;
  return can_assemble(linear) && gark_jacobian_is_given(&linear->jacobian) ? GARK_SOLVER_ILU
                                                                           : GARK_SOLVER_NONE;
}

static GarkLinearPlan make_plan(const GarkLinear* linear) {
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

/* A solver holds one factorisation, or one set of callbacks. The check waits until now so that two
 * partitions can trade solvers, and a new object can have the address of a freed one. */
static int check_unshared(const GarkLinear* linear) {
  GarkProblem* problem = linear->term->problem;
  SUNLinearSolver solver = linear->choice.attached;
  bool shared = problem->mass && problem->mass->solver == solver;
  for (int part = 0; part < GARK_MAX_PARTITIONS; part++) {
    const GarkLinear* other = problem->linears[part];
    shared |= other && other != linear && other->choice.attached == solver;
  }
  if (!shared) return 0;
  return gark_fail(&problem->error, ARK_ILL_INPUT,
                   "the same linear solver object also serves another partition or the mass "
                   "matrix; make one for each");
}

static bool matrix_is_shared(const GarkLinear* linear) {
  const GarkProblem* problem = linear->term->problem;
  SUNMatrix matrix = linear->choice.attached_matrix;
  for (int part = 0; part < GARK_MAX_PARTITIONS; part++) {
    const GarkLinear* other = problem->linears[part];
    if (other && other != linear && other->choice.attached_matrix == matrix) return true;
  }
  return problem->mass && problem->mass->matrix == matrix;
}

static int prepare_attached_factors(GarkLinear* linear) {
  GarkFactors* factors = &linear->slots[0].factors;
  factors->solver = linear->choice.attached;
  factors->matrix = linear->choice.attached_matrix;
  if (!matrix_is_shared(linear)) return 0;
  factors->owns_matrix = true;
  factors->matrix = factors->matrix->ops->clone ? SUNMatClone(factors->matrix) : NULL;
  return factors->matrix ? 0 : gark_out_of_memory(&linear->term->problem->error);
}

static int check_plan(GarkLinear* linear) {
  GarkProblem* problem = linear->term->problem;
  const GarkLinearPlan* plan = &linear->plan;
  const bool factored = gark_needs_matrix(plan->type);
  SUNMatrix target = factored ? linear->choice.attached_matrix : NULL;
  GARK_TRY(linear->choice.attached ? check_unshared(linear) : check_named(linear, plan->solver));
  if (!factored && plan->factors > GARK_SOLVER_NONE) GARK_TRY(check_named(linear, plan->factors));
  if (factored || plan->factors > GARK_SOLVER_NONE) GARK_TRY(check_mass(linear, target));
  if (!plan->evaluates_jacobian) return 0;
  linear->jacobian.differences.uniform = problem->space.distributed && !factored;
  linear->jacobian.differences.found.approximate = !factored || plan->solver == GARK_SOLVER_SPLIT;
  linear->jacobian.differences.found.optional = chooses_by_search(linear);
  return gark_jacobian_require(&linear->jacobian, plan->factors, target);
}

static int prepare_locally(GarkLinear* linear) {
  GarkProblem* problem = linear->term->problem;
  GarkLinearPlan* plan = &linear->plan;
  gark_jacobian_settle(&linear->jacobian);
  *plan = make_plan(linear);
  GARK_TRY(check_plan(linear));

  SUNLinearSolver driven = linear->choice.attached;
  if (gark_is_krylov(plan->solver)) {
    driven = plan->krylov = gark_krylov_create(plan->solver, &problem->space,
                                               plan->factors != GARK_SOLVER_NONE, problem->context);
    if (!driven) return gark_out_of_memory(&problem->error);
  }
  if (!driven) return 0;
  linear->slots[0].factors.kind = plan->factors;
  if (gark_needs_matrix(plan->type)) GARK_TRY(prepare_attached_factors(linear));
  const GarkOperator callbacks = gark_linear_operator(linear);
  return gark_driver_bind(&linear->driver, problem, driven, &callbacks);
}

/* Factors are worth keeping only if they are ours and J lasts beyond one stage. */
static int slots_wanted(const GarkLinear* linear, int diagonals) {
  if (linear->plan.factors <= GARK_SOLVER_NONE || linear->term->linearity == GARK_LINEAR) return 1;
  if (diagonals > GARK_MOST_SLOTS) return GARK_MOST_SLOTS;
  return diagonals > 1 ? diagonals : 1;
}

/* Whether the pattern for which we chose the solver has turned dense or unknowable since. */
static bool choice_is_void(const GarkLinear* linear) {
  return linear->plan.evaluates_jacobian && chooses_by_search(linear) &&
         !gark_jacobian_is_found(&linear->jacobian);
}

int gark_linear_prepare(GarkLinear* linear, int diagonals) {
  const bool splits = linear->plan.solver == GARK_SOLVER_SPLIT;
  if (choice_is_void(linear) || (linear->prepared && splits != solves_by_split(linear)))
    gark_linear_release(linear);
  if (!linear->prepared) {
    const int status = gark_linear_blame(linear, agree(linear, prepare_locally(linear)));
    if (status != 0) {
      gark_linear_release(linear);
      return status;
    }
    linear->prepared = true;
  }
  const int count = slots_wanted(linear, diagonals);
  if (count < linear->slot_count) free_slots(linear, count);
  linear->slot_count = count;
  return 0;
}

long gark_linear_generation(const GarkLinear* linear) {
  return linear->generation;
}

const char* gark_linear_name(const GarkLinear* linear) {
  const GarkSolverKind kind = linear->plan.solver;
  return gark_solver_name(kind == GARK_SOLVER_DEFAULT ? GARK_SOLVER_NONE : kind);
}

int gark_linear_blame(const GarkLinear* linear, int status) {
  if (status != 0)
    gark_error_append(&linear->term->problem->error, " (%s, %s solver)", linear->term->name,
                      gark_linear_name(linear));
  return status;
}
