/* The user's inequality constraints on the solution. */
#ifndef GARK_CONTROL_CONSTRAINTS_H
#define GARK_CONTROL_CONSTRAINTS_H

#include "problem/problem.h"
#include "scheme/leg.h"

typedef struct {
  bool set;
  N_Vector signs;             /* NULL if a resize lost them */
  sunrealtype correction_sum; /* in tolerances, since the last step that kept them unaided */
} GarkConstraints;

/* Whether each entry is 0, 1, -1, 2 or -2. */
bool gark_constraints_are_legal(const GarkProblem* problem, N_Vector signs);

/* Refuses constraints that the state y already breaks, or that a resize has lost. */
int gark_constraints_check_state(const GarkConstraints* constraints, GarkProblem* problem,
                                 sunrealtype t, N_Vector y);

typedef struct {
  bool corrected;     /* the solution was changed, so the last stage's slopes are not its own */
  sunrealtype factor; /* on h, for a retry */
} GarkRemedy;

/* Corrects a violation that is far below the tolerance, and asks for a retry after a larger one.
 * `retried` says that the constraints have shortened this step already. */
int gark_constraints_enforce(GarkConstraints* constraints, GarkProblem* problem, const GarkLeg* leg,
                             N_Vector solution, bool retried, GarkRemedy* remedy);

/* Moves an interpolated output onto the bounds, unless it is more than a tolerance beyond them. */
void gark_constraints_mend_output(const GarkConstraints* constraints, const GarkProblem* problem,
                                  N_Vector y);

#endif
