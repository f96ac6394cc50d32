#include "linsol/lines/pieces/matrix.h"

#include <sunmatrix/sunmatrix_sparse.h>

#include "base/simd.h"

bool gark_lines_is_sparse(SUNMatrix matrix, sunindextype n) {
  return matrix && matrix->ops && matrix->ops->getid && SUNMatGetID(matrix) == SUNMATRIX_SPARSE &&
         SM_ROWS_S(matrix) == n && SM_COLUMNS_S(matrix) == n;
}

bool gark_lines_view(SUNMatrix matrix, sunindextype n, GarkLinesMatrix* view) {
  if (!gark_lines_is_sparse(matrix, n)) return false;
  *view = (GarkLinesMatrix){.n = n,
                            .entries = SM_INDEXPTRS_S(matrix)[n],
                            .by_rows = SM_SPARSETYPE_S(matrix) == CSR_MAT,
                            .start = SM_INDEXPTRS_S(matrix),
                            .minor = SM_INDEXVALS_S(matrix),
                            .value = SM_DATA_S(matrix)};
  return view->entries >= 0 && view->entries <= SM_NNZ_S(matrix);
}

GARK_SIMD_CLONES static bool indices_in_range(const GarkLinesMatrix* matrix) {
  sunindextype bad = matrix->start[0] != 0;
  for (sunindextype i = 0; i < matrix->n; i++) bad |= matrix->start[i] > matrix->start[i + 1];
  for (sunindextype p = 0; p < matrix->entries; p++)
    bad |= (size_t)matrix->minor[p] >= (size_t)matrix->n;
  return !bad;
}

bool gark_lines_well_formed(const GarkLinesMatrix* matrix) {
  return indices_in_range(matrix);
}
