/* How far each unknown of a nonlinear f is moved for a Jacobian by differences.
 *
 * Truncation errors keep the linear invariants of f, but round-off does not. An update of Newton's
 * method shifts an invariant by the round-off in gamma f, times the update over the increment. So
 * increments are as large as is safe, and a Jacobian is renewed once the state has outgrown them.
 */
#ifndef GARK_JACOBIAN_INCREMENTS_H
#define GARK_JACOBIAN_INCREMENTS_H

#include "linsol/matrix.h"
#include "problem/problem.h"

/* The least increment, as a share of the unknown. */
#define GARK_ROOT_EPSILON 0x1p-26

/* Start from zeros. */
typedef struct {
  sunrealtype* sizes;          /* of this rank's increments */
  sunrealtype* inverse_scales; /* of the unknowns, when those were chosen */
  sunindextype count;
  long checked_step;
} GarkIncrements;

/* `floor` is the least increment, in tolerances. The status is the same on all ranks. */
int gark_increments_choose(GarkIncrements* increments, GarkProblem* problem,
                           const GarkView* pattern, N_Vector state, sunrealtype floor);

/* Whether unknowns have grown far beyond the size for which they were chosen. Looks once in a
 * step, and gives one answer on all ranks. */
bool gark_increments_are_outgrown(GarkIncrements* increments, const GarkProblem* problem,
                                  N_Vector state);

void gark_increments_free(GarkIncrements* increments);

#endif
