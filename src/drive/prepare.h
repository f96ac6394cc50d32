/* Readying the method and its solvers for a call that takes steps. */
#ifndef GARK_DRIVE_PREPARE_H
#define GARK_DRIVE_PREPARE_H

#include "drive/run.h"

/* Allocates and initialises whatever the present options need. */
int gark_run_prepare(GarkRun* run);

#endif
