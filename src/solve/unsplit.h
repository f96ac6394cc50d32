/* How large x = (M - gamma J)^-1 r is, where J is the Jacobian of a sum of partitions.
 *
 * A few iterations of the generalised conjugate residual method give a part of x, and leave a
 * residual. A stable J does not magnify that, so the two norms together bound the whole. Unlike a
 * solver, this stops as soon as the bound is on the right side of a limit.
 *
 * What is stiff in several partitions leaves the residual slowly, though it adds next to nothing
 * to x. So where the last solve found x far smaller than r, a residual counts for less, but for an
 * eighth at least. */
#ifndef GARK_SOLVE_UNSPLIT_H
#define GARK_SOLVE_UNSPLIT_H

#include "solve/term_sum.h"
#include "vector/combine.h"

/* Start from zeros, and add members to the sum. */
typedef struct {
  GarkTermSum sum;
  GarkVectorBlock block;
  sunrealtype discount; /* the part of a residual that does not count */
  long solves;
} GarkUnsplit;

int gark_unsplit_prepare(GarkUnsplit* unsplit);

/* Keeps the counters. */
void gark_unsplit_release(GarkUnsplit* unsplit);

/* A vector that the caller may use for the first term of M^-1 r. */
static inline N_Vector gark_unsplit_defect(const GarkUnsplit* unsplit) {
  return unsplit->block.vectors[0];
}

/* The part of x that the last gark_unsplit_bound has found. */
static inline N_Vector gark_unsplit_found(const GarkUnsplit* unsplit) {
  return unsplit->block.vectors[1];
}

/* Lowers *bound, the norm of the sum M^-1 r, until it is within `aim` or cannot get there. J is
 * taken at at->y; at->fy is not read. */
int gark_unsplit_bound(GarkUnsplit* unsplit, const GarkPoint* at, const GarkSum* defect,
                       sunrealtype aim, sunrealtype* bound);

/* After a solve: lowers *bound to that of the part of x that outlasts a step. */
int gark_unsplit_lasting(GarkUnsplit* unsplit, const GarkPoint* at, sunrealtype aim,
                         sunrealtype* bound);

#endif
