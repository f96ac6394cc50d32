#include "pattern/colouring.h"

#include <stdlib.h>

#include "linsol/pattern.h"
#include "pattern/lattice.h"

/* A sparse pattern by rows and by columns. One of the two is a copy, which is made when needed. */
typedef struct {
  SUNMatrix given, turned;
  GarkError* error;
} Pattern;

static int view_of(Pattern* pattern, bool by_rows, GarkView* view) {
  *view = gark_view(pattern->given);
  if (view->by_rows == by_rows) return 0;
  pattern->turned = gark_sparse_create(view->n, 0, by_rows, pattern->given->sunctx);
  if (!pattern->turned) return gark_out_of_memory(pattern->error);
  GARK_TRY(gark_pattern_union(pattern->turned, view, 1, pattern->error));
  *view = gark_view(pattern->turned);
  return 0;
}

static void colour_in_turn(GarkColouring* colouring, sunindextype n, sunindextype count) {
  colouring->count = (int32_t)count;
  for (sunindextype j = 0; j < n; j++) colouring->colours[j] = (int32_t)(j % count);
}

/* Gives each column in turn the lowest colour that no earlier one in its rows has. taken[c] is the
 * last column that found colour c in use, counted from 1. */
static int32_t colour_greedily(GarkView rows, GarkView columns, int32_t* colours, int32_t* taken) {
  int32_t count = 0;
  for (int32_t j = 0; j < columns.n; j++) {
    for (sunindextype p = columns.starts[j]; p < columns.starts[j + 1]; p++) {
      const sunindextype i = columns.indices[p];
      for (sunindextype q = rows.starts[i]; rows.indices[q] < j; q++)
        taken[colours[rows.indices[q]]] = j + 1;
    }
    colours[j] = 0;
    while (taken[colours[j]] == j + 1) colours[j]++;
    if (colours[j] == count) count++;
  }
  return count;
}

/* Replaces the colouring if it is missing, or has more colours than the greedy one. */
static int try_greedy(GarkColouring* colouring, Pattern* pattern, GarkView rows) {
  GarkView columns;
  GARK_TRY(view_of(pattern, false, &columns));
  int32_t* colours = calloc(2 * (size_t)rows.n, sizeof *colours);
  if (!colours) return gark_out_of_memory(pattern->error);
  const int32_t count = colour_greedily(rows, columns, colours, colours + rows.n);
  if (colouring->count == 0 || count < colouring->count) {
    colouring->count = count;
    for (sunindextype j = 0; j < rows.n; j++) colouring->colours[j] = colours[j];
  }
  free(colours);
  return 0;
}

static int colour_sparse(GarkColouring* colouring, Pattern* pattern) {
  GarkView rows;
  GARK_TRY(view_of(pattern, true, &rows));
  sunindextype longest_row = 0, length = 0;
  for (sunindextype i = 0; i < rows.n; i++)
    if (rows.starts[i + 1] - rows.starts[i] > length) {
      longest_row = i;
      length = rows.starts[i + 1] - rows.starts[i];
    }
  if (length == 0 || length == rows.n) {
    colour_in_turn(colouring, rows.n, length > 0 ? length : 1);
    return 0;
  }
  colouring->count = gark_lattice_colour(rows, longest_row, colouring->colours);
  /* No colouring has fewer colours than that row has entries, and the greedy one is slow. */
  const bool near_best = colouring->count > 0 && colouring->count - length <= length / 3;
  return near_best ? 0 : try_greedy(colouring, pattern, rows);
}

int gark_colouring_make(GarkColouring* colouring, SUNMatrix matrix, GarkError* error) {
  const GarkView view = gark_view(matrix);
  gark_colouring_free(colouring);
  if ((int32_t)view.n != view.n)
    return gark_fail(error, ARK_ILL_INPUT, "a matrix of 2^31 or more columns cannot be coloured");
  colouring->colours = calloc((size_t)view.n, sizeof(int32_t));
  if (!colouring->colours) return gark_out_of_memory(error);
  if (!view.starts) {
    const bool narrow = view.upper < view.n - view.lower;
    colour_in_turn(colouring, view.n, narrow ? view.upper + view.lower + 1 : view.n);
    return 0;
  }
  Pattern pattern = {.given = matrix, .error = error};
  const int status = colour_sparse(colouring, &pattern);
  gark_matrix_free(&pattern.turned);
  if (status != 0) gark_colouring_free(colouring);
  return status;
}

void gark_colouring_free(GarkColouring* colouring) {
  free(colouring->colours);
  *colouring = (GarkColouring){0};
}
