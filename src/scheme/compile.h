/* Compiling a table into a plan. */
#ifndef GARK_SCHEME_COMPILE_H
#define GARK_SCHEME_COMPILE_H

#include "scheme/plan.h"

/* After a failure, as after success, the plan must be freed. */
int gark_plan_compile(GarkPlan* plan, const struct GARKTable_* table, GarkPlanOptions options,
                      GarkError* error);
void gark_plan_free(GarkPlan* plan);

#endif
