/* One factorisation of M - gamma J on this rank, by a named solver or by the user's. Statuses are
 * the same on all ranks. */
#ifndef GARK_BACKEND_FACTORS_H
#define GARK_BACKEND_FACTORS_H

#include "backend/solver_kind.h"
#include "linsol/assemble.h"
#include "linsol/tiny.h"
#include "problem/problem.h"

/* Start from zeros and a kind. With GARK_SOLVER_ATTACHED set the solver and the matrix too. */
typedef struct {
  GarkSolverKind kind;
  SUNLinearSolver solver;
  SUNMatrix matrix;
  bool owns_matrix;
  GarkAssembly assembly;
  N_Vector view;           /* a serial vector that borrows the data of the right-hand side */
  long loaded;             /* the version of J that `lines` or `split` has taken in */
  bool keeps_pivots;       /* clear it to have KLU choose them anew */
  sunrealtype pivot_ratio; /* KLU's smallest pivot over its largest, when it chose them */
  bool cheap;              /* factoring costs about as much as solving */
  GarkTinyLu tiny;
  int flag; /* the solver's last */
} GarkFactors;

int gark_factors_compute(GarkFactors* factors, const GarkSystem* system, GarkProblem* problem);

/* Has `split` take in a J, with no mass matrix, and factor nothing. The status is this rank's. */
int gark_factors_load_split(GarkFactors* factors, const GarkSystem* system, GarkProblem* problem);

/* Whether gark_factors_solve applies: to every named solver, and to the user's if it is known to
 * solve in place. After gark_factors_compute. */
static inline bool gark_factors_can_solve(const GarkFactors* factors) {
  return factors->view != NULL;
}

/* Overwrites b with x. */
int gark_factors_solve(GarkFactors* factors, GarkProblem* problem, N_Vector b);

/* Leaves zeros, and does not touch what the user attached. */
void gark_factors_free(GarkFactors* factors);

#endif
