#include "backend/factors.h"

#include <math.h>

#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>

#include "linsol/ilu.h"
#include "linsol/klu_order.h"
#include "linsol/lines.h"
#include "linsol/split/split.h"

/* `split` is approximate anyway, so it may treat any Jacobian as if it came from differences. */
static const double SPLIT_NOISE = 1e-6;

/* Reused pivots are given up once their ratio has fallen by this factor. */
static const sunrealtype pivot_decay = 1e-3;

static bool is_tiny_dense(const GarkFactors* factors) {
  return factors->kind == GARK_SOLVER_DENSE && SM_ROWS_D(factors->matrix) <= GARK_TINY_ORDER;
}

static bool solves_in_place(const GarkFactors* factors) {
  if (factors->kind != GARK_SOLVER_ATTACHED || gark_is_lines(factors->solver)) return true;
  const SUNLinearSolver_ID id = gark_solver_id(factors->solver);
  return id == SUNLINEARSOLVER_DENSE || id == SUNLINEARSOLVER_BAND || id == SUNLINEARSOLVER_KLU;
}

static int ensure_view(GarkFactors* factors, GarkProblem* problem) {
  if (factors->view || !problem->space.contiguous || !solves_in_place(factors)) return 0;
  factors->view = N_VNewEmpty_Serial(problem->space.local_length, problem->context);
  return factors->view ? 0 : gark_out_of_memory(&problem->error);
}

static void free_owned(GarkFactors* factors) {
  if (factors->solver && factors->kind != GARK_SOLVER_ATTACHED) SUNLinSolFree(factors->solver);
  if (factors->owns_matrix) gark_matrix_free(&factors->matrix);
  factors->solver = NULL;
}

/* Makes a band matrix, or replaces one that the system has outgrown. */
static int fit_band(GarkFactors* factors, const GarkSystem* system, GarkProblem* problem) {
  const GarkBandwidth band = gark_system_bandwidth(system);
  if (factors->matrix && band.upper <= SM_UBAND_B(factors->matrix) &&
      band.lower <= SM_LBAND_B(factors->matrix))
    return 0;
  const sunindextype n = problem->space.local_length;
  GARK_TRY(gark_check_band(n, band, &problem->error));
  free_owned(factors);
  factors->matrix = SUNBandMatrix(n, band.upper, band.lower, problem->context);
  return 0;
}

static SUNMatrix create_matrix(GarkSolverKind kind, const GarkSystem* system,
                               const GarkProblem* problem) {
  const sunindextype n = problem->space.local_length;
  if (kind == GARK_SOLVER_DENSE) return SUNDenseMatrix(n, n, problem->context);
  const GarkView source = gark_view(system->jacobian ? system->jacobian : system->mass);
  return gark_sparse_create(n, 0,
                            kind == GARK_SOLVER_ILU || kind == GARK_SOLVER_SPLIT || source.by_rows,
                            problem->context);
}

static SUNLinearSolver create_split(const GarkProblem* problem) {
  SUNLinearSolver split =
      gark_split_create(problem->space.local_length, problem->space.threads, problem->context);
  if (split) gark_split_set_noise(split, SPLIT_NOISE);
  return split;
}

static SUNLinearSolver create_solver(const GarkFactors* factors, const GarkProblem* problem) {
  const sunindextype n = problem->space.local_length;
  SUNContext context = problem->context;
  switch (factors->kind) {
  case GARK_SOLVER_LINES: return gark_lines_create(n, problem->space.threads, context);
  case GARK_SOLVER_SPLIT: return create_split(problem);
  case GARK_SOLVER_ILU: return gark_ilu_create(n, context);
  case GARK_SOLVER_BAND: return SUNLinSol_Band(factors->view, factors->matrix, context);
  case GARK_SOLVER_DENSE: return SUNLinSol_Dense(factors->view, factors->matrix, context);
  default: return SUNLinSol_KLU(factors->view, factors->matrix, context);
  }
}

/* Whether `lines` or `split` can factor straight from J, so that no matrix is assembled. */
static bool skips_assembly(const GarkFactors* factors, const GarkSystem* system) {
  const bool lines = factors->kind == GARK_SOLVER_LINES || factors->kind == GARK_SOLVER_SPLIT ||
                     (factors->kind == GARK_SOLVER_ATTACHED && gark_is_lines(factors->solver));
  return lines && factors->view && !system->mass && gark_is_sparse(system->jacobian);
}

static int ensure_objects(GarkFactors* factors, const GarkSystem* system, GarkProblem* problem) {
  GARK_TRY(ensure_view(factors, problem));
  if (factors->kind == GARK_SOLVER_ATTACHED) return 0;
  factors->owns_matrix = true;
  if (!skips_assembly(factors, system)) {
    if (factors->kind == GARK_SOLVER_BAND)
      GARK_TRY(fit_band(factors, system, problem));
    else if (!factors->matrix)
      factors->matrix = create_matrix(factors->kind, system, problem);
    if (!factors->matrix) return gark_out_of_memory(&problem->error);
  }
  if (!factors->solver) factors->solver = create_solver(factors, problem);
  return factors->solver ? 0 : gark_out_of_memory(&problem->error);
}

static int factor_lines(GarkFactors* factors, const GarkSystem* system) {
  if (factors->loaded != system->version) {
    factors->loaded = 0;
    GARK_TRY(gark_lines_load(factors->solver, system->jacobian));
    factors->loaded = system->version;
  }
  return gark_lines_factor(factors->solver, system->gamma);
}

static sunrealtype klu_pivot_ratio(SUNLinearSolver klu) {
  const sun_klu_numeric* numeric = SUNLinSol_KLUGetNumeric(klu);
  const sunrealtype* pivots = numeric->Udiag;
  sunrealtype smallest = INFINITY;
  sunrealtype largest = 0;
  for (sunindextype k = 0; k < numeric->n; k++) {
    const sunrealtype size = fabs(pivots[k]);
    if (size < smallest) smallest = size;
    if (size > largest) largest = size;
  }
  return smallest / largest;
}

/* KLU refactors with its old pivots and reports success however small they have become. A linear
 * partition has no iteration that would notice. */
static int factor_klu(GarkFactors* factors) {
  SUNLinearSolver klu = factors->solver;
  const sun_klu_common* common = SUNLinSol_KLUGetCommon(klu);
  if (factors->keeps_pivots && SUNLinSolSetup(klu, factors->matrix) == 0 &&
      common->rcond >= pivot_decay * factors->pivot_ratio)
    return 0;
  SUNLinSolInitialize(klu);
  const int flag = factors->kind == GARK_SOLVER_ATTACHED
                       ? SUNLinSolSetup(klu, factors->matrix)
                       : gark_klu_first_setup(klu, factors->matrix);
  if (flag == 0) factors->pivot_ratio = klu_pivot_ratio(klu);
  /* SUNDIALS calls a singular matrix fatal here, but another gamma gives another matrix. */
  return flag != 0 && common->status == KLU_SINGULAR ? SUNLS_LUFACT_FAIL : flag;
}

static int factor_assembled(GarkFactors* factors, bool new_pattern) {
  if (new_pattern) factors->keeps_pivots = false;
  if (gark_solver_id(factors->solver) == SUNLINEARSOLVER_KLU) return factor_klu(factors);
  /* Other sparse solvers, too, analyse a pattern only after they were initialised. */
  if (!factors->keeps_pivots && gark_is_sparse(factors->matrix))
    GARK_TRY(SUNLinSolInitialize(factors->solver));
  return SUNLinSolSetup(factors->solver, factors->matrix);
}

static int judge_setup(const GarkFactors* factors, GarkError* error) {
  if (factors->flag == 0) return 0;
  if (factors->flag == GARK_LS_MEM_FAIL) return gark_out_of_memory(error);
  if (factors->flag == SUNLS_LUFACT_FAIL)
    return gark_retry(error, ARK_LSETUP_FAIL, "the matrix to be factored is singular");
  return gark_classify(error, factors->flag, ARK_LSETUP_FAIL,
                       "the setup of the linear solver returned %d", factors->flag);
}

/* The zeros of a band would hide the lines in it. */
static int copy_nonzeros(GarkFactors* factors, SUNMatrix jacobian, GarkError* error) {
  gark_matrix_free(&factors->matrix);
  factors->matrix = SUNMatGetID(jacobian) == SUNMATRIX_BAND
                        ? SUNSparseFromBandMatrix(jacobian, 0, GARK_CSR)
                        : SUNSparseFromDenseMatrix(jacobian, 0, GARK_CSR);
  return factors->matrix ? 0 : gark_out_of_memory(error);
}

int gark_factors_load_split(GarkFactors* factors, const GarkSystem* system, GarkProblem* problem) {
  GARK_TRY(ensure_objects(factors, system, problem));
  if (factors->loaded == system->version) return 0;
  factors->loaded = 0;
  const bool converts = !gark_is_sparse(system->jacobian);
  if (converts) GARK_TRY(copy_nonzeros(factors, system->jacobian, &problem->error));
  factors->flag = gark_split_load(factors->solver, converts ? factors->matrix : system->jacobian);
  if (factors->flag == 0) factors->loaded = system->version;
  return judge_setup(factors, &problem->error);
}

static int factor_locally(GarkFactors* factors, const GarkSystem* system, GarkProblem* problem) {
  GarkError* error = &problem->error;
  GARK_TRY(ensure_objects(factors, system, problem));
  if (factors->kind == GARK_SOLVER_SPLIT && !system->mass) {
    GARK_TRY(gark_factors_load_split(factors, system, problem));
    factors->flag = gark_split_factor(factors->solver, system->gamma);
  } else if (skips_assembly(factors, system)) {
    factors->flag = factor_lines(factors, system);
  } else {
    bool new_pattern = false;
    GARK_TRY(gark_assemble(&factors->assembly, system, factors->matrix, &new_pattern, error));
    factors->flag = factor_assembled(factors, new_pattern);
    if (factors->flag == 0 && is_tiny_dense(factors))
      gark_tiny_load(&factors->tiny, factors->solver, factors->matrix);
  }
  return judge_setup(factors, error);
}

static bool is_cheap(const GarkFactors* factors, const GarkSpace* space) {
  if (gark_is_lines(factors->solver) && !gark_lines_uses_klu(factors->solver)) return true;
  if (gark_is_split(factors->solver) && gark_split_describe(factors->solver)->has_lines)
    return true;
  return factors->view && space->local_length <= GARK_TINY_ORDER;
}

int gark_factors_compute(GarkFactors* factors, const GarkSystem* system, GarkProblem* problem) {
  const GarkSpace* space = &problem->space;
  const int status = gark_agree(space, factor_locally(factors, system, problem), &problem->error);
  factors->keeps_pivots = status == 0;
  if (status != 0) return status;
  sunrealtype costly_ranks = !is_cheap(factors, space);
  gark_sum_over_ranks(space, 1, &costly_ranks);
  factors->cheap = costly_ranks == 0;
  return 0;
}

int gark_factors_solve(GarkFactors* factors, GarkProblem* problem, N_Vector b) {
  sunrealtype* values = N_VGetArrayPointer(b);
  if (gark_is_lines(factors->solver)) {
    factors->flag = gark_lines_solve(factors->solver, values);
  } else if (is_tiny_dense(factors)) {
    gark_tiny_solve(&factors->tiny, values);
  } else {
    NV_DATA_S(factors->view) = values;
    factors->flag =
        SUNLinSolSolve(factors->solver, factors->matrix, factors->view, factors->view, 0);
  }
  if (factors->flag == 0 && !problem->space.distributed) return 0;
  const int status = gark_classify(&problem->error, factors->flag, ARK_LSOLVE_FAIL,
                                   "the linear solver returned %d", factors->flag);
  return gark_agree(&problem->space, status, &problem->error);
}

void gark_factors_free(GarkFactors* factors) {
  free_owned(factors);
  gark_assembly_free(&factors->assembly);
  gark_vector_free(&factors->view);
  *factors = (GarkFactors){0};
}
