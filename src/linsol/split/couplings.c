#include "linsol/split/couplings.h"

#include <math.h>
#include <string.h>

#include "base/simd.h"

/* Left-out entries whose sum is a smaller part of their magnitudes are a mixed derivative alone. */
static const double least_net_diffusion = 1e-3;

enum { COUNT_BITS = 16 };

typedef struct {
  GarkSplitFactors* factors;
  GarkRows rows;
  const unsigned char* label;
  int pitch;
  /* The factors' fields that each entry needs. */
  int families;
  double noise;
  const unsigned char* species_of;
  unsigned char* ends;
  GarkHome* home;
  double* column_sum;
} Deal;

static inline double known_value(double* table, double noise, double value) {
  uint64_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  /* The odd offset keeps round numbers away from the edge of a bin. */
  const uint32_t bin = (uint32_t)((bits + 0x6A09E667F3U) >> 40);
  double* known = table + (bin * 0x9E3779B1U >> 16) % GARK_KNOWN_VALUES;
  if (!(fabs(value - *known) <= noise * fabs(value))) *known = value;
  return *known;
}

double gark_split_known_value(GarkSplitFactors* factors, double value) {
  return known_value(factors->known, factors->noise, value);
}

/* The home in column j that balances the entry (i, j). */
static inline size_t home_in_column(const Deal* deal, int width, int i, sunindextype j) {
  if (width == 1) return j;
  const unsigned char* species = deal->species_of;
  return (size_t)(j + (species[i] - species[j]) * deal->pitch) * width + species[j];
}

static void spread_left_out(const Deal* deal, int i, bool clear) {
  const GarkRows* rows = &deal->rows;
  for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
    double* entry = deal->factors->left_row + rows->column[p];
    if (deal->label[p] == GARK_LEFT_OUT) *entry = clear ? 0 : *entry + rows->value[p];
  }
}

/* Returns whether the row's left-out entries diffuse, as the corners of a nine-point Laplacian do.
 */
static bool sum_left_out(const Deal* deal, int i) {
  GarkSplitFactors* factors = deal->factors;
  const GarkRows* rows = &deal->rows;
  double sum = 0, size = 0;
  for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
    if (deal->label[p] != GARK_LEFT_OUT) continue;
    const sunindextype j = rows->column[p];
    const double value = rows->value[p];
    factors->left[(size_t)i * factors->width + gark_home_slot(factors, j)].by_row += value;
    factors->left[home_in_column(deal, factors->width, i, j)].by_column += value;
    sum += value;
    size += fabs(value);
  }
  factors->left_weight += size;
  if (size + fabs(sum) > factors->left_rate) factors->left_rate = size + fabs(sum);
  return fabs(sum) > least_net_diffusion * size;
}

/* The left-out entries one step aside from neighbour j on a line. To second order a corner's
 * difference from the centre is the sum of two such neighbours' and a mixed derivative, so the
 * lines take these in. Without them the lines would diffuse too little, or even backwards. */
static double corners_beside(const Deal* deal, sunindextype j, int family) {
  const GarkRows* rows = &deal->rows;
  const unsigned char* species = deal->species_of;
  double sum = 0;
  for (sunindextype p = rows->start[j]; p < rows->start[j + 1]; p++) {
    const sunindextype corner = rows->column[p];
    if (deal->label[p] < GARK_IN_BLOCK && deal->label[p] != family && species[corner] == species[j])
      sum += deal->factors->left_row[corner];
  }
  return sum;
}

/* `nonzeros` has a field of COUNT_BITS for each family. */
static inline unsigned char ends_of(const int* usual, int families, uint64_t nonzeros) {
  unsigned ends = 0;
  for (int k = 0; k < families; k++, nonzeros >>= COUNT_BITS)
    ends |= (unsigned)((uint16_t)nonzeros != usual[k]) << k;
  return (unsigned char)ends;
}

/* Takes a line's new entry, unless the old one is within the noise. Returns whether it did. */
static inline bool refresh(Deal deal, double* entry, double fresh) {
  if (fabs(fresh - *entry) <= deal.noise * fabs(fresh)) return false;
  *entry = known_value(deal.factors->known, deal.noise, fresh);
  return true;
}

/* Returns a bit for each factor that changes. Inlined with a width of 1, for which the sums of the
 * row stay in registers. */
GARK_SIMD_INLINE unsigned deal_row(Deal deal, int width, int i, bool corners, double** next) {
  const GarkRows rows = deal.rows;
  const int families = deal.families;
  unsigned changed = 0;
  uint64_t nonzeros = 0;
  GarkHome own = {0};
  for (int k = 0; k <= families; k++) next[k] += width;
  for (sunindextype p = rows.start[i], end = rows.start[i + 1]; p < end; p++) {
    const int label = deal.label[p];
    const sunindextype j = rows.column[p];
    const double value = rows.value[p];
    GarkHome* home = width > 1 ? deal.home + (size_t)i * width + deal.species_of[j] : &own;
    if (label < GARK_IN_BLOCK) {
      double* entry = next[label]++;
      const double fresh = corners ? value + corners_beside(&deal, j, label) : value;
      changed |= (unsigned)refresh(deal, entry, fresh) << label;
      const size_t above = home_in_column(&deal, width, i, j);
      deal.column_sum[above * families + label] += *entry;
      deal.home[above].by_column += value;
      home->by_row += value;
      home->weight += (float)fabs(value);
      nonzeros += (uint64_t)(value != 0) << COUNT_BITS * label;
    } else if (label == GARK_IN_BLOCK && width == 1) {
      changed |= (unsigned)(*next[families] != value) << families;
      *next[families]++ = value;
      deal.home[j].exchange += (float)fabs(value);
    } else if (label != GARK_LEFT_OUT) {
      home->by_row += value;
      home->by_column += value;
    }
  }
  if (width == 1) {
    deal.home[i].by_column += own.by_column;
    deal.home[i].by_row = own.by_row;
    deal.home[i].weight = own.weight;
  }
  deal.ends[i] = ends_of(deal.factors->usual[deal.species_of[i]], families, nonzeros);
  return changed;
}

static unsigned deal_any_row(const Deal* deal, int i, bool corners, double** next) {
  if (corners) spread_left_out(deal, i, false);
  const unsigned changed = deal_row(*deal, deal->factors->width, i, corners, next);
  if (corners) spread_left_out(deal, i, true);
  return changed;
}

/* A copy of the deal lets the compiler see that no store changes it. */
static void deal_rows(const Deal* shared) {
  const Deal deal = *shared;
  GarkSplitFactors* factors = deal.factors;
  double* next[GARK_SPLIT_MAX_FAMILIES + 1] = {NULL};
  for (int k = 0; k <= deal.families; k++) next[k] = factors->rows[k].value;
  unsigned changed = 0;
  for (int i = 0; i < deal.rows.n; i++) {
    const bool corners = factors->left && sum_left_out(shared, i);
    changed |= factors->width == 1 && !corners ? deal_row(deal, 1, i, false, next)
                                               : deal_any_row(shared, i, corners, next);
  }
  factors->changed |= changed;
}

/* The left-out entries take their own part of a home with them, unless it is not there. */
static double without_left_out(double rest, double left_sum) {
  return fabs(rest + left_sum) < fabs(rest) ? rest + left_sum : rest;
}

static void settle_left_out(GarkSplitFactors* factors, size_t homes) {
  double total = factors->left_weight;
  for (size_t h = 0; h < homes; h++) {
    GarkHome* home = factors->home + h;
    home->by_column = without_left_out(home->by_column, factors->left[h].by_column);
    home->by_row = without_left_out(home->by_row, factors->left[h].by_row);
    total += home->weight;
  }
  if (total > 0) factors->left_weight /= total;
}

/* With cross-diffusion the whole block is homes, and what cancels in a column of it is exchanged.
 */
static void find_exchange(GarkSplitFactors* factors, int pitch) {
  const int width = factors->width;
  for (int j = 0; j < factors->n; j++) {
    const int slot = factors->species_of[j];
    GarkHome* column = factors->home + (size_t)(j - slot * pitch) * width + slot;
    const size_t step = (size_t)pitch * width;
    double sum = 0, size = 0;
    for (int s = 0; s < width; s++) {
      sum += column[s * step].by_column;
      size += fabs(column[s * step].by_column);
    }
    for (int s = 0; s < width; s++) column[s * step].exchange = (float)((size - fabs(sum)) / 2);
  }
}

void gark_split_deal_couplings(GarkSplitFactors* factors, const GarkSplitLayout* layout,
                               const GarkRows* rows) {
  const Deal deal = {factors,
                     *rows,
                     layout->labels.label,
                     layout->pitch,
                     factors->families,
                     factors->noise,
                     factors->species_of,
                     factors->ends,
                     factors->home,
                     factors->column_sum};
  const size_t homes = (size_t)factors->n * factors->width;
  memset(factors->home, 0, homes * sizeof *factors->home);
  memset(factors->column_sum, 0, homes * factors->families * sizeof *factors->column_sum);
  if (factors->left) memset(factors->left, 0, homes * sizeof *factors->left);
  factors->left_weight = factors->left_rate = 0;
  deal_rows(&deal);
  if (factors->left) settle_left_out(factors, homes);
  if (factors->width > 1) find_exchange(factors, layout->pitch);
}
