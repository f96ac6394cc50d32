/* Newton's method on all the increments u_i = h k_i, stacked in a ManyVector. Its linear systems
 * go to flexible GMRES, with products by differences and each partition's own solver as the
 * preconditioner of its stages. */
#include "solve/coupled.h"

#include <math.h>
#include <stdlib.h>

#include <nvector/nvector_manyvector.h>
#include <sunlinsol/sunlinsol_spfgmr.h>
#include <sunnonlinsol/sunnonlinsol_newton.h>

#include "solve/implicit.h"
#include "solve/mass/mass.h"
#include "vector/combine.h"

enum { KRYLOV_DIMENSION = 30, KRYLOV_RESTARTS = 4 };
enum { ADAPTIVE_ITERATIONS = 7, FIXED_STEP_ITERATIONS = 50 };

/* A linear solve aims at this share of Newton's tolerance, within the two reductions below. */
static const sunrealtype KRYLOV_SHARE = 0.05;

/* Products by differences allow no greater reduction of the residual in one solve. With a smaller
 * one, steps that each move the state by less than the tolerance would not add up. */
static const sunrealtype GREATEST_REDUCTION = 1e-5, LEAST_REDUCTION = 1e-3;

struct GarkCoupled {
  GarkProblem* problem;
  int count;
  GarkCoupledStage* stages;
  sunrealtype* rows;
  N_Vector* parts; /* room for the parts of one stacked vector */
  N_Vector weights, increments, update;
  SUNNonlinearSolver newton;
  SUNLinearSolver krylov;

  sunrealtype h, tolerance;
  int iteration;
  bool linear_converged;
  int status; /* of our own callbacks, which the solvers do not pass on unchanged */
};

static N_Vector part_of(N_Vector stacked, int index) {
  return N_VGetSubvector_ManyVector(stacked, index);
}

/* out = sum_j row[j] stacked_j */
static void mix(GarkCoupled* coupled, const GarkCoupledStage* stage, N_Vector stacked,
                N_Vector out) {
  for (int j = 0; j < coupled->count; j++) coupled->parts[j] = part_of(stacked, j);
  gark_combine(&coupled->problem->space, &(GarkSum){coupled->count, stage->row, coupled->parts},
               out);
}

static void update_value(GarkCoupled* coupled, const GarkCoupledStage* stage, N_Vector increments) {
  mix(coupled, stage, increments, stage->value);
  gark_add(&coupled->problem->space, 1, stage->value, 1, stage->known, stage->value);
}

/* out = M x + factor y */
static int mass_times_plus(GarkProblem* problem, sunrealtype t, N_Vector x, sunrealtype factor,
                           N_Vector y, N_Vector out) {
  if (problem->mass) GARK_TRY(gark_mass_times(problem->mass, t, x, out));
  gark_add(&problem->space, 1, problem->mass ? out : x, factor, y, out);
  return 0;
}

static int stage_residual(GarkCoupled* coupled, int i, N_Vector increments, N_Vector out) {
  const GarkCoupledStage* stage = &coupled->stages[i];
  update_value(coupled, stage, increments);
  GARK_TRY(gark_term_evaluate(stage->term, stage->t, stage->value, stage->slope));
  return mass_times_plus(coupled->problem, stage->t, part_of(increments, i), -coupled->h,
                         stage->slope, out);
}

static int stage_product(GarkCoupled* coupled, int i, N_Vector x, N_Vector out) {
  GarkProblem* problem = coupled->problem;
  const GarkSpace* space = &problem->space;
  const GarkCoupledStage* stage = &coupled->stages[i];
  N_Vector shifted = problem->spare[0];
  N_Vector change = problem->spare[1];
  mix(coupled, stage, x, shifted);
  const sunrealtype length = gark_norm(space, shifted, problem->weights);
  const sunrealtype reach =
      fmax(1, sqrt(SUN_UNIT_ROUNDOFF) * gark_norm(space, stage->value, problem->weights));
  const sunrealtype sigma = length > 0 ? reach / length : 1;
  gark_add(space, sigma, shifted, 1, stage->value, shifted);
  GARK_TRY(gark_term_evaluate(stage->term, stage->t, shifted, change));
  gark_add(space, 1, change, -1, stage->slope, change);
  return mass_times_plus(problem, stage->t, part_of(x, i), -coupled->h / sigma, change, out);
}

/* All stages of a partition share one point, and so one factorisation: that of the first, with
 * their mean diagonal. */
static GarkPoint shared_point(const GarkCoupled* coupled, const GarkCoupledStage* stage) {
  sunrealtype sum = 0;
  int count = 0;
  for (int i = coupled->count - 1; i >= 0; i--) {
    if (coupled->stages[i].term != stage->term) continue;
    stage = &coupled->stages[i];
    sum += fabs(stage->row[i]);
    count++;
  }
  return (GarkPoint){stage->t, sum > 0 ? coupled->h * sum / count : 0, stage->value, stage->slope};
}

/* Makes the stage's partition the active one, if it has a solver to precondition with. */
static bool activate(GarkCoupled* coupled, const GarkCoupledStage* stage, const GarkPoint* at) {
  GarkImplicit* implicit = stage->implicit;
  if (!implicit || at->gamma == 0 || !gark_nonlinear_uses_linear_solver(&implicit->nonlinear))
    return false;
  coupled->problem->active = implicit;
  implicit->equation =
      (GarkStageEquation){at->t, at->gamma, stage->known, stage->known, at->fy, false};
  return true;
}

static int set_up_preconditioner(GarkCoupled* coupled, const GarkCoupledStage* stage) {
  const GarkPoint at = shared_point(coupled, stage);
  if (at.y != stage->value || !activate(coupled, stage, &at)) return 0;
  GarkImplicit* implicit = stage->implicit;
  const bool distrust = implicit->nonlinear.distrust || !coupled->linear_converged;
  const bool due =
      coupled->iteration == 0 && gark_linear_needs_setup(implicit->linear, at.t, at.gamma);
  bool fresh = false;
  implicit->nonlinear.distrust = false;
  return distrust || due ? gark_linear_setup(implicit->linear, &at, distrust, &fresh) : 0;
}

static int stage_preconditioner(GarkCoupled* coupled, int i, N_Vector r, N_Vector out) {
  GarkProblem* problem = coupled->problem;
  const GarkCoupledStage* stage = &coupled->stages[i];
  const GarkPoint at = shared_point(coupled, stage);
  gark_scale(&problem->space, 1, part_of(r, i), out);
  GarkSolveRequest request = {.tolerance = gark_norm(&problem->space, out, problem->weights)};
  if (request.tolerance == 0) return 0;
  if (activate(coupled, stage, &at))
    return gark_linear_solve(stage->implicit->linear, &at, &request, out);
  if (!problem->mass) return 0;
  return gark_mass_solve(problem->mass, at.t,
                         gark_norm(&problem->space, out, gark_residual_weights(problem)), out);
}

typedef int (*StageOperation)(GarkCoupled* coupled, int i, N_Vector stacked, N_Vector out);

static int for_each_stage(GarkCoupled* coupled, StageOperation operation, N_Vector in,
                          N_Vector out) {
  for (int i = 0; i < coupled->count && coupled->status == 0; i++)
    coupled->status = operation(coupled, i, in, part_of(out, i));
  return coupled->status;
}

static int residual(N_Vector increments, N_Vector out, void* coupled) {
  return for_each_stage(coupled, stage_residual, increments, out);
}

static int product(void* coupled, N_Vector x, N_Vector out) {
  return for_each_stage(coupled, stage_product, x, out);
}

static int precondition(void* coupled, N_Vector r, N_Vector out, sunrealtype tolerance, int side) {
  (void)tolerance;
  (void)side;
  return for_each_stage(coupled, stage_preconditioner, r, out);
}

static int solve_linear(N_Vector b, void* mem) {
  GarkCoupled* coupled = mem;
  const sunrealtype size = N_VWrmsNorm(b, coupled->weights);
  if (!isfinite(size)) return GARK_RETRY;
  for (int i = 0; i < coupled->count && coupled->status == 0; i++)
    coupled->status = set_up_preconditioner(coupled, &coupled->stages[i]);
  if (coupled->status != 0) return coupled->status;

  const sunrealtype aim = coupled->iteration == 0 ? 0 : KRYLOV_SHARE * coupled->tolerance;
  const sunrealtype tolerance = fmin(fmax(aim, GREATEST_REDUCTION * size), LEAST_REDUCTION * size);
  N_VConst(0, coupled->update);
  SUNLinSolSetZeroGuess(coupled->krylov, SUNTRUE);
  const int flag = SUNLinSolSolve(coupled->krylov, NULL, coupled->update, b,
                                  tolerance * sqrt((sunrealtype)N_VGetLength(b)));
  N_VScale(1, coupled->update, b);
  coupled->linear_converged = flag == 0;
  if (coupled->status != 0) return coupled->status;
  return flag == 0 || flag == SUNLS_RES_REDUCED ? 0 : GARK_RETRY;
}

static int test_convergence(SUNNonlinearSolver solver, N_Vector increments, N_Vector update,
                            sunrealtype tolerance, N_Vector weights, void* mem) {
  GarkCoupled* coupled = mem;
  (void)solver;
  (void)increments;
  coupled->iteration++;
  const bool converged = coupled->linear_converged && N_VWrmsNorm(update, weights) <= tolerance;
  return converged ? 0 : SUN_NLS_CONTINUE;
}

/* The settings and counters of the partition, if stage i is its first here and it has any. */
static GarkNonlinear* nonlinear_of(const GarkCoupled* coupled, int i) {
  const GarkCoupledStage* stage = &coupled->stages[i];
  const bool first = shared_point(coupled, stage).y == stage->value;
  return first && stage->implicit ? &stage->implicit->nonlinear : NULL;
}

/* The group takes the strictest tolerance and the most iterations among its partitions. */
static void gather_settings(GarkCoupled* coupled) {
  int iterations = coupled->problem->fixed_step ? FIXED_STEP_ITERATIONS : ADAPTIVE_ITERATIONS;
  sunrealtype tolerance = INFINITY;
  for (int i = 0; i < coupled->count; i++) {
    const GarkNonlinear* nonlinear = nonlinear_of(coupled, i);
    if (!nonlinear) continue;
    tolerance = fmin(tolerance, nonlinear->tolerance);
    if (nonlinear->max_iterations > iterations) iterations = nonlinear->max_iterations;
  }
  coupled->tolerance = isinf(tolerance) ? gark_nonlinear_defaults().tolerance : tolerance;
  SUNNonlinSolSetMaxIters(coupled->newton, iterations);
}

static int conclude(GarkCoupled* coupled, int flag) {
  for (int i = 0; i < coupled->count; i++) {
    GarkNonlinear* nonlinear = nonlinear_of(coupled, i);
    if (!nonlinear) continue;
    nonlinear->iterations += coupled->iteration;
    nonlinear->failures += flag > 0;
    nonlinear->distrust |= flag != 0;
  }
  if (coupled->status != 0) return coupled->status;
  return gark_classify(&coupled->problem->error, flag, ARK_CONV_FAILURE,
                       "%d coupled stages, the first of partition %d, did not converge at t = %g",
                       coupled->count, coupled->stages->term->index, coupled->stages->t);
}

int gark_coupled_solve(GarkCoupled* coupled, sunrealtype h) {
  const GarkProblem* problem = coupled->problem;
  coupled->h = h;
  coupled->status = 0;
  coupled->iteration = 0;
  coupled->linear_converged = true;
  gather_settings(coupled);
  N_VConst(0, coupled->increments);
  /* Newton wants a predictor, but never reads it. */
  const int flag = SUNNonlinSolSolve(coupled->newton, coupled->increments, coupled->increments,
                                     coupled->weights, coupled->tolerance, SUNFALSE, coupled);
  GARK_TRY(conclude(coupled, flag));
  for (int i = 0; i < coupled->count; i++) {
    update_value(coupled, &coupled->stages[i], coupled->increments);
    gark_scale(&problem->space, 1 / h, part_of(coupled->increments, i), coupled->stages[i].slope);
  }
  return 0;
}

static bool allocate_stages(GarkCoupled* coupled) {
  GarkProblem* problem = coupled->problem;
  const size_t count = (size_t)coupled->count;
  coupled->stages = calloc(count, sizeof *coupled->stages);
  coupled->rows = calloc(count * count, sizeof *coupled->rows);
  coupled->parts = calloc(count, sizeof(N_Vector));
  if (!coupled->stages || !coupled->rows || !coupled->parts) return false;
  for (size_t i = 0; i < count; i++) {
    GarkCoupledStage* stage = &coupled->stages[i];
    stage->row = coupled->rows + i * count;
    if (gark_vector_ensure(&problem->space, &stage->known, &problem->error) != 0) return false;
    if (gark_vector_ensure(&problem->space, &stage->value, &problem->error) != 0) return false;
  }
  return true;
}

static bool create_solvers(GarkCoupled* coupled) {
  SUNContext context = coupled->problem->context;
  for (int i = 0; i < coupled->count; i++) coupled->parts[i] = coupled->problem->weights;
  coupled->weights = N_VNew_ManyVector(coupled->count, coupled->parts, context);
  if (!coupled->weights) return false;
  coupled->increments = N_VClone(coupled->weights);
  coupled->update = N_VClone(coupled->weights);
  coupled->newton = SUNNonlinSol_Newton(coupled->weights, context);
  coupled->krylov = SUNLinSol_SPFGMR(coupled->weights, SUN_PREC_RIGHT, KRYLOV_DIMENSION, context);
  if (!coupled->increments || !coupled->update || !coupled->newton || !coupled->krylov)
    return false;

  SUNNonlinSolSetSysFn(coupled->newton, residual);
  SUNNonlinSolSetLSolveFn(coupled->newton, solve_linear);
  SUNNonlinSolSetConvTestFn(coupled->newton, test_convergence, coupled);
  SUNLinSolSetATimes(coupled->krylov, coupled, product);
  SUNLinSolSetPreconditioner(coupled->krylov, coupled, NULL, precondition);
  SUNLinSolSetScalingVectors(coupled->krylov, coupled->weights, coupled->weights);
  SUNLinSol_SPFGMRSetMaxRestarts(coupled->krylov, KRYLOV_RESTARTS);
  return SUNNonlinSolInitialize(coupled->newton) == 0 && SUNLinSolInitialize(coupled->krylov) == 0;
}

int gark_coupled_create(GarkProblem* problem, int count, GarkCoupled** coupled) {
  const struct _generic_N_Vector_Ops* ops = problem->space.model->ops;
  if (!ops->nvdotprod || !ops->nvprod || !ops->nvgetlength)
    return gark_fail(&problem->error, ARK_ILL_INPUT,
                     "coupled stages need a vector with N_VDotProd, N_VProd and N_VGetLength");
  *coupled = calloc(1, sizeof **coupled);
  if (!*coupled) return gark_out_of_memory(&problem->error);
  (*coupled)->problem = problem;
  (*coupled)->count = count;
  const bool created = allocate_stages(*coupled) && create_solvers(*coupled);
  return created ? 0 : gark_out_of_memory(&problem->error);
}

void gark_coupled_free(GarkCoupled* coupled) {
  if (!coupled) return;
  for (int i = 0; coupled->stages && i < coupled->count; i++) {
    gark_vector_free(&coupled->stages[i].known);
    gark_vector_free(&coupled->stages[i].value);
  }
  if (coupled->newton) SUNNonlinSolFree(coupled->newton);
  if (coupled->krylov) SUNLinSolFree(coupled->krylov);
  gark_vector_free(&coupled->increments);
  gark_vector_free(&coupled->update);
  gark_vector_free(&coupled->weights);
  free(coupled->stages);
  free(coupled->rows);
  free(coupled->parts);
  free(coupled);
}

GarkCoupledStage* gark_coupled_stage(GarkCoupled* coupled, int index) {
  return &coupled->stages[index];
}
