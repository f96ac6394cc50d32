/* From coefficients to a finished table, with its name and its orders. */
#include <math.h>
#include <string.h>

#include "table/file.h"
#include "table/order.h"

static int check_finite(const struct GARKTable_* table, GarkError* error) {
  for (int j = 0; j < table->size; j++) {
    for (int i = 0; i < table->size; i++)
      if (!isfinite(gark_table_row(table, i)[j]))
        return gark_fail(error, ARK_ILL_INPUT, "the coefficient a[%d][%d] is not finite", i, j);
    if (!isfinite(table->b[j]))
      return gark_fail(error, ARK_ILL_INPUT, "the weight b[%d] is not finite", j);
    if (table->embedded && !isfinite(table->embedded[j]))
      return gark_fail(error, ARK_ILL_INPUT, "the embedded weight %d is not finite", j);
  }
  return 0;
}

static int assess(GARKTable table, GarkError* error) {
  GARK_TRY(check_finite(table, error));
  GARK_TRY(gark_order(table, table->b, &table->order, &table->residual, error));
  table->embedded_order = 0;
  if (!table->embedded) return 0;
  double residual = 0;
  return gark_order(table, table->embedded, &table->embedded_order, &residual, error);
}

/* The name must come back unchanged from a line of a table file. */
static void set_name(GARKTable table, const char* name) {
  (void)snprintf(table->name, sizeof table->name, "%s", name);
  for (char* c = table->name; *c; c++) {
    const bool first = c == table->name;
    if (*c < ' ' || *c > '~' || strchr("#\"", *c) || (first && strchr(":=", *c)) ||
        ((first || !c[1]) && strchr(GARK_SEPARATORS, *c)))
      *c = '_';
  }
}

int gark_table_finish(GARKTable* table, const char* name, GarkError* error) {
  set_name(*table, name);
  const int status = assess(*table, error);
  if (status != 0) GARKTableFree(table);
  return status;
}

GARKTable gark_table_deliver(GARKTable table, const GarkError* error, char* why, size_t why_size) {
  if (why && why_size > 0) (void)snprintf(why, why_size, "%s", table ? "" : error->text);
  return table;
}

static int create(const char* name, int partitions, const int* stages, const double* a,
                  const double* b, const double* embedded, GARKTable* table, GarkError* error) {
  if (!stages || !a || !b)
    return gark_fail(error, ARK_ILL_INPUT, "the stage counts, a and b must not be NULL");
  GARK_TRY(gark_table_check_counts(partitions, stages, error));
  GARK_TRY(gark_table_alloc(partitions, stages, embedded != NULL, table, error));
  const size_t size = (size_t)(*table)->size;
  memcpy((*table)->a, a, size * size * sizeof *a);
  memcpy((*table)->b, b, size * sizeof *b);
  if (embedded) memcpy((*table)->embedded, embedded, size * sizeof *embedded);
  return gark_table_finish(table, name && *name ? name : "unnamed", error);
}

GARKTable GARKTableCreate(const char* name, int partitions, const int* stages, const sunrealtype* a,
                          const sunrealtype* b, const sunrealtype* embedded, char* why,
                          size_t why_size) {
  GARKTable table = NULL;
  GarkError error = {0};
  create(name, partitions, stages, a, b, embedded, &table, &error);
  return gark_table_deliver(table, &error, why, why_size);
}

GARKTable GARKTableCopy(GARKTable table, char* why, size_t why_size) {
  GARKTable copy = NULL;
  GarkError error = {0};
  if (table) {
    int stages[GARK_MAX_PARTITIONS] = {0};
    for (int q = 0; q < table->partitions; q++) stages[q] = gark_table_stages(table, q);
    create(table->name, table->partitions, stages, table->a, table->b, table->embedded, &copy,
           &error);
  } else {
    gark_fail(&error, ARK_MEM_NULL, "the table to copy is NULL");
  }
  return gark_table_deliver(copy, &error, why, why_size);
}
