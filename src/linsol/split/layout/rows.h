/* The matrix by rows, whatever form it came in, and the memory of its pattern. */
#ifndef GARK_LINSOL_SPLIT_LAYOUT_ROWS_H
#define GARK_LINSOL_SPLIT_LAYOUT_ROWS_H

#include <stdint.h>

#include "linsol/matrix.h"

typedef struct {
  int n;
  const sunindextype *start, *column;
  double* value;
} GarkRows;

/* Of a CSR matrix. */
static inline GarkRows gark_rows_of(SUNMatrix matrix) {
  return (GarkRows){(int)SM_NP_S(matrix), SM_INDEXPTRS_S(matrix), SM_INDEXVALS_S(matrix),
                    SM_DATA_S(matrix)};
}

/* Scatters the bits of a number, for samples and signatures that repeat from run to run. */
static inline uint32_t gark_scramble(uint64_t number) {
  number = (number + 1) * 0x9E3779B97F4A7C15U;
  return (uint32_t)(((number ^ number >> 29) * 0xBF58476D1CE4E5B9U) >> 32);
}

/* Whether two rows have their entries at the same distances from the diagonal, in any order. */
bool gark_rows_alike(const GarkRows* rows, int a, int b);

bool gark_split_all_finite(const double* values, size_t count);

/* The largest sum of magnitudes in a row; not finite if an entry is not. */
double gark_rows_rate(const GarkRows* rows);

/* Writes a well-formed sparse A, or else I - A, by rows into *copy, which is made or enlarged as
 * needed. False without memory. */
bool gark_rows_copy(SUNMatrix matrix, bool from_identity, SUNMatrix* copy);

/* A compact copy of the pattern, to be freed. NULL without memory. */
int* gark_rows_remember(const GarkRows* rows);

/* The rows may be malformed, but their last start must lie within their arrays. */
bool gark_rows_match(const GarkRows* rows, const int* pattern);

#endif
