/* Drives a SUNLinearSolver through its whole interface: callbacks, scaling, tolerance and flags.
 * It serves the iterative solvers, and direct ones that cannot solve in place. Statuses are the
 * same on all ranks, apart from that of gark_driver_bind. */
#ifndef GARK_BACKEND_DRIVER_H
#define GARK_BACKEND_DRIVER_H

#include <sundials/sundials_linearsolver.h>

#include "problem/problem.h"

/* Each returns a status, which need not be the same on all ranks. */
typedef struct {
  void* data;
  SUNATimesFn times;
  SUNPSetupFn setup;        /* may be NULL */
  SUNPSolveFn precondition; /* NULL for the identity */
} GarkOperator;

typedef struct {
  GarkProblem* problem;
  SUNLinearSolver solver;
  GarkOperator callbacks;
  N_Vector x;
  sunrealtype root_length; /* from an RMS norm to a 2-norm */
  int callback_status;     /* the first failure within the solver's present call */
  int flag;                /* the solver's last */
} GarkDriver;

/* Hands the callbacks to the solver and initialises it. The driver must not move afterwards. */
int gark_driver_bind(GarkDriver* driver, GarkProblem* problem, SUNLinearSolver solver,
                     const GarkOperator* callbacks);

/* Leaves zeros, and does not touch the solver. */
void gark_driver_free(GarkDriver* driver);

/* Sets up a solver that takes no matrix. */
int gark_driver_setup(GarkDriver* driver);

typedef struct {
  sunrealtype tolerance;   /* on the residual, in the RMS norm under the residual weights */
  sunrealtype norm_factor; /* replaces root_length if positive */
  bool refines;            /* b is what an earlier solve left, so 0 may do as the answer */
  bool converged;          /* output: false if the residual was only reduced, or not even that */
  int iterations;          /* output */
} GarkDriverRequest;

/* The user's factor from a nonlinear or integration tolerance to a linear one, or ARKStep's. */
static inline sunrealtype gark_tolerance_factor(sunrealtype chosen) {
  return chosen > 0 ? chosen : 0.05;
}

/* Overwrites b with x. */
int gark_driver_solve(GarkDriver* driver, SUNMatrix matrix, GarkDriverRequest* iteration,
                      N_Vector b);

#endif
