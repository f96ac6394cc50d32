#include "pattern/scan.h"

#include <stdlib.h>

#include "linsol/pattern.h"
#include "pattern/site.h"

/* The columns found so far. */
typedef struct {
  sunindextype *starts, *rows;
  size_t capacity;
} Columns;

static int append_column(Columns* columns, const GarkSite* site, sunindextype j) {
  const sunindextype n = site->probe->n;
  sunindextype end = columns->starts[j];
  if ((size_t)end + (size_t)n > columns->capacity) {
    columns->capacity = 2 * ((size_t)end + (size_t)n);
    sunindextype* rows = realloc(columns->rows, columns->capacity * sizeof *rows);
    if (!rows) return gark_out_of_memory(site->error);
    columns->rows = rows;
  }
  for (sunindextype i = 0; i < n; i++)
    if (gark_site_changed(site, i)) columns->rows[end++] = i;
  columns->starts[j + 1] = end;
  return 0;
}

static int read_columns(Columns* columns, GarkSite* site) {
  GARK_TRY(gark_site_settle(site, GARK_NEAR_STATE));
  for (sunindextype j = 0; j < site->probe->n; j++) {
    GARK_TRY(gark_site_try_list(site, &j, 1));
    GARK_TRY(append_column(columns, site, j));
  }
  return 0;
}

static int scan(Columns* columns, GarkSite* site, SUNMatrix matrix) {
  int status = GARK_RETRY;
  for (; status == GARK_RETRY && site->manner < GARK_MANNERS; site->manner++)
    status = read_columns(columns, site);
  GARK_TRY(status);
  const sunindextype n = site->probe->n;
  const GarkView sources[] = {gark_view(matrix),
                              gark_identity_view(n),
                              {.n = n, .starts = columns->starts, .indices = columns->rows}};
  return gark_pattern_union(matrix, sources, 3, site->error);
}

int gark_pattern_scan(const GarkProbe* probe, SUNMatrix matrix, GarkError* error) {
  GarkSite site;
  Columns columns = {.starts = calloc((size_t)probe->n + 1, sizeof(sunindextype))};
  int status = gark_site_init(&site, probe, 0, error);
  if (status == 0)
    status = columns.starts ? scan(&columns, &site, matrix) : gark_out_of_memory(error);
  gark_site_free(&site);
  free(columns.starts);
  free(columns.rows);
  return status;
}
