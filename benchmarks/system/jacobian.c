/* Jacobians. The pattern and the linear terms are assembled once; a call copies them and adds the
 * reaction. */
#include <math.h>
#include <string.h>

#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunmatrix/sunmatrix_sparse.h>

#include "system/operator.h"

/* Adds an entry to a sorted row, and returns the new length. */
static int insert(Entry* row, int length, Entry entry) {
  int at = length;
  while (at > 0 && row[at - 1].column > entry.column) at--;
  if (at > 0 && row[at - 1].column == entry.column) {
    row[at - 1].value += entry.value;
    return length;
  }
  for (int k = length; k > at; k--) row[k] = row[k - 1];
  row[at] = entry;
  return length + 1;
}

/* The first column of row i that a reaction fills, or the diagonal. */
static Index block_column(const Operator* op, Index i) {
  return op->reaction ? i - i % op->problem->species : i;
}

static int assemble_row(const Operator* op, Index i, Entry* row) {
  int length = op->reaction ? op->problem->species : 1;
  for (int k = 0; k < length; k++) row[k] = (Entry){block_column(op, i) + k, 0};
  for (int k = 0; k < op->term_count; k++) {
    const Term* term = op->terms[k];
    Entry entries[MAX_ROW];
    int count = term->row ? term->row(term->data, i, entries) : 0;
    for (int e = 0; e < count; e++) length = insert(row, length, entries[e]);
  }
  Index columns[MAX_ROW];
  int count = operator_is_plain(op) ? op->problem->plain.reads(op->problem, i, columns) : 0;
  for (int k = 0; k < count; k++) length = insert(row, length, (Entry){columns[k], 0});
  return length;
}

void operator_find_pattern(Operator* op) {
  Pattern* pattern = &op->pattern;
  Index size = op->problem->size;
  Entry row[MAX_ROW];
  pattern->starts = allocate(size + 1, sizeof(Index));
  for (Index i = 0; i < size; i++)
    pattern->starts[i + 1] = pattern->starts[i] + assemble_row(op, i, row);
  pattern->columns = allocate(pattern->starts[size], sizeof(Index));
  pattern->constants = allocate(pattern->starts[size], sizeof(double));
  pattern->block_starts = allocate(size, sizeof(Index));
  for (Index i = 0; i < size; i++) {
    int length = assemble_row(op, i, row);
    Index own_column = block_column(op, i);
    double sum = 0;
    for (int k = 0; k < length; k++) {
      Index slot = pattern->starts[i] + k, column = row[k].column;
      pattern->columns[slot] = column;
      pattern->constants[slot] = row[k].value;
      if (column == own_column) pattern->block_starts[i] = slot;
      pattern->bandwidth = index_max(pattern->bandwidth, index_max(column - i, i - column));
      sum += fabs(row[k].value);
    }
    if (sum > pattern->radius) pattern->radius = sum;
  }
  if (operator_is_plain(op))
    pattern->differences = differences_create(op->problem, pattern->starts, pattern->columns);
}

void operator_linearise(const Operator* op, const double* y) {
  if (operator_is_plain(op))
    differences_evaluate(op->pattern.differences, y, op->pattern.constants);
}

static Index entry_count(const Operator* op) {
  return op->pattern.starts[op->problem->size];
}

SUNMatrix operator_sparse_matrix(const Operator* op, SUNContext context) {
  Index size = op->problem->size;
  return created(SUNSparseMatrix(size, size, entry_count(op), CSR_MAT, context));
}

void operator_values(const Operator* op, const double* y, double* values) {
  const Pattern* pattern = &op->pattern;
  const int species = op->problem->species;
  operator_linearise(op, y);
#pragma omp parallel for num_threads(op->threads) schedule(static)
  for (Index first = 0; first < op->problem->size; first += SPAN_LENGTH) {
    Span span = span_from(op, first);
    Index start = pattern->starts[first], count = pattern->starts[span.last] - start;
    if (op->reaction && op->term_count == 1) {
      operator_blocks(op, y, span, values + start);
      continue;
    }
    memcpy(values + start, pattern->constants + start, (size_t)count * sizeof *values);
    if (!op->reaction) continue;
    SpanBlocks blocks;
    operator_blocks(op, y, span, blocks);
    for (Index i = first; i < span.last; i++)
      for (int k = 0; k < species; k++)
        values[pattern->block_starts[i] + k] += blocks[(i - first) * species + k];
  }
}

static void fill_sparse(const Operator* op, const double* y, SUNMatrix matrix) {
  memcpy(SM_INDEXPTRS_S(matrix), op->pattern.starts,
         (size_t)(op->problem->size + 1) * sizeof(Index));
  memcpy(SM_INDEXVALS_S(matrix), op->pattern.columns, (size_t)entry_count(op) * sizeof(Index));
  operator_values(op, y, SM_DATA_S(matrix));
}

/* Fills a zeroed matrix that keeps entry (i, j) at origin[i + j * step]. */
static void fill_columns(const Operator* op, const double* y, double* origin, Index step) {
  const Pattern* pattern = &op->pattern;
  const int species = op->problem->species;
  operator_linearise(op, y);
  for (Index first = 0; first < op->problem->size; first += SPAN_LENGTH) {
    Span span = span_from(op, first);
    for (Index i = first; i < span.last; i++)
      for (Index slot = pattern->starts[i]; slot < pattern->starts[i + 1]; slot++)
        origin[i + pattern->columns[slot] * step] = pattern->constants[slot];
    if (!op->reaction) continue;
    SpanBlocks blocks;
    operator_blocks(op, y, span, blocks);
    for (Index i = first; i < span.last; i++)
      for (int k = 0; k < species; k++)
        origin[i + pattern->columns[pattern->block_starts[i] + k] * step] +=
            blocks[(i - first) * species + k];
  }
}

int operator_jacobian(sunrealtype t, N_Vector y, N_Vector f, SUNMatrix matrix, void* op,
                      N_Vector work1, N_Vector work2, N_Vector work3) {
  (void)t, (void)f, (void)work1, (void)work2, (void)work3;
  const double* state = N_VGetArrayPointer(y);
  switch (SUNMatGetID(matrix)) {
  case SUNMATRIX_SPARSE:
    if (SM_SPARSETYPE_S(matrix) != CSR_MAT || SM_NNZ_S(matrix) < entry_count(op)) return -1;
    fill_sparse(op, state, matrix);
    return 0;
  case SUNMATRIX_BAND:
    fill_columns(op, state, SM_COLUMN_B(matrix, 0), SM_LDIM_B(matrix) - 1);
    return 0;
  case SUNMATRIX_DENSE: fill_columns(op, state, SM_DATA_D(matrix), SM_ROWS_D(matrix)); return 0;
  default: return -1;
  }
}

static double plain_radius(const Operator* op, const double* y) {
  const Pattern* pattern = &op->pattern;
  operator_linearise(op, y);
  double radius = 0;
  for (Index i = 0; i < op->problem->size; i++) {
    double sum = 0;
    for (Index slot = pattern->starts[i]; slot < pattern->starts[i + 1]; slot++)
      sum += fabs(pattern->constants[slot]);
    radius = fmax(radius, sum);
  }
  return radius;
}

double operator_spectral_radius(const Operator* op, const double* y) {
  if (operator_is_plain(op)) return plain_radius(op, y);
  const int species = op->problem->species;
  double reach = 0;
  for (Index first = 0; op->reaction && first < op->problem->size; first += SPAN_LENGTH) {
    Span span = span_from(op, first);
    SpanBlocks blocks;
    operator_blocks(op, y, span, blocks);
    const double* entry = blocks;
    for (Index cell = first; cell < span.last; cell += species)
      for (int row = 0; row < species; row++) {
        double sum = 0;
        for (int k = 0; k < species; k++, entry++) sum += k == row ? -*entry : fabs(*entry);
        if (sum > reach) reach = sum;
      }
  }
  return op->pattern.radius + reach;
}
