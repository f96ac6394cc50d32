/* The size of the first step. */
#ifndef GARK_CONTROL_INITIAL_STEP_H
#define GARK_CONTROL_INITIAL_STEP_H

#include "control/timeline.h"
#include "scheme/scheme.h"

/* A step on which Euler's method would just hold the tolerance. That is cautious on purpose: the
 * second step may be far larger, and a first step that is too large can skip a transient. */
int gark_initial_step(const GarkTimeline* timeline, GarkScheme* method, sunrealtype tout,
                      sunrealtype* h);

#endif
