/* The matrices of the factors, and the sums from which their diagonals are found.
 *
 * A coupling between cells is balanced by an entry within a cell, its home. That is the diagonal,
 * or with cross-diffusion the entry for the same two species. Each row of every factor begins with
 * its `width` homes, and home s of row i has the number i * width + s. */
#ifndef GARK_LINSOL_SPLIT_FACTORS_H
#define GARK_LINSOL_SPLIT_FACTORS_H

#include "linsol/split/layout/layout.h"

enum { GARK_KNOWN_VALUES = 2048 };

typedef struct {
  /* J's entry plus the line entries of its column, or of its row: what would be left to the block
   * if the lines' columns, or their rows, summed to zero. */
  double by_column, by_row;
  float weight;   /* the magnitudes of the row's line entries */
  float exchange; /* those of the column's other entries in the block */
} GarkHome;

typedef struct {
  double by_column, by_row;
} GarkLeftSums;

typedef struct {
  int n, families;
  int width; /* 1, or the number of species */
  const unsigned char* species_of;
  /* The blocks follow the families. */
  SUNMatrix matrix[GARK_SPLIT_MAX_FAMILIES + 1];
  GarkRows rows[GARK_SPLIT_MAX_FAMILIES + 1];
  unsigned changed; /* a bit for each */
  /* The entries that most rows of a species have in a family. */
  int usual[GARK_SPLIT_MAX_SPECIES][GARK_SPLIT_MAX_FAMILIES];
  unsigned char* ends; /* for each row, a bit for each family in which it has another number */
  GarkHome* home;
  double* column_sum; /* by home, then by family */
  long left_out;
  GarkLeftSums* left; /* by home; NULL if nothing is left out */
  double* left_row;   /* work space, zero between uses */
  double left_weight, left_rate;
  double noise;
  double known[GARK_KNOWN_VALUES]; /* recent line entries, by their leading bits */
} GarkSplitFactors;

/* Makes the patterns, for a layout that must outlive them. NULL without memory. */
GarkSplitFactors* gark_split_factors_create(const GarkSplitLayout* layout, const GarkRows* rows,
                                            SUNContext context);
void gark_split_factors_free(GarkSplitFactors* factors);

/* Which of a row's homes balances its entry in this column. */
static inline int gark_home_slot(const GarkSplitFactors* factors, sunindextype column) {
  return factors->width > 1 ? factors->species_of[column] : 0;
}

#endif
