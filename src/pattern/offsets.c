#include "pattern/offsets.h"

#include <stdlib.h>
#include <string.h>

#include "base/simd.h"

/* Each sampled column moves in its own 4 of 8 trials. The trials that change a row then name its
 * column, and a row that reads two of them is known by its changing in more than 4. */
enum { TRIALS = 8, WEIGHT = 4, MOST_SAMPLES = 70, CODES = 1 << TRIALS };

/* Unknowns for each sampled column, so that few rows read two. */
enum { SPACING = 16 };

enum { LARGEST_MODULUS = 1024 };

static void add_offset(GarkOffsets* offsets, sunindextype offset) {
  const sunindextype size = offset < 0 ? -offset : offset;
  if (size > offsets->reach) offsets->reach = size;
  if (offsets->overflowed) return;
  int k = 0;
  while (k < offsets->count && offsets->values[k] < offset) k++;
  if (k < offsets->count && offsets->values[k] == offset) return;
  offsets->overflowed = offsets->count == GARK_MOST_OFFSETS;
  if (offsets->overflowed) return;
  memmove(offsets->values + k + 1, offsets->values + k,
          (size_t)(offsets->count++ - k) * sizeof offset);
  offsets->values[k] = offset;
}

static int bits_set(int code) {
  return code ? (code & 1) + bits_set(code >> 1) : 0;
}

static void assign_codes(const sunindextype* columns, int count, sunindextype* owners) {
  int next = 0;
  for (int code = 0; code < CODES; code++)
    owners[code] = bits_set(code) == WEIGHT && next < count ? columns[next++] : -1;
}

GARK_SIMD_CLONES static void mark_changes(const GarkSite* site, int trial,
                                          uint8_t* restrict codes) {
  const GarkSite local = *site;
  const sunindextype n = site->probe->n;
  for (sunindextype i = 0; i < n; i++) codes[i] |= (uint8_t)(gark_site_changed(&local, i) << trial);
}

static int run_trials(GarkSite* site, const sunindextype* owners, uint8_t* codes) {
  for (int trial = 0; trial < TRIALS; trial++) {
    sunindextype moved[MOST_SAMPLES], count = 0;
    for (int code = 0; code < CODES; code++)
      if (owners[code] >= 0 && (code >> trial & 1)) moved[count++] = owners[code];
    if (count == 0) continue;
    GARK_TRY(gark_site_try_list(site, moved, count));
    mark_changes(site, trial, codes);
  }
  return 0;
}

static int read_columns(GarkOffsets* offsets, GarkSite* site, const sunindextype* columns,
                        int count, bool mirrored) {
  sunindextype owners[CODES], entries = 0;
  assign_codes(columns, count, owners);
  uint8_t* codes = calloc((size_t)site->probe->n, 1);
  if (!codes) return gark_out_of_memory(site->error);
  const int status = run_trials(site, owners, codes);
  for (sunindextype i = 0; status == 0 && i < site->probe->n; i++) {
    if (owners[codes[i]] < 0) continue;
    entries++;
    add_offset(offsets, owners[codes[i]] - i);
    if (mirrored) add_offset(offsets, i - owners[codes[i]]);
  }
  free(codes);
  offsets->column_length = fmax(offsets->column_length, (double)entries / count);
  return status;
}

/* An unknown that all rows read often stands at an end, and its offsets are no stencil's. */
static int read_end(GarkOffsets* offsets, GarkSite* site, sunindextype column) {
  GARK_TRY(gark_site_try_list(site, &column, 1));
  GarkOffsets extended = *offsets;
  for (sunindextype i = 0; i < site->probe->n && !extended.overflowed; i++)
    if (gark_site_changed(site, i)) add_offset(&extended, column - i);
  if (gark_offsets_modulus(&extended, 1) > 0) *offsets = extended;
  return 0;
}

/* One number from each of `count` equal parts of [0, total). */
static void spread(GarkSite* site, sunindextype total, int count, sunindextype* picks) {
  const uint32_t seed = gark_site_new_seed(site);
  for (int64_t k = 0; k < count; k++) {
    const int64_t first = k * total / count, end = (k + 1) * total / count;
    picks[k] =
        (sunindextype)(first + gark_random_below((uint32_t)(end - first), (uint32_t)k, seed));
  }
}

int gark_offsets_sample(GarkOffsets* offsets, GarkSite* site) {
  const sunindextype n = site->probe->n;
  const int count = n / SPACING < MOST_SAMPLES ? (int)(n / SPACING) + 1 : MOST_SAMPLES;
  sunindextype columns[MOST_SAMPLES];
  spread(site, n, count, columns);
  add_offset(offsets, 0);
  GARK_TRY(read_columns(offsets, site, columns, count, false));
  if (gark_offsets_modulus(offsets, 1) == 0) return 0;
  GARK_TRY(read_end(offsets, site, 0));
  return read_end(offsets, site, n - 1);
}

int gark_offsets_mirror(GarkOffsets* offsets, GarkSite* site, const bool* marked) {
  sunindextype total = 0, columns[MOST_SAMPLES];
  for (sunindextype i = 0; i < site->probe->n; i++) total += marked[i];
  if (total == 0) return 0;
  const int count = total < MOST_SAMPLES ? (int)total : MOST_SAMPLES;
  spread(site, total, count, columns);
  int next = 0;
  for (sunindextype i = 0, passed = 0; next < count; i++)
    if (marked[i] && passed++ == columns[next]) columns[next++] = i;
  return read_columns(offsets, site, columns, count, true);
}

static bool separates(const GarkOffsets* offsets, int modulus) {
  bool taken[LARGEST_MODULUS] = {false};
  for (int k = 0; k < offsets->count; k++) {
    const sunindextype residue = (offsets->values[k] % modulus + modulus) % modulus;
    if (taken[residue]) return false;
    taken[residue] = true;
  }
  return true;
}

static int common_divisor(int a, int b) {
  return b == 0 ? a : common_divisor(b, a % b);
}

int gark_offsets_modulus(const GarkOffsets* offsets, int other) {
  if (offsets->overflowed) return 0;
  const double limit = fmin(16 + 8 * offsets->column_length, LARGEST_MODULUS);
  for (int modulus = offsets->count > 2 ? offsets->count : 2; modulus <= limit; modulus++)
    if (common_divisor(modulus, other) == 1 && separates(offsets, modulus)) return modulus;
  return 0;
}
