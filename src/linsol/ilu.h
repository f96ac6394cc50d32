/* Incomplete LU factors with one level of fill, as a preconditioner. */
#ifndef GARK_LINSOL_ILU_H
#define GARK_LINSOL_ILU_H

#include <sundials/sundials_linearsolver.h>

/* Its setup reads a CSR matrix with every diagonal entry and no repeats; a zero pivot is a
 * recoverable failure. Call SUNLinSolInitialize when the pattern changes. Its solve takes host
 * vectors. NULL without memory. */
SUNLinearSolver gark_ilu_create(sunindextype n, SUNContext context);

#endif
