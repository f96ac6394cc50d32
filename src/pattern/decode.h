/* Finds the columns of rows that follow no stencil, under any numbering. The calls of f grow with
 * the rows' length and with log n, and not with their number. */
#ifndef GARK_PATTERN_DECODE_H
#define GARK_PATTERN_DECODE_H

#include "linsol/matrix.h"
#include "pattern/site.h"

/* Clears the marks of all rows but those that read far more columns than `usual_length`, and counts
 * what is left. With more than `few` of them it may stop early. */
int gark_screen_rows(GarkSite* site, double usual_length, sunindextype few, bool* marked,
                     sunindextype* count);

/* Adds to the CSR pattern the entries of the marked rows, which it expects within `reach` of the
 * diagonal. A row stays marked if it reaches further, or is far longer than the others. */
int gark_decode_rows(GarkSite* site, double usual_length, int64_t reach, bool* marked,
                     SUNMatrix csr);

#endif
