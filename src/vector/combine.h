/* Linear combinations and norms: one fused pass over contiguous data, N_Vector operations
 * otherwise. The case of a few unknowns is inline, since there a call costs more than the sum. */
#ifndef GARK_VECTOR_COMBINE_H
#define GARK_VECTOR_COMBINE_H

#include <math.h>

#include "vector/ranges.h"

/* The sum of coefficients[i] * vectors[i]. */
typedef struct {
  int count;
  sunrealtype* coefficients;
  N_Vector* vectors;
} GarkSum;

void gark_combine_long(const GarkSpace* space, const GarkSum* sum, N_Vector out);
sunrealtype gark_norm_long(const GarkSpace* space, N_Vector x, N_Vector weights);

/* `length` is a constant in each call, so the totals stay in registers. */
GARK_SIMD_INLINE void gark_combine_tiny(const GarkSum* sum, int length, N_Vector out) {
  sunrealtype totals[GARK_TINY_LENGTH];
  const sunrealtype* x = NV_DATA_S(sum->vectors[0]);
  for (int i = 0; i < length; i++) totals[i] = sum->coefficients[0] * x[i];
  for (int k = 1; k < sum->count; k++) {
    x = NV_DATA_S(sum->vectors[k]);
    for (int i = 0; i < length; i++) totals[i] += sum->coefficients[k] * x[i];
  }
  for (int i = 0; i < length; i++) NV_Ith_S(out, i) = totals[i];
}

/* out = sum, which has at least one term. out may be the first vector, and no other. */
static inline void gark_combine(const GarkSpace* space, const GarkSum* sum, N_Vector out) {
  switch (gark_is_tiny(space) ? space->local_length : 0) {
  case 1: gark_combine_tiny(sum, 1, out); break;
  case 2: gark_combine_tiny(sum, 2, out); break;
  case 3: gark_combine_tiny(sum, 3, out); break;
  case GARK_TINY_LENGTH: gark_combine_tiny(sum, GARK_TINY_LENGTH, out); break;
  default: gark_combine_long(space, sum, out);
  }
}

/* Two sums of the same vectors in one pass. The first is `sum`, and the second has the coefficients
 * `others`. `out` may be the first vector if `other` is the second; otherwise neither is a term.
 * May overwrite the space's model. */
void gark_combine_twice(const GarkSpace* space, const GarkSum* sum, sunrealtype* others,
                        N_Vector out, N_Vector other);

/* out = a x + b y. out may be either. */
static inline void gark_add(const GarkSpace* space, sunrealtype a, N_Vector x, sunrealtype b,
                            N_Vector y, N_Vector out) {
  if (space->contiguous)
    gark_combine(space, &(GarkSum){2, (sunrealtype[]){a, b}, (N_Vector[]){x, y}}, out);
  else
    N_VLinearSum(a, x, b, y, out);
}

/* out = a x. out may be x. */
static inline void gark_scale(const GarkSpace* space, sunrealtype a, N_Vector x, N_Vector out) {
  if (space->contiguous)
    gark_combine(space, &(GarkSum){1, &a, &x}, out);
  else
    N_VScale(a, x, out);
}

/* The weighted root-mean-square norm over all ranks. */
static inline sunrealtype gark_norm(const GarkSpace* space, N_Vector x, N_Vector weights) {
  if (!gark_is_tiny(space)) return gark_norm_long(space, x, weights);
  sunrealtype squares = 0;
  for (sunindextype i = 0; i < space->local_length; i++) {
    const sunrealtype weighted = NV_Ith_S(x, i) * NV_Ith_S(weights, i);
    squares += weighted * weighted;
  }
  return sqrt(squares / (sunrealtype)space->length);
}

/* The norm of a sum, which on the fused path is never stored. May overwrite the space's model. */
sunrealtype gark_sum_norm(const GarkSpace* space, const GarkSum* sum, N_Vector weights);

/* The inner product that goes with that norm. May overwrite the space's model. */
sunrealtype gark_inner(const GarkSpace* space, N_Vector x, N_Vector y, N_Vector weights);

/* Whether x is free of NaN and infinity. Overwrites the space's model. */
bool gark_all_finite(const GarkSpace* space, N_Vector x);

#endif
