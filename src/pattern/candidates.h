/* For some rows, the blocks of columns that they may read. Each sweep splits the blocks, deals the
 * pieces into classes at random, and keeps the pieces whose class changes the row. */
#ifndef GARK_PATTERN_CANDIDATES_H
#define GARK_PATTERN_CANDIDATES_H

#include "pattern/site.h"

typedef struct {
  uint32_t block;
  uint32_t signature; /* of the row's value when the block last moved; 0 if it is of no use */
} GarkCandidate;

typedef struct {
  sunindextype row_count;
  sunindextype* rows; /* ascending */
  bool* lost;         /* of each: it has too many candidates, or reads a column outside them */
  size_t* starts;
  GarkCandidate* items;
  int shift;        /* column j is in block j >> shift */
  bool complete;    /* the first blocks covered all columns */
  double mean_hits; /* classes that changed a row in the last sweep */
  double mean_length;
  size_t longest;
} GarkCandidates;

/* Starts the marked rows, of which there must be one, with the columns within `reach` of the
 * diagonal. Call gark_candidates_free even if it fails. */
int gark_candidates_init(GarkCandidates* candidates, const GarkSite* site, const bool* marked,
                         int64_t reach);
void gark_candidates_free(GarkCandidates* candidates);

/* Splits each block in 2^bits, which is at most `classes`, with a call of f for each class. */
int gark_candidates_refine(GarkCandidates* candidates, GarkSite* site, int bits, int32_t classes);

#endif
