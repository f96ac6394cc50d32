/* When to evaluate and to factor, and the solve. */
#include "solve/linear/plan.h"
#include <float.h>
#include <math.h>

#include "solve/linear/linear.h"
#include "solve/linear/operator.h"
#include "solve/linear/state.h"
#include "solve/mass/product.h"
#include "solve/mass/state.h"
#include "vector/combine.h"

/* The defaults are ARKStep's. */
enum { SETUP_FREQUENCY = 20, JACOBIAN_FREQUENCY = 51 };
static const sunrealtype gamma_drift = 0.2;

static bool is_factored(const GarkLinear* linear) {
  return gark_needs_matrix(linear->plan.type);
}

static bool is_affine(const GarkLinear* linear) {
  return linear->term->linearity != GARK_NONLINEAR;
}

/* Whether the slots hold anything that a setup renews. */
static bool has_factors(const GarkLinear* linear) {
  if (is_factored(linear) || linear->plan.factors > GARK_SOLVER_NONE) return true;
  return linear->plan.factors == GARK_SOLVER_ATTACHED && linear->choice.preconditioner_setup;
}

bool gark_linear_has_setup(const GarkLinear* linear) {
  return has_factors(linear) || linear->plan.evaluates_jacobian;
}

static bool same_gamma(sunrealtype a, sunrealtype b) {
  return fabs(a - b) <= 4 * DBL_EPSILON * fabs(a);
}

static GarkSlot* nearest_slot(GarkLinear* linear, sunrealtype gamma) {
  GarkSlot* nearest = NULL;
  for (GarkSlot* slot = linear->slots; slot < linear->slots + linear->slot_count; slot++)
    if (slot->valid && (!nearest || fabs(slot->gamma - gamma) < fabs(nearest->gamma - gamma)))
      nearest = slot;
  return nearest;
}

/* Whether a matrix must be the very one of the stage, as opposed to one nearby. */
static bool must_be_exact(const GarkLinear* linear, const GarkSlot* slot) {
  return is_factored(linear) && (is_affine(linear) || linear->use != GARK_FOR_NEWTON ||
                                 (slot->factors.cheap && linear->tuning.gamma_drift == 0));
}

static bool serves_gamma(const GarkLinear* linear, const GarkSlot* slot, sunrealtype gamma) {
  if (same_gamma(gamma, slot->gamma)) return true;
  if (must_be_exact(linear, slot)) return false;
  const sunrealtype drift =
      linear->tuning.gamma_drift > 0 ? linear->tuning.gamma_drift : gamma_drift;
  return fabs(gamma - slot->gamma) <= drift * fabs(slot->gamma);
}

/* As opposed to merely preconditioning with it. */
static bool solves_with_stored_jacobian(const GarkLinear* linear) {
  return is_factored(linear) || linear->plan.multiplies_by_jacobian;
}

static bool jacobian_is_wrong(const GarkLinear* linear, sunrealtype t) {
  const GARKLinearity linearity = linear->term->linearity;
  if (!linear->evaluation.valid || linear->evaluation.linearity != linearity) return true;
  return linearity == GARK_LINEAR && linear->use != GARK_FOR_W && t != linear->evaluation.t &&
         solves_with_stored_jacobian(linear);
}

static bool jacobian_is_old(const GarkLinear* linear) {
  const long frequency =
      linear->tuning.jacobian_frequency ? linear->tuning.jacobian_frequency : JACOBIAN_FREQUENCY;
  return linear->term->linearity != GARK_LINEAR_CONSTANT &&
         linear->term->problem->steps - linear->evaluation.step >= frequency;
}

static bool jacobian_slows_newton(const GarkLinear* linear) {
  return linear->evaluation.slow && linear->tuning.jacobian_frequency == 0 &&
         linear->evaluation.step < linear->term->problem->steps;
}

bool gark_linear_jacobian_lags(const GarkLinear* linear, sunrealtype t) {
  return !is_affine(linear) && t != linear->evaluation.t && solves_with_stored_jacobian(linear);
}

void gark_linear_note_slow(GarkLinear* linear) {
  linear->evaluation.slow = !is_affine(linear);
}

bool gark_linear_needs_setup(GarkLinear* linear, sunrealtype t, sunrealtype gamma) {
  if (!gark_linear_has_setup(linear)) return false;
  if (jacobian_is_wrong(linear, t)) return true;
  if (!has_factors(linear)) return jacobian_is_old(linear);
  const GarkSlot* slot = nearest_slot(linear, gamma);
  if (!slot || !serves_gamma(linear, slot, gamma)) return true;

  const GarkProblem* problem = linear->term->problem;
  const bool mass_moved = problem->mass && problem->mass->varies && t != slot->t;
  if (mass_moved && must_be_exact(linear, slot)) return true;
  const bool jacobian_holds = linear->term->linearity == GARK_LINEAR_CONSTANT ||
                              (is_affine(linear) && t == linear->evaluation.t);
  if (jacobian_holds && !mass_moved && same_gamma(gamma, slot->gamma)) return false;
  const long frequency =
      linear->tuning.setup_frequency ? linear->tuning.setup_frequency : SETUP_FREQUENCY;
  return problem->steps - slot->step >= frequency;
}

void gark_linear_invalidate(GarkLinear* linear) {
  linear->evaluation.valid = false;
  for (int k = 0; k < linear->slot_count; k++) linear->slots[k].valid = false;
}

/* The slot of this gamma, or else an empty one, or else the one that has waited longest. */
static GarkSlot* slot_to_renew(GarkLinear* linear, sunrealtype gamma) {
  GarkSlot* nearest = nearest_slot(linear, gamma);
  if (nearest && serves_gamma(linear, nearest, gamma)) return nearest;
  GarkSlot* chosen = linear->slots;
  for (GarkSlot* slot = linear->slots; slot < linear->slots + linear->slot_count; slot++) {
    if (!slot->valid) return slot;
    if (slot->last_use < chosen->last_use) chosen = slot;
  }
  return chosen;
}

static int factor(GarkLinear* linear, GarkFactors* factors) {
  GarkProblem* problem = linear->term->problem;
  GarkJacobian* jacobian = &linear->jacobian;
  GarkSystem system = {.jacobian = jacobian->matrix,
                       .gamma = linear->at->gamma,
                       .version = linear->evaluation.version};
  if (problem->mass) {
    GARK_TRY(gark_mass_update(problem->mass, linear->at->t));
    system.mass = problem->mass->matrix;
  }
  if (jacobian->system_callback) {
    SUNMatrix target = jacobian->origin == GARK_FORMAT_OPAQUE ? factors->matrix : jacobian->matrix;
    GARK_TRY(gark_jacobian_evaluate_system(jacobian, linear->at, system.mass, target,
                                           &linear->updating));
    if (linear->updating) linear->counters.jacobians++;
    system = (GarkSystem){.mass = target};
  }
  factors->kind = linear->plan.factors;
  const int status = gark_factors_compute(factors, &system, problem);
  linear->counters.last_flag = factors->flag;
  return status;
}

static int renew_slot(GarkLinear* linear) {
  const GarkPoint* at = linear->at;
  GarkSlot* slot = linear->slot = slot_to_renew(linear, at->gamma);
  const bool users_preconditioner =
      !is_factored(linear) && linear->plan.factors == GARK_SOLVER_ATTACHED;
  slot->valid = false;
  if (!is_factored(linear) && !users_preconditioner) linear->counters.preconditioner_setups++;
  GARK_TRY(users_preconditioner ? gark_driver_setup(&linear->driver)
                                : factor(linear, &slot->factors));
  slot->valid = true;
  slot->work = gark_factors_work(&slot->factors, &linear->term->problem->space);
  linear->term->problem->work += slot->work.setup;
  slot->t = at->t;
  slot->gamma = at->gamma;
  slot->step = linear->term->problem->steps;
  slot->last_use = linear->counters.solves;
  return 0;
}

static int evaluate_jacobian(GarkLinear* linear) {
  gark_linear_invalidate(linear);
  linear->evaluation.version++;
  if (!linear->plan.evaluates_jacobian || linear->jacobian.system_callback) return 0;
  linear->counters.jacobians++;
  return gark_jacobian_evaluate(&linear->jacobian, linear->at);
}

static void stamp_evaluation(GarkLinear* linear) {
  linear->evaluation.valid = true;
  linear->evaluation.slow = false;
  linear->evaluation.step = linear->term->problem->steps;
  linear->evaluation.t = linear->at->t;
  linear->evaluation.linearity = linear->term->linearity;
}

static int renew(GarkLinear* linear) {
  if (linear->updating) GARK_TRY(evaluate_jacobian(linear));
  if (has_factors(linear)) GARK_TRY(renew_slot(linear));
  if (linear->updating) stamp_evaluation(linear);
  return 0;
}

static int blame_at(const GarkLinear* linear, sunrealtype t, int status) {
  gark_error_append(&linear->term->problem->error, " (stage at t = %g)", t);
  return gark_linear_blame(linear, status);
}

int gark_linear_setup(GarkLinear* linear, const GarkPoint* at, bool distrust, bool* fresh) {
  *fresh = true;
  if (!gark_linear_has_setup(linear)) return 0;
  if (distrust)
    for (int k = 0; k < linear->slot_count; k++) linear->slots[k].factors.keeps_pivots = false;
  linear->at = at;
  linear->updating = distrust || jacobian_is_wrong(linear, at->t) || jacobian_is_old(linear) ||
                     jacobian_slows_newton(linear);
  linear->counters.setups++;
  const int status = renew(linear);
  if (status != 0) {
    gark_linear_invalidate(linear);
    return blame_at(linear, at->t, status);
  }
  *fresh = linear->updating;
  return 0;
}

SUNMatrix gark_linear_jacobian(const GarkLinear* linear) {
  const GarkJacobian* jacobian = &linear->jacobian;
  const bool kept = solves_with_stored_jacobian(linear) && !jacobian->system_callback;
  return kept && gark_is_viewable(jacobian->matrix) ? jacobian->matrix : NULL;
}

bool gark_linear_jacobian_holds(const GarkLinear* linear) {
  return linear->term->linearity == GARK_LINEAR_CONSTANT && !jacobian_is_wrong(linear, 0);
}

int gark_linear_renew_jacobian(GarkLinear* linear, const GarkPoint* at) {
  linear->at = at;
  const int status = evaluate_jacobian(linear);
  if (status != 0) return blame_at(linear, at->t, status);
  stamp_evaluation(linear);
  return 0;
}

/* The errors of many solves add up within the tolerance of one nonlinear solve. Under a good
 * preconditioner of our own choice a looser bound does, as Newton tests the result again. */
static sunrealtype share_of_tolerance(const GarkLinear* linear) {
  const bool ours =
      linear->plan.factors == GARK_SOLVER_ILU && gark_linear_chooses_by_search(linear);
  return ours && linear->use == GARK_FOR_NEWTON ? 10 : 0.1;
}

static int solve_by_driver(GarkLinear* linear, GarkSolveRequest* request, N_Vector b) {
  GarkProblem* problem = linear->term->problem;
  if (problem->work_limit > 0 && problem->work > problem->work_limit)
    return gark_retry(&problem->error, ARK_LSOLVE_FAIL, "the solves cost more than was allowed");
  GarkDriverRequest iteration = {.tolerance =
                                     share_of_tolerance(linear) * request->tolerance *
                                     gark_tolerance_factor(linear->tuning.tolerance_factor),
                                 .norm_factor = linear->tuning.norm_factor,
                                 .refines = request->iteration > 0};
  if (linear->plan.type != SUNLINEARSOLVER_DIRECT) GARK_TRY(gark_linear_prepare_products(linear));
  SUNMatrix matrix = is_factored(linear) ? linear->slot->factors.matrix : NULL;
  const int status = gark_driver_solve(&linear->driver, matrix, &iteration, b);
  linear->counters.last_flag = linear->driver.flag;
  linear->counters.iterations += iteration.iterations;
  problem->work += iteration.iterations * (GARK_ITERATION_PASSES * gark_pass_work(&problem->space) +
                                           (linear->slot ? linear->slot->work.solve : 0));
  linear->counters.failures += !iteration.converged;
  request->converged = iteration.converged;
  return status;
}

/* Stiff components would want x over the ratio of the gammas, and the others x itself. Returns the
 * relative error that is left. */
static sunrealtype allow_for_gamma(const GarkLinear* linear, sunrealtype ratio, N_Vector x) {
  if (linear->tuning.no_solution_scaling) return fabs(ratio - 1);
  gark_scale(&linear->term->problem->space, 2 / (1 + ratio), x, x);
  return fabs((ratio - 1) / (ratio + 1));
}

int gark_linear_solve(GarkLinear* linear, const GarkPoint* at, GarkSolveRequest* request,
                      N_Vector b) {
  GarkProblem* problem = linear->term->problem;
  GarkSlot* slot = linear->slot = nearest_slot(linear, at->gamma);
  if (!slot && has_factors(linear))
    return gark_retry(&problem->error, ARK_LSOLVE_FAIL,
                      "the nonlinear solver of %s asked for a solve before any setup",
                      linear->term->name);
  linear->at = at;
  linear->counters.solves++;
  if (slot) slot->last_use = linear->counters.solves;
  if (slot) problem->work += slot->work.solve;

  request->converged = true;
  const bool factored = slot && is_factored(linear);
  const int status = factored && gark_factors_can_solve(&slot->factors)
                         ? gark_factors_solve(&slot->factors, problem, b)
                         : solve_by_driver(linear, request, b);
  if (status != 0) {
    request->converged = false;
    return blame_at(linear, at->t, status);
  }
  if (factored && !same_gamma(at->gamma, slot->gamma))
    request->mismatch = allow_for_gamma(linear, at->gamma / slot->gamma, b);
  return 0;
}

bool gark_linear_is_direct(const GarkLinear* linear) {
  return linear->plan.type == SUNLINEARSOLVER_DIRECT;
}

bool gark_linear_is_bare_krylov(const GarkLinear* linear) {
  return linear->plan.type == SUNLINEARSOLVER_ITERATIVE && linear->plan.factors == GARK_SOLVER_NONE;
}

bool gark_linear_can_solve(GarkLinear* linear) {
  if (has_factors(linear)) return nearest_slot(linear, 0) != NULL;
  return !gark_linear_has_setup(linear) || linear->evaluation.valid;
}

bool gark_linear_setup_is_expensive(const GarkLinear* linear) {
  /* Then every stage factors, whatever h is. */
  if (linear->term->linearity == GARK_LINEAR && is_factored(linear) && linear->use != GARK_FOR_W)
    return false;
  return has_factors(linear) && linear->plan.factors != GARK_SOLVER_ILU &&
         !linear->slots[0].factors.cheap;
}

GarkLinearCounters* gark_linear_counters(GarkLinear* linear) {
  return &linear->counters;
}
