/* The loop of steps, and the order in which roots, output times and the stop time end it. */
#ifndef GARK_DRIVE_EVOLVE_H
#define GARK_DRIVE_EVOLVE_H

#include "drive/run.h"

typedef struct {
  sunrealtype tout;
  bool one_step;
  N_Vector yout;
  sunrealtype t; /* the result: where the call returns */
} GarkCall;

/* Writes call->t and call->yout, unless it fails. Returns what GARKStepEvolve does. */
int gark_evolve(GarkRun* run, GarkCall* call);

/* After a failure, gives the state to go on from. That is the start of the last step if the step
 * holds the output time or perhaps a root, which a reset at its end would skip. */
void gark_fall_back(GarkRun* run, GarkCall* call, int status);

#endif
