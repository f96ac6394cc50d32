/* The roughness of a step is a second sum of its slopes that vanishes with the error estimate's
 * order. The embedded weights nearly cancel for a jump in f at some places in the step. These do
 * not: wherever the jump falls in a nonstiff step, the sum is no smaller than the error. */
#ifndef GARK_SCHEME_ROUGHNESS_H
#define GARK_SCHEME_ROUGHNESS_H

#include "scheme/plan.h"

/* Writes plan->roughness_weights from the rest of the plan. `scratch` holds two rows of the table.
 */
void gark_roughness_weights(GarkPlan* plan, const struct GARKTable_* table, double* scratch);

#endif
