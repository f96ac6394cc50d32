/* A Jacobian by differences of f, many columns per call. All ranks make the same number of calls
 * and get the same status. Uses the problem's scratch vectors. */
#ifndef GARK_SOLVE_DIFFERENCES_H
#define GARK_SOLVE_DIFFERENCES_H

#include "linsol/matrix.h"
#include "solve/increments.h"
#include "solve/linear.h"

/* The longest state whose pattern is searched for, at one call of f per unknown. */
enum { GARK_LONGEST_SEARCH = 20000 };

/* Start from zeros and the first two fields. */
typedef struct {
  GarkTerm* term;
  long* calls;           /* counts those of f */
  bool searches;         /* the sparse matrix's pattern is to be found, and checked ever after */
  bool uniform;          /* every unknown on every rank gets the same increment */
  sunindextype* colours; /* of a sparse matrix's columns */
  sunindextype colour_count;
  GarkIncrements increments;
} GarkDifferences;

/* Fills a dense or band matrix, or a sparse one's pattern, to which it adds the diagonal. */
int gark_differences_fill(GarkDifferences* differences, const GarkPoint* at, SUNMatrix jacobian);

/* Call it when the matrix has been replaced, or written by anyone else. */
void gark_differences_forget(GarkDifferences* differences);

/* out = J v, by one call of f. */
int gark_differences_times(const GarkDifferences* differences, const GarkPoint* at, N_Vector v,
                           N_Vector out);

#endif
