#include "linsol/ilu.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "linsol/ilu/fill.h"

/* L has a unit diagonal. So has U, whose rows are stored divided by their pivots. */
typedef struct {
  GarkIluFactors factors; /* zeros until the first setup */
  double* inverse_pivots;
  double* work;
} Ilu;

/* Adds what the row dropped to its pivot, so that the factors keep the row's sum, and are right
 * for smooth vectors. That is meant for diffusion, where it lowers the pivot a little. For any
 * other matrix it must do no harm: the pivot keeps half its size, and outweighs the rest of U. */
static double compensate(double pivot, double dropped, double rest_of_row) {
  const double size = fabs(pivot), wanted = size + (pivot > 0 ? dropped : -dropped);
  const double least = rest_of_row > size / 2 ? rest_of_row : size / 2;
  const double bounded = wanted > least ? wanted : least;
  return bounded < size ? copysign(bounded, pivot) : pivot;
}

/* Eliminates in the dense `row`, which starts and ends as zeros, and returns the pivot. */
static double eliminate(const Ilu* self, int32_t i, double* row) {
  const GarkTriangle lower = self->factors.lower, upper = self->factors.upper;
  for (size_t p = lower.starts[i]; p < lower.starts[i + 1]; p++) {
    const int32_t k = lower.columns[p];
    const double entry = row[k];
    row[k] = 0;
    lower.values[p] = entry * self->inverse_pivots[k];
    for (size_t q = upper.starts[k]; q < upper.starts[k + 1]; q++)
      row[upper.columns[q]] -= entry * upper.values[q];
  }
  const double pivot = row[i];
  row[i] = 0;
  double rest_of_row = 0, dropped = 0;
  for (size_t p = upper.starts[i]; p < upper.starts[i + 1]; p++) {
    upper.values[p] = row[upper.columns[p]];
    row[upper.columns[p]] = 0;
    rest_of_row += fabs(upper.values[p]);
  }
  for (size_t p = lower.starts[i]; p < lower.starts[i + 1]; p++) {
    const int32_t k = lower.columns[p];
    for (size_t q = upper.starts[k]; q < upper.starts[k + 1]; q++) {
      dropped += row[upper.columns[q]];
      row[upper.columns[q]] = 0;
    }
  }
  return compensate(pivot, dropped, rest_of_row);
}

static int factor(Ilu* self, const GarkView* a) {
  const GarkIluFactors* factors = &self->factors;
  const GarkTriangle upper = factors->upper;
  double* row = memset(self->work, 0, (size_t)a->n * sizeof *row);
  for (int32_t i = 0; i < factors->n; i++) {
    const GarkSlice given = gark_slice(a, factors->order[i]);
    for (sunindextype p = 0; p < given.count; p++)
      row[factors->place[gark_slice_index(&given, p)]] = given.values[p];
    const double pivot = eliminate(self, i, row);
    if (pivot == 0 || !isfinite(pivot)) return SUNLS_LUFACT_FAIL;
    const double inverse = self->inverse_pivots[i] = 1 / pivot;
    for (size_t p = upper.starts[i]; p < upper.starts[i + 1]; p++) upper.values[p] *= inverse;
  }
  return 0;
}

static int forget_pattern(SUNLinearSolver solver) {
  gark_ilu_factors_free(&((Ilu*)solver->content)->factors);
  return 0;
}

static int setup(SUNLinearSolver solver, SUNMatrix matrix) {
  Ilu* self = solver->content;
  const GarkView a = gark_view(matrix);
  if (!self->factors.order && !gark_ilu_factors_init(&self->factors, &a)) return GARK_LS_MEM_FAIL;
  return factor(self, &a);
}

static int solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector solution, N_Vector right,
                 sunrealtype tolerance) {
  (void)matrix;
  (void)tolerance;
  const Ilu* self = solver->content;
  const GarkTriangle lower = self->factors.lower, upper = self->factors.upper;
  const int32_t n = self->factors.n, *order = self->factors.order;
  const sunrealtype* b = N_VGetArrayPointer(right);
  sunrealtype* x = N_VGetArrayPointer(solution);
  double* z = self->work;
  for (int32_t i = 0; i < n; i++) {
    double sum = b[order[i]];
    for (size_t p = lower.starts[i]; p < lower.starts[i + 1]; p++)
      sum -= lower.values[p] * z[lower.columns[p]];
    z[i] = sum;
  }
  for (int32_t i = n - 1; i >= 0; i--) {
    double sum = z[i] * self->inverse_pivots[i];
    for (size_t p = upper.starts[i + 1]; p-- > upper.starts[i];)
      sum -= upper.values[p] * z[upper.columns[p]];
    x[order[i]] = z[i] = sum;
  }
  return 0;
}

static SUNLinearSolver_Type type(SUNLinearSolver solver) {
  (void)solver;
  return SUNLINEARSOLVER_DIRECT;
}

static int destroy(SUNLinearSolver solver) {
  Ilu* self = solver->content;
  if (self) {
    gark_ilu_factors_free(&self->factors);
    free(self->inverse_pivots);
    free(self);
  }
  SUNLinSolFreeEmpty(solver);
  return 0;
}

SUNLinearSolver gark_ilu_create(sunindextype n, SUNContext context) {
  SUNLinearSolver solver = SUNLinSolNewEmpty(context);
  if (!solver) return NULL;
  solver->ops->gettype = type;
  solver->ops->initialize = forget_pattern;
  solver->ops->setup = setup;
  solver->ops->solve = solve;
  solver->ops->free = destroy;
  Ilu* self = solver->content = calloc(1, sizeof *self);
  if (self && (double)n <= INT32_MAX) self->inverse_pivots = calloc(2 * (size_t)n, sizeof(double));
  if (self && self->inverse_pivots) {
    self->work = self->inverse_pivots + n;
    return solver;
  }
  destroy(solver);
  return NULL;
}
