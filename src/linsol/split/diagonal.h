/* Divides each home among the families and the block. */
#ifndef GARK_LINSOL_SPLIT_DIAGONAL_H
#define GARK_LINSOL_SPLIT_DIAGONAL_H

#include "linsol/split/factors.h"

/* The couplings must have been dealt. Marks the factors that change. */
void gark_split_divide_diagonal(GarkSplitFactors* factors);

#endif
