/* Solves with the dense LU factors of a few unknowns. There the general routine spends its time
 * waiting for divisions, and for its own stores. */
#ifndef GARK_LINSOL_TINY_H
#define GARK_LINSOL_TINY_H

#include <sundials/sundials_linearsolver.h>

/* Up to this order any factorisation costs no more than the Newton iteration that it saves. */
enum { GARK_TINY_ORDER = 12 };

typedef struct {
  int order;
  int rows[GARK_TINY_ORDER]; /* of the system, in the order of the factors */
  sunrealtype inverse_pivots[GARK_TINY_ORDER];
  const sunrealtype* factors; /* by columns */
} GarkTinyLu;

/* After SUNDIALS' dense solver has factored `matrix`, which must then stay as it is. */
void gark_tiny_load(GarkTinyLu* lu, SUNLinearSolver dense, SUNMatrix matrix);

/* Overwrites b with x. */
void gark_tiny_solve(const GarkTinyLu* lu, sunrealtype* b);

#endif
