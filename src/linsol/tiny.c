#include "linsol/tiny.h"

#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

void gark_tiny_load(GarkTinyLu* lu, SUNLinearSolver dense, SUNMatrix matrix) {
  const sunindextype* swaps = ((SUNLinearSolverContent_Dense)dense->content)->pivots;
  lu->order = (int)SM_ROWS_D(matrix);
  lu->factors = SM_DATA_D(matrix);
  for (int i = 0; i < lu->order; i++) lu->rows[i] = i;
  for (int i = 0; i < lu->order; i++) {
    const int row = lu->rows[swaps[i]];
    lu->rows[swaps[i]] = lu->rows[i];
    lu->rows[i] = row;
    lu->inverse_pivots[i] = 1 / SM_ELEMENT_D(matrix, i, i);
  }
}

/* Each sum takes the newest unknown last, so that the rest of it need not wait. */
void gark_tiny_solve(const GarkTinyLu* lu, sunrealtype* b) {
  const int n = lu->order;
  sunrealtype z[GARK_TINY_ORDER] = {0};
  for (int i = 0; i < n; i++) {
    sunrealtype sum = b[lu->rows[i]];
    for (int j = 0; j < i; j++) sum -= lu->factors[j * n + i] * z[j];
    z[i] = sum;
  }
  for (int i = n - 1; i >= 0; i--) {
    sunrealtype sum = z[i];
    for (int j = n - 1; j > i; j--) sum -= lu->factors[j * n + i] * b[j];
    b[i] = sum * lu->inverse_pivots[i];
  }
}
