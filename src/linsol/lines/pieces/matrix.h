/* The view of a sparse matrix that the parts of the lines solver share. */
#ifndef GARK_LINSOL_LINES_PIECES_MATRIX_H
#define GARK_LINSOL_LINES_PIECES_MATRIX_H

#include <stdbool.h>

#include <sundials/sundials_matrix.h>

/* A major is a row of a CSR matrix or a column of a CSC one; a minor is the other index. */
typedef struct {
  sunindextype n;
  sunindextype entries; /* start[n], known to fit the arrays */
  bool by_rows;
  const sunindextype* start;
  const sunindextype* minor;
  const double* value;
} GarkLinesMatrix;

/* The matrix to factor is shift I + scale J. */
typedef struct {
  double shift, scale;
} GarkLinesShift;

typedef enum { GARK_LINES_DONE, GARK_LINES_UNFIT, GARK_LINES_NO_MEMORY } GarkLinesOutcome;

/* Whether a matrix is sparse and n by n. */
bool gark_lines_is_sparse(SUNMatrix matrix, sunindextype n);

/* Views such a matrix, in constant time. False for any other, and if its entries overflow it. */
bool gark_lines_view(SUNMatrix matrix, sunindextype n, GarkLinesMatrix* view);

/* Whether every index is in range. */
bool gark_lines_well_formed(const GarkLinesMatrix* matrix);

#endif
