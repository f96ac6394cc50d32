/* The user's choice of a partition's linear solver, and what may be refused in it. */
#ifndef GARK_SOLVE_LINEAR_CHOICE_H
#define GARK_SOLVE_LINEAR_CHOICE_H

#include "solve/linear/state.h"

/* These give one status on all ranks, and change nothing if they fail. */
int gark_linear_attach(GarkLinear* linear, SUNLinearSolver solver, SUNMatrix matrix);
int gark_linear_select(GarkLinear* linear, const char* name);
int gark_linear_select_preconditioner(GarkLinear* linear, const char* name);

/* Replaces the choice without any check. */
void gark_linear_choose(GarkLinear* linear, GarkSolverKind kind, SUNLinearSolver solver,
                        SUNMatrix matrix);

/* Refuses a named solver for what is known so far. */
int gark_linear_check_named(const GarkLinear* linear, GarkSolverKind kind);

/* Refuses a mass matrix that cannot enter `target`, or with NULL a matrix of ours. */
int gark_linear_check_mass(const GarkLinear* linear, SUNMatrix target);

#endif
