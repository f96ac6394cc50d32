/* The stage equations of one implicit partition: M k = f(t, known + gamma k), solved for k. */
#ifndef GARK_SOLVE_IMPLICIT_H
#define GARK_SOLVE_IMPLICIT_H

#include "solve/nonlinear.h"

/* Returns NULL without memory. */
GarkImplicit* gark_implicit_create(GarkTerm* term);
void gark_implicit_free(GarkImplicit* implicit);

/* As gark_linear_prepare, gark_linear_invalidate and gark_linear_resize. */
int gark_implicit_prepare(GarkImplicit* implicit, int diagonals);
void gark_implicit_invalidate(GarkImplicit* implicit);
void gark_implicit_resize(GarkImplicit* implicit);

/* Writes equation->slope. */
int gark_implicit_solve(GarkImplicit* implicit, const GarkStageEquation* equation);

#endif
