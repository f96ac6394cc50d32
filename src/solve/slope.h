/* y' from the right-hand sides, through the mass matrix. */
#ifndef GARK_SOLVE_SLOPE_H
#define GARK_SOLVE_SLOPE_H

#include "problem/partitions.h"

/* out = M^-1 f(t, y), accurate enough to be multiplied by the problem's h. */
int gark_term_slope(GarkTerm* term, sunrealtype t, N_Vector y, N_Vector out);

/* out = M^-1 (f0 + ... + fN-1), forcing included. Overwrites spare[0], which y and out are not. */
int gark_total_slope(GarkPartitions* partitions, sunrealtype t, N_Vector y, N_Vector out);

#endif
