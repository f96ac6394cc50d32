#include "vector/finish.h"

#include <math.h>

#include "vector/ranges.h"

/* The sums of squares that the kernel gathers. */
enum { TOTAL, ROUGHNESS, FIRST_SHARE };
_Static_assert(FIRST_SHARE + GARK_MAX_PARTITIONS <= GARK_KERNEL_TOTALS, "room for every share");

typedef struct {
  const GarkFinish* finish;
  const sunrealtype* slopes[GARK_FUSED_TERMS];
  const sunrealtype *start, *weights;
  sunrealtype *solution, *error;
} FinishJob;

/* The sums for the elements from `begin` on. The change is summed apart from the large start. */
typedef struct {
  _Alignas(64) sunrealtype change[GARK_CHUNK], error[GARK_CHUNK], share[GARK_CHUNK];
  sunrealtype roughness[GARK_CHUNK];
  sunindextype begin, length;
} Chunk;

/* `count` is a constant in each call, so each call compiles to one straight loop. */
GARK_SIMD_INLINE void add_group(const FinishJob* job, int first, int count, Chunk* chunk) {
  sunrealtype b[GARK_GROUP], e[GARK_GROUP], r[GARK_GROUP];
  const sunrealtype* k[GARK_GROUP];
  for (int j = 0; j < GARK_GROUP; j++) {
    const int term = first + (j < count ? j : 0);
    b[j] = job->finish->solution_weights[term];
    e[j] = job->finish->error_weights[term];
    r[j] = job->finish->roughness_weights[term];
    k[j] = job->slopes[term] + chunk->begin;
  }
  const sunindextype length = chunk->length;
#pragma omp simd
  for (sunindextype i = 0; i < length; i++) {
    sunrealtype change = chunk->change[i] + b[0] * k[0][i];
    sunrealtype share = chunk->share[i] + e[0] * k[0][i];
    sunrealtype rough = chunk->roughness[i] + r[0] * k[0][i];
    if (count > 1) change += b[1] * k[1][i], share += e[1] * k[1][i], rough += r[1] * k[1][i];
    if (count > 2) change += b[2] * k[2][i], share += e[2] * k[2][i], rough += r[2] * k[2][i];
    if (count > 3) change += b[3] * k[3][i], share += e[3] * k[3][i], rough += r[3] * k[3][i];
    chunk->change[i] = change;
    chunk->share[i] = share;
    chunk->roughness[i] = rough;
  }
}

/* Adds the slopes from `first` to `end` - 1, and gives the squares of their share of the error. */
GARK_SIMD_INLINE sunrealtype add_share(const FinishJob* job, int first, int end, Chunk* chunk) {
  /* Five slopes go as three and two, which keeps more loads in flight than four and one. */
  for (; end - first >= GARK_GROUP && end - first != 5; first += GARK_GROUP)
    add_group(job, first, GARK_GROUP, chunk);
  for (; end - first >= 3; first += 3) add_group(job, first, 3, chunk);
  if (end - first == 2) add_group(job, first, 2, chunk);
  if (end - first == 1) add_group(job, first, 1, chunk);

  const sunrealtype* weights = job->weights + chunk->begin;
  const sunindextype length = chunk->length;
  sunrealtype squares = 0;
#pragma omp simd reduction(+ : squares)
  for (sunindextype i = 0; i < length; i++) {
    squares += (chunk->share[i] * weights[i]) * (chunk->share[i] * weights[i]);
    chunk->error[i] += chunk->share[i];
    chunk->share[i] = 0;
  }
  return squares;
}

/* Writes solution and error, clears the chunk for the next, and adds up the squares. */
GARK_SIMD_INLINE void store_chunk(const FinishJob* job, Chunk* chunk, sunrealtype* totals) {
  const sunrealtype *start = job->start + chunk->begin, *weights = job->weights + chunk->begin;
  sunrealtype *solution = job->solution + chunk->begin, *error = job->error + chunk->begin;
  const sunindextype length = chunk->length;
  sunrealtype squares = 0, rough_squares = 0;
#pragma omp simd reduction(+ : squares, rough_squares)
  for (sunindextype i = 0; i < length; i++) {
    solution[i] = start[i] + chunk->change[i];
    error[i] = chunk->error[i];
    /* Zero times the solution carries its NaN or infinity into the norm. */
    squares += (error[i] * weights[i]) * (error[i] * weights[i]) + 0 * solution[i];
    rough_squares += (chunk->roughness[i] * weights[i]) * (chunk->roughness[i] * weights[i]);
    chunk->change[i] = chunk->error[i] = chunk->roughness[i] = 0;
  }
  totals[TOTAL] += squares;
  totals[ROUGHNESS] += rough_squares;
}

GARK_SIMD_CLONES static void finish_range(const void* data, sunindextype begin, sunindextype end,
                                          sunrealtype* totals) {
  const FinishJob* job = data;
  const int* share_end = job->finish->share_end;
  Chunk chunk;
  for (sunindextype i = 0; i < GARK_CHUNK && i < end - begin; i++)
    chunk.change[i] = chunk.error[i] = chunk.share[i] = chunk.roughness[i] = 0;
  for (chunk.begin = begin; chunk.begin < end; chunk.begin += chunk.length) {
    chunk.length = gark_chunk_end(job->slopes[0], chunk.begin, end) - chunk.begin;
    for (int s = 0; s < job->finish->shares; s++)
      totals[FIRST_SHARE + s] += add_share(job, s > 0 ? share_end[s - 1] : 0, share_end[s], &chunk);
    store_chunk(job, &chunk, totals);
  }
}

static void finish_fused(const GarkSpace* space, const GarkFinish* finish, GarkErrorNorms* norms) {
  FinishJob job;
  job.finish = finish;
  for (int term = 0; term < finish->share_end[finish->shares - 1]; term++)
    job.slopes[term] = gark_data(finish->slopes[term]);
  job.start = gark_data(finish->start);
  job.weights = gark_data(finish->norm_weights);
  job.solution = gark_data(finish->solution);
  job.error = gark_data(finish->error);

  sunrealtype totals[GARK_KERNEL_TOTALS];
  gark_run_kernel(space, finish_range, &job, FIRST_SHARE + finish->shares, totals);
  const sunrealtype length = (sunrealtype)space->length;
  norms->total = sqrt(totals[TOTAL] / length);
  norms->roughness = sqrt(totals[ROUGHNESS] / length);
  for (int s = 0; s < finish->shares; s++) norms->share[s] = sqrt(totals[FIRST_SHARE + s] / length);
}

static void accumulate(const GarkSpace* space, sunrealtype weight, N_Vector x, N_Vector sum) {
  if (weight != 0) gark_add(space, 1, sum, weight, x, sum);
}

static void finish_generic(const GarkSpace* space, const GarkFinish* finish,
                           GarkErrorNorms* norms) {
  const GarkSum roughness = {finish->share_end[finish->shares - 1], finish->roughness_weights,
                             finish->slopes};
  gark_combine(space, &roughness, finish->scratch);
  norms->roughness = gark_norm(space, finish->scratch, finish->norm_weights);
  N_VConst(0, finish->solution);
  N_VConst(0, finish->error);
  for (int s = 0, term = 0; s < finish->shares; s++) {
    N_VConst(0, finish->scratch);
    for (; term < finish->share_end[s]; term++) {
      accumulate(space, finish->solution_weights[term], finish->slopes[term], finish->solution);
      accumulate(space, finish->error_weights[term], finish->slopes[term], finish->scratch);
    }
    norms->share[s] = gark_norm(space, finish->scratch, finish->norm_weights);
    accumulate(space, 1, finish->scratch, finish->error);
  }
  accumulate(space, 1, finish->start, finish->solution);
  norms->total = gark_norm(space, finish->error, finish->norm_weights) +
                 0 * gark_norm(space, finish->solution, finish->norm_weights);
}

void gark_finish(const GarkSpace* space, const GarkFinish* finish, GarkErrorNorms* norms) {
  if (space->contiguous && finish->share_end[finish->shares - 1] <= GARK_FUSED_TERMS)
    finish_fused(space, finish, norms);
  else
    finish_generic(space, finish, norms);
}
