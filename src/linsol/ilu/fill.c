#include "linsol/ilu/fill.h"

#include <stdlib.h>

#include "linsol/ilu/order.h"

/* The columns of one row of the factors. */
typedef struct {
  int32_t* columns;
  int32_t count;
  bool* taken; /* of each column; false between rows */
} Row;

static void take(Row* row, int32_t j) {
  if (!row->taken[j]) row->columns[row->count++] = j;
  row->taken[j] = true;
}

/* Fill may at most double a row, or one dense row would make all the others dense. */
static void collect_row(const GarkIluFactors* factors, const GarkView* matrix, int32_t i,
                        Row* row) {
  const GarkSlice own = gark_slice(matrix, factors->order[i]);
  row->count = 0;
  for (sunindextype p = 0; p < own.count; p++) take(row, factors->place[gark_slice_index(&own, p)]);
  for (sunindextype p = 0; p < own.count; p++) {
    const int32_t k = row->columns[p];
    if (k >= i) continue;
    const GarkSlice earlier = gark_slice(matrix, factors->order[k]);
    for (sunindextype q = 0; q < earlier.count && row->count - own.count < own.count; q++) {
      const int32_t j = factors->place[gark_slice_index(&earlier, q)];
      if (j > k) take(row, j);
    }
  }
  for (int32_t p = 0; p < row->count; p++) row->taken[row->columns[p]] = false;
}

static int ascending(const void* a, const void* b) {
  return *(const int32_t*)a - *(const int32_t*)b;
}

/* A row's level is above that of all the earlier rows that it is coupled to. */
typedef struct {
  int32_t level, below, above, unknown;
} Rank;

static int by_rank(const void* first, const void* second) {
  const Rank *a = first, *b = second;
  if (a->level != b->level) return a->level - b->level;
  if (a->below != b->below) return a->below - b->below;
  return a->above != b->above ? a->above - b->above : a->unknown - b->unknown;
}

static void rank_row(Rank* ranks, int32_t i, const Row* row) {
  Rank* own = ranks + i;
  for (const int32_t* j = row->columns; j < row->columns + row->count; j++) {
    own->below += *j < i;
    own->above += *j > i;
    if (*j < i && ranks[*j].level >= own->level) own->level = ranks[*j].level + 1;
  }
  for (const int32_t* j = row->columns; j < row->columns + row->count; j++)
    if (*j > i && ranks[*j].level <= own->level) ranks[*j].level = own->level + 1;
}

/* The factors stay the same, but a row of a solve no longer waits for the one before, and rows of
 * equal length come in runs that the processor can predict. The given order would lose as much in
 * the cache as it gains. */
static bool sort_by_level(GarkIluFactors* factors, const GarkView* matrix, Row* row) {
  Rank* ranks = calloc((size_t)factors->n, sizeof *ranks);
  if (!ranks) return false;
  for (int32_t i = 0; i < factors->n; i++) {
    collect_row(factors, matrix, i, row);
    rank_row(ranks, i, row);
    ranks[i].unknown = factors->order[i];
  }
  qsort(ranks, (size_t)factors->n, sizeof *ranks, by_rank);
  for (int32_t i = 0; i < factors->n; i++) {
    factors->order[i] = ranks[i].unknown;
    factors->place[ranks[i].unknown] = i;
  }
  free(ranks);
  return true;
}

static void count_entries(GarkIluFactors* factors, const GarkView* matrix, Row* row) {
  size_t below = 0, above = 0;
  for (int32_t i = 0; i < factors->n; i++) {
    collect_row(factors, matrix, i, row);
    for (int32_t p = 0; p < row->count; p++) {
      below += row->columns[p] < i;
      above += row->columns[p] > i;
    }
    factors->lower.starts[i + 1] = below;
    factors->upper.starts[i + 1] = above;
  }
}

static void store_entries(GarkIluFactors* factors, const GarkView* matrix, Row* row) {
  int32_t *below = factors->lower.columns, *above = factors->upper.columns;
  for (int32_t i = 0; i < factors->n; i++) {
    collect_row(factors, matrix, i, row);
    qsort(row->columns, (size_t)row->count, sizeof *row->columns, ascending);
    for (int32_t p = 0; p < row->count; p++) {
      const int32_t j = row->columns[p];
      if (j < i) *below++ = j;
      if (j > i) *above++ = j;
    }
  }
}

static bool allocate_entries(GarkTriangle* triangle, int32_t n) {
  triangle->columns = calloc(triangle->starts[n] + 1, sizeof *triangle->columns);
  triangle->values = calloc(triangle->starts[n] + 1, sizeof *triangle->values);
  return triangle->columns && triangle->values;
}

static bool find_entries(GarkIluFactors* factors, const GarkView* matrix, Row* row) {
  bool reordered = false;
  if (!gark_ilu_order(matrix, factors->order, factors->place, &reordered)) return false;
  if (reordered && !sort_by_level(factors, matrix, row)) return false;
  count_entries(factors, matrix, row);
  if (!allocate_entries(&factors->lower, factors->n) ||
      !allocate_entries(&factors->upper, factors->n))
    return false;
  store_entries(factors, matrix, row);
  return true;
}

bool gark_ilu_factors_init(GarkIluFactors* factors, const GarkView* matrix) {
  const size_t n = (size_t)matrix->n;
  *factors = (GarkIluFactors){.n = (int32_t)n,
                              .order = calloc(n, sizeof(int32_t)),
                              .place = calloc(n, sizeof(int32_t)),
                              .lower.starts = calloc(n + 1, sizeof(size_t)),
                              .upper.starts = calloc(n + 1, sizeof(size_t))};
  Row row = {.columns = calloc(n, sizeof(int32_t)), .taken = calloc(n, sizeof(bool))};
  const bool complete = factors->order && factors->place && factors->lower.starts &&
                        factors->upper.starts && row.columns && row.taken &&
                        find_entries(factors, matrix, &row);
  free(row.columns);
  free(row.taken);
  if (!complete) gark_ilu_factors_free(factors);
  return complete;
}

static void free_triangle(const GarkTriangle* triangle) {
  free(triangle->starts);
  free(triangle->columns);
  free(triangle->values);
}

void gark_ilu_factors_free(GarkIluFactors* factors) {
  free(factors->order);
  free(factors->place);
  free_triangle(&factors->lower);
  free_triangle(&factors->upper);
  *factors = (GarkIluFactors){0};
}
