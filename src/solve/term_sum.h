/* Several partitions as one term: the sum of their functions, and the product of their solvers as
 * an approximate solver for it. */
#ifndef GARK_SOLVE_TERM_SUM_H
#define GARK_SOLVE_TERM_SUM_H

#include "solve/implicit.h"

typedef struct {
  GarkTerm* term;
  GarkImplicit* implicit; /* NULL for an explicit partition */
  N_Vector fy;            /* its f at the anchor, if its solver needs that */
} GarkMember;

/* Start from zeros. It must not move once it has members. */
typedef struct {
  GarkTerm term; /* whose data is this sum */
  void* owner;   /* for the callbacks of whoever solves it */
  int count;
  GarkMember members[GARK_MAX_PARTITIONS];
  GARKLinearity claim; /* the weakest of the members' */
  N_Vector addend;
  N_Vector state;         /* a copy of the anchor's, if a solver needs that */
  bool skips_bare_krylov; /* leaves a solver out of the product if it would only nest iterations */
  GarkPoint anchor;       /* where the members' solvers work; `fy` is not set */
} GarkTermSum;

void gark_sum_add(GarkTermSum* sum, GarkTerm* term, GarkImplicit* implicit);

/* Allocates what the members' present solvers need, and takes on their linearity. */
int gark_sum_prepare(GarkTermSum* sum);

/* If the sum has proved nonlinear, no member counts as linear: which is to blame is not known. */
int gark_sum_drop_false_claims(GarkTermSum* sum);

/* Leaves zeros. */
void gark_sum_free(GarkTermSum* sum);

/* Makes a point the anchor of the product. With `renews`, the members' factors follow it. */
int gark_sum_anchor(GarkTermSum* sum, const GarkPoint* at, bool renews);

/* x = (M - gamma J_N)^-1 M ... M (M - gamma J_1)^-1 x, from the factors that the members hold. */
int gark_sum_precondition(GarkTermSum* sum, N_Vector x);

#endif
