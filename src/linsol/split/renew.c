#include "linsol/split/renew.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool gark_renewal_prepare(GarkRenewal* renewal, const GarkSplitLayout* layout, const GarkRows* rows,
                          const GarkRows* blocks) {
  const size_t n = rows->n, count = n * layout->species;
  if (!renewal->entry) renewal->entry = malloc(count * sizeof *renewal->entry);
  if (!renewal->response) renewal->response = malloc(count * sizeof *renewal->response);
  if (!renewal->entry || !renewal->response) return false;
  memset(renewal->entry, -1, count * sizeof *renewal->entry);
  memset(renewal->response, 0, count * sizeof *renewal->response);
  const unsigned char* species = layout->species_of;
  for (size_t i = 0; i < n; i++) {
    for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++)
      renewal->response[species[rows->column[p]] * n + i] += rows->value[p];
    for (sunindextype p = blocks->start[i]; p < blocks->start[i + 1]; p++) {
      const size_t k = species[blocks->column[p]] * n + i;
      if (renewal->entry[k] >= 0) continue;
      renewal->entry[k] = (int)p;
      renewal->response[k] -= blocks->value[p];
    }
  }
  return true;
}

void gark_renewal_free(GarkRenewal* renewal) {
  free(renewal->entry);
  free(renewal->response);
  *renewal = (GarkRenewal){0};
}

/* A power of two is added to most states without rounding. */
static double exact_increment(const GarkSplitProbe* probe, int species) {
  return copysign(ldexp(1, ilogb(probe->increments[species])), probe->increments[species]);
}

static int respond(const GarkSplitProbe* probe, int n) {
  GARK_TRY(probe->f(probe->data, probe->moved, probe->response));
  return !gark_split_all_finite(probe->response, n);
}

int gark_renewal_apply(const GarkRenewal* renewal, const GarkSplitLayout* layout,
                       const GarkSplitProbe* probe, const GarkRows* blocks) {
  const int n = blocks->n;
  for (int s = 0; s < layout->species; s++) {
    double step[GARK_SPLIT_MAX_SPECIES] = {0};
    step[s] = exact_increment(probe, s);
    for (int i = 0; i < n; i++) probe->moved[i] = probe->y[i] + step[layout->species_of[i]];
    GARK_TRY(respond(probe, n));
    const int* entry = renewal->entry + (size_t)s * n;
    const double *known = renewal->response + (size_t)s * n, inverse = 1 / step[s];
    for (int i = 0; i < n; i++)
      if (entry[i] >= 0)
        blocks->value[entry[i]] = (probe->response[i] - probe->fy[i]) * inverse - known[i];
  }
  return 0;
}

/* The relative change of row i, or 0 if its own cell has moved, and with it the block. */
static double drift_of_row(const GarkSplitLayout* layout, const GarkRows* rows,
                           const GarkSplitProbe* probe, double gamma, int i) {
  if (probe->moved[i] != probe->y[i]) return 0;
  double expected = 0, size = 0;
  for (sunindextype p = rows->start[i]; p < rows->start[i + 1]; p++) {
    const double step = probe->moved[rows->column[p]] - probe->y[rows->column[p]];
    if (layout->labels.label[p] == GARK_IN_BLOCK && step != 0) return 0;
    expected += rows->value[p] * step;
    size += fabs(rows->value[p] * step);
  }
  return gamma * fabs(probe->response[i] - probe->fy[i] - expected) /
         (fabs(probe->increments[layout->species_of[i]]) + gamma * size);
}

/* The lowest unknown of a cell, as far as it is known. */
static int cell_key(const GarkSplitLayout* layout, int i) {
  return i - layout->species_of[i] * layout->pitch;
}

int gark_split_measure_drift(const GarkSplitLayout* layout, const GarkRows* rows,
                             const GarkSplitProbe* probe, double gamma, unsigned turn,
                             double* drift) {
  for (int i = 0; i < rows->n; i++) {
    /* Uneven steps, or the two sides of a central difference would cancel. */
    const uint32_t bits = gark_scramble((uint64_t)turn << 32 | (uint32_t)cell_key(layout, i));
    const double part = (bits & 1) * (0.5 + bits * 0x1p-33);
    probe->moved[i] = probe->y[i] + part * probe->increments[layout->species_of[i]];
  }
  GARK_TRY(respond(probe, rows->n));
  *drift = 0;
  for (int i = 0; i < rows->n; i++) {
    const double change = drift_of_row(layout, rows, probe, fabs(gamma), i);
    if (change > *drift) *drift = change;
  }
  return 0;
}
