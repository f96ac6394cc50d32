/* Decides from a pattern what the factors are: tries a narrow band, a regular grid and then paths
 * through the graph. */
#ifndef GARK_LINSOL_SPLIT_LAYOUT_LAYOUT_H
#define GARK_LINSOL_SPLIT_LAYOUT_LAYOUT_H

#include "linsol/split/layout/labels.h"
#include "linsol/split/layout/rows.h"

typedef enum {
  GARK_SPLIT_NO_LINES,
  GARK_SPLIT_ONE_BAND, /* in some order; only the first stride and reach are set */
  GARK_SPLIT_FACTORS,
} GarkSplitKind;

typedef struct {
  GarkSplitKind kind;
  GarkLabels labels;
  int species;
  int pitch; /* between the unknowns of a cell; 0 if they lie anywhere */
  unsigned char* species_of;
} GarkSplitLayout;

/* The rows must be well formed. False without memory; free the layout either way. */
bool gark_split_layout_find(GarkSplitLayout* layout, const GarkRows* rows);
void gark_split_layout_free(GarkSplitLayout* layout);

#endif
