/* What differences of f say at the state: its Jacobian, whether the pattern still holds it, and
 * whether f is affine. Nothing here allocates. A refusal by f gives GARK_RETRY. */
#ifndef GARK_PATTERN_QUOTIENTS_H
#define GARK_PATTERN_QUOTIENTS_H

#include "pattern/colouring.h"
#include "pattern/probe.h"

/* The vectors of n numbers that `work` must hold for any function here. */
enum { GARK_LEAST_WORK = 5 };

typedef struct {
  const GarkProbe* probe;
  const double* fy;         /* f at the probe's state */
  const double* increments; /* signed, and large enough to change their unknowns */
  double* work;
  int work_vectors;
  bool affine; /* f is declared so, and the increments are as large as the state */
} GarkQuotients;

/* The work vectors beyond which gark_quotients_fill gains little. */
int gark_quotients_work(const GarkColouring* colouring);

/* Writes the values of a dense, band or sparse matrix, with one call of f per colour. Only f can
 * cut those calls short, so ranks stay in step. The entries of a CSR matrix are visited once for
 * every work_vectors - 1 colours. */
int gark_quotients_fill(const GarkQuotients* quotients, const GarkColouring* colouring,
                        SUNMatrix jacobian, GarkError* error);

/* Counts, with three calls of f, the rows whose changes the matrix just filled does not predict.
 * Such a row lacks an entry of 1e-4 or more of its others (1e-10 if affine), or has a kink at the
 * state. The rows in the ascending list `ignored` pass. `marks`, unless NULL, gets a flag for each
 * row. */
int gark_quotients_check(const GarkQuotients* quotients, SUNMatrix csr, const sunindextype* ignored,
                         int ignored_count, bool* marks, sunindextype* count, GarkError* error);

/* Whether f is affine, to round-off, over moves of a fraction of the largest unknown that keep
 * all signs. Three calls of f unless it refuses one, and then it is not. Reads no increments. */
int gark_quotients_affine(const GarkQuotients* quotients, bool* affine, GarkError* error);

#endif
