/* The life of a partition's linear solver: making what its plan calls for. */
#include <stdlib.h>

#include "solve/linear/choice.h"
#include "solve/linear/linear.h"
#include "solve/linear/operator.h"
#include "solve/linear/plan.h"
#include "solve/mass/state.h"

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

void gark_linear_resize(GarkLinear* linear) {
  const GarkSolverKind kind = linear->choice.solver;
  gark_linear_choose(linear, kind == GARK_SOLVER_ATTACHED ? GARK_SOLVER_DEFAULT : kind, NULL, NULL);
  gark_jacobian_clear(&linear->jacobian);
  linear->lines.seen = linear->lines.absent = false;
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
  GARK_TRY(linear->choice.attached ? check_unshared(linear)
                                   : gark_linear_check_named(linear, plan->solver));
  if (!factored && plan->factors > GARK_SOLVER_NONE)
    GARK_TRY(gark_linear_check_named(linear, plan->factors));
  if (factored || plan->factors > GARK_SOLVER_NONE)
    GARK_TRY(gark_linear_check_mass(linear, target));
  if (!plan->evaluates_jacobian) return 0;
  linear->jacobian.differences.uniform = problem->space.distributed && !factored;
  linear->jacobian.differences.found.approximate = !factored || plan->solver == GARK_SOLVER_SPLIT;
  linear->jacobian.differences.found.optional = gark_linear_chooses_by_search(linear);
  return gark_jacobian_require(&linear->jacobian, plan->factors, target);
}

static int prepare_locally(GarkLinear* linear) {
  GarkProblem* problem = linear->term->problem;
  GarkLinearPlan* plan = &linear->plan;
  gark_jacobian_settle(&linear->jacobian);
  *plan = gark_linear_make_plan(linear);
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
  return linear->plan.evaluates_jacobian && gark_linear_chooses_by_search(linear) &&
         !gark_jacobian_is_found(&linear->jacobian);
}

int gark_linear_prepare(GarkLinear* linear, int diagonals) {
  const bool splits = linear->plan.solver == GARK_SOLVER_SPLIT;
  if (choice_is_void(linear) || (linear->prepared && splits != gark_linear_solves_by_split(linear)))
    gark_linear_release(linear);
  if (!linear->prepared) {
    const int status = gark_linear_blame(
        linear, gark_problem_agree(linear->term->problem, prepare_locally(linear)));
    if (status != 0) {
      gark_linear_release(linear);
      return status;
    }
    linear->prepared = true;
  }
  const int count = slots_wanted(linear, diagonals);
  if (count < linear->slot_count) gark_linear_free_slots(linear, count);
  linear->slot_count = count;
  return 0;
}

long gark_linear_generation(const GarkLinear* linear) {
  return linear->generation;
}
