/* The user's inequality constraints on the solution. */
#ifndef GARK_CONTROL_CONSTRAINTS_H
#define GARK_CONTROL_CONSTRAINTS_H

#include "api/stepper.h"

/* Refuses constraints that the current state already breaks, or that a resize has lost. */
int gark_constraints_check_state(GARKStep step);

typedef struct {
  bool corrected;     /* the solution was changed, so the last stage's slopes are not its own */
  sunrealtype factor; /* on h, for a retry */
} GarkRemedy;

/* Corrects a violation that is far below the tolerance, and asks for a retry after a larger one.
 * `retried` says that the constraints have shortened this step already. */
int gark_constraints_enforce(GARKStep step, N_Vector solution, bool retried, GarkRemedy* remedy);

#endif
