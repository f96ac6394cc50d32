/* A row takes the same value again when the same columns of it move again. So a class that gives
 * the value of one in the sweep before holds that one's columns and no others, which rules out most
 * of the pieces that share a class with a true one by chance. */
#include "pattern/candidates.h"

#include <stdlib.h>
#include <string.h>

/* A row is given up when it has this many candidates for each class. */
enum { OVERFLOW_RATIO = 8 };

/* A change whose last bits are all zero has lost them to a much larger term, and other columns may
 * give the same one by chance. */
enum { SPARE_BITS = 26 };

/* A class that changed a row. */
typedef struct {
  uint32_t row, signature;
  int32_t group;
} Hit;

typedef struct {
  int bits;
  int32_t classes;
  uint32_t seed;
  uint32_t* changed; /* the rows that the class in hand has changed */
  Hit* hits;
  size_t hit_count, hit_capacity;
  size_t* hit_ends; /* counts for each row, until the hits are sorted */
  GarkCandidate* pieces;
  size_t piece_count, piece_capacity;
} Sweep;

/* A candidate of the row in hand. */
typedef struct {
  GarkCandidate candidate;
  int32_t first_class;
  bool recognised; /* its signature has come again */
} Parent;

typedef enum { SAME_SIGNATURE, UNRECOGNISED, ANY } Kin;

int gark_candidates_init(GarkCandidates* candidates, const GarkSite* site, const bool* marked,
                         int64_t reach) {
  const sunindextype n = site->probe->n;
  size_t count = 0;
  for (sunindextype i = 0; i < n; i++) count += marked[i];
  *candidates = (GarkCandidates){.rows = calloc(count + 1, sizeof(sunindextype)),
                                 .lost = calloc(count + 1, sizeof(bool)),
                                 .starts = calloc(count + 1, sizeof(size_t)),
                                 .items = calloc(2 * count + 1, sizeof(GarkCandidate)),
                                 .mean_hits = 1,
                                 .mean_length = 1};
  if (!candidates->rows || !candidates->lost || !candidates->starts || !candidates->items)
    return gark_out_of_memory(site->error);
  while (INT64_C(1) << candidates->shift < (2 * reach < n ? 2 * reach : n)) candidates->shift++;
  candidates->complete = INT64_C(1) << candidates->shift >= n;
  size_t used = 0;
  for (sunindextype i = 0; i < n; i++) {
    if (!marked[i]) continue;
    const int64_t low = i > reach ? i - reach : 0, high = i + reach < n ? i + reach : n - 1;
    for (int64_t block = low >> candidates->shift; block <= high >> candidates->shift; block++)
      candidates->items[used++].block = (uint32_t)block;
    candidates->rows[candidates->row_count++] = i;
    candidates->starts[candidates->row_count] = used;
  }
  return 0;
}

void gark_candidates_free(GarkCandidates* candidates) {
  free(candidates->rows);
  free(candidates->lost);
  free(candidates->starts);
  free(candidates->items);
}

/* Returns the array with room for `needed` elements, or NULL, having freed it. */
static void* with_room(void* array, size_t* capacity, size_t needed, size_t size) {
  if (array && needed <= *capacity) return array;
  *capacity = needed + needed / 2 + 1;
  void* grown = realloc(array, *capacity * size);
  if (!grown) free(array);
  return grown;
}

/* The pieces of a block take consecutive classes from this one on. */
static int32_t first_class(const Sweep* sweep, uint32_t block) {
  return (int32_t)gark_random_below((uint32_t)sweep->classes, block, sweep->seed);
}

static uint32_t signature_of(const GarkSite* site, sunindextype i) {
  const double change = site->trial_f[i] - site->f[i];
  uint64_t bits = 0;
  memcpy(&bits, &change, sizeof bits);
  if (site->noise || (uint32_t)bits << (32 - SPARE_BITS) == 0) return 0;
  return gark_scramble((uint32_t)bits, (uint32_t)(bits >> 32)) | 1;
}

static bool record_hits(Sweep* sweep, const GarkCandidates* candidates, const GarkSite* site,
                        int32_t group) {
  sweep->hits = with_room(sweep->hits, &sweep->hit_capacity,
                          sweep->hit_count + (size_t)candidates->row_count, sizeof(Hit));
  if (!sweep->hits) return false;
  /* Without branches, which would be unpredictable. */
  size_t count = 0;
  for (sunindextype r = 0; r < candidates->row_count; r++) {
    sweep->changed[count] = (uint32_t)r;
    count += gark_site_changed(site, candidates->rows[r]) & !candidates->lost[r];
  }
  for (size_t k = 0; k < count; k++) {
    const uint32_t r = sweep->changed[k];
    sweep->hits[sweep->hit_count++] = (Hit){r, signature_of(site, candidates->rows[r]), group};
    sweep->hit_ends[r]++;
  }
  return true;
}

/* `classes` has room for one per column, followed by a zero for each class. */
static int move_classes(Sweep* sweep, const GarkCandidates* candidates, GarkSite* site,
                        int32_t* classes) {
  const sunindextype n = site->probe->n;
  int32_t* in_use = classes + n;
  for (sunindextype j = 0; j < n; j++) {
    const uint32_t piece = (uint32_t)j >> (candidates->shift - sweep->bits);
    const int32_t group =
        first_class(sweep, piece >> sweep->bits) + (int32_t)(piece & ((1U << sweep->bits) - 1));
    classes[j] = group < sweep->classes ? group : group - sweep->classes;
    in_use[classes[j]] = 1;
  }
  for (int32_t group = 0; group < sweep->classes; group++) {
    if (!in_use[group]) continue;
    GARK_TRY(gark_site_try_class(site, classes, group));
    if (!record_hits(sweep, candidates, site, group)) return gark_out_of_memory(site->error);
  }
  return 0;
}

static bool sort_hits(Sweep* sweep, sunindextype row_count) {
  Hit* sorted = calloc(sweep->hit_count + 1, sizeof *sorted);
  if (!sorted) return false;
  size_t total = 0;
  for (sunindextype r = 0; r < row_count; r++) {
    const size_t count = sweep->hit_ends[r];
    sweep->hit_ends[r] = total;
    total += count;
  }
  for (size_t k = 0; k < sweep->hit_count; k++)
    sorted[sweep->hit_ends[sweep->hits[k].row]++] = sweep->hits[k];
  free(sweep->hits);
  sweep->hits = sorted;
  return true;
}

/* Keeps the pieces, of the parents of one kind, that lie in the hit's class. Returns whether any
 * do. There must be room for one more than there are parents. */
static inline bool keep_pieces(Sweep* sweep, const Parent* parents, size_t count, Hit hit,
                               Kin kin) {
  const int bits = sweep->bits;
  const int32_t classes = sweep->classes;
  GarkCandidate* const first = sweep->pieces + sweep->piece_count;
  GarkCandidate* next = first;
  for (const Parent* parent = parents; parent < parents + count; parent++) {
    const int32_t ahead = hit.group - parent->first_class;
    const uint32_t digit = (uint32_t)(ahead + (ahead < 0) * classes);
    const bool same = parent->candidate.signature == hit.signature;
    const bool related = kin == SAME_SIGNATURE ? same : kin == ANY || !parent->recognised;
    *next = (GarkCandidate){parent->candidate.block << bits | digit, hit.signature};
    next += related & (digit >> bits == 0);
  }
  sweep->piece_count += (size_t)(next - first);
  return next > first;
}

/* Returns whether some candidate explains each hit. */
static bool split_row(Sweep* sweep, Parent* parents, size_t count, const Hit* hits,
                      const Hit* hits_end) {
  for (Parent* parent = parents; parent < parents + count; parent++)
    for (const Hit* hit = hits; hit < hits_end; hit++)
      parent->recognised |= (hit->signature == parent->candidate.signature) & (hit->signature != 0);
  bool explained = true;
  /* The last resort is for a row in which one column can mask another, as under a maximum. */
  for (const Hit* hit = hits; hit < hits_end; hit++)
    explained &= (hit->signature && keep_pieces(sweep, parents, count, *hit, SAME_SIGNATURE)) ||
                 keep_pieces(sweep, parents, count, *hit, UNRECOGNISED) ||
                 keep_pieces(sweep, parents, count, *hit, ANY);
  return explained;
}

/* `parents` has room for the longest row. */
static bool split_rows(Sweep* sweep, GarkCandidates* candidates, Parent* parents) {
  size_t first = 0, first_hit = 0;
  candidates->longest = 0;
  for (sunindextype r = 0; r < candidates->row_count; r++) {
    const size_t count = candidates->starts[r + 1] - first, start = sweep->piece_count;
    const size_t end_hit = sweep->hit_ends[r];
    sweep->pieces = with_room(sweep->pieces, &sweep->piece_capacity,
                              start + count * (end_hit - first_hit) + 1, sizeof(GarkCandidate));
    if (!sweep->pieces) return false;
    for (size_t k = 0; k < count; k++) {
      const GarkCandidate candidate = candidates->items[first + k];
      parents[k] = (Parent){candidate, first_class(sweep, candidate.block), false};
    }
    const bool explained =
        split_row(sweep, parents, count, sweep->hits + first_hit, sweep->hits + end_hit);
    const size_t length = sweep->piece_count - start;
    candidates->lost[r] |= (!explained && !candidates->complete) ||
                           length > (size_t)OVERFLOW_RATIO * (size_t)sweep->classes;
    if (candidates->lost[r])
      sweep->piece_count = start;
    else if (length > candidates->longest)
      candidates->longest = length;
    first += count;
    first_hit = end_hit;
    candidates->starts[r + 1] = sweep->piece_count;
  }
  return true;
}

static void take_pieces(GarkCandidates* candidates, Sweep* sweep) {
  double busy_rows = 0, hits = 0;
  for (sunindextype r = 0; r < candidates->row_count; r++) {
    if (candidates->starts[r + 1] == candidates->starts[r]) continue;
    busy_rows++;
    hits += (double)(sweep->hit_ends[r] - (r > 0 ? sweep->hit_ends[r - 1] : 0));
  }
  candidates->mean_hits = hits / fmax(busy_rows, 1);
  candidates->mean_length = (double)sweep->piece_count / fmax(busy_rows, 1);
  candidates->shift -= sweep->bits;
  free(candidates->items);
  candidates->items = sweep->pieces;
  sweep->pieces = NULL;
}

static int run_sweep(Sweep* sweep, GarkCandidates* candidates, GarkSite* site, int32_t* classes,
                     Parent* parents) {
  GARK_TRY(move_classes(sweep, candidates, site, classes));
  if (!sort_hits(sweep, candidates->row_count) || !split_rows(sweep, candidates, parents))
    return gark_out_of_memory(site->error);
  take_pieces(candidates, sweep);
  return 0;
}

int gark_candidates_refine(GarkCandidates* candidates, GarkSite* site, int bits, int32_t classes) {
  Sweep sweep = {.bits = bits, .classes = classes, .seed = gark_site_new_seed(site)};
  sweep.hit_ends = calloc((size_t)candidates->row_count, sizeof(size_t));
  sweep.changed = calloc((size_t)candidates->row_count, sizeof(uint32_t));
  int32_t* column_classes = calloc((size_t)site->probe->n + (size_t)classes, sizeof(int32_t));
  Parent* parents = calloc(candidates->longest + 2, sizeof *parents);
  const int status = sweep.hit_ends && sweep.changed && column_classes && parents
                         ? run_sweep(&sweep, candidates, site, column_classes, parents)
                         : gark_out_of_memory(site->error);
  free(sweep.hit_ends);
  free(sweep.changed);
  free(sweep.hits);
  free(sweep.pieces);
  free(column_classes);
  free(parents);
  return status;
}
