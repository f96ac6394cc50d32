/* Stages that depend on each other: M k_i = f_i(t_i, known_i + h sum_j row_i[j] k_j) for all i. */
#ifndef GARK_SOLVE_COUPLED_H
#define GARK_SOLVE_COUPLED_H

#include "problem/problem.h"

typedef struct GarkCoupled GarkCoupled;

typedef struct {
  /* Set once by the caller. */
  GarkTerm* term;
  GarkImplicit* implicit; /* NULL for an explicit partition */
  sunrealtype* row;
  /* Set before each solve; `known` is allocated here. */
  sunrealtype t;
  N_Vector known;
  N_Vector slope; /* the result; holds f of the iterate meanwhile */
  N_Vector value; /* the stage value that goes with it */
} GarkCoupledStage;

/* After a failure, as after success, *coupled must be freed. */
int gark_coupled_create(GarkProblem* problem, int count, GarkCoupled** coupled);
void gark_coupled_free(GarkCoupled* coupled);

GarkCoupledStage* gark_coupled_stage(GarkCoupled* coupled, int index);

int gark_coupled_solve(GarkCoupled* coupled, sunrealtype h);

#endif
