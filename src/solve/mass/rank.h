/* The test of whether M is singular to round-off. A badly scaled M is not: the sign is a vector
 * that M turns into nothing by cancellation. */
#ifndef GARK_SOLVE_MASS_RANK_H
#define GARK_SOLVE_MASS_RANK_H

#include "solve/mass/state.h"

/* The solver must be set up for t. The verdict and the status are the same on all ranks. */
int gark_mass_test_rank(GarkMass* mass, sunrealtype t, bool* singular);

#endif
