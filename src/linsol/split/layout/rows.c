#include "linsol/split/layout/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/simd.h"

/* The offsets are cut to 32 bits, since a -1 of 64 would scramble to zero, and so not count. */
static uint64_t signature(const GarkRows* rows, int i) {
  uint64_t sum = 0;
  for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++)
    sum += gark_scramble((uint32_t)(rows->column[p] - i));
  return sum;
}

bool gark_rows_alike(const GarkRows* rows, int a, int b) {
  return signature(rows, a) == signature(rows, b);
}

GARK_SIMD_CLONES static double sum_times_zero(const double* values, size_t count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t k = 0; k < count; k++) sum += 0 * values[k];
  return sum;
}

bool gark_split_all_finite(const double* values, size_t count) {
  return sum_times_zero(values, count) == 0;
}

double gark_rows_rate(const GarkRows* rows) {
  double rate = 0, total = 0;
  for (int i = 0; i < rows->n; i++) {
    double sum = 0;
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) sum += fabs(rows->value[p]);
    rate = sum > rate ? sum : rate;
    total += sum;
  }
  return isfinite(total) ? rate : total;
}

/* Leaves in start[i + 1] where row i begins, so that filling the rows in turn completes it. */
static void find_starts(const GarkView* from, int diagonals, sunindextype* start) {
  memset(start, 0, (size_t)(from->n + 1) * sizeof *start);
  for (sunindextype k = 0; k < from->n; k++)
    for (sunindextype p = from->starts[k]; p < from->starts[k + 1]; p++)
      start[(from->by_rows ? k : from->indices[p]) + 1]++;
  sunindextype next = 0;
  for (sunindextype i = 1; i <= from->n; i++) {
    const sunindextype count = start[i] + diagonals;
    start[i] = next;
    next += count;
  }
}

static void append(const GarkView* to, sunindextype row, sunindextype column, double value) {
  const sunindextype p = to->starts[row + 1]++;
  to->indices[p] = column;
  to->data[p] = value;
}

/* The identity goes into the first diagonal entry of each row, or into a new one. */
static void add_identity(const GarkView* to) {
  for (sunindextype i = 0; i < to->n; i++) {
    append(to, i, i, 0);
    sunindextype p = to->starts[i];
    while (to->indices[p] != i) p++;
    to->data[p] += 1;
  }
}

bool gark_rows_copy(SUNMatrix matrix, bool from_identity, SUNMatrix* copy) {
  const GarkView from = gark_view(matrix);
  const sunindextype room = from.starts[from.n] + (from_identity ? from.n : 0);
  if (*copy && SUNSparseMatrix_NNZ(*copy) < room) gark_matrix_free(copy);
  if (!*copy) *copy = gark_sparse_create(from.n, room, true, matrix->sunctx);
  if (!*copy) return false;
  const GarkView to = gark_view(*copy);
  const double sign = from_identity ? -1 : 1;
  find_starts(&from, from_identity, to.starts);
  for (sunindextype k = 0; k < from.n; k++)
    for (sunindextype p = from.starts[k]; p < from.starts[k + 1]; p++) {
      const sunindextype other = from.indices[p];
      append(&to, from.by_rows ? k : other, from.by_rows ? other : k, sign * from.data[p]);
    }
  if (from_identity) add_identity(&to);
  return true;
}

GARK_SIMD_CLONES static void narrow(const sunindextype* from, size_t count, int* to) {
#pragma omp simd
  for (size_t k = 0; k < count; k++) to[k] = (int)from[k];
}

GARK_SIMD_CLONES static bool equal(const sunindextype* wide, size_t count, const int* compact) {
  sunindextype differs = 0;
#pragma omp simd reduction(| : differs)
  for (size_t k = 0; k < count; k++) differs |= wide[k] ^ compact[k];
  return differs == 0;
}

int* gark_rows_remember(const GarkRows* rows) {
  const size_t starts = (size_t)rows->n + 1, entries = rows->start[rows->n];
  int* pattern = malloc((starts + entries) * sizeof *pattern);
  if (!pattern) return NULL;
  narrow(rows->start, starts, pattern);
  narrow(rows->column, entries, pattern + starts);
  return pattern;
}

bool gark_rows_match(const GarkRows* rows, const int* pattern) {
  const size_t starts = (size_t)rows->n + 1;
  return equal(rows->start, starts, pattern) &&
         equal(rows->column, rows->start[rows->n], pattern + starts);
}
