/* Which of a table's stages a step needs, and which of them must be solved together. */
#ifndef GARK_SCHEME_SCHEDULE_H
#define GARK_SCHEME_SCHEDULE_H

#include "table/table.h"

typedef struct {
  const struct GARKTable_* table;
  bool* reaches; /* [i * size + j]: stage i depends on the slope of j, directly or not */
  bool* pending; /* needed, and not yet taken */
} GarkSchedule;

int gark_schedule_init(GarkSchedule* schedule, const struct GARKTable_* table, bool with_estimate,
                       GarkError* error);
void gark_schedule_free(GarkSchedule* schedule);

/* Whether two stages are the same or depend on each other. */
bool gark_schedule_coupled(const GarkSchedule* schedule, int i, int j);

/* Whether a pending stage waits for nothing outside its own coupled group. */
bool gark_schedule_ready(const GarkSchedule* schedule, int stage);

#endif
