/* One try at a step: its solution and, if it is adaptive, its error. */
#ifndef GARK_DRIVE_ATTEMPT_H
#define GARK_DRIVE_ATTEMPT_H

#include "drive/run.h"

/* The scheme of the next step: the method, its merged form, or the damping steps before it. */
GarkScheme* gark_next_scheme(GarkRun* run);

/* Writes the solution. norms->total is the error in tolerances, 0 at a fixed step, and not finite
 * if the solution is not. */
int gark_attempt(GarkRun* run, const GarkLeg* leg, N_Vector solution, GarkErrorNorms* norms);

/* Gives what the audit of an adaptive leg needs beside its solution: the state halfway, or NULL. If
 * that takes half a step of its own, the scheme's slopes are no longer the leg's. */
int gark_find_midpoint(GarkRun* run, GarkScheme* scheme, const GarkLeg* leg, N_Vector* midpoint);

/* The order of that estimate, as a controller wants it. */
int gark_estimate_order(GarkRun* run);

/* Covers the leg in 1 or an even number of equal steps, with no estimate. With 2, the stepper's
 * midpoint is left at the first one's solution. */
int gark_take_pieces(GarkRun* run, GarkScheme* scheme, const GarkLeg* leg, int pieces,
                     N_Vector solution);

/* Whether y is free of NaN and infinity. */
bool gark_solution_is_finite(GarkRun* run, N_Vector y);

/* The error, in tolerances and with the test for jumps, of an attempt that follows `failures`
 * failed tests. */
sunrealtype gark_weigh_error(GarkRun* run, const GarkLeg* leg, const GarkErrorNorms* norms,
                             int failures);

#endif
