#include "vector/combine.h"

#include <math.h>

#include "vector/ranges.h"

typedef struct {
  int count;
  const sunrealtype* coefficients;
  const sunrealtype* terms[GARK_FUSED_TERMS];
  sunrealtype* out;
} CombineJob;

/* `count` and `adds` are constants in each call, so each call compiles to one straight loop. */
GARK_SIMD_INLINE void combine_group(const CombineJob* job, int first, int count, bool adds,
                                    sunindextype begin, sunindextype end) {
  sunrealtype c[GARK_GROUP];
  const sunrealtype* x[GARK_GROUP];
  for (int k = 0; k < GARK_GROUP; k++) {
    c[k] = job->coefficients[first + (k < count ? k : 0)];
    x[k] = job->terms[first + (k < count ? k : 0)];
  }
  sunrealtype* out = job->out;
#pragma omp simd
  for (sunindextype i = begin; i < end; i++) {
    sunrealtype sum = adds ? out[i] + c[0] * x[0][i] : c[0] * x[0][i];
    if (count > 1) sum += c[1] * x[1][i];
    if (count > 2) sum += c[2] * x[2][i];
    if (count > 3) sum += c[3] * x[3][i];
    out[i] = sum;
  }
}

GARK_SIMD_INLINE void combine_next(const CombineJob* job, int first, bool adds, sunindextype begin,
                                   sunindextype end) {
  switch (job->count - first) {
  case 1: combine_group(job, first, 1, adds, begin, end); break;
  case 2: combine_group(job, first, 2, adds, begin, end); break;
  case 3: combine_group(job, first, 3, adds, begin, end); break;
  default: combine_group(job, first, GARK_GROUP, adds, begin, end);
  }
}

GARK_SIMD_CLONES static void combine_range(const void* data, sunindextype begin, sunindextype end,
                                           sunrealtype* totals) {
  const CombineJob* job = data;
  (void)totals;
  while (begin < end) {
    const sunindextype stop = gark_chunk_end(job->out, begin, end);
    combine_next(job, 0, false, begin, stop);
    for (int first = GARK_GROUP; first < job->count; first += GARK_GROUP)
      combine_next(job, first, true, begin, stop);
    begin = stop;
  }
}

void gark_combine_long(const GarkSpace* space, const GarkSum* sum, N_Vector out) {
  if (!space->contiguous || sum->count > GARK_FUSED_TERMS) {
    N_VLinearCombination(sum->count, sum->coefficients, sum->vectors, out);
    return;
  }
  CombineJob job; /* no initialiser: clearing the unused terms would dominate on small systems */
  job.count = sum->count;
  job.coefficients = sum->coefficients;
  job.out = gark_data_in(space, out);
  for (int term = 0; term < sum->count; term++)
    job.terms[term] = gark_data_in(space, sum->vectors[term]);
  gark_run_kernel(space, combine_range, &job, 0, NULL);
}

typedef struct {
  CombineJob first;
  const sunrealtype* others;
  sunrealtype* other;
} TwiceJob;

GARK_SIMD_INLINE void twice_group(const TwiceJob* job, int first, int count, bool adds,
                                  sunindextype begin, sunindextype end) {
  sunrealtype c[GARK_GROUP], d[GARK_GROUP];
  const sunrealtype* x[GARK_GROUP];
  for (int k = 0; k < GARK_GROUP; k++) {
    const int term = first + (k < count ? k : 0);
    c[k] = job->first.coefficients[term], d[k] = job->others[term], x[k] = job->first.terms[term];
  }
  sunrealtype *out = job->first.out, *other = job->other;
#pragma omp simd
  for (sunindextype i = begin; i < end; i++) {
    sunrealtype one = adds ? out[i] + c[0] * x[0][i] : c[0] * x[0][i];
    sunrealtype two = adds ? other[i] + d[0] * x[0][i] : d[0] * x[0][i];
    if (count > 1) one += c[1] * x[1][i], two += d[1] * x[1][i];
    if (count > 2) one += c[2] * x[2][i], two += d[2] * x[2][i];
    if (count > 3) one += c[3] * x[3][i], two += d[3] * x[3][i];
    out[i] = one, other[i] = two;
  }
}

GARK_SIMD_INLINE void twice_next(const TwiceJob* job, int first, bool adds, sunindextype begin,
                                 sunindextype end) {
  switch (job->first.count - first) {
  case 1: twice_group(job, first, 1, adds, begin, end); break;
  case 2: twice_group(job, first, 2, adds, begin, end); break;
  case 3: twice_group(job, first, 3, adds, begin, end); break;
  default: twice_group(job, first, GARK_GROUP, adds, begin, end);
  }
}

GARK_SIMD_CLONES static void twice_range(const void* data, sunindextype begin, sunindextype end,
                                         sunrealtype* totals) {
  const TwiceJob* job = data;
  (void)totals;
  while (begin < end) {
    const sunindextype stop = gark_chunk_end(job->other, begin, end);
    twice_next(job, 0, false, begin, stop);
    for (int first = GARK_GROUP; first < job->first.count; first += GARK_GROUP)
      twice_next(job, first, true, begin, stop);
    begin = stop;
  }
}

static void twice_by_operations(const GarkSpace* space, const GarkSum* sum, sunrealtype* others,
                                N_Vector out, N_Vector other) {
  N_Vector second = out == sum->vectors[0] ? space->model : other;
  gark_combine(space, &(GarkSum){sum->count, others, sum->vectors}, second);
  gark_combine(space, sum, out);
  if (second != other) gark_scale(space, 1, second, other);
}

void gark_combine_twice(const GarkSpace* space, const GarkSum* sum, sunrealtype* others,
                        N_Vector out, N_Vector other) {
  if (!space->contiguous || sum->count > GARK_FUSED_TERMS) {
    twice_by_operations(space, sum, others, out, other);
    return;
  }
  TwiceJob job;
  job.first.count = sum->count;
  job.first.coefficients = sum->coefficients;
  job.first.out = gark_data(out);
  job.others = others;
  job.other = gark_data(other);
  for (int k = 0; k < sum->count; k++) job.first.terms[k] = gark_data(sum->vectors[k]);
  gark_run_kernel(space, twice_range, &job, 0, NULL);
}

typedef struct {
  const sunrealtype *x, *weights;
} NormJob;

GARK_SIMD_INLINE void add_squares(const sunrealtype* x, const sunrealtype* weights,
                                  sunindextype length, sunrealtype* total) {
  sunrealtype squares = 0;
#pragma omp simd reduction(+ : squares) simdlen(16)
  for (sunindextype i = 0; i < length; i++) squares += (x[i] * weights[i]) * (x[i] * weights[i]);
  *total += squares;
}

GARK_SIMD_CLONES static void norm_range(const void* data, sunindextype begin, sunindextype end,
                                        sunrealtype* totals) {
  const NormJob* job = data;
  add_squares(job->x + begin, job->weights + begin, end - begin, totals);
}

sunrealtype gark_norm_long(const GarkSpace* space, N_Vector x, N_Vector weights) {
  if (!space->contiguous) return N_VWrmsNorm(x, weights);
  sunrealtype squares = 0;
  gark_run_kernel(space, norm_range,
                  &(NormJob){gark_data_in(space, x), gark_data_in(space, weights)}, 1, &squares);
  return sqrt(squares / (sunrealtype)space->length);
}

typedef struct {
  CombineJob sum;
  const sunrealtype* weights;
} SumNormJob;

GARK_SIMD_CLONES static void sum_norm_range(const void* data, sunindextype begin, sunindextype end,
                                            sunrealtype* totals) {
  const SumNormJob* job = data;
  _Alignas(64) sunrealtype values[GARK_CHUNK];
  CombineJob piece = {job->sum.count, job->sum.coefficients, {NULL}, values};
  for (sunindextype length = 0; begin < end; begin += length) {
    length = gark_chunk_end(job->weights, begin, end) - begin;
    for (int k = 0; k < piece.count; k++) piece.terms[k] = job->sum.terms[k] + begin;
    combine_next(&piece, 0, false, 0, length);
    for (int first = GARK_GROUP; first < piece.count; first += GARK_GROUP)
      combine_next(&piece, first, true, 0, length);
    add_squares(values, job->weights + begin, length, totals);
  }
}

sunrealtype gark_sum_norm(const GarkSpace* space, const GarkSum* sum, N_Vector weights) {
  if (!space->contiguous || gark_is_tiny(space) || sum->count > GARK_FUSED_TERMS) {
    gark_combine(space, sum, space->model);
    return gark_norm(space, space->model, weights);
  }
  SumNormJob job;
  job.sum.count = sum->count, job.sum.coefficients = sum->coefficients;
  job.weights = gark_data(weights);
  for (int k = 0; k < sum->count; k++) job.sum.terms[k] = gark_data(sum->vectors[k]);
  sunrealtype squares = 0;
  gark_run_kernel(space, sum_norm_range, &job, 1, &squares);
  return sqrt(squares / (sunrealtype)space->length);
}

typedef struct {
  const sunrealtype *x, *y, *weights;
} InnerJob;

GARK_SIMD_CLONES static void inner_range(const void* data, sunindextype begin, sunindextype end,
                                         sunrealtype* totals) {
  const InnerJob job = *(const InnerJob*)data;
  sunrealtype sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
  for (sunindextype i = begin; i < end; i++)
    sum += (job.x[i] * job.weights[i]) * (job.y[i] * job.weights[i]);
  totals[0] += sum;
}

/* From norms alone, since a vector need not have N_VDotProd. */
static sunrealtype inner_by_polarisation(N_Vector x, N_Vector y, N_Vector weights, N_Vector work) {
  const sunrealtype x_size = N_VWrmsNorm(x, weights), y_size = N_VWrmsNorm(y, weights);
  if (x_size == 0 || y_size == 0) return 0;
  N_VLinearSum(1 / x_size, x, 1 / y_size, y, work);
  const sunrealtype diagonal = N_VWrmsNorm(work, weights);
  return x_size * y_size * (diagonal * diagonal / 2 - 1);
}

sunrealtype gark_inner(const GarkSpace* space, N_Vector x, N_Vector y, N_Vector weights) {
  if (!space->contiguous) return inner_by_polarisation(x, y, weights, space->model);
  sunrealtype sum = 0;
  const InnerJob job = {gark_data(x), gark_data(y), gark_data(weights)};
  gark_run_kernel(space, inner_range, &job, 1, &sum);
  return sum / (sunrealtype)space->length;
}

bool gark_all_finite(const GarkSpace* space, N_Vector x) {
  /* Under weights of zero, only a NaN or an infinity leaves a trace in the norm. */
  N_VConst(0, space->model);
  return isfinite(gark_norm(space, x, space->model));
}
