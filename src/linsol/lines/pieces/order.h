/* An order of elimination that makes a narrow band of a line in any numbering. */
#ifndef GARK_LINSOL_LINES_PIECES_ORDER_H
#define GARK_LINSOL_LINES_PIECES_ORDER_H

#include "linsol/lines/pieces/matrix.h"

/* Lists a piece's unknowns breadth first from a far end, as Cuthill and McKee do. That folds a
 * periodic line into a band of twice its reach. `position` inverts `unknown`. The caller frees the
 * list, which is NULL without memory. */
int* gark_breadth_first_order(const GarkLinesMatrix* matrix, int size, const int* unknown,
                              const int* position);

#endif
