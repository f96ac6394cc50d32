/* Readying the method and its solvers for a call that takes steps. */
#ifndef GARK_DRIVE_PREPARE_H
#define GARK_DRIVE_PREPARE_H

#include "drive/run.h"

/* Allocates and initialises whatever the present options need. */
int gark_run_prepare(GarkRun* run);

/* Before each step: a matrix that was exact turns into a split one when f gains new couplings. */
int gark_run_notice_split(GarkRun* run);

#endif
