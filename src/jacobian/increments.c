#include "jacobian/increments.h"

#include <math.h>
#include <stdlib.h>

/* Over this share of an unknown's range, and over this many tolerances, f is taken to be linear. */
static const sunrealtype LINEAR_SHARE = 1e-3, LINEAR_TOLERANCES = 10;

/* An unknown has outgrown its increment at this many times its size then, which counts as no less
 * than this many tolerances. */
static const sunrealtype LARGEST_GROWTH = 1000, LEAST_SIZE = 0.1;

static int allocate(GarkIncrements* increments, sunindextype count, GarkError* error) {
  increments->sizes = calloc(2 * (size_t)count + 1, sizeof(sunrealtype));
  if (!increments->sizes) return gark_out_of_memory(error);
  increments->inverse_scales = increments->sizes + count;
  increments->count = count;
  return 0;
}

void gark_increments_free(GarkIncrements* increments) {
  free(increments->sizes);
  *increments = (GarkIncrements){0};
}

/* f may bend within the distance of an unknown from zero, or from one that it is coupled to. */
static void measure_ranges(const GarkView* pattern, const sunrealtype* y, sunrealtype* ranges) {
  for (sunindextype j = 0; j < pattern->n; j++) ranges[j] = fabs(y[j]);
  for (sunindextype j = 0; j < pattern->n; j++) {
    const GarkSlice slice = gark_slice(pattern, j);
    for (sunindextype p = 0; p < slice.count; p++) {
      const sunindextype i = gark_slice_index(&slice, p);
      if (i == j) continue;
      const sunrealtype distance = fabs(y[i] - y[j]);
      if (distance < ranges[i]) ranges[i] = distance;
      if (distance < ranges[j]) ranges[j] = distance;
    }
  }
}

int gark_increments_choose(GarkIncrements* increments, GarkProblem* problem,
                           const GarkView* pattern, N_Vector state, sunrealtype floor) {
  if (!increments->sizes) {
    const int status = gark_agree(
        &problem->space, allocate(increments, pattern->n, &problem->error), &problem->error);
    if (status != 0) {
      gark_increments_free(increments);
      return status;
    }
  }
  const sunrealtype* y = N_VGetArrayPointer(state);
  const sunrealtype* weights = N_VGetArrayPointer(problem->weights);
  sunrealtype* sizes = increments->sizes;
  /* This share is safe however close the neighbours are, even if all unknowns form one line. */
  const sunrealtype length = (sunrealtype)problem->space.length;
  const sunrealtype safe_share = fmin(LINEAR_SHARE, 0.1 / (length * length));
  measure_ranges(pattern, y, sizes);
  for (sunindextype j = 0; j < pattern->n; j++) {
    const sunrealtype tolerance = 1 / weights[j];
    const sunrealtype linear = fmax(LINEAR_SHARE * sizes[j], safe_share * fabs(y[j]));
    const sunrealtype least = fmax(GARK_ROOT_EPSILON * fabs(y[j]), floor * tolerance);
    sizes[j] = fmax(least, fmin(linear, LINEAR_TOLERANCES * tolerance));
    increments->inverse_scales[j] = 1 / (fabs(y[j]) + LEAST_SIZE * tolerance);
  }
  increments->checked_step = problem->steps;
  return 0;
}

bool gark_increments_are_outgrown(GarkIncrements* increments, const GarkProblem* problem,
                                  N_Vector state) {
  if (!increments->sizes || increments->checked_step == problem->steps) return false;
  increments->checked_step = problem->steps;
  const sunrealtype* y = N_VGetArrayPointer(state);
  sunrealtype outgrown = 0;
  for (sunindextype j = 0; j < increments->count; j++)
    outgrown += fabs(y[j]) * increments->inverse_scales[j] > LARGEST_GROWTH;
  gark_sum_over_ranks(&problem->space, 1, &outgrown);
  return outgrown > 0;
}
