/* The pattern of most splittings: equal lines or blocks, evenly spaced. It is recognised from its
 * first piece and one pass through memory in order, which is several times quicker than a search.
 *
 * In a grid, `stride` pieces alternate to fill a slab of unknowns, and slabs follow each other. */
#ifndef GARK_LINSOL_LINES_PIECES_GRID_H
#define GARK_LINSOL_LINES_PIECES_GRID_H

#include "linsol/lines/pieces/pieces.h"

/* Like gark_pieces_find, but returns GARK_LINES_UNFIT for all but a grid of several pieces. */
GarkLinesOutcome gark_grid_find(GarkPieces* pieces, const GarkLinesMatrix* matrix);

/* Whether a matrix, which may be malformed, is the grid of the form that was found. */
bool gark_grid_fits(const GarkForm* form, const GarkLinesMatrix* matrix);

#endif
