/* The end of a step in one pass over its slopes: solution, error estimate and norms. */
#ifndef GARK_VECTOR_FINISH_H
#define GARK_VECTOR_FINISH_H

#include <gark/types.h>

#include "vector/combine.h"

/* solution = start + sum of solution_weights[i] * slopes[i], and likewise, without a start, the
 * error and the roughness, of which only the norm is kept. The slopes come in shares, one per
 * partition; share s ends before slope share_end[s]. */
typedef struct {
  int shares;
  const int* share_end;
  N_Vector* slopes;
  const sunrealtype *solution_weights, *error_weights;
  sunrealtype* roughness_weights;
  N_Vector start, norm_weights;
  N_Vector solution, error; /* outputs */
  N_Vector scratch;
} GarkFinish;

/* Weighted RMS norms. `total` is not finite if the solution is not. */
typedef struct {
  sunrealtype total, roughness;
  sunrealtype share[GARK_MAX_PARTITIONS];
} GarkErrorNorms;

void gark_finish(const GarkSpace* space, const GarkFinish* finish, GarkErrorNorms* norms);

#endif
