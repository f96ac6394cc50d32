#ifndef GARK_PROBLEM_PARTITIONS_H
#define GARK_PROBLEM_PARTITIONS_H

#include "problem/problem.h"

/* The problem's partitions and the user's hooks into their stages. */
typedef struct {
  int count;
  GarkTerm terms[GARK_MAX_PARTITIONS];
  GarkImplicit* implicit[GARK_MAX_PARTITIONS]; /* NULL for an explicit partition */
  int predictor[GARK_MAX_PARTITIONS];
  ARKStagePredictFn predict[GARK_MAX_PARTITIONS];
  ARKPostProcessFn process_stage;
} GarkPartitions;

static inline int gark_count_implicit(const GarkPartitions* partitions) {
  int count = 0;
  for (int part = 0; part < partitions->count; part++) count += partitions->implicit[part] != NULL;
  return count;
}

#endif
