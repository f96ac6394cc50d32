/* Loads, factors and solves all the pieces of one pattern, on one thread or several. */
#ifndef GARK_LINSOL_LINES_ENGINE_H
#define GARK_LINSOL_LINES_ENGINE_H

#include "linsol/lines/pieces/matrix.h"

typedef struct GarkEngine GarkEngine;

/* Analyses a well-formed matrix, for registers of up to gark_simd_lanes() lanes. */
GarkLinesOutcome gark_engine_create(const GarkLinesMatrix* matrix, int lanes, int threads,
                                    GarkEngine** created);
void gark_engine_free(GarkEngine* engine);

/* False if the matrix, which may be malformed, does not have the analysed pattern. */
bool gark_engine_load(GarkEngine* engine, const GarkLinesMatrix* matrix);

/* False if a piece needs row exchanges, is singular, or is not finite. */
bool gark_engine_factor(GarkEngine* engine, GarkLinesShift shift);

/* x is b, or does not overlap it. */
void gark_engine_solve(GarkEngine* engine, const double* b, double* x);

#endif
