/* The mass matrix M(t). Each function brings M up to date for its own t, uses none of the
 * problem's scratch vectors as input, and gives the same status on all ranks. */
#ifndef GARK_SOLVE_MASS_MASS_H
#define GARK_SOLVE_MASS_MASS_H

#include "solve/mass/product.h"

/* Accepts NULL. */
void gark_mass_free(GarkMass* mass);

/* As gark_linear_prepare, gark_linear_invalidate and gark_linear_resize. */
int gark_mass_prepare(GarkMass* mass);
void gark_mass_invalidate(GarkMass* mass);
void gark_mass_resize(GarkMass* mass);

bool gark_mass_varies(const GarkMass* mass);

/* Overwrites b with M(t)^-1 b. An iterative solver gets well within `tolerance`, which is in the
 * RMS norm under the residual weights. */
int gark_mass_solve(GarkMass* mass, sunrealtype t, sunrealtype tolerance, N_Vector b);

/* Refuses an M that is singular to round-off. Call it before each use of M(t) in an equation; it
 * works only now and then. */
int gark_mass_require_regular(GarkMass* mass, sunrealtype t);

/* Gives the problem a mass matrix unless it has one. */
int gark_mass_ensure(GarkProblem* problem);

/* Frees what was made for the present choices. */
void gark_mass_release(GarkMass* mass);

#endif
