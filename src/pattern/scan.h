/* Finds any pattern, however dense, with one call of f per unknown. */
#ifndef GARK_PATTERN_SCAN_H
#define GARK_PATTERN_SCAN_H

#include "linsol/matrix.h"
#include "pattern/probe.h"

/* Adds the diagonal, and the entries that f shows near the state, to a sparse matrix. GARK_RETRY
 * if f refuses every kind of probe. */
int gark_pattern_scan(const GarkProbe* probe, SUNMatrix matrix, GarkError* error);

#endif
