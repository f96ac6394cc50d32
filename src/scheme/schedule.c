#include "scheme/schedule.h"

#include <stdlib.h>

static bool* reach_of(const GarkSchedule* schedule, int stage) {
  return schedule->reaches + (size_t)stage * schedule->table->size;
}

static void include_reach(const GarkSchedule* schedule, int stage, bool* set) {
  const bool* reach = reach_of(schedule, stage);
  for (int j = 0; j < schedule->table->size; j++) set[j] = set[j] || reach[j];
}

/* Warshall's transitive closure. */
static void find_dependencies(GarkSchedule* schedule) {
  const int size = schedule->table->size;
  for (int entry = 0; entry < size * size; entry++)
    schedule->reaches[entry] = schedule->table->a[entry] != 0;
  for (int via = 0; via < size; via++)
    for (int i = 0; i < size; i++)
      if (reach_of(schedule, i)[via]) include_reach(schedule, via, reach_of(schedule, i));
}

int gark_schedule_init(GarkSchedule* schedule, const struct GARKTable_* table, bool with_estimate,
                       GarkError* error) {
  const size_t size = (size_t)table->size;
  bool* flags = calloc(size * size + size, sizeof *flags);
  if (!flags) return gark_out_of_memory(error);
  *schedule = (GarkSchedule){table, flags, flags + size * size};
  find_dependencies(schedule);
  for (int stage = 0; stage < table->size; stage++) {
    if (table->b[stage] == 0 && !(with_estimate && table->embedded[stage] != 0)) continue;
    schedule->pending[stage] = true;
    include_reach(schedule, stage, schedule->pending);
  }
  return 0;
}

void gark_schedule_free(GarkSchedule* schedule) {
  free(schedule->reaches);
}

bool gark_schedule_coupled(const GarkSchedule* schedule, int i, int j) {
  return i == j || (reach_of(schedule, i)[j] && reach_of(schedule, j)[i]);
}

bool gark_schedule_ready(const GarkSchedule* schedule, int stage) {
  if (!schedule->pending[stage]) return false;
  const bool* reach = reach_of(schedule, stage);
  for (int j = 0; j < schedule->table->size; j++)
    if (reach[j] && schedule->pending[j] && !gark_schedule_coupled(schedule, stage, j))
      return false;
  return true;
}
