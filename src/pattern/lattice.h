/* Colours the columns of a stencil on a grid. */
#ifndef GARK_PATTERN_LATTICE_H
#define GARK_PATTERN_LATTICE_H

#include <stdint.h>

#include "linsol/matrix.h"

/* Returns the number of colours, or 0 if the CSR pattern is no such stencil. `longest_row` is the
 * index of a row, which must have entries. */
int32_t gark_lattice_colour(GarkView matrix, sunindextype longest_row, int32_t* colours);

#endif
