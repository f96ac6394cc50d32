/* A sweep moves the columns of each residue class in turn. If the offsets differ under the modulus,
 * a row that changes knows its column from the class. An entry at any other offset either falls in
 * a class that the row should not read, or adds to a known entry's change. Under a second modulus
 * it keeps other company, so the two sweeps' weighted sums of the changes disagree. */
#include "pattern/stencil.h"

#include <stdlib.h>
#include <string.h>

#include "base/simd.h"

enum { WORD = 32, TILE = 1024, MOST_GUESSES = 3, MOST_SITES = 24 };

/* What summing the same numbers in another order can change. */
static const double reordering = 1e-14;

/* For a run of rows, what a change in the class that is being moved stands for. */
typedef struct {
  int length;           /* a multiple of the modulus */
  int16_t offset[TILE]; /* its number, or -1 */
  double weight[TILE];  /* of the change in the row's sum; too large to miss if no offset fits */
  uint32_t bit[TILE];   /* in the word of `present` that is being written */
} Tile;

static int word_count(const GarkStencil* stencil) {
  return (stencil->offsets.count + WORD - 1) / WORD;
}

static void lay_tile(Tile* tile, const GarkOffsets* offsets, int modulus, int moved) {
  tile->length = TILE / modulus * modulus;
  for (int t = 0; t < modulus; t++) {
    tile->offset[t] = -1;
    tile->weight[t] = 1e6 * modulus;
  }
  for (int k = 0; k < offsets->count; k++) {
    const sunindextype t = ((moved - offsets->values[k] % modulus) + modulus) % modulus;
    tile->offset[t] = (int16_t)k;
    tile->weight[t] = 1 + (double)k / offsets->count;
  }
  for (int t = modulus; t < tile->length; t++) {
    tile->offset[t] = tile->offset[t - modulus];
    tile->weight[t] = tile->weight[t - modulus];
  }
}

GARK_SIMD_CLONES static void add_changes(const GarkSite* site, const Tile* tile,
                                         double* restrict sums) {
  const GarkSite local = *site;
  const int64_t n = site->probe->n;
  for (int64_t first = 0; first < n; first += tile->length) {
    const sunindextype count = (sunindextype)(n - first < tile->length ? n - first : tile->length);
    for (sunindextype t = 0, i = (sunindextype)first; t < count; t++, i++)
      sums[i] +=
          gark_site_changed(&local, i) * tile->weight[t] * fabs(local.trial_f[i] - local.f[i]);
  }
}

GARK_SIMD_CLONES static void mark_offsets(const GarkSite* site, Tile* tile, int word,
                                          uint32_t* restrict present) {
  for (int t = 0; t < tile->length; t++) {
    const int k = tile->offset[t] - word * WORD;
    tile->bit[t] = k >= 0 && k < WORD ? 1U << k : 0;
  }
  const GarkSite local = *site;
  const int64_t n = site->probe->n, length = tile->length;
  for (int64_t first = 0; first < n; first += length) {
    const sunindextype count = (sunindextype)(n - first < length ? n - first : length);
    for (sunindextype t = 0, i = (sunindextype)first; t < count; t++, i++)
      present[i] |= gark_site_changed(&local, i) * tile->bit[t];
  }
}

/* Adds to `present` and `sums`, of which either may be NULL. */
static int sweep(const GarkStencil* stencil, GarkSite* site, int modulus, uint32_t* present,
                 double* sums) {
  Tile tile;
  for (int moved = 0; moved < modulus; moved++) {
    GARK_TRY(gark_site_try_stride(site, moved, modulus));
    lay_tile(&tile, &stencil->offsets, modulus, moved);
    if (sums) add_changes(site, &tile, sums);
    for (int word = 0; present && word < word_count(stencil); word++)
      mark_offsets(site, &tile, word, present + (size_t)word * site->probe->n);
  }
  return 0;
}

/* A change that stands for a column outside the matrix came from some other one. */
static void refuse_outside(GarkStencil* stencil, sunindextype n) {
  for (int k = 0; k < stencil->offsets.count; k++) {
    const sunindextype offset = stencil->offsets.values[k];
    const uint32_t* words = stencil->present + (size_t)(k / WORD) * n;
    const sunindextype first = offset < 0 ? 0 : n - offset, end = offset < 0 ? -offset : n;
    for (sunindextype i = first; i < end; i++) stencil->irregular[i] |= words[i] >> k % WORD & 1;
  }
  stencil->irregular_count = 0;
  for (sunindextype i = 0; i < n; i++) stencil->irregular_count += stencil->irregular[i];
}

static int compare_sweeps(GarkStencil* stencil, GarkSite* site, double* sums) {
  const sunindextype n = site->probe->n;
  GARK_TRY(sweep(stencil, site, stencil->moduli[0], stencil->present, sums));
  GARK_TRY(sweep(stencil, site, stencil->moduli[1], NULL, sums + n));
  for (sunindextype i = 0; i < n; i++) {
    const double noise = site->noise ? 2 * stencil->offsets.count * site->noise[i] : 0;
    stencil->irregular[i] = !(fabs(sums[i] - sums[n + i]) <= reordering * sums[i] + noise);
  }
  refuse_outside(stencil, n);
  return 0;
}

static int read_rows(GarkStencil* stencil, GarkSite* site) {
  const size_t n = (size_t)site->probe->n;
  const size_t words = (size_t)word_count(stencil) * n;
  uint32_t* present = calloc(words * sizeof *present + n * sizeof(bool), 1);
  if (!present) return gark_out_of_memory(site->error);
  // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it loses the next line when the offsets are copied
  free(stencil->present);
  stencil->present = present;
  stencil->irregular = (bool*)(present + words);
  memset(site->work, 0, 2 * n * sizeof(double));
  return compare_sweeps(stencil, site, site->work);
}

/* Takes the offsets if sweeps can tell them apart. */
static bool adopt(GarkStencil* stencil, const GarkOffsets* offsets) {
  const int first = gark_offsets_modulus(offsets, 1);
  const int second = first > 0 ? gark_offsets_modulus(offsets, first) : 0;
  if (second == 0) return false;
  stencil->offsets = *offsets;
  stencil->moduli[0] = first;
  stencil->moduli[1] = second;
  return true;
}

int gark_stencil_read(GarkStencil* stencil, GarkSite* site) {
  GARK_TRY(gark_offsets_sample(&stencil->offsets, site));
  GarkOffsets offsets = stencil->offsets;
  if (!adopt(stencil, &offsets)) {
    gark_stencil_free(stencil);
    return 0;
  }
  for (int guess = 1;; guess++) {
    GARK_TRY(read_rows(stencil, site));
    if (guess == MOST_GUESSES) break;
    GARK_TRY(gark_offsets_mirror(&offsets, site, stencil->irregular));
    if (offsets.count == stencil->offsets.count || !adopt(stencil, &offsets)) break;
  }
  return 0;
}

/* Bits are only ever set, so this grows whenever one is. */
static uint64_t fingerprint(const GarkStencil* stencil, sunindextype n) {
  uint64_t sum = 0;
  for (int word = 0; word < word_count(stencil); word++)
    for (sunindextype i = 0; i < n; i++)
      if (!stencil->irregular[i]) sum += stencil->present[(size_t)word * n + i];
  return sum;
}

int gark_stencil_explore(GarkStencil* stencil, GarkSite* site) {
  const sunindextype n = site->probe->n;
  uint64_t known = fingerprint(stencil, n);
  /* The last few entries easily hide from one site, so two must show nothing. */
  for (int visited = 0, idle = 0; visited < MOST_SITES && idle < 2; visited++) {
    GARK_TRY(gark_site_settle(site, GARK_NEAR_STATE));
    GARK_TRY(sweep(stencil, site, stencil->moduli[0], stencil->present, NULL));
    const uint64_t now = fingerprint(stencil, n);
    idle = now == known ? idle + 1 : 0;
    known = now;
  }
  refuse_outside(stencil, n);
  return 0;
}

/* The bits of one word that go into the pattern, given that of the diagonal. */
static uint32_t entries_of(const GarkStencil* stencil, sunindextype n, sunindextype i, int word,
                           int diagonal) {
  const uint32_t own = diagonal / WORD == word ? 1U << diagonal % WORD : 0;
  return stencil->irregular[i] ? own : own | stencil->present[(size_t)word * n + i];
}

GARK_SIMD_CLONES static int64_t count_entries(const GarkStencil* stencil, sunindextype n,
                                              int diagonal) {
  int64_t total = 0;
  for (int word = 0; word < word_count(stencil); word++)
    for (sunindextype i = 0; i < n; i++)
      total += __builtin_popcount(entries_of(stencil, n, i, word, diagonal));
  return total;
}

SUNMatrix gark_stencil_pattern(const GarkStencil* stencil, sunindextype n, SUNContext context) {
  const sunindextype* offsets = stencil->offsets.values;
  int diagonal = 0;
  while (offsets[diagonal] != 0) diagonal++;
  const int64_t total = count_entries(stencil, n, diagonal);
  if ((sunindextype)total != total) return NULL;
  SUNMatrix pattern = gark_sparse_create(n, (sunindextype)total, true, context);
  if (!pattern) return NULL;
  const GarkView view = gark_view(pattern);
  const int words = word_count(stencil);
  sunindextype p = 0;
  for (sunindextype i = 0; i < n; i++) {
    for (int word = 0; word < words; word++)
      for (uint32_t bits = entries_of(stencil, n, i, word, diagonal); bits; bits &= bits - 1)
        view.indices[p++] = i + offsets[word * WORD + __builtin_ctz(bits)];
    view.starts[i + 1] = p;
  }
  return pattern;
}

void gark_stencil_free(GarkStencil* stencil) {
  free(stencil->present);
  stencil->present = NULL;
  stencil->irregular = NULL;
}
