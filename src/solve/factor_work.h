/* What making and using a factorisation costs. */
#ifndef GARK_SOLVE_FACTOR_WORK_H
#define GARK_SOLVE_FACTOR_WORK_H

#include "solve/factors.h"
#include "solve/work.h"

/* For factors that have been computed, or zeros for a user's preconditioner. The result is the
 * same on all ranks. */
GarkFactorWork gark_factors_work(const GarkFactors* factors, const GarkSpace* space);

#endif
