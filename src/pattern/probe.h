/* A function and the state at which it is studied, as plain arrays. */
#ifndef GARK_PATTERN_PROBE_H
#define GARK_PATTERN_PROBE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

typedef struct {
  sunindextype n;
  /* Returns a status, and records its cause. GARK_RETRY refuses y. */
  int (*f)(void* data, const double* y, double* out);
  void* data;
  const double* y;
  const double* weights; /* of the error norm; positive */
  const double* signs;   /* constraints, of which only the sign is read, or NULL */
} GarkProbe;

/* Calls f, and takes a value that is not finite for a refusal. */
int gark_probe_call(const GarkProbe* probe, const double* y, double* out, GarkError* error);

/* The side of zero that an unknown is on, or must stay on. */
static inline bool gark_is_negative(const GarkProbe* probe, sunindextype j) {
  return probe->y[j] < 0 || (probe->y[j] == 0 && probe->signs && probe->signs[j] < 0);
}

/* Random bits that depend on the arguments alone, so that runs repeat and ranks would agree. */
static inline uint32_t gark_scramble(uint32_t index, uint32_t seed) {
  uint32_t bits = (index + seed * 0x632be5abU) * 0x9e3779b1U;
  bits = (bits ^ (bits >> 16)) * 0x85ebca6bU;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35U;
  return bits ^ (bits >> 16);
}

/* The same as a whole number below `count`. */
static inline uint32_t gark_random_below(uint32_t count, uint32_t index, uint32_t seed) {
  return (uint32_t)(((uint64_t)gark_scramble(index, seed) * count) >> 32);
}

/* The same as a number in [1/2, 1). */
static inline double gark_random_share(sunindextype index, uint32_t seed) {
  return 0.5 + 0x1p-32 * (int32_t)(gark_scramble((uint32_t)index, seed) >> 1);
}

#endif
