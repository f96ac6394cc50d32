/* Running a fused kernel over this rank's contiguous data, on the vector's threads. */
#ifndef GARK_VECTOR_RANGES_H
#define GARK_VECTOR_RANGES_H

#include <stdint.h>

#include <nvector/nvector_serial.h>

#include "base/simd.h"
#include "vector/space.h"

enum {
  GARK_CHUNK = 512,       /* elements that stay in the first cache while every term visits them */
  GARK_GROUP = 4,         /* terms read side by side; more streams than that evict each other */
  GARK_FUSED_TERMS = 128, /* longer sums go through N_Vector operations */
  GARK_TINY_LENGTH = 4,
  GARK_KERNEL_TOTALS = 24
};

/* Works on elements begin to end - 1, and adds what it measures to `totals`. */
typedef void (*GarkKernel)(const void* job, sunindextype begin, sunindextype end,
                           sunrealtype* totals);

/* Runs the kernel over all elements. The first `count` totals are summed over threads and ranks,
 * in an order that does not vary from run to run. */
void gark_run_kernel(const GarkSpace* space, GarkKernel kernel, const void* job, int count,
                     sunrealtype* totals);

/* On so few unknowns, starting a kernel costs more than plain scalar loops. */
static inline bool gark_is_tiny(const GarkSpace* space) {
  return space->serial && space->local_length <= GARK_TINY_LENGTH;
}

static inline sunrealtype* gark_data(N_Vector v) {
  return v->ops->nvgetarraypointer(v);
}

/* The same without a call for serial vectors, which may be short. */
static inline sunrealtype* gark_data_in(const GarkSpace* space, N_Vector v) {
  return space->serial ? NV_DATA_S(v) : gark_data(v);
}

/* The end of the chunk that starts at `at`. Chunks end on the cache lines of `data`; most vectors
 * of a sum start at the same offset in a line, so that keeps their loads from straddling two. */
GARK_SIMD_INLINE sunindextype gark_chunk_end(const sunrealtype* data, sunindextype at,
                                             sunindextype end) {
  const sunindextype head = (sunindextype)((0 - (uintptr_t)(data + at)) % 64 / sizeof *data);
  const sunindextype length = head > 0 && end - at > GARK_CHUNK ? head : GARK_CHUNK;
  return length < end - at ? at + length : end;
}

#endif
