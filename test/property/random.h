/* The kinds of random numbers that problems are drawn from. */
#ifndef GARK_TEST_PROPERTY_RANDOM_H
#define GARK_TEST_PROPERTY_RANDOM_H

#include <math.h>
#include <stdbool.h>

#include "support/check.h"

static inline int whole(uint64_t* random, int low, int high) {
  return (int)floor(test_random(random, low, high + 1));
}

static inline bool chance(uint64_t* random, double probability) {
  return test_random(random, 0, 1) < probability;
}

static inline double log_uniform(uint64_t* random, double low, double high) {
  return exp(test_random(random, log(low), log(high)));
}

/* Neighbouring states of a linear generator give related numbers. */
static inline uint64_t scrambled(uint64_t state) {
  for (int round = 0; round < 3; round++) {
    test_random(&state, 0, 1);
    state ^= state >> 29U;
  }
  return state;
}

#endif
