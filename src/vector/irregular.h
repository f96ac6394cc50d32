/* Vectors with no pattern, with which to probe an operator. */
#ifndef GARK_VECTOR_IRREGULAR_H
#define GARK_VECTOR_IRREGULAR_H

#include "vector/space.h"

/* out = sizes times factors between -1 and 1, the same for the same seed. A vector without host
 * data takes its factors from `hint`, so they are equal where that is. out is neither input. */
void gark_scatter(const GarkSpace* space, N_Vector sizes, N_Vector hint, int seed, N_Vector out);

#endif
