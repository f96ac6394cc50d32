/* Which entries the incomplete factors keep. */
#ifndef GARK_LINSOL_ILU_FILL_H
#define GARK_LINSOL_ILU_FILL_H

#include <stdint.h>

#include "linsol/matrix.h"

/* A strict triangle by rows, with ascending columns. */
typedef struct {
  size_t* starts;
  int32_t* columns;
  double* values;
} GarkTriangle;

/* Rows and columns are numbered by their place in `order`. */
typedef struct {
  int32_t n;
  int32_t *order, *place;
  GarkTriangle lower, upper;
} GarkIluFactors;

/* Orders a CSR matrix, and makes room for its entries and for the fill that two of them cause
 * directly. Without memory it returns false, and leaves zeros. */
bool gark_ilu_factors_init(GarkIluFactors* factors, const GarkView* matrix);
void gark_ilu_factors_free(GarkIluFactors* factors);

#endif
