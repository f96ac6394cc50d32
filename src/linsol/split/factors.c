#include "linsol/split/factors.h"

#include <stdlib.h>

#include "base/pages.h"

static bool has_cross_diffusion(const GarkSplitLayout* layout, const GarkRows* rows) {
  if (layout->species == 1 || layout->pitch == 0) return false;
  const unsigned char *species = layout->species_of, *label = layout->labels.label;
  int crosses = 0;
  for (int i = 0; i < rows->n && !crosses; i++)
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++)
      crosses |= (label[p] < GARK_IN_BLOCK) & (species[rows->column[p]] != species[i]);
  return crosses;
}

static bool create_matrices(GarkSplitFactors* factors, const GarkSplitLayout* layout,
                            const GarkRows* rows, SUNContext context) {
  sunindextype count[GARK_LABELS] = {0};
  for (sunindextype p = 0; p < rows->start[rows->n]; p++) count[layout->labels.label[p]]++;
  factors->left_out = (long)count[GARK_LEFT_OUT];
  count[factors->families] = factors->width > 1 ? 0 : count[GARK_IN_BLOCK];
  for (int k = 0; k <= factors->families; k++) {
    const sunindextype room = count[k] + (sunindextype)rows->n * factors->width;
    factors->matrix[k] = gark_sparse_create(rows->n, room, true, context);
    if (!factors->matrix[k]) return false;
    factors->rows[k] = gark_rows_of(factors->matrix[k]);
    factors->changed |= 1U << k;
  }
  return true;
}

static void write_pattern(const GarkSplitFactors* factors, const GarkSplitLayout* layout,
                          const GarkRows* rows, int factor) {
  const GarkView to = gark_view(factors->matrix[factor]);
  const int width = factors->width, block = width > 1 ? -1 : GARK_IN_BLOCK;
  const int wanted = factor < factors->families ? factor : block;
  const unsigned char* label = layout->labels.label;
  sunindextype next = 0;
  for (int i = 0; i < rows->n; i++) {
    to.starts[i] = next;
    const int first = i - gark_home_slot(factors, i) * layout->pitch;
    for (int s = 0; s < width; s++) to.indices[next++] = first + s * layout->pitch;
    for (sunindextype p = rows->start[i], end = rows->start[i + 1]; p < end; p++)
      if (label[p] == wanted) to.indices[next++] = rows->column[p];
  }
  to.starts[rows->n] = next;
}

/* A vote that finds the majority, if there is one, in a single pass. */
static void find_usual_lengths(GarkSplitFactors* factors, int family) {
  const sunindextype* start = factors->rows[family].start;
  int lead[GARK_SPLIT_MAX_SPECIES] = {0};
  for (int i = 0; i < factors->n; i++) {
    const int length = (int)(start[i + 1] - start[i]) - factors->width, s = factors->species_of[i];
    if (length == 0) continue;
    if (lead[s] == 0) factors->usual[s][family] = length;
    lead[s] += length == factors->usual[s][family] ? 1 : -1;
  }
}

static bool allocate_sums(GarkSplitFactors* factors) {
  const size_t n = factors->n, homes = n * factors->width;
  factors->ends = malloc(n);
  factors->home = gark_pages_zeros(homes * sizeof *factors->home);
  factors->column_sum =
      gark_pages_zeros((homes * factors->families + 1) * sizeof *factors->column_sum);
  if (!factors->ends || !factors->home || !factors->column_sum) return false;
  if (factors->left_out == 0) return true;
  factors->left = gark_pages_zeros(homes * sizeof *factors->left);
  factors->left_row = calloc(n, sizeof *factors->left_row);
  return factors->left && factors->left_row;
}

GarkSplitFactors* gark_split_factors_create(const GarkSplitLayout* layout, const GarkRows* rows,
                                            SUNContext context) {
  GarkSplitFactors* factors = calloc(1, sizeof *factors);
  if (!factors) return NULL;
  factors->n = rows->n;
  factors->families = layout->labels.families;
  factors->width = has_cross_diffusion(layout, rows) ? layout->species : 1;
  factors->species_of = layout->species_of;
  if (!create_matrices(factors, layout, rows, context) || !allocate_sums(factors)) {
    gark_split_factors_free(factors);
    return NULL;
  }
  for (int k = 0; k <= factors->families; k++) write_pattern(factors, layout, rows, k);
  for (int k = 0; k < factors->families; k++) find_usual_lengths(factors, k);
  return factors;
}

void gark_split_factors_free(GarkSplitFactors* factors) {
  if (!factors) return;
  for (int k = 0; k <= factors->families; k++) gark_matrix_free(factors->matrix + k);
  free(factors->ends);
  free(factors->home);
  free(factors->column_sum);
  free(factors->left);
  free(factors->left_row);
  free(factors);
}
