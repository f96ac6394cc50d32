/* What things cost, counted and not timed, so that runs repeat and ranks agree. The unit is about
 * one pass over one number of a vector. */
#ifndef GARK_PROBLEM_WORK_H
#define GARK_PROBLEM_WORK_H

#include "vector/space.h"

/* Of one pass over a vector. Starting it costs as much as some dozen numbers. */
static inline double gark_pass_work(const GarkSpace* space) {
  return (double)space->length + 30;
}

/* In passes: a call of f with the sum that makes its argument; a Krylov iteration without its
 * product and preconditioner; and a solve and a setup of lines, or of anything we cannot see into.
 */
enum { GARK_CALL_PASSES = 12, GARK_ITERATION_PASSES = 60 };
enum { GARK_SOLVE_PASSES = 6, GARK_SETUP_PASSES = 8 };

/* Of a Krylov solve, until they have been counted. */
enum { GARK_TYPICAL_ITERATIONS = 12 };

typedef struct {
  double setup, solve;
} GarkFactorWork;

/* Of sparse triangular factors with this many entries, and of making them. */
static inline GarkFactorWork gark_sparse_factor_work(double n, double entries) {
  return (GarkFactorWork){entries * (40 + 4 * entries / n), 8 * entries};
}

static inline GarkFactorWork gark_dense_factor_work(double n) {
  return (GarkFactorWork){n * n * (3 + n / 3), 2 * n * n};
}

#endif
