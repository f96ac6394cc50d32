#include "solve/iteration.h"

#include <math.h>

#include "solve/mass/mass.h"
#include "vector/combine.h"

/* Above this, a new Jacobian at the next factorisation saves more iterations than it costs. */
static const sunrealtype SLOW_RATE = 0.02;

/* A Jacobian that is far stiffer than f has become makes every update tiny, however wrong the
 * iterate is. Only the residual shows that: it stays above this many tolerances, and an update
 * changes it by less than this fraction. */
static const sunrealtype STALL_RESIDUAL = 2, STALL_CHANGE = 0.2;

/* What Newton leaves has one sign for many steps, and no estimate sees it. Beside a dense Jacobian,
 * further iterations cost little. Only the first ones are judged so, lest a good solve should fail.
 */
static const sunrealtype STRICTNESS = 0.3;
enum { STRICT_UPDATES = 3 };

static GarkImplicit* active(void* mem) {
  return ((GarkProblem*)mem)->active;
}

static int noted(GarkImplicit* implicit, int status) {
  implicit->nonlinear.callback_status = status;
  return status;
}

static GarkPoint iterate(const GarkImplicit* implicit) {
  const GarkStageEquation* equation = &implicit->equation;
  return (GarkPoint){equation->t, equation->gamma, implicit->nonlinear.value, equation->slope};
}

static int evaluate(GarkImplicit* implicit, N_Vector correction) {
  const GarkPoint at = iterate(implicit);
  gark_add(&implicit->term->problem->space, 1, implicit->equation.guess, 1, correction, at.y);
  return gark_term_evaluate(implicit->term, at.t, at.y, at.fy);
}

static int residual_of(GarkImplicit* implicit, N_Vector correction, N_Vector out) {
  GarkProblem* problem = implicit->term->problem;
  const GarkPoint at = iterate(implicit);
  N_Vector offset = implicit->nonlinear.offset;
  GARK_TRY(evaluate(implicit, correction));
  if (!problem->mass) {
    const GarkSum sum = {3, (sunrealtype[]){1, -1, -at.gamma},
                         (N_Vector[]){correction, offset, at.fy}};
    gark_combine(&problem->space, &sum, out);
    return 0;
  }
  gark_add(&problem->space, 1, correction, -1, offset, problem->spare[0]);
  GARK_TRY(gark_mass_times(problem->mass, at.t, problem->spare[0], out));
  gark_add(&problem->space, 1, out, -at.gamma, at.fy, out);
  return 0;
}

static int residual(N_Vector correction, N_Vector out, void* mem) {
  return noted(active(mem), residual_of(active(mem), correction, out));
}

static int next_correction_of(GarkImplicit* implicit, N_Vector correction, N_Vector out) {
  GarkProblem* problem = implicit->term->problem;
  const GarkPoint at = iterate(implicit);
  GARK_TRY(evaluate(implicit, correction));
  if (problem->mass) {
    const sunrealtype tolerance = implicit->nonlinear.tolerance / fabs(at.gamma);
    GARK_TRY(gark_mass_solve(problem->mass, at.t, tolerance, at.fy));
  }
  gark_add(&problem->space, 1, implicit->nonlinear.offset, at.gamma, at.fy, out);
  return 0;
}

static int next_correction(N_Vector correction, N_Vector out, void* mem) {
  return noted(active(mem), next_correction_of(active(mem), correction, out));
}

static int setup_linear(sunbooleantype bad_jacobian, sunbooleantype* current, void* mem) {
  GarkImplicit* implicit = active(mem);
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  const GarkPoint at = iterate(implicit);
  const bool distrust = bad_jacobian || nonlinear->distrust;
  bool fresh = false;
  const int status = gark_linear_setup(implicit->linear, &at, distrust, &fresh);
  /* Newton starts over for as long as the Jacobian is not current. */
  *current = fresh || distrust;
  nonlinear->distrust = false;
  nonlinear->updates = 0;
  nonlinear->rate = 1;
  return noted(implicit, status);
}

static void watch_residual(GarkImplicit* implicit, N_Vector residual) {
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  const GarkProblem* problem = implicit->term->problem;
  if (nonlinear->updates > 1) return;
  const bool watches = nonlinear->updates == 0
                           ? implicit->equation.ends_step &&
                                 gark_linear_jacobian_lags(implicit->linear, implicit->equation.t)
                           : nonlinear->residuals[0] > STALL_RESIDUAL;
  nonlinear->residuals[nonlinear->updates] =
      watches ? gark_norm(&problem->space, residual, gark_residual_weights(problem)) : 0;
}

static int solve_linear(N_Vector b, void* mem) {
  GarkImplicit* implicit = active(mem);
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  const GarkPoint at = iterate(implicit);
  GarkSolveRequest request = {nonlinear->tolerance, nonlinear->updates, true, 0};
  watch_residual(implicit, b);
  const int status = gark_linear_solve(implicit->linear, &at, &request, b);
  nonlinear->linear_converged = request.converged;
  /* The rate may have been measured when the factors still had the right gamma. */
  if (request.mismatch > nonlinear->rate) nonlinear->rate = request.mismatch;
  return noted(implicit, status);
}

static bool residual_persists(const GarkNonlinear* nonlinear) {
  const sunrealtype* residuals = nonlinear->residuals;
  return nonlinear->updates == 2 && fabs(residuals[1] - residuals[0]) < STALL_CHANGE * residuals[0];
}

static int test_convergence(SUNNonlinearSolver solver, N_Vector correction, N_Vector update,
                            sunrealtype tolerance, N_Vector weights, void* mem) {
  GarkImplicit* implicit = active(mem);
  GarkNonlinear* nonlinear = &implicit->nonlinear;
  (void)correction;
  const bool first = nonlinear->updates++ == 0;
  if (implicit->term->linearity != GARK_NONLINEAR && solver->ops->setlsolvefn &&
      nonlinear->linear_converged)
    return 0;

  const sunrealtype size = gark_norm(&implicit->term->problem->space, update, weights);
  if (!isfinite(size)) return SUN_NLS_CONV_RECVR;
  const sunrealtype ratio = first ? 0 : size / nonlinear->last_update;
  if (!first) nonlinear->rate = fmax(nonlinear->rate_decay * nonlinear->rate, ratio);
  nonlinear->last_update = size;
  if (ratio > SLOW_RATE) gark_linear_note_slow(implicit->linear);

  if (first && nonlinear->residuals[0] > fmax(STALL_RESIDUAL, size / STALL_CHANGE))
    return SUN_NLS_CONTINUE;
  if (residual_persists(nonlinear)) {
    /* The residual alone may also persist by chance, under a Jacobian that is merely old. */
    nonlinear->stalled = fabs(ratio - 1) < STALL_CHANGE;
    return SUN_NLS_CONV_RECVR;
  }

  if (nonlinear->strict && nonlinear->updates < STRICT_UPDATES) tolerance *= STRICTNESS;
  /* A small update from an unfinished linear solve proves nothing. */
  if (nonlinear->linear_converged &&
      (nonlinear->rate < 1 ? nonlinear->rate : 1) * size <= tolerance)
    return 0;
  return ratio > nonlinear->divergence ? SUN_NLS_CONV_RECVR : SUN_NLS_CONTINUE;
}

int gark_iteration_connect(SUNNonlinearSolver solver, GarkProblem* problem) {
  const bool finds_roots = SUNNonlinSolGetType(solver) == SUNNONLINEARSOLVER_ROOTFIND;
  GARK_TRY(SUNNonlinSolSetSysFn(solver, finds_roots ? residual : next_correction));
  GARK_TRY(SUNNonlinSolSetConvTestFn(solver, test_convergence, problem));
  if (!finds_roots) return 0;
  GARK_TRY(SUNNonlinSolSetLSetupFn(solver, setup_linear));
  return SUNNonlinSolSetLSolveFn(solver, solve_linear);
}
