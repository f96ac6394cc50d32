/* How far, and which way, the unknowns may be moved from the state. */
#ifndef GARK_PATTERN_MOVES_H
#define GARK_PATTERN_MOVES_H

#include <stdbool.h>

#include "pattern/probe.h"

/* The moves are tried in this many manners, each for an f that refused the one before. */
enum { GARK_MANNERS = 12 };

typedef struct {
  double resolution; /* the most tolerances that any unknown measures */
  double largest, middle;
} GarkExtent;

GarkExtent gark_extent(const GarkProbe* probe);

/* The factor by which a manner shortens the moves. */
double gark_manner_length(int manner);

/* Writes a move for each unknown. Up to twice that move keeps its sign and its constraint.
 *
 * A move is a few hundredths of the unknown, or of the size below which its tolerance is absolute.
 * A bold one is a fraction of the largest unknown, which wakes terms such as u^4 where u is 0. */
void gark_choose_moves(const GarkProbe* probe, const GarkExtent* extent, int manner, bool bold,
                       double* moves);

/* out = y, plus the moves of the unknowns in the chosen class. */
void gark_move_class(sunindextype n, const double* y, const double* moves, const int32_t* classes,
                     int32_t chosen, double* out);

#endif
