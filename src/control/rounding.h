/* Steps that are too short for the time to show them.
 *
 * Far from t = 0 a transient can be over within the spacing of doubles. Adaptive steps follow it
 * all the same: their sizes gather in the time's carry, and f sees the nearest time that exists.
 * That is right as long as f hardly changes from one such time to the next, and it ends if the
 * transient is stable. Both are watched. */
#ifndef GARK_CONTROL_ROUNDING_H
#define GARK_CONTROL_ROUNDING_H

#include "control/step_size.h"
#include "control/timeline.h"
#include "scheme/scheme.h"

/* By how much rounding may have moved the current time. */
sunrealtype gark_time_rounding(const GarkTimeline* timeline, const GarkStepSize* size);

/* Times that differ by no more than this count as the same. */
sunrealtype gark_time_fuzz(const GarkTimeline* timeline, const GarkStepSize* size);

/* The least size that a run first tries, well clear of that and of underflow. */
sunrealtype gark_shortest_step(const GarkTimeline* timeline, const GarkStepSize* size);

/* Refuses a leg that cannot bring the run any further. */
int gark_rounding_check(const GarkTimeline* timeline, const GarkStepSize* size, const GarkLeg* leg,
                        GarkError* error);

/* Takes note of an adaptive leg that stands. Overwrites the method's work vectors. */
int gark_rounding_observe(const GarkTimeline* timeline, GarkStepSize* size, GarkScheme* method,
                          const GarkLeg* leg);

/* Adds the size of t to the message of a failure, if the step of size h was near its rounding. */
void gark_rounding_explain(const GarkTimeline* timeline, const GarkStepSize* size, sunrealtype h,
                           GarkError* error);

#endif
