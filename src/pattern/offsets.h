/* Guesses a stencil from the rows that a sample of columns reach. */
#ifndef GARK_PATTERN_OFFSETS_H
#define GARK_PATTERN_OFFSETS_H

#include "pattern/site.h"

enum { GARK_MOST_OFFSETS = 256 };

/* An offset is an entry's column minus its row. Start from zeros. */
typedef struct {
  int count;
  bool overflowed;
  sunindextype values[GARK_MOST_OFFSETS]; /* ascending */
  sunindextype reach;                     /* the largest in size, counting those not stored */
  double column_length;                   /* the mean in the sample */
} GarkOffsets;

/* Adds the offsets of random columns, and those of the first and last, where periodic ends show. */
int gark_offsets_sample(GarkOffsets* offsets, GarkSite* site);

/* Adds offsets that may be those of the marked rows: a symmetric pattern shows them in the columns
 * of the same numbers. */
int gark_offsets_mirror(GarkOffsets* offsets, GarkSite* site, const bool* marked);

/* The least modulus under which all offsets differ and which is coprime to `other`, or 0 if any
 * such would cost more calls than a search without a stencil. */
int gark_offsets_modulus(const GarkOffsets* offsets, int other);

#endif
