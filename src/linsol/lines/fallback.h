/* KLU, for the matrices and pivots that the lines solver cannot handle itself. */
#ifndef GARK_LINSOL_LINES_FALLBACK_H
#define GARK_LINSOL_LINES_FALLBACK_H

#include "linsol/lines/pieces/matrix.h"
#include <sundials/sundials_linearsolver.h>

typedef struct GarkFallback GarkFallback;

/* Prepares for the pattern of a well-formed matrix. NULL without memory. */
GarkFallback* gark_fallback_create(const GarkLinesMatrix* matrix, SUNContext context);
void gark_fallback_free(GarkFallback* fallback);

/* Whether a matrix, which may be malformed, has the prepared pattern. */
bool gark_fallback_fits(const GarkFallback* fallback, const GarkLinesMatrix* matrix);

/* These return a SUNLinearSolver's flag. The matrix must fit. */
int gark_fallback_factor(GarkFallback* fallback, const GarkLinesMatrix* matrix,
                         GarkLinesShift shift);
int gark_fallback_solve(GarkFallback* fallback, double* b);

SUNLinearSolver gark_fallback_klu(const GarkFallback* fallback);

#endif
