/* Products with the mass matrix, which need no solver. */
#ifndef GARK_SOLVE_MASS_PRODUCT_H
#define GARK_SOLVE_MASS_PRODUCT_H

#include "problem/problem.h"

/* Brings `matrix` and the user's products to time t. May overwrite the scratch vectors. */
int gark_mass_update(GarkMass* mass, sunrealtype t);

/* out = M(t) x, where out is not x. */
int gark_mass_times(GarkMass* mass, sunrealtype t, N_Vector x, N_Vector out);

/* Sets the residual weights to the inverse of what M(t) makes of the state's tolerances. A
 * finite-element M is as small as its cells, and the state's own weights would let any x pass. */
int gark_mass_weigh_residuals(GarkMass* mass, sunrealtype t);

#endif
