/* The linear solvers and preconditioners that have a name, and what each needs to work. */
#ifndef GARK_BACKEND_SOLVER_KIND_H
#define GARK_BACKEND_SOLVER_KIND_H

#include <sundials/sundials_linearsolver.h>

#include "linsol/matrix.h"
#include "vector/space.h"

typedef enum {
  GARK_SOLVER_DEFAULT,
  GARK_SOLVER_ATTACHED,
  GARK_SOLVER_NONE,
  GARK_SOLVER_ILU,
  GARK_SOLVER_KLU,
  GARK_SOLVER_LINES,
  GARK_SOLVER_SPLIT,
  GARK_SOLVER_BAND,
  GARK_SOLVER_DENSE,
  GARK_SOLVER_SPGMR,
  GARK_SOLVER_SPFGMR,
  GARK_SOLVER_SPBCGS,
  GARK_SOLVER_SPTFQMR,
  GARK_SOLVER_PCG
} GarkSolverKind;

static inline bool gark_is_krylov(GarkSolverKind kind) {
  return kind >= GARK_SOLVER_SPGMR;
}

/* The order of the matrices on this rank. */
static inline sunindextype gark_matrix_order(const GarkSpace* space) {
  return space->contiguous ? space->local_length : space->length;
}

const char* gark_solver_name(GarkSolverKind kind);

/* An unknown name is refused with the nearest valid one. */
int gark_find_solver(const char* name, GarkSolverKind* kind, GarkError* error);
int gark_find_preconditioner(const char* name, GarkSolverKind* kind, GarkError* error);

/* Refuses a named kind that cannot work on this rank's vectors. */
int gark_check_kind(GarkSolverKind kind, const GarkSpace* space, GarkError* error);

/* Refuses a band whose factors would not fit in memory. */
int gark_check_band(sunindextype n, GarkBandwidth band, GarkError* error);

/* Refuses a user's solver and matrix that do not suit each other or the vectors. */
int gark_check_attached(SUNLinearSolver solver, SUNMatrix matrix, const GarkSpace* space,
                        GarkError* error);

/* Refuses a viewable matrix of the wrong size. */
int gark_check_order(SUNMatrix matrix, const GarkSpace* space, GarkError* error);

/* Whether a solver of this type is set up with an assembled matrix. */
static inline bool gark_needs_matrix(SUNLinearSolver_Type type) {
  return type == SUNLINEARSOLVER_DIRECT || type == SUNLINEARSOLVER_MATRIX_ITERATIVE;
}

/* SUNLinSolGetID, which a user's own solver need not have. */
SUNLinearSolver_ID gark_solver_id(SUNLinearSolver solver);

/* NULL without memory. */
SUNLinearSolver gark_krylov_create(GarkSolverKind kind, const GarkSpace* space, bool preconditioned,
                                   SUNContext context);

#endif
