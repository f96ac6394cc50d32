#include "backend/solver_kind.h"

#include <string.h>

#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_pcg.h>
#include <sunlinsol/sunlinsol_spbcgs.h>
#include <sunlinsol/sunlinsol_spfgmr.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunlinsol/sunlinsol_sptfqmr.h>

#include "base/simd.h"
#include "base/suggest.h"
#include "linsol/lines.h"

/* In the order of GarkSolverKind, where the preconditioners and the solvers each form a range. */
static const char* const names[] = {"default", "attached", "none",    "ilu",   "klu",
                                    "lines",   "split",    "band",    "dense", "spgmr",
                                    "spfgmr",  "spbcgs",   "sptfqmr", "pcg"};

enum { KRYLOV_DIMENSION = 20, KRYLOV_ITERATIONS = 200 };

/* Dense and band factors may take 1 GiB. A narrow band is no larger than the stepper's own vectors,
 * and is allowed at any length. */
static const double most_entries = 0x1p27;
enum { NARROW_BAND = 32 };

const char* gark_solver_name(GarkSolverKind kind) {
  return names[kind];
}

static int find(const char* name, const char* what, GarkSolverKind first, GarkSolverKind last,
                GarkSolverKind* kind, GarkError* error) {
  if (!name) return gark_fail(error, ARK_ILL_INPUT, "the name of the %s is NULL", what);
  for (*kind = first; *kind <= last; ++*kind)
    if (strcmp(name, names[*kind]) == 0) return 0;
  return gark_unknown_name(error, what, name, names + first, (int)(last - first) + 1);
}

int gark_find_solver(const char* name, GarkSolverKind* kind, GarkError* error) {
  return find(name, "linear solver", GARK_SOLVER_KLU, GARK_SOLVER_PCG, kind, error);
}

int gark_find_preconditioner(const char* name, GarkSolverKind* kind, GarkError* error) {
  return find(name, "preconditioner", GARK_SOLVER_NONE, GARK_SOLVER_SPLIT, kind, error);
}

static double gibibytes(double entries) {
  return entries * sizeof(sunrealtype) * 0x1p-30;
}

int gark_check_kind(GarkSolverKind kind, const GarkSpace* space, GarkError* error) {
  if (kind == GARK_SOLVER_NONE) return 0;
  if (gark_is_krylov(kind)) {
    if (space->model->ops->nvdotprod && space->model->ops->nvprod) return 0;
    return gark_fail(error, ARK_ILL_INPUT,
                     "%s needs N_VDotProd and N_VProd, which the state vector lacks; add them, or "
                     "attach a solver of your own",
                     names[kind]);
  }
  if (!space->contiguous || space->local_length == 0)
    return gark_fail(error, ARK_ILL_INPUT,
                     "%s needs the vector's data as one array on the host; choose a Krylov solver "
                     "such as spgmr, or attach a solver made for this vector",
                     names[kind]);
  const double n = (double)space->local_length;
  if (kind != GARK_SOLVER_DENSE || n * n <= most_entries) return 0;
  return gark_fail(error, ARK_ILL_INPUT,
                   "a dense matrix of %.0f unknowns needs %.1f GiB of memory; choose lines, klu or "
                   "spgmr",
                   n, gibibytes(n * n));
}

int gark_check_band(sunindextype n, GarkBandwidth band, GarkError* error) {
  /* Pivoting widens the upper band by the lower one. */
  const double width = (double)band.upper + 2 * (double)band.lower + 1;
  const double entries = width * (double)n;
  const bool indexable = sizeof(sunindextype) > 4 || entries < 0x1p31;
  if (entries <= most_entries || (width <= NARROW_BAND && indexable)) return 0;
  return gark_fail(error, ARK_ILL_INPUT,
                   "a band matrix of %ld unknowns with bandwidths %ld and %ld needs %.1f GiB of "
                   "memory; choose lines or klu",
                   (long)n, (long)band.upper, (long)band.lower, gibibytes(entries));
}

int gark_check_order(SUNMatrix matrix, const GarkSpace* space, GarkError* error) {
  const sunindextype n = gark_matrix_order(space);
  if (!gark_is_viewable(matrix) || gark_has_size(matrix, n)) return 0;
  return gark_fail(error, ARK_ILL_INPUT, "the matrix must be %ld by %ld, the length of %s", (long)n,
                   (long)n, space->distributed ? "this rank's part of the state" : "the state");
}

SUNLinearSolver_ID gark_solver_id(SUNLinearSolver solver) {
  return solver->ops->getid ? SUNLinSolGetID(solver) : SUNLINEARSOLVER_CUSTOM;
}

/* SUNDIALS' own solvers check their matrix only when they are made, if at all. */
static bool takes_format(SUNLinearSolver solver, SUNMatrix matrix) {
  if (gark_is_lines(solver)) return gark_is_sparse(matrix);
  const SUNMatrix_ID format = gark_is_viewable(matrix) ? SUNMatGetID(matrix) : SUNMATRIX_CUSTOM;
  switch (gark_solver_id(solver)) {
  case SUNLINEARSOLVER_DENSE:
  case SUNLINEARSOLVER_LAPACKDENSE: return format == SUNMATRIX_DENSE;
  case SUNLINEARSOLVER_BAND:
  case SUNLINEARSOLVER_LAPACKBAND: return format == SUNMATRIX_BAND;
  case SUNLINEARSOLVER_KLU:
  case SUNLINEARSOLVER_SUPERLUMT: return format == SUNMATRIX_SPARSE;
  default: return true;
  }
}

static const char* mismatch(SUNLinearSolver solver, SUNMatrix matrix) {
  if (!solver) return "the linear solver is NULL";
  if (!solver->ops || !solver->ops->gettype || !solver->ops->solve)
    return "the linear solver lacks SUNLinSolGetType or SUNLinSolSolve";
  switch (SUNLinSolGetType(solver)) {
  case SUNLINEARSOLVER_DIRECT:
  case SUNLINEARSOLVER_MATRIX_ITERATIVE:
    if (!matrix) return "this linear solver needs a matrix, and the matrix is NULL";
    return takes_format(solver, matrix) ? NULL : "the solver was made for another matrix format";
  case SUNLINEARSOLVER_ITERATIVE:
    return solver->ops->setatimes ? NULL : "an iterative solver needs SUNLinSolSetATimes";
  case SUNLINEARSOLVER_MATRIX_EMBEDDED:
    return matrix ? "a matrix-embedded solver takes NULL as its matrix" : NULL;
  default: return "the linear solver is of an unknown type";
  }
}

int gark_check_attached(SUNLinearSolver solver, SUNMatrix matrix, const GarkSpace* space,
                        GarkError* error) {
  const char* reason = mismatch(solver, matrix);
  if (reason) return gark_fail(error, ARK_ILL_INPUT, "%s", reason);
  return gark_check_order(matrix, space, error);
}

GARK_SIMD_CLONES static sunrealtype serial_dot(N_Vector x, N_Vector y) {
  const sunrealtype *a = NV_DATA_S(x), *b = NV_DATA_S(y);
  const sunindextype n = NV_LENGTH_S(x);
  sunrealtype sum = 0;
#pragma omp simd reduction(+ : sum)
  for (sunindextype i = 0; i < n; i++) sum += a[i] * b[i];
  return sum;
}

static SUNLinearSolver create_krylov(GarkSolverKind kind, const GarkSpace* space,
                                     bool preconditioned, SUNContext context) {
  /* On the right, so that the residual that is tested is the true one. */
  const int side = preconditioned ? SUN_PREC_RIGHT : SUN_PREC_NONE;
  const int restarts = KRYLOV_ITERATIONS / KRYLOV_DIMENSION - 1;
  N_Vector y = space->model;
  SUNLinearSolver solver = NULL;
  switch (kind) {
  case GARK_SOLVER_SPBCGS: return SUNLinSol_SPBCGS(y, side, KRYLOV_ITERATIONS, context);
  case GARK_SOLVER_SPTFQMR: return SUNLinSol_SPTFQMR(y, side, KRYLOV_ITERATIONS, context);
  case GARK_SOLVER_PCG: return SUNLinSol_PCG(y, side, KRYLOV_ITERATIONS, context);
  case GARK_SOLVER_SPFGMR:
    solver = SUNLinSol_SPFGMR(y, side, KRYLOV_DIMENSION, context);
    if (solver) SUNLinSol_SPFGMRSetMaxRestarts(solver, restarts);
    return solver;
  default:
    solver = SUNLinSol_SPGMR(y, side, KRYLOV_DIMENSION, context);
    if (solver) SUNLinSol_SPGMRSetMaxRestarts(solver, restarts);
    return solver;
  }
}

/* SUNDIALS' serial dot product adds one term at a time. The solver's clones inherit a faster one.
 */
SUNLinearSolver gark_krylov_create(GarkSolverKind kind, const GarkSpace* space, bool preconditioned,
                                   SUNContext context) {
  N_Vector_Ops ops = space->model->ops;
  const bool swaps = ops->nvdotprod == N_VDotProd_Serial;
  if (swaps) ops->nvdotprod = serial_dot;
  SUNLinearSolver solver = create_krylov(kind, space, preconditioned, context);
  if (swaps) ops->nvdotprod = N_VDotProd_Serial;
  return solver;
}
