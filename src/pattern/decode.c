#include "pattern/decode.h"

#include <stdlib.h>

#include "linsol/pattern.h"
#include "pattern/candidates.h"
#include "pattern/colouring.h"

/* With this many classes for each of a row's columns, most columns have a class to themselves. */
enum { CLASSES_PER_COLUMN = 4, FEWEST_CLASSES = 16, MOST_CLASSES = 1024 };

/* Up to 2^8 columns are moved one by one, which costs no more. */
enum { SINGLE_SWEEP_BITS = 8 };

enum { SCREENINGS = 12, FEWEST_SCREENINGS = 3, MOST_THINNINGS = 3 };

/* Moves one random column out of every `gap`, and unmarks the rows that stay as they were. */
static int screen_once(GarkSite* site, sunindextype gap, sunindextype* columns, bool* marked,
                       sunindextype* count) {
  const sunindextype n = site->probe->n;
  const uint32_t seed = gark_site_new_seed(site);
  sunindextype moved = 0;
  for (sunindextype first = 0; first < n; first += gap) {
    columns[moved] = first + (sunindextype)gark_random_below((uint32_t)gap, (uint32_t)first, seed);
    moved += columns[moved] < n;
  }
  GARK_TRY(gark_site_try_list(site, columns, moved));
  *count = 0;
  for (sunindextype i = 0; i < n; i++) {
    marked[i] &= gark_site_changed(site, i);
    *count += marked[i];
  }
  return 0;
}

int gark_screen_rows(GarkSite* site, double usual_length, sunindextype few, bool* marked,
                     sunindextype* count) {
  const sunindextype gap = (sunindextype)fmin(32 + 4 * usual_length, 256);
  sunindextype* columns = malloc((size_t)(site->probe->n / gap + 1) * sizeof *columns);
  if (!columns) return gark_out_of_memory(site->error);
  int status = 0;
  *count = site->probe->n;
  for (int k = 1; status == 0 && k <= SCREENINGS && *count > 0; k++) {
    const sunindextype before = *count;
    status = screen_once(site, gap, columns, marked, count);
    if (k >= FEWEST_SCREENINGS && *count == before && *count > few) break;
  }
  free(columns);
  return status;
}

static int32_t class_count(double row_length) {
  return (int32_t)fmin(fmax(CLASSES_PER_COLUMN * row_length, FEWEST_CLASSES), MOST_CLASSES);
}

/* The more of the candidates are false, the more gently the blocks are split. */
static int bits_to_split(const GarkCandidates* candidates, int32_t classes) {
  const int bits = ilogb(classes * candidates->mean_hits / candidates->mean_length / 2);
  if (bits > candidates->shift) return candidates->shift;
  return bits > 1 ? bits : 1;
}

static int narrow_to_columns(GarkCandidates* candidates, GarkSite* site, double usual_length) {
  int32_t classes = class_count(usual_length);
  while (candidates->shift > 0 && candidates->mean_hits > 0) {
    GARK_TRY(gark_candidates_refine(candidates, site, bits_to_split(candidates, classes), classes));
    classes = class_count(candidates->mean_hits);
  }
  /* Each candidate of the longest row will cost a call. */
  for (int k = 0; k < MOST_THINNINGS && candidates->longest > (size_t)classes; k++)
    GARK_TRY(gark_candidates_refine(candidates, site, 0, classes));
  return 0;
}

static void sort_row(sunindextype* columns, sunindextype count) {
  for (sunindextype k = 1; k < count; k++) {
    const sunindextype column = columns[k];
    sunindextype place = k;
    for (; place > 0 && columns[place - 1] > column; place--) columns[place] = columns[place - 1];
    columns[place] = column;
  }
}

/* NULL without memory. */
static SUNMatrix as_pattern(const GarkCandidates* candidates, sunindextype n, SUNContext context) {
  const size_t total = candidates->starts[candidates->row_count];
  if ((size_t)(sunindextype)total != total) return NULL;
  SUNMatrix pattern = gark_sparse_create(n, (sunindextype)total, true, context);
  if (!pattern) return NULL;
  const GarkView view = gark_view(pattern);
  for (sunindextype i = 0, r = 0, p = 0; i < n; view.starts[++i] = p) {
    if (r == candidates->row_count || candidates->rows[r] != i) continue;
    for (size_t k = candidates->starts[r]; k < candidates->starts[r + 1]; k++)
      if (candidates->items[k].block < (uint32_t)n)
        view.indices[p++] = (sunindextype)candidates->items[k].block;
    sort_row(view.indices + view.starts[i], p - view.starts[i]);
    r++;
  }
  return pattern;
}

static void drop_zeros(GarkView view) {
  for (sunindextype i = 0, p = 0, kept = 0; i < view.n; view.starts[++i] = kept)
    for (; p < view.starts[i + 1]; p++)
      if (view.data[p] != 0) view.indices[kept++] = view.indices[p];
}

/* Sets the value of each entry whose row changes with its column's colour. `changed` has a word
 * for each row, and holds 32 colours at a time. */
static int mark_true_entries(GarkSite* site, const GarkColouring* colouring, GarkView view,
                             uint32_t* changed) {
  for (int32_t colour = 0; colour < colouring->count; colour++) {
    GARK_TRY(gark_site_try_class(site, colouring->colours, colour));
    const int bit = colour % 32;
    for (sunindextype i = 0; i < view.n; i++)
      changed[i] = (bit > 0 ? changed[i] : 0) | (uint32_t)gark_site_changed(site, i) << bit;
    if (bit < 31 && colour + 1 < colouring->count) continue;
    for (sunindextype i = 0; i < view.n; i++)
      for (sunindextype p = view.starts[i]; p < view.starts[i + 1]; p++) {
        const int32_t own = colouring->colours[view.indices[p]];
        if (own / 32 == colour / 32) view.data[p] = changed[i] >> own % 32 & 1;
      }
  }
  return 0;
}

/* Under a colouring no two candidates of a row move together, so the false ones show. */
static int drop_false_entries(GarkSite* site, SUNMatrix pattern) {
  const GarkView view = gark_view(pattern);
  if (view.starts[view.n] == 0) return 0;
  GarkColouring colouring = {0};
  uint32_t* changed = calloc((size_t)view.n, sizeof *changed);
  if (!changed) return gark_out_of_memory(site->error);
  int status = gark_colouring_make(&colouring, pattern, site->error);
  if (status == 0) status = mark_true_entries(site, &colouring, view, changed);
  if (status == 0) drop_zeros(view);
  gark_colouring_free(&colouring);
  free(changed);
  return status;
}

static int decode(GarkCandidates* candidates, GarkSite* site, double usual_length, SUNMatrix csr) {
  const int shift = candidates->shift;
  const bool one_by_one = candidates->complete && shift <= SINGLE_SWEEP_BITS;
  GARK_TRY(one_by_one ? gark_candidates_refine(candidates, site, shift, 1 << shift)
                      : narrow_to_columns(candidates, site, usual_length));
  SUNMatrix found = as_pattern(candidates, site->probe->n, csr->sunctx);
  if (!found) return gark_out_of_memory(site->error);
  int status = one_by_one ? 0 : drop_false_entries(site, found);
  const GarkView sources[] = {gark_view(csr), gark_view(found)};
  if (status == 0) status = gark_pattern_union(csr, sources, 2, site->error);
  gark_matrix_free(&found);
  return status;
}

int gark_decode_rows(GarkSite* site, double usual_length, int64_t reach, bool* marked,
                     SUNMatrix csr) {
  GarkCandidates candidates;
  const sunindextype n = site->probe->n;
  int status = gark_candidates_init(&candidates, site, marked, n >> SINGLE_SWEEP_BITS ? reach : n);
  if (status == 0) status = decode(&candidates, site, usual_length, csr);
  for (sunindextype r = 0; status == 0 && r < candidates.row_count; r++)
    marked[candidates.rows[r]] = candidates.lost[r];
  gark_candidates_free(&candidates);
  return status;
}
