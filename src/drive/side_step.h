/* A step from the start of the last step to an output time inside it. The run stays as it is. */
#ifndef GARK_DRIVE_SIDE_STEP_H
#define GARK_DRIVE_SIDE_STEP_H

#include "drive/run.h"

/* Writes the solution at t. Returns 0 or a negative code. */
int gark_side_step(GarkRun* run, sunrealtype t, N_Vector out);

#endif
