/* The mass matrix M(t). Each function brings M up to date for its own t, uses none of the
 * problem's scratch vectors as input, and gives the same status on all ranks. */
#ifndef GARK_SOLVE_MASS_MASS_H
#define GARK_SOLVE_MASS_MASS_H

#include "problem/problem.h"

/* Accepts NULL. */
void gark_mass_free(GarkMass* mass);

/* As gark_linear_prepare, gark_linear_invalidate and gark_linear_resize. */
int gark_mass_prepare(GarkMass* mass);
void gark_mass_invalidate(GarkMass* mass);
void gark_mass_resize(GarkMass* mass);

bool gark_mass_varies(const GarkMass* mass);

/* out = M(t) x, where out is not x. */
int gark_mass_times(GarkMass* mass, sunrealtype t, N_Vector x, N_Vector out);

/* Overwrites b with M(t)^-1 b. An iterative solver gets well within `tolerance`, which is in the
 * RMS norm under the residual weights. */
int gark_mass_solve(GarkMass* mass, sunrealtype t, sunrealtype tolerance, N_Vector b);

/* Refuses an M that is singular to round-off. Call it before each use of M(t) in an equation; it
 * works only now and then. */
int gark_mass_require_regular(GarkMass* mass, sunrealtype t);

/* Sets the residual weights to the inverse of what M(t) makes of the state's tolerances. A
 * finite-element M is as small as its cells, and the state's own weights would let any x pass. */
int gark_mass_weigh_residuals(GarkMass* mass, sunrealtype t);

typedef struct {
  long evaluations, setups, products, product_setups, solves;
  long iterations, failures, preconditioner_setups, preconditioner_solves;
  long last_flag; /* of the SUNLinearSolver */
} GarkMassCounters;

GarkMassCounters* gark_mass_counters(GarkMass* mass);

#endif
