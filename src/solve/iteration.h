/* The callbacks through which a SUNNonlinearSolver iterates on the active partition's stage. */
#ifndef GARK_SOLVE_ITERATION_H
#define GARK_SOLVE_ITERATION_H

#include "solve/implicit_state.h"

/* Gives the solver those callbacks that it has a use for. Its `mem` must be the problem. */
int gark_iteration_connect(SUNNonlinearSolver solver, GarkProblem* problem);

#endif
