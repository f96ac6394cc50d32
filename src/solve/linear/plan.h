/* From what the user asked for, and the defaults, to a partition's solvers. */
#ifndef GARK_SOLVE_LINEAR_PLAN_H
#define GARK_SOLVE_LINEAR_PLAN_H

#include "solve/linear/state.h"

/* Whether gark_linear_prepare would choose better after gark_linear_search, which looks for the
 * Jacobian's pattern near (t, y) and needs the problem's weights. */
bool gark_linear_wants_search(GarkLinear* linear);
int gark_linear_search(GarkLinear* linear, sunrealtype t, N_Vector y);

/* Whether the choice is ours, and rests on what a search finds. */
bool gark_linear_chooses_by_search(const GarkLinear* linear);

/* Whether a W-method would solve with `split` alone. */
bool gark_linear_splits(const GarkLinear* linear);

/* Only a W-method can do with `split` alone. For anything else it preconditions GMRES. */
bool gark_linear_solves_by_split(const GarkLinear* linear);

/* After gark_jacobian_settle. */
GarkLinearPlan gark_linear_make_plan(const GarkLinear* linear);

#endif
