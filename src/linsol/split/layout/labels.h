/* The outcome of a search for lines: where each entry of the matrix goes. */
#ifndef GARK_LINSOL_SPLIT_LAYOUT_LABELS_H
#define GARK_LINSOL_SPLIT_LAYOUT_LABELS_H

#include <stdbool.h>

#include "linsol/split/layout/limits.h"

/* A label below these is the number of a family. */
enum { GARK_IN_BLOCK = GARK_SPLIT_MAX_FAMILIES, GARK_LEFT_OUT, GARK_ON_DIAGONAL, GARK_LABELS };

/* Cells further apart on a line are not neighbours. */
enum { GARK_LONGEST_REACH = 8 };

typedef struct {
  int families;
  int stride[GARK_SPLIT_MAX_FAMILIES], reach[GARK_SPLIT_MAX_FAMILIES];
  bool wraps;           /* some line is a ring */
  unsigned char* label; /* of each entry */
} GarkLabels;

#endif
