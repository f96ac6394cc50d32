/* A stage equation as a SUNNonlinearSolver sees it. The unknown is the correction to a guess:
 * M (correction - offset) = gamma f(t, guess + correction), with offset = known - guess. */
#ifndef GARK_SOLVE_NONLINEAR_H
#define GARK_SOLVE_NONLINEAR_H

#include <sundials/sundials_nonlinearsolver.h>

#include "solve/linear/linear.h"
#include "vector/block.h"

typedef struct {
  sunrealtype t, gamma;
  N_Vector known;
  N_Vector guess; /* of the stage value; not changed */
  N_Vector slope; /* the result; holds f of the iterate meanwhile */
  bool ends_step; /* the partition's last one, and so the farthest from its Jacobian */
} GarkStageEquation;

typedef enum { GARK_NEWTON, GARK_FIXED_POINT, GARK_ANDERSON } GarkIteration;

typedef struct {
  SUNNonlinearSolver attached; /* the user's, which takes precedence over `iteration` */
  GarkIteration iteration;
  int max_iterations; /* 0 for the default of the solver's type */
  sunrealtype tolerance, rate_decay, divergence;

  SUNNonlinearSolver owned;
  SUNNonlinearSolver solver; /* the one in use; NULL until it is prepared */
  GarkVectorBlock block;     /* owns the next four */
  N_Vector offset, correction, value;
  N_Vector restart; /* the guess of a rescue at a fixed step */

  /* The state of the running solve. */
  int updates;
  sunrealtype rate, last_update;
  sunrealtype residuals[2]; /* the norms before the first two updates, if a stall is watched for */
  bool stalled;             /* the Jacobian proved far too stiff */
  bool distrust;            /* the next setup takes a new Jacobian */
  bool linear_converged;    /* the last linear solve met its tolerance */
  int callback_status; /* of the last callback; if it failed, the problem's error holds the cause */

  long iterations, failures;
} GarkNonlinear;

GarkNonlinear gark_nonlinear_defaults(void);

/* Frees the owned solver and the vectors; the next prepare makes them anew. */
void gark_nonlinear_release(GarkNonlinear* nonlinear);

bool gark_nonlinear_uses_linear_solver(const GarkNonlinear* nonlinear);

int gark_nonlinear_prepare(GarkNonlinear* nonlinear, GarkProblem* problem);

/* Solves implicit->equation. */
int gark_nonlinear_solve(GarkImplicit* implicit);

#endif
