/* Sorts pieces into packs and batches, by the cheapest way to get them into vector lanes. */
#ifndef GARK_LINSOL_LINES_BATCHES_H
#define GARK_LINSOL_LINES_BATCHES_H

#include "linsol/lines/kernel/kernels.h"
#include "linsol/lines/pieces/pieces.h"

typedef struct {
  int count;
  GarkBatch* batch;
  GarkPiece* piece;       /* of all batches */
  const double** factors; /* of all batches */
} GarkBatches;

/* Makes batches for registers of up to `lanes` lanes, and divides like pieces among at least
 * `parts`. Overwrites the list of pieces, but needs their forms to stay. Returns false without
 * memory; free the batches either way. */
bool gark_batches_arrange(GarkBatches* batches, GarkPieces* pieces, int lanes, int parts);
void gark_batches_free(GarkBatches* batches);

#endif
