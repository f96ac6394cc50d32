/* Neighbours on a square grid of n cells a side, on which x runs fastest. */
#ifndef BENCH_SYSTEM_GRID_H
#define BENCH_SYSTEM_GRID_H

#include "system/support.h"

enum { STAR_POINTS = 5 };

typedef struct {
  Index centre, west, east, south, north;
} Star;

/* For a coordinate that is at most one cell outside. */
static inline Index clamped(Index n, Index k) {
  return index_min(index_max(k, 0), n - 1);
}
static inline Index wrapped(Index n, Index k) {
  if (k < 0) return n - 1;
  return k < n ? k : 0;
}

/* Beyond a wall the neighbour is the cell itself, so that nothing flows. */
static inline Star closed_star(Index n, Index x, Index y) {
  return (Star){y * n + x, y * n + clamped(n, x - 1), y * n + clamped(n, x + 1),
                clamped(n, y - 1) * n + x, clamped(n, y + 1) * n + x};
}

static inline double star_difference(Star s, const double* u) {
  return u[s.west] + u[s.east] + u[s.south] + u[s.north] - 4 * u[s.centre];
}

/* Writes offset + stride * cell for each of the star's cells, and returns their number. */
static inline int star_columns(Star s, Index offset, Index stride, Index* columns) {
  const Index cells[] = {s.centre, s.west, s.east, s.south, s.north};
  for (int k = 0; k < STAR_POINTS; k++) columns[k] = offset + stride * cells[k];
  return STAR_POINTS;
}

/* out = factor Lu, in the closed unit square. */
static inline void closed_laplacian(Index n, double factor, const double* restrict u,
                                    double* restrict out) {
  for (Index y = 0; y < n; y++)
    for (Index x = 0; x < n; x++)
      out[y * n + x] = factor * (double)(n * n) * star_difference(closed_star(n, x, y), u);
}

#endif
