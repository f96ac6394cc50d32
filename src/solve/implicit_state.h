/* The inside of GarkImplicit, for the files that solve its stages. */
#ifndef GARK_SOLVE_IMPLICIT_STATE_H
#define GARK_SOLVE_IMPLICIT_STATE_H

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

  bool strict; /* it aims below the tolerance */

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

struct GarkImplicit {
  GarkTerm* term;
  GarkLinear* linear;
  GarkNonlinear nonlinear;
  GarkStageEquation equation; /* the one being solved, or the last */
  bool by_one_solve;          /* linear, with a direct solver: the nonlinear solver is bypassed */
  /* When a declared linearity was last put to the test. */
  sunrealtype checked_gamma;
  long checked_step;
};

#endif
