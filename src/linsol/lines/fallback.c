#include "linsol/lines/fallback.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_klu.h>

#include "base/bridge.h"

enum { AMD_ORDERING = 0 };

/* The largest backward error with which old pivots are kept. */
static const double stale_pivot_error = 1e-13;

struct GarkFallback {
  SUNMatrix assembled; /* no duplicates, and each major's diagonal entry first */
  GarkLinesMatrix view;
  sunindextype source_entries;
  sunindextype* slot; /* where each entry of the source goes */
  SUNLinearSolver klu;
  bool has_pivots;
  N_Vector wrapper; /* owns no data */
  double* work;     /* 3 n */
};

/* Fills in the assembled pattern and the slots. `seen` has room for n indices. */
static void merge_pattern(GarkFallback* self, const GarkLinesMatrix* matrix, sunindextype* seen) {
  sunindextype* start = SM_INDEXPTRS_S(self->assembled);
  sunindextype* minor = SM_INDEXVALS_S(self->assembled);
  sunindextype count = 0;
  for (sunindextype i = 0; i < matrix->n; i++) seen[i] = -1;
  for (sunindextype i = 0; i < matrix->n; i++) {
    start[i] = seen[i] = count;
    minor[count++] = i;
    for (sunindextype p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
      const sunindextype j = matrix->minor[p];
      if (seen[j] < start[i]) {
        seen[j] = count;
        minor[count++] = j;
      }
      self->slot[p] = seen[j];
    }
  }
  start[matrix->n] = count;
}

GarkFallback* gark_fallback_create(const GarkLinesMatrix* matrix, SUNContext context) {
  GarkFallback* self = calloc(1, sizeof *self);
  if (!self) return NULL;
  const sunindextype n = matrix->n;
  self->source_entries = matrix->entries;
  self->assembled =
      SUNSparseMatrix(n, n, matrix->entries + n, matrix->by_rows ? CSR_MAT : CSC_MAT, context);
  self->slot = malloc(((size_t)matrix->entries + 1) * sizeof *self->slot);
  self->wrapper = N_VNewEmpty_Serial(n, context);
  self->work = malloc(3 * (size_t)n * sizeof *self->work);
  sunindextype* seen = malloc((size_t)n * sizeof *seen);
  if (self->assembled && self->slot && self->wrapper && self->work && seen) {
    merge_pattern(self, matrix, seen);
    gark_lines_view(self->assembled, n, &self->view);
    self->klu = SUNLinSol_KLU(self->wrapper, self->assembled, context);
  }
  free(seen);
  if (!self->klu) {
    gark_fallback_free(self);
    return NULL;
  }
  SUNLinSol_KLUSetOrdering(self->klu, AMD_ORDERING);
  return self;
}

void gark_fallback_free(GarkFallback* fallback) {
  if (!fallback) return;
  if (fallback->klu) SUNLinSolFree(fallback->klu);
  if (fallback->assembled) SUNMatDestroy(fallback->assembled);
  if (fallback->wrapper) N_VDestroy(fallback->wrapper);
  free(fallback->slot);
  free(fallback->work);
  free(fallback);
}

bool gark_fallback_fits(const GarkFallback* fallback, const GarkLinesMatrix* matrix) {
  const GarkLinesMatrix* own = &fallback->view;
  if (matrix->by_rows != own->by_rows || matrix->entries != fallback->source_entries ||
      !gark_lines_well_formed(matrix))
    return false;
  for (sunindextype i = 0; i < matrix->n; i++)
    for (sunindextype p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
      const sunindextype slot = fallback->slot[p];
      if (slot < own->start[i] || slot >= own->start[i + 1] || own->minor[slot] != matrix->minor[p])
        return false;
    }
  return true;
}

/* Returns whether every value is finite; KLU would take a NaN for a pivot. */
static bool assemble(GarkFallback* self, const GarkLinesMatrix* matrix, GarkLinesShift shift) {
  double* value = SM_DATA_S(self->assembled);
  memset(value, 0, (size_t)self->view.entries * sizeof *value);
  for (sunindextype p = 0; p < matrix->entries; p++)
    value[self->slot[p]] += shift.scale * matrix->value[p];
  for (sunindextype i = 0; i < matrix->n; i++) value[self->view.start[i]] += shift.shift;
  bool finite = true;
  for (sunindextype p = 0; p < self->view.entries; p++) finite &= isfinite(value[p]) != 0;
  return finite;
}

/* Adds up |A| by rows if x is NULL, and else subtracts A x from the sums. */
static void sum_rows(const GarkLinesMatrix* a, const double* x, double* sum) {
  for (sunindextype i = 0; i < a->n; i++)
    for (sunindextype p = a->start[i]; p < a->start[i + 1]; p++) {
      const sunindextype row = a->by_rows ? i : a->minor[p];
      const sunindextype column = a->by_rows ? a->minor[p] : i;
      sum[row] += x ? -a->value[p] * x[column] : fabs(a->value[p]);
    }
}

/* KLU refactors with the old pivots and does not look at the growth, so try a solve. */
static bool factors_are_accurate(GarkFallback* self) {
  const sunindextype n = self->view.n;
  double* norm = self->work;
  double* x = norm + n;
  double* residual = x + n;
  memset(norm, 0, (size_t)n * sizeof *norm);
  sum_rows(&self->view, NULL, norm);
  for (sunindextype i = 0; i < n; i++)
    x[i] = residual[i] = norm[i] * (1 + (double)(i % 97 * 37 % 97) / 97);
  if (gark_fallback_solve(self, x) != 0) return false;
  sum_rows(&self->view, x, residual);
  double size = 0;
  for (sunindextype i = 0; i < n; i++)
    if (fabs(x[i]) > size) size = fabs(x[i]);
  bool accurate = isfinite(size);
  for (sunindextype i = 0; i < n; i++)
    accurate &= fabs(residual[i]) <= stale_pivot_error * norm[i] * size;
  return accurate;
}

int gark_fallback_factor(GarkFallback* fallback, const GarkLinesMatrix* matrix,
                         GarkLinesShift shift) {
  if (!assemble(fallback, matrix, shift)) return SUNLS_LUFACT_FAIL;
  if (fallback->has_pivots && SUNLinSolSetup(fallback->klu, fallback->assembled) == 0 &&
      factors_are_accurate(fallback))
    return 0;
  SUNLinSolInitialize(fallback->klu);
  fallback->has_pivots = SUNLinSolSetup(fallback->klu, fallback->assembled) == 0;
  if (fallback->has_pivots) return 0;
  /* SUNDIALS calls a singular matrix fatal here, but another step size cures it. */
  const bool singular = SUNLinSol_KLUGetCommon(fallback->klu)->status == KLU_SINGULAR;
  return singular ? SUNLS_LUFACT_FAIL : GARK_LS_MEM_FAIL;
}

int gark_fallback_solve(GarkFallback* fallback, double* b) {
  N_VSetArrayPointer(b, fallback->wrapper);
  return SUNLinSolSolve(fallback->klu, fallback->assembled, fallback->wrapper, fallback->wrapper,
                        0);
}

SUNLinearSolver gark_fallback_klu(const GarkFallback* fallback) {
  return fallback->klu;
}
