/* Finds the independent pieces of a sparse pattern, in time proportional to its entries. */
#ifndef GARK_LINSOL_LINES_PIECES_PIECES_H
#define GARK_LINSOL_LINES_PIECES_PIECES_H

#include "linsol/lines/pieces/form.h"

typedef struct {
  int count;
  GarkPiece* piece; /* sorted by shape, then by base */
  int forms, shapes;
  GarkForm** form;
} GarkPieces;

/* The matrix must be well formed. Returns GARK_LINES_UNFIT if a piece is no narrow band, or if the
 * matrix is too large for int. Whatever the outcome, free the pieces. */
GarkLinesOutcome gark_pieces_find(GarkPieces* pieces, const GarkLinesMatrix* matrix);
void gark_pieces_free(GarkPieces* pieces);

#endif
