/* An order of elimination that keeps neighbours close: reverse Cuthill-McKee. On a mesh that is
 * numbered at random, it makes incomplete factors both better and faster to apply. */
#ifndef GARK_LINSOL_ILU_ORDER_H
#define GARK_LINSOL_ILU_ORDER_H

#include <stdint.h>

#include "linsol/matrix.h"

/* Lists the rows of a CSR matrix in `order`, and writes the place of each in that list. The given
 * order stays unless the new one is clearly narrower, since it may follow a flow. It also stays
 * with a zero on the diagonal, which only earlier rows can fill. False without memory. */
bool gark_ilu_order(const GarkView* matrix, int32_t* order, int32_t* place, bool* reordered);

#endif
