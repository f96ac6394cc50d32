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

/* The shares of the usual methods fit in one loop, so that a share is never stored. */
enum { WIDEST_GROUP = 7 };

/* Adds `count` slopes. The `last` of a share go into the error, and give the share's squares.
 * `count` and the flags are constants in each call, so each call compiles to one straight loop. */
GARK_SIMD_INLINE sunrealtype add_group(const FinishJob* job, int first, int count, bool opens,
                                       bool last, Chunk* chunk) {
  sunrealtype b[WIDEST_GROUP], e[WIDEST_GROUP], r[WIDEST_GROUP];
  const sunrealtype* k[WIDEST_GROUP];
  for (int j = 0; j < count; j++) {
    b[j] = job->finish->solution_weights[first + j];
    e[j] = job->finish->error_weights[first + j];
    r[j] = job->finish->roughness_weights[first + j];
    k[j] = job->slopes[first + j] + chunk->begin;
  }
  const sunrealtype* weights = job->weights + chunk->begin;
  const sunindextype length = chunk->length;
  sunrealtype squares = 0;
#pragma omp simd reduction(+ : squares)
  for (sunindextype i = 0; i < length; i++) {
    sunrealtype change = chunk->change[i], rough = chunk->roughness[i];
    sunrealtype share = opens ? 0 : chunk->share[i];
#pragma GCC unroll 7
    for (int j = 0; j < count; j++)
      change += b[j] * k[j][i], share += e[j] * k[j][i], rough += r[j] * k[j][i];
    chunk->change[i] = change;
    chunk->roughness[i] = rough;
    if (last)
      chunk->error[i] += share, squares += (share * weights[i]) * (share * weights[i]);
    else
      chunk->share[i] = share;
  }
  return squares;
}

/* Adds the slopes from `first` to `end` - 1, and gives the squares of their share of the error. */
GARK_SIMD_INLINE sunrealtype add_share(const FinishJob* job, int first, int end, Chunk* chunk) {
  switch (end - first) {
  case 0: return 0;
  case 4: return add_group(job, first, 4, true, true, chunk);
  case 5: return add_group(job, first, 5, true, true, chunk);
  case 6: return add_group(job, first, 6, true, true, chunk);
  case WIDEST_GROUP: return add_group(job, first, WIDEST_GROUP, true, true, chunk);
  default: break;
  }
  add_group(job, first, 0, true, false, chunk);
  for (; end - first > 3; first += 3) add_group(job, first, 3, false, false, chunk);
  for (; end - first > 1; first++) add_group(job, first, 1, false, false, chunk);
  return add_group(job, first, 1, false, true, chunk);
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
    chunk.change[i] = chunk.error[i] = chunk.roughness[i] = 0;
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
