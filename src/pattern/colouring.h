/* Colours for a matrix's columns, such that no row has two of one colour. */
#ifndef GARK_PATTERN_COLOURING_H
#define GARK_PATTERN_COLOURING_H

#include <stdint.h>

#include "linsol/matrix.h"

/* Start from zeros. */
typedef struct {
  int32_t count;
  int32_t* colours;
} GarkColouring;

/* Replaces the colouring. A sparse matrix must be sorted and without repeats. On a grid the count
 * is the length of the longest row, or close to it. */
int gark_colouring_make(GarkColouring* colouring, SUNMatrix matrix, GarkError* error);

void gark_colouring_free(GarkColouring* colouring);

#endif
