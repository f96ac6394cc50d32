#include "pattern/moves.h"

#include <math.h>

#include "base/simd.h"

/* A state at an upper bound, at a lower one, or at both, leaves only one of these open. */
enum { TO_ZERO, FROM_ZERO, TO_MIDDLE, DIRECTIONS };

static const double careful_share = 0.03, bold_share = 0.2;

/* Stands in for 1 / rtol when the whole state is within the absolute tolerance. */
static const double least_resolution = 100;

GARK_SIMD_INLINE double larger(double a, double b) {
  return a > b ? a : b;
}

GarkExtent gark_extent(const GarkProbe* probe) {
  double resolution = 0, high = probe->y[0], minus_low = -high;
  for (sunindextype j = 0; j < probe->n; j++) {
    resolution = larger(fabs(probe->y[j]) * probe->weights[j], resolution);
    high = larger(probe->y[j], high);
    minus_low = larger(-probe->y[j], minus_low);
  }
  return (GarkExtent){.resolution = larger(resolution, least_resolution),
                      .largest = resolution > 1 ? larger(high, minus_low) : 1,
                      .middle = (high - minus_low) / 2};
}

double gark_manner_length(int manner) {
  const int shortenings = manner / DIRECTIONS;
  return pow(0.01, shortenings);
}

void gark_choose_moves(const GarkProbe* probe, const GarkExtent* extent, int manner, bool bold,
                       double* moves) {
  const int direction = manner % DIRECTIONS;
  const double length = gark_manner_length(manner);
  const double tolerances = length * careful_share * extent->resolution;
  const double least = bold ? length * bold_share * extent->largest : 0;
  for (sunindextype j = 0; j < probe->n; j++) {
    const double y = probe->y[j];
    const double size = larger(tolerances / probe->weights[j], least);
    const bool negative = gark_is_negative(probe, j);
    const bool inwards =
        direction == TO_MIDDLE ? negative == (y < extent->middle) : direction == TO_ZERO;
    moves[j] = negative == (inwards && 2.5 * size < fabs(y)) ? size : -size;
  }
}

GARK_SIMD_CLONES static void move_class(sunindextype n, const double* y, const double* moves,
                                        const int32_t* classes, int32_t chosen,
                                        double* restrict out) {
  for (sunindextype j = 0; j < n; j++) out[j] = y[j] + (classes[j] == chosen) * moves[j];
}

void gark_move_class(sunindextype n, const double* y, const double* moves, const int32_t* classes,
                     int32_t chosen, double* out) {
  move_class(n, y, moves, classes, chosen, out);
}
