#include "linsol/split/reload.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/pages.h"
#include "base/simd.h"

/* The part of a wall's term by which the blocks may come to differ from the reaction. */
static const double wall_slack = 0.1;
/* A term that is a smaller part of its row's couplings can do no harm. */
static const double least_wall = 0.01;

/* The first entry of J in this place, unless an earlier entry of the blocks follows it. */
static int find_source(const GarkRows* rows, const GarkRows* blocks, int i, sunindextype entry) {
  const sunindextype j = blocks->column[entry];
  for (sunindextype q = blocks->start[i]; q < entry; q++)
    if (blocks->column[q] == j) return -1;
  for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++)
    if (rows->column[p] == j) return (int)p;
  return -1;
}

bool gark_reload_init(GarkReload* reload, const GarkSplitFactors* factors, const GarkRows* rows) {
  const GarkRows* blocks = factors->rows + factors->families;
  *reload = (GarkReload){
      .reference = gark_pages_zeros((size_t)rows->start[rows->n] * sizeof *reload->reference),
      .follower = gark_pages_zeros((size_t)blocks->start[rows->n] * sizeof *reload->follower)};
  if (!reload->reference || !reload->follower) return false;
  for (int i = 0; i < rows->n; i++)
    for (sunindextype q = blocks->start[i]; q < blocks->start[i + 1]; q++)
      reload->follower[q] = (GarkFollower){find_source(rows, blocks, i, q), INFINITY, 0, 0};
  return true;
}

void gark_reload_free(GarkReload* reload) {
  free(reload->reference);
  free(reload->follower);
  *reload = (GarkReload){0};
}

/* A wall's term shows in no coupling. If it fell unseen, the lines would keep it, and the blocks
 * would get its negative, which is unstable. */
static float slack_of(const GarkHome* home, double rest) {
  const double wall = fmin(fabs(home->by_column - rest), fabs(home->by_row - rest));
  return wall > least_wall * home->weight ? (float)(wall_slack * wall) : INFINITY;
}

void gark_reload_remember(GarkReload* reload, const GarkSplitFactors* factors,
                          const GarkRows* rows) {
  reload->ready = !reload->used || (factors->changed & ((1U << factors->families) - 1)) == 0;
  reload->used = true;
  if (!reload->ready) return;
  const GarkRows* blocks = factors->rows + factors->families;
  memcpy(reload->reference, rows->value, (size_t)rows->start[rows->n] * sizeof *rows->value);
  for (sunindextype q = 0; q < blocks->start[rows->n]; q++) {
    GarkFollower* follower = reload->follower + q;
    follower->rest = blocks->value[q];
    if (follower->source < 0) continue;
    follower->value = rows->value[follower->source];
    reload->reference[follower->source] = NAN;
  }
  for (int i = 0; i < rows->n; i++)
    for (int slot = 0; slot < factors->width; slot++) {
      GarkFollower* follower = reload->follower + blocks->start[i] + slot;
      const GarkHome* home = factors->home + (size_t)i * factors->width + slot;
      follower->slack = factors->ends[i] ? slack_of(home, follower->rest) : INFINITY;
    }
}

/* False too if a value is not finite. */
GARK_SIMD_CLONES static bool agree(const double* values, const double* reference, size_t count,
                                   double noise) {
  double misses = 0;
#pragma omp simd reduction(+ : misses)
  for (size_t p = 0; p < count; p++) {
    const double miss = fabs(values[p] - reference[p]) > noise * fabs(values[p]) ? 1 : 0;
    misses += miss + 0 * values[p];
  }
  return misses == 0;
}

bool gark_reload_blocks(const GarkReload* reload, GarkSplitFactors* factors, const GarkRows* rows) {
  if (!reload->ready ||
      !agree(rows->value, reload->reference, rows->start[rows->n], factors->noise))
    return false;
  const GarkRows blocks = factors->rows[factors->families];
  bool changed = false, within_slack = true;
  for (sunindextype q = 0; q < blocks.start[blocks.n]; q++) {
    const GarkFollower follower = reload->follower[q];
    const double change = follower.source < 0 ? 0 : rows->value[follower.source] - follower.value;
    within_slack &= fabs(change) <= follower.slack;
    changed |= blocks.value[q] != follower.rest + change;
    blocks.value[q] = follower.rest + change;
  }
  factors->changed |= (unsigned)changed << factors->families;
  return within_slack;
}
