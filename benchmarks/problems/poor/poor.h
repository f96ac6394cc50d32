/* Linear problems on the unit square whose split by direction is poor: the partitions are each
 * far larger than their sum. */
#ifndef BENCH_PROBLEMS_POOR_POOR_H
#define BENCH_PROBLEMS_POOR_POOR_H

#include "system/problem.h"

extern const ProblemType tilted_layers, anisotropy, eddy, moving_source, moving_walls;

#endif
