/* The scheme that takes a step with the implicit partitions as one, and all that it owns. */
#ifndef GARK_MERGE_MERGED_SCHEME_H
#define GARK_MERGE_MERGED_SCHEME_H

#include "scheme/scheme.h"
#include "solve/merged.h"

/* What a merged scheme is built from. */
typedef struct {
  int order;       /* of the split method */
  unsigned joined; /* a bit for each explicit partition that is solved for too */
} GarkRecipe;

/* Tells whether the members' linear solvers have changed. */
typedef struct {
  long generation;
  unsigned in_use; /* a bit for each partition whose nonlinear solver calls its linear one */
} GarkSolverStamp;

/* Start from zeros, and give the scheme its problem and history. */
typedef struct {
  GarkScheme scheme;
  GarkRecipe recipe;
  GarkSolverStamp stamp;
  GarkPartitions partitions;
  GarkTermSum implicit_sum, explicit_sum;
  GarkMerged* solver; /* NULL until it is built */
} GarkMergedScheme;

/* Readies it for steps from leg->y of about leg->h. Cheap unless the recipe, or a solver of the
 * partitions, has changed. */
int gark_merged_scheme_prepare(GarkMergedScheme* merged, GarkPartitions* partitions,
                               GarkRecipe recipe, const GarkLeg* leg);

/* Keeps the recipe. */
void gark_merged_scheme_release(GarkMergedScheme* merged);

/* The expected work of a step, once it is built. */
double gark_merged_scheme_work(const GarkMergedScheme* merged);

#endif
