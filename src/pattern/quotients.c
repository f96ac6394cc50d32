#include "pattern/quotients.h"

#include <float.h>
#include <math.h>

#include "base/simd.h"
#include "pattern/moves.h"

enum { LARGEST_BATCH = 8, FIRST_SEED = 0x5eed, SECOND_SEED };

/* The share of a row's predicted change by which the true one may differ. */
static const double nonlinear_mismatch = 1e-4, affine_mismatch = 1e-10;

/* Bounds on round-off, relative to a row's terms, and to its change over a long move. The latter
 * leaves room for terms that cancel by chance. */
static const double round_off = 100 * DBL_EPSILON, affine_round_off = 1e-9;

/* The errors that curvature makes are within this multiple of the departure from additivity. */
static const double curvature_margin = 30;

static double* work_vector(const GarkQuotients* quotients, int k) {
  return quotients->work + (size_t)k * (size_t)quotients->probe->n;
}

int gark_quotients_work(const GarkColouring* colouring) {
  const int batch = colouring->count < LARGEST_BATCH ? colouring->count : LARGEST_BATCH;
  return batch < GARK_LEAST_WORK ? GARK_LEAST_WORK : batch + 1;
}

/* Of the increments as they are after rounding. */
GARK_SIMD_CLONES static void take_reciprocals(const GarkQuotients* quotients,
                                              double* restrict out) {
  const double *y = quotients->probe->y, *increments = quotients->increments;
  const sunindextype n = quotients->probe->n;
  for (sunindextype j = 0; j < n; j++) out[j] = 1 / ((y[j] + increments[j]) - y[j]);
}

/* Some consecutive colours, and what f was with each of them moved. */
typedef struct {
  const int32_t* colours;
  int32_t first, count;
  const double *moved_f, *fy, *reciprocals;
} Batch;

/* These two return whether the values are finite. */
static bool store_rows(Batch batch, GarkView matrix) {
  bool finite = true;
  for (sunindextype i = 0; i < matrix.n; i++) {
    const double f = batch.fy[i];
    for (sunindextype p = matrix.starts[i], end = matrix.starts[i + 1]; p < end; p++) {
      const sunindextype j = matrix.indices[p];
      const uint32_t k = (uint32_t)(batch.colours[j] - batch.first);
      if (k >= (uint32_t)batch.count) continue;
      const double value = (batch.moved_f[(size_t)k * matrix.n + i] - f) * batch.reciprocals[j];
      matrix.data[p] = value;
      finite &= fabs(value) <= DBL_MAX;
    }
  }
  return finite;
}

static bool store_columns(Batch batch, GarkView matrix) {
  bool finite = true;
  for (sunindextype j = 0; j < matrix.n; j++) {
    const uint32_t k = (uint32_t)(batch.colours[j] - batch.first);
    if (k >= (uint32_t)batch.count) continue;
    const double* moved_f = batch.moved_f + (size_t)k * matrix.n;
    const GarkSlice column = gark_slice(&matrix, j);
    for (sunindextype p = 0; p < column.count; p++) {
      const sunindextype i = gark_slice_index(&column, p);
      column.values[p] = (moved_f[i] - batch.fy[i]) * batch.reciprocals[j];
      finite &= fabs(column.values[p]) <= DBL_MAX;
    }
  }
  return finite;
}

int gark_quotients_fill(const GarkQuotients* quotients, const GarkColouring* colouring,
                        SUNMatrix jacobian, GarkError* error) {
  const GarkProbe* probe = quotients->probe;
  const GarkView matrix = gark_view(jacobian);
  double* moved_y = work_vector(quotients, 0);
  const int32_t room = quotients->work_vectors - 1;
  Batch batch = {.colours = colouring->colours,
                 .moved_f = work_vector(quotients, 1),
                 .fy = quotients->fy,
                 .reciprocals = moved_y};
  bool finite = true;
  for (; batch.first < colouring->count; batch.first += room) {
    batch.count = colouring->count - batch.first < room ? colouring->count - batch.first : room;
    for (int32_t k = 0; k < batch.count; k++) {
      gark_move_class(probe->n, probe->y, quotients->increments, batch.colours, batch.first + k,
                      moved_y);
      GARK_TRY(probe->f(probe->data, moved_y, work_vector(quotients, 1 + k)));
    }
    take_reciprocals(quotients, moved_y);
    finite &= (matrix.by_rows ? store_rows : store_columns)(batch, matrix);
  }
  if (finite) return 0;
  return gark_retry(error, ARK_LSETUP_FAIL, "a difference quotient of f is not finite");
}

/* Work vectors 0, 4 and 1 get y + u, y + v and y + u + v, for random shares u and v of the moves.
 */
GARK_SIMD_CLONES static void place_corners(const GarkQuotients* quotients, const double* moves) {
  const double* y = quotients->probe->y;
  double *at_u = work_vector(quotients, 0), *at_v = work_vector(quotients, 4);
  double* at_both = work_vector(quotients, 1);
  const sunindextype n = quotients->probe->n;
#pragma omp simd
  for (sunindextype j = 0; j < n; j++) {
    const double u = (2 * gark_random_share(j, FIRST_SEED) - 1) * moves[j];
    const double v = (2 * gark_random_share(j, SECOND_SEED) - 1) * moves[j];
    at_u[j] = y[j] + u;
    at_v[j] = y[j] + v;
    at_both[j] = y[j] + (u + v);
  }
}

/* Leaves f at y + u, y + v and y + u + v in work vectors 1 to 3. */
static int span_parallelogram(const GarkQuotients* quotients, const double* moves,
                              GarkError* error) {
  const GarkProbe* probe = quotients->probe;
  place_corners(quotients, moves);
  GARK_TRY(gark_probe_call(probe, work_vector(quotients, 1), work_vector(quotients, 3), error));
  GARK_TRY(gark_probe_call(probe, work_vector(quotients, 4), work_vector(quotients, 2), error));
  return gark_probe_call(probe, work_vector(quotients, 0), work_vector(quotients, 1), error);
}

/* What the parallelogram's corners say of one row. */
typedef struct {
  double along_u, along_v;
  double bend; /* the departure from additivity, which is 0 for an affine row */
} Changes;

static inline Changes changes_of(const GarkQuotients* quotients, sunindextype i) {
  const double f = quotients->fy[i];
  const double along_u = work_vector(quotients, 1)[i] - f,
               along_v = work_vector(quotients, 2)[i] - f;
  return (Changes){along_u, along_v, fabs(work_vector(quotients, 3)[i] - f - along_u - along_v)};
}

/* Work vector 0 holds y + u, and 4 holds y + v. */
static inline bool is_predicted(const GarkQuotients* quotients, const GarkView* matrix,
                                sunindextype i) {
  const double *y = quotients->probe->y, *increments = quotients->increments;
  const double *at_u = work_vector(quotients, 0), *at_v = work_vector(quotients, 4);
  const double mismatch = quotients->affine ? affine_mismatch : nonlinear_mismatch;
  Changes left = changes_of(quotients, i);
  double allowed = round_off * fabs(quotients->fy[i]) + curvature_margin * left.bend;
  for (sunindextype p = matrix->starts[i]; p < matrix->starts[i + 1]; p++) {
    const sunindextype j = matrix->indices[p];
    const double value = matrix->data[p];
    left.along_u -= value * (at_u[j] - y[j]);
    left.along_v -= value * (at_v[j] - y[j]);
    allowed += fabs(value) * (mismatch * fabs(increments[j]) + round_off * fabs(y[j]));
  }
  return fabs(left.along_u) + fabs(left.along_v) <= allowed;
}

int gark_quotients_check(const GarkQuotients* quotients, SUNMatrix csr, const sunindextype* ignored,
                         int ignored_count, bool* marks, sunindextype* count, GarkError* error) {
  GARK_TRY(span_parallelogram(quotients, quotients->increments, error));
  const GarkQuotients local = *quotients; /* which the marks cannot alias */
  const GarkView matrix = gark_view(csr);
  sunindextype failures = 0;
  int next = 0;
  for (sunindextype i = 0; i < matrix.n; i++) {
    const bool skipped = next < ignored_count && ignored[next] == i;
    const bool failed = !skipped && !is_predicted(&local, &matrix, i);
    next += skipped;
    failures += failed;
    if (marks) marks[i] = failed;
  }
  *count = failures;
  return 0;
}

int gark_quotients_affine(const GarkQuotients* quotients, bool* affine, GarkError* error) {
  const GarkProbe* probe = quotients->probe;
  const GarkExtent extent = gark_extent(probe);
  double* moves = work_vector(quotients, 2);
  gark_choose_moves(probe, &extent, 0, true, moves);
  const int status = span_parallelogram(quotients, moves, error);
  *affine = status == 0;
  for (sunindextype i = 0; *affine && i < probe->n; i++) {
    const Changes row = changes_of(quotients, i);
    *affine = row.bend <= affine_round_off * (fabs(row.along_u) + fabs(row.along_v)) +
                              round_off * fabs(quotients->fy[i]);
  }
  return status < 0 ? status : 0;
}
