#include "linsol/lines/pieces/grid.h"

#include <limits.h>
#include <stdlib.h>

#include "base/simd.h"

/* Whether each index from `lag` to `count` is `step` more than the one `lag` before it. */
GARK_SIMD_CLONES static bool repeats(const sunindextype* index, size_t count, size_t lag,
                                     size_t step) {
  size_t differs = 0;
  for (size_t k = lag; k < count; k++) differs |= (size_t)index[k] - (size_t)index[k - lag] - step;
  return differs == 0;
}

/* Checks position i of each piece in the first slab. */
static bool position_fits(const GarkForm* form, int i, size_t stride,
                          const GarkLinesMatrix* matrix) {
  const sunindextype* start = matrix->start + form->offset[i];
  const size_t first = start[0], entries = matrix->entries;
  const size_t count = form->start[i + 1] - form->start[i];
  if (first > entries || count * stride > entries - first) return false;
  const sunindextype* minor = matrix->minor + first;
  for (size_t k = 0; k < count; k++)
    if (minor[k] != form->entry[form->start[i] + k].offset) return false;
  return repeats(start, stride + 1, 1, count) && repeats(minor, count * stride, count, 1);
}

bool gark_grid_fits(const GarkForm* form, const GarkLinesMatrix* matrix) {
  const size_t stride = form->size > 1 ? form->span / (form->size - 1) : 1;
  const size_t slab = stride * form->size, slab_entries = stride * form->start[form->size];
  if (matrix->start[0] != 0) return false;
  for (int i = 0; i < form->size; i++)
    if (!position_fits(form, i, stride, matrix)) return false;
  return repeats(matrix->start, (size_t)matrix->n + 1, slab, slab_entries) &&
         repeats(matrix->minor, matrix->entries, slab_entries, slab);
}

/* The distance from unknown 0 to its nearest neighbour; 1 if it has none. */
static int guess_stride(const GarkLinesMatrix* matrix) {
  sunindextype stride = 0;
  for (sunindextype p = 0; p < matrix->start[1]; p++)
    if (matrix->minor[p] > 0 && (stride == 0 || matrix->minor[p] < stride))
      stride = matrix->minor[p];
  return stride > 0 ? (int)stride : 1;
}

/* Counts the multiples of the stride up to the first that is not coupled to an earlier one. Zero if
 * they are coupled to other unknowns. */
static int guess_size(const GarkLinesMatrix* matrix, int stride) {
  sunindextype farthest = 0;
  int size = 0;
  for (long long major = 0; major < matrix->n; major += stride, size++) {
    bool belongs = major <= farthest;
    for (sunindextype p = matrix->start[major]; p < matrix->start[major + 1]; p++) {
      const sunindextype minor = matrix->minor[p];
      if (stride > 1 && minor % stride != 0) return 0;
      belongs |= minor < major;
      if (minor > farthest) farthest = minor;
    }
    if (!belongs) break;
  }
  return size;
}

/* Searches a copy of the first piece, whose unknowns are numbered 0, 1, 2, ... */
static GarkLinesOutcome search_first_piece(GarkPieces* pieces, const GarkLinesMatrix* matrix,
                                           int stride, int size) {
  size_t entries = 0;
  for (int i = 0; i < size; i++)
    entries += matrix->start[i * stride + 1] - matrix->start[i * stride];
  sunindextype* start = malloc((size + 1 + entries) * sizeof *start);
  if (!start) return GARK_LINES_NO_MEMORY;
  sunindextype* minor = start + size + 1;
  GarkLinesMatrix copy = {.n = size, .by_rows = matrix->by_rows, .start = start, .minor = minor};
  for (int i = 0; i < size; i++) {
    start[i] = copy.entries;
    for (sunindextype p = matrix->start[i * stride]; p < matrix->start[i * stride + 1]; p++)
      minor[copy.entries++] = matrix->minor[p] / stride;
  }
  start[size] = copy.entries;
  const GarkLinesOutcome outcome = gark_pieces_find(pieces, &copy);
  free(start);
  return outcome == GARK_LINES_DONE && pieces->count != 1 ? GARK_LINES_UNFIT : outcome;
}

static void spread(GarkForm* form, int stride) {
  form->span *= stride;
  form->stride *= stride;
  for (int i = 0; i < form->size; i++) form->offset[i] *= stride;
  for (int k = 0; k < form->start[form->size]; k++) form->entry[k].offset *= stride;
}

static GarkLinesOutcome list_pieces(GarkPieces* pieces, int n, int stride) {
  const GarkForm* form = pieces->form[0];
  free(pieces->piece);
  pieces->count = 0;
  pieces->piece = malloc((size_t)(n / form->size) * sizeof *pieces->piece);
  if (!pieces->piece) return GARK_LINES_NO_MEMORY;
  for (int slab = 0; slab < n; slab += stride * form->size)
    for (int k = 0; k < stride; k++)
      pieces->piece[pieces->count++] = (GarkPiece){.form = form, .base = slab + k};
  return GARK_LINES_DONE;
}

GarkLinesOutcome gark_grid_find(GarkPieces* pieces, const GarkLinesMatrix* matrix) {
  *pieces = (GarkPieces){0};
  if (matrix->n < 2 || matrix->n >= INT_MAX) return GARK_LINES_UNFIT;
  const int stride = guess_stride(matrix), size = guess_size(matrix, stride);
  if (size == 0 || size == matrix->n || matrix->n % ((long long)stride * size) != 0)
    return GARK_LINES_UNFIT;
  const GarkLinesOutcome outcome = search_first_piece(pieces, matrix, stride, size);
  if (outcome != GARK_LINES_DONE) return outcome;
  spread(pieces->form[0], stride);
  if (!gark_grid_fits(pieces->form[0], matrix)) return GARK_LINES_UNFIT;
  return list_pieces(pieces, (int)matrix->n, stride);
}
