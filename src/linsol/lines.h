/* What the stepper may do with a `lines` solver beyond the SUNLinearSolver interface: factor
 * I - gamma J straight from J, with no iteration matrix, and solve in place. Flags are signed as a
 * SUNLinearSolver's are; a singular matrix gives a positive one. */
#ifndef GARK_LINSOL_LINES_H
#define GARK_LINSOL_LINES_H

#include <stdbool.h>

#include <sundials/sundials_linearsolver.h>

/* A solver for n unknowns that uses up to `threads` threads. NULL without memory. */
SUNLinearSolver gark_lines_create(sunindextype n, int threads, SUNContext context);

bool gark_is_lines(SUNLinearSolver solver);

/* Takes in a sparse J: CSR or CSC, in any order, with or without its diagonal. The pattern is
 * analysed only when it differs from the last one. J must stay as it is until the next load. */
int gark_lines_load(SUNLinearSolver solver, SUNMatrix jacobian);

/* Factors I - gamma J for the loaded J. */
int gark_lines_factor(SUNLinearSolver solver, sunrealtype gamma);

/* Overwrites the n values at b with the solution. */
int gark_lines_solve(SUNLinearSolver solver, sunrealtype* b);

/* Whether the last factorisation went to KLU. */
bool gark_lines_uses_klu(SUNLinearSolver solver);

/* If so, that SUNLinSol_KLU. */
SUNLinearSolver gark_lines_klu(SUNLinearSolver solver);

#endif
