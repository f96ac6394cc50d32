/* A Jacobian by differences of f, many columns per call. All ranks make the same number of calls
 * and get the same status. Uses the problem's scratch vectors. */
#ifndef GARK_JACOBIAN_DIFFERENCES_H
#define GARK_JACOBIAN_DIFFERENCES_H

#include "base/pages.h"
#include "jacobian/found_pattern.h"
#include "jacobian/increments.h"
#include "problem/problem.h"

/* Start from zeros and the first two or three fields. */
typedef struct {
  GarkTerm* term;
  long* calls;         /* counts all those of f */
  long* pattern_calls; /* counts again those that search and check; may be NULL */
  bool searches;       /* the CSR matrix's pattern is to be found, and checked ever after */
  bool uniform;        /* every unknown on every rank gets the same increment */
  GarkFoundPattern found;
  GarkColouring colouring;
  GarkIncrements increments;
  GarkPages work;
} GarkDifferences;

/* Searches for the pattern of an empty CSR matrix, and leaves the verdict in `found`. This and the
 * next need the problem's weights, and a space that gark_can_search accepts. */
int gark_differences_search(GarkDifferences* differences, sunrealtype t, N_Vector y, SUNMatrix csr);

/* Whether f(t, .) is affine around y, to round-off, by four calls that count as the pattern's. That
 * is evidence and no proof: it sees no kink beyond its moves, and no other time. */
int gark_differences_test_affine(const GarkDifferences* differences, sunrealtype t, N_Vector y,
                                 bool* affine);

/* Fills a dense or band matrix, or a sparse one's pattern, to which it adds the diagonal. */
int gark_differences_fill(GarkDifferences* differences, const GarkPoint* at, SUNMatrix jacobian);

/* Call it when the matrix has been replaced, or written by anyone else. */
void gark_differences_forget(GarkDifferences* differences);

/* out = J v, by one call of f. */
int gark_differences_times(const GarkDifferences* differences, const GarkPoint* at, N_Vector v,
                           N_Vector out);

#endif
