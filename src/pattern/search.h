/* Finds the pattern of f's Jacobian in a number of calls that hardly grows with n. */
#ifndef GARK_PATTERN_SEARCH_H
#define GARK_PATTERN_SEARCH_H

#include "pattern/colouring.h"
#include "pattern/probe.h"

enum { GARK_MOST_DENSE_ROWS = 16 };

typedef enum {
  GARK_PATTERN_FOUND,
  GARK_PATTERN_DENSE,
  GARK_PATTERN_UNKNOWABLE /* f refuses all probes, or its pattern does not settle */
} GarkPatternVerdict;

/* Start from zeros, and end with gark_colouring_free. */
typedef struct {
  GarkPatternVerdict verdict;
  long calls;         /* of f, in the last search */
  sunindextype added; /* entries, in the last search */
  /* The rows that failed the last check, if the search stopped with a few still changing. */
  sunindextype doubtful_rows;
  /* Rows whose entries are left out, ascending. Their diagonals have colours to themselves. */
  sunindextype dense_rows[GARK_MOST_DENSE_ROWS];
  int dense_row_count;
  GarkColouring colouring; /* of a pattern that was found */
} GarkPatternOutcome;

/* Adds the diagonal, and the entries that f shows at points around the state, to an n by n CSR
 * matrix. Its rows end sorted and its values undefined. Under any other verdict than "found" the
 * pattern is valid but incomplete. The status is 0 or fatal. */
int gark_pattern_find(const GarkProbe* probe, SUNMatrix csr, GarkPatternOutcome* outcome,
                      GarkError* error);

/* The same, for the matrix and outcome of an earlier search once gark_quotients_check has failed.
 * It starts at the state itself. If it adds nothing, the check met a kink of f. */
int gark_pattern_extend(const GarkProbe* probe, SUNMatrix csr, GarkPatternOutcome* outcome,
                        GarkError* error);

#endif
