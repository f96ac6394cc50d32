/* A partition's `split` solver: whether it applies, and what it has made of the Jacobian. */
#ifndef GARK_SOLVE_LINEAR_SPLITTING_H
#define GARK_SOLVE_LINEAR_SPLITTING_H

#include "linsol/split/description.h"
#include "solve/linear/linear.h"

/* Whether the next preparation may call f to choose a solver. */
bool gark_linear_may_look(GarkLinear* linear);

/* Whether a W-method would solve with `split` alone: by name, or with `unasked` also by default. */
bool gark_linear_may_split(GarkLinear* linear, bool unasked);

/* Prepares the solver. If that is `split` by default and the Jacobian at (t, y) has no lines,
 * the next preparation takes another. */
int gark_linear_look_for_lines(GarkLinear* linear, sunrealtype t, N_Vector y);

/* NULL unless `split` has taken in a Jacobian, as the solver or as the preconditioner. */
const GarkSplitDescription* gark_linear_split(const GarkLinear* linear);

/* Whether a solve is only with a product of factors. */
bool gark_linear_is_inexact(const GarkLinear* linear);

/* Says in words what solves the partition. */
void gark_linear_describe(const GarkLinear* linear, char* text, size_t size);

#endif
