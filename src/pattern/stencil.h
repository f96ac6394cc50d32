/* Reads which of a stencil's offsets each row has, and finds the rows that have others too. */
#ifndef GARK_PATTERN_STENCIL_H
#define GARK_PATTERN_STENCIL_H

#include "linsol/matrix.h"
#include "pattern/offsets.h"

/* Start from zeros. */
typedef struct {
  GarkOffsets offsets;
  int moduli[2];
  uint32_t* present; /* bit k % 32 of element (k / 32) n + i: row i has offset k */
  bool* irregular;   /* the rows that the offsets do not explain, for which `present` is void */
  sunindextype irregular_count;
} GarkStencil;

/* Guesses the offsets and reads the rows. Leaves `present` NULL if f has no stencil. */
int gark_stencil_read(GarkStencil* stencil, GarkSite* site);

/* Reads the rows at further sites until nothing new appears, for an f that switches between
 * branches, as limiters do. */
int gark_stencil_explore(GarkStencil* stencil, GarkSite* site);

/* A CSR pattern of the diagonal and the regular rows' entries. NULL without memory. */
SUNMatrix gark_stencil_pattern(const GarkStencil* stencil, sunindextype n, SUNContext context);

void gark_stencil_free(GarkStencil* stencil);

#endif
