/* One accepted step, after as many attempts as it takes. */
#ifndef GARK_DRIVE_ADVANCE_H
#define GARK_DRIVE_ADVANCE_H

#include "drive/run.h"

/* Returns 0, or a negative code with the time unchanged. tout only scales a first step. Steps that
 * are too short to change the time are followed by more. */
int gark_advance(GarkRun* run, sunrealtype tout);

#endif
