/* A stage equation as a SUNNonlinearSolver sees it. The unknown is the correction to a guess:
 * M (correction - offset) = gamma f(t, guess + correction), with offset = known - guess. */
#ifndef GARK_SOLVE_NONLINEAR_H
#define GARK_SOLVE_NONLINEAR_H

#include "solve/implicit_state.h"

GarkNonlinear gark_nonlinear_defaults(void);

/* Frees the owned solver and the vectors; the next prepare makes them anew. */
void gark_nonlinear_release(GarkNonlinear* nonlinear);

bool gark_nonlinear_uses_linear_solver(const GarkNonlinear* nonlinear);

int gark_nonlinear_prepare(GarkNonlinear* nonlinear, GarkProblem* problem);

/* Solves implicit->equation. */
int gark_nonlinear_solve(GarkImplicit* implicit);

#endif
