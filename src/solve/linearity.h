/* The test of a partition's claim to be linear. */
#ifndef GARK_SOLVE_LINEARITY_H
#define GARK_SOLVE_LINEARITY_H

#include "solve/implicit_state.h"

/* Whether the one linear solve that was just made satisfies the stage equation, up to the tolerance
 * or to round-off. Notes when it was asked. Uses the scratch and spare vectors. */
int gark_linearity_test(GarkImplicit* implicit, bool* holds);

#endif
