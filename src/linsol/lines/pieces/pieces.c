#include "linsol/lines/pieces/pieces.h"

#include <limits.h>
#include <stdlib.h>

/* A piece is compared with this many of the latest forms: enough for the species and boundaries of
 * a grid, and a bound on the work when all pieces differ. */
enum { RECENT_FORMS = 16 };

/* Kept small, because the first touch of each page costs more than the search. */
typedef struct {
  int* parent;  /* a lower unknown of the same piece; at the lowest, minus the piece's size */
  int* next;    /* unknown of the same piece, in ascending order; free once the piece is listed */
  int* unknown; /* of the piece in hand */
} Search;

static int find_lowest(int* parent, int i) {
  int lowest = i;
  while (parent[lowest] >= 0) lowest = parent[lowest];
  while (i != lowest) {
    const int above = parent[i];
    parent[i] = lowest;
    i = above;
  }
  return lowest;
}

/* Joins the pieces with these lowest unknowns, and returns the lower. */
static int join(int* parent, int a, int b) {
  const int lower = a < b ? a : b, higher = a < b ? b : a;
  parent[lower] += parent[higher];
  parent[higher] = lower;
  return lower;
}

static void join_coupled(const GarkLinesMatrix* matrix, int* parent) {
  for (int i = 0; i < matrix->n; i++) parent[i] = -1;
  for (int i = 0; i < matrix->n; i++) {
    int own = find_lowest(parent, i);
    for (sunindextype p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
      const int j = (int)matrix->minor[p];
      if (parent[j] == own) continue;
      const int other = find_lowest(parent, j);
      if (other != own) own = join(parent, own, other);
    }
  }
}

/* Returns the number of pieces. */
static int link_members(const Search* search, int n) {
  int count = 0;
  for (int i = n - 1; i >= 0; i--) {
    const int base = find_lowest(search->parent, i);
    if (base == i) {
      count++;
      continue;
    }
    search->next[i] = search->next[base];
    search->next[base] = i;
  }
  return count;
}

static int oldest_recent_form(const GarkPieces* pieces) {
  return pieces->forms > RECENT_FORMS ? pieces->forms - RECENT_FORMS : 0;
}

static const GarkForm* known_form(const GarkPieces* pieces, const GarkLinesMatrix* matrix, int size,
                                  int base) {
  for (int k = pieces->forms - 1; k >= oldest_recent_form(pieces); k--)
    if (gark_form_describes(pieces->form[k], matrix, size, base)) return pieces->form[k];
  return NULL;
}

static int shape_of(GarkPieces* pieces, const GarkForm* form) {
  for (int k = pieces->forms - 1; k >= oldest_recent_form(pieces); k--)
    if (gark_forms_have_one_shape(pieces->form[k], form)) return pieces->form[k]->shape;
  return pieces->shapes++;
}

static GarkLinesOutcome add_piece(GarkPieces* pieces, const GarkLinesMatrix* matrix,
                                  const Search* search, int base) {
  const int size = -search->parent[base];
  const GarkForm* form = known_form(pieces, matrix, size, base);
  if (!form) {
    for (int i = 0, member = base; i < size; i++, member = search->next[member])
      search->unknown[i] = member;
    GarkForm* created = NULL;
    const GarkLinesOutcome outcome =
        gark_form_create(matrix, size, search->unknown, search->next, &created);
    if (outcome != GARK_LINES_DONE) return outcome;
    created->shape = shape_of(pieces, created);
    form = pieces->form[pieces->forms++] = created;
  }
  pieces->piece[pieces->count++] = (GarkPiece){.form = form, .base = base};
  return GARK_LINES_DONE;
}

static GarkLinesOutcome list_pieces(GarkPieces* pieces, const GarkLinesMatrix* matrix,
                                    const Search* search) {
  join_coupled(matrix, search->parent);
  const size_t room = (size_t)link_members(search, (int)matrix->n) + 1;
  *pieces = (GarkPieces){.piece = malloc(room * sizeof *pieces->piece),
                         .form = malloc(room * sizeof *pieces->form)};
  GarkLinesOutcome outcome = pieces->piece && pieces->form ? GARK_LINES_DONE : GARK_LINES_NO_MEMORY;
  for (int i = 0; i < matrix->n && outcome == GARK_LINES_DONE; i++)
    if (search->parent[i] < 0) outcome = add_piece(pieces, matrix, search, i);
  return outcome;
}

static GarkLinesOutcome sort_by_shape(GarkPieces* pieces) {
  if (pieces->shapes <= 1) return GARK_LINES_DONE;
  int* place = calloc((size_t)pieces->shapes + 1, sizeof *place);
  GarkPiece* sorted = place ? malloc((size_t)pieces->count * sizeof *sorted) : NULL;
  if (sorted) {
    for (int k = 0; k < pieces->count; k++) place[pieces->piece[k].form->shape + 1]++;
    for (int shape = 0; shape < pieces->shapes; shape++) place[shape + 1] += place[shape];
    for (int k = 0; k < pieces->count; k++)
      sorted[place[pieces->piece[k].form->shape]++] = pieces->piece[k];
    free(pieces->piece);
    pieces->piece = sorted;
  }
  free(place);
  return sorted ? GARK_LINES_DONE : GARK_LINES_NO_MEMORY;
}

GarkLinesOutcome gark_pieces_find(GarkPieces* pieces, const GarkLinesMatrix* matrix) {
  *pieces = (GarkPieces){0};
  if (matrix->n >= INT_MAX || matrix->entries >= INT_MAX) return GARK_LINES_UNFIT;
  const size_t n = matrix->n;
  int* work = calloc(3 * n + 1, sizeof *work);
  if (!work) return GARK_LINES_NO_MEMORY;
  const Search search = {work, work + n, work + 2 * n};
  const GarkLinesOutcome outcome = list_pieces(pieces, matrix, &search);
  free(work);
  return outcome == GARK_LINES_DONE ? sort_by_shape(pieces) : outcome;
}

void gark_pieces_free(GarkPieces* pieces) {
  for (int k = 0; k < pieces->forms; k++) free(pieces->form[k]);
  free(pieces->form);
  free(pieces->piece);
  *pieces = (GarkPieces){0};
}
