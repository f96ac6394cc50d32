/* The union of sparsity patterns, in time proportional to their entries. */
#ifndef GARK_LINSOL_PATTERN_H
#define GARK_LINSOL_PATTERN_H

#include "linsol/matrix.h"

/* Gives the sparse `target` the union of the sources' patterns, sorted and without repeats, and
 * grows it if need be. A source may be a view of the target. The values are left undefined. */
int gark_pattern_union(SUNMatrix target, const GarkView* sources, int count, GarkError* error);

#endif
