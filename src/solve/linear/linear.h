/* The linear systems (M - gamma J) x = b of one implicit partition: its Jacobian, iteration matrix
 * and SUNLinearSolver. Every status is the same on all ranks. */
#ifndef GARK_SOLVE_LINEAR_LINEAR_H
#define GARK_SOLVE_LINEAR_LINEAR_H

#include <stdio.h>

#include <sundials/sundials_matrix.h>

#include "problem/problem.h"
#include "solve/linear/types.h"

/* Returns NULL without memory. No solver is chosen or allocated before gark_linear_prepare. */
GarkLinear* gark_linear_create(GarkTerm* term);
void gark_linear_free(GarkLinear* linear);

/* A change needs gark_linear_prepare. */
void gark_linear_set_use(GarkLinear* linear, GarkLinearUse use);

/* Called at the start of every Evolve that will solve with it, and cheap when nothing changed.
 * Chooses a solver if the user has not, allocates, and initialises. The method has `diagonals`
 * different values of gamma per step. */
int gark_linear_prepare(GarkLinear* linear, int diagonals);

/* Whether there is any matrix or preconditioner for a setup to renew. After prepare. */
bool gark_linear_has_setup(const GarkLinear* linear);

/* Whether gark_linear_setup should come before solving with this gamma. A linear partition needs
 * its exact gamma, and under GARK_LINEAR or a time-dependent mass matrix its exact time; a
 * nonlinear one tolerates some drift and age. */
bool gark_linear_needs_setup(GarkLinear* linear, sunrealtype t, sunrealtype gamma);

/* Factors, or sets up the preconditioner, and evaluates J first if it is missing or too old.
 * `distrust` says that an iteration failed with the present matrix: J is evaluated again, and
 * pivots are chosen anew. *fresh tells whether another setup here could not do better; it is true
 * after `distrust`. */
int gark_linear_setup(GarkLinear* linear, const GarkPoint* at, bool distrust, bool* fresh);

typedef struct {
  sunrealtype tolerance; /* of the nonlinear solve, in the weighted RMS norm */
  int iteration;         /* of Newton's method, from 0 */
  bool converged;        /* output: false if an iterative solver only reduced the residual */
  sunrealtype mismatch;  /* output: the relative error of x, if the factors have another gamma */
} GarkSolveRequest;

/* Overwrites b with x. */
int gark_linear_solve(GarkLinear* linear, const GarkPoint* at, GarkSolveRequest* request,
                      N_Vector b);

/* Whether a solve is exact and ignores the tolerance, at->y and at->fy. After prepare. */
bool gark_linear_is_direct(const GarkLinear* linear);

/* Whether it iterates with no preconditioner. After prepare. */
bool gark_linear_is_bare_krylov(const GarkLinear* linear);

/* Whether it holds factors of some gamma, or needs none. */
bool gark_linear_can_solve(GarkLinear* linear);

/* The dense, band or sparse matrix in which it keeps the true J, or NULL. After prepare. */
SUNMatrix gark_linear_jacobian(const GarkLinear* linear);

/* Whether J is constant, and has been evaluated. */
bool gark_linear_jacobian_holds(const GarkLinear* linear);

/* Evaluates J, and drops the factors. */
int gark_linear_renew_jacobian(GarkLinear* linear, const GarkPoint* at);

/* Whether a new gamma costs much more than a solve, so that holding h pays. After a setup. */
bool gark_linear_setup_is_expensive(const GarkLinear* linear);

/* Whether solves use the matrix of a nonlinear partition's J from another time than t. */
bool gark_linear_jacobian_lags(const GarkLinear* linear, sunrealtype t);

/* Newton converges slowly: the next setup should evaluate J, whatever its age. */
void gark_linear_note_slow(GarkLinear* linear);

/* Drops the Jacobian and the factors, constant ones too: f or the state has changed. */
void gark_linear_invalidate(GarkLinear* linear);

/* The problem's space has changed: frees all that depends on it, and forgets attached objects. */
void gark_linear_resize(GarkLinear* linear);

GarkLinearCounters* gark_linear_counters(GarkLinear* linear);

/* Grows whenever the solver or the Jacobian is chosen anew. */
long gark_linear_generation(const GarkLinear* linear);

#endif
