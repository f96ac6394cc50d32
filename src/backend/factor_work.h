/* What making and using a factorisation costs. */
#ifndef GARK_BACKEND_FACTOR_WORK_H
#define GARK_BACKEND_FACTOR_WORK_H

#include "backend/factors.h"
#include "problem/work.h"

/* For factors that have been computed, or zeros for a user's preconditioner. The result is the
 * same on all ranks. */
GarkFactorWork gark_factors_work(const GarkFactors* factors, const GarkSpace* space);

/* The work that KLU would have on a sparse matrix: zeros if its factors would be too large, and
 * negative without memory. */
GarkFactorWork gark_klu_work(SUNMatrix matrix);

/* Of a Krylov iteration with that matrix and its ILU. */
double gark_ilu_iteration_work(const GarkSpace* space, SUNMatrix matrix);

/* Whether factors cost less than iterating, at `iterative` for each solve. */
bool gark_factoring_pays(GarkFactorWork direct, double iterative);

#endif
