/* The memory of a table, and its getters. */
#include "table/table.h"

#include <stdlib.h>

int gark_table_check_counts(int partitions, const int* stages, GarkError* error) {
  if (partitions < 1 || partitions > GARK_MAX_PARTITIONS)
    return gark_fail(error, ARK_ILL_INPUT, "a table has 1 to %d partitions, not %d",
                     GARK_MAX_PARTITIONS, partitions);
  int room = GARK_MAX_STAGES;
  for (int q = 0; q < partitions; q++) {
    if (stages[q] < 1)
      return gark_fail(error, ARK_ILL_INPUT, "partition %d has %d stages; it needs at least one", q,
                       stages[q]);
    if (stages[q] > room)
      return gark_fail(error, ARK_ILL_INPUT, "a table has at most %d stages in all partitions",
                       GARK_MAX_STAGES);
    room -= stages[q];
  }
  return 0;
}

int gark_table_alloc(int partitions, const int* stages, bool embedded, GARKTable* table,
                     GarkError* error) {
  struct GARKTable_ layout = {.partitions = partitions};
  for (int q = 0; q < partitions; q++) layout.first[q + 1] = layout.first[q] + stages[q];
  layout.size = layout.first[partitions];

  /* The coefficients follow the struct in the same block. */
  const size_t size = (size_t)layout.size;
  *table = calloc(1, sizeof layout + ((size + 2) * size * sizeof(double)));
  if (!*table) {
    gark_out_of_memory(error);
    return ARK_MEM_FAIL;
  }
  layout.a = (double*)(*table + 1);
  layout.b = layout.a + (size * size);
  layout.embedded = embedded ? layout.b + size : NULL;
  **table = layout;
  return 0;
}

void GARKTableFree(GARKTable* table) {
  if (!table) return;
  free(*table);
  *table = NULL;
}

bool gark_table_is_implicit(const struct GARKTable_* table, int part) {
  /* Stages that wait for nothing are struck off until none is left, or only cycles are. */
  const int first = table->first[part];
  const int stages = gark_table_stages(table, part);
  bool known[GARK_MAX_STAGES] = {false};
  int left = stages;
  for (int before = stages + 1; left > 0 && left < before;) {
    before = left;
    for (int i = 0; i < stages; i++) {
      const double* row = gark_table_row(table, first + i) + first;
      bool ready = !known[i];
      for (int j = 0; ready && j < stages; j++) ready = row[j] == 0 || known[j];
      if (!ready) continue;
      known[i] = true;
      left--;
    }
  }
  return left > 0;
}

static int check_getter(GARKTable table, int part, const void* output) {
  if (!table) return ARK_MEM_NULL;
  return part >= 0 && part < table->partitions && output ? ARK_SUCCESS : ARK_ILL_INPUT;
}

int GARKTableGetName(GARKTable table, const char** name) {
  GARK_TRY(check_getter(table, 0, (const void*)name));
  *name = table->name;
  return ARK_SUCCESS;
}

int GARKTableGetNumPartitions(GARKTable table, int* count) {
  GARK_TRY(check_getter(table, 0, count));
  *count = table->partitions;
  return ARK_SUCCESS;
}

int GARKTableGetNumStages(GARKTable table, int part, int* count) {
  GARK_TRY(check_getter(table, part, count));
  *count = gark_table_stages(table, part);
  return ARK_SUCCESS;
}

int GARKTableGetKind(GARKTable table, int part, GARKPartitionKind* kind) {
  GARK_TRY(check_getter(table, part, kind));
  *kind = gark_table_is_implicit(table, part) ? GARK_IMPLICIT : GARK_EXPLICIT;
  return ARK_SUCCESS;
}

int GARKTableGetCoefficients(GARKTable table, const sunrealtype** a, const sunrealtype** b,
                             const sunrealtype** embedded) {
  if (!table) return ARK_MEM_NULL;
  if (a) *a = table->a;
  if (b) *b = table->b;
  if (embedded) *embedded = table->embedded;
  return ARK_SUCCESS;
}

int GARKTableGetOrder(GARKTable table, int* order, int* embedded_order, sunrealtype* residual) {
  if (!table) return ARK_MEM_NULL;
  if (order) *order = table->order;
  if (embedded_order) *embedded_order = table->embedded_order;
  if (residual) *residual = table->residual;
  return ARK_SUCCESS;
}
