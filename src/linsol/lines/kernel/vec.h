/* A vector of LANES numbers, and the ways to rearrange some. */
#ifndef GARK_LINSOL_LINES_KERNEL_VEC_H
#define GARK_LINSOL_LINES_KERNEL_VEC_H

#include <math.h>
#include <stdint.h>

#include "base/simd.h"
#include "linsol/lines/kernel/kernels.h"

#define KERNEL static TARGET
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define INSTRUMENTED
#endif
#endif
/* Callers pass constants for the counts, so that loops unroll and arrays live in registers. Under a
 * sanitizer so many copies would take minutes to compile. */
#if defined(INSTRUMENTED) || defined(__SANITIZE_ADDRESS__)
#define INLINE static inline TARGET
#define UNROLLED
#else
#define INLINE GARK_SIMD_INLINE TARGET
#define UNROLLED _Pragma("GCC unroll 8")
#endif
/* Writes the cases of a switch in which the size of a block is a constant. */
#define EACH_BLOCK_SIZE(CASE) CASE(1) CASE(2) CASE(3) CASE(4) CASE(5) CASE(6)

#if LANES == 1
typedef double Vec;
typedef int Mask;
#define LANE(v, l) (v)

INLINE Vec magnitude(Vec v) {
  return fabs(v);
}

INLINE Vec keep_where(Mask mask, Vec v) {
  return mask ? v : 0;
}
#else
typedef double Vec __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef __typeof__((Vec){0} < (Vec){0}) Mask;
#define LANE(v, l) ((v)[l])

INLINE Vec magnitude(Vec v) {
  return (Vec)((Mask)v & INT64_MAX);
}

INLINE Vec keep_where(Mask mask, Vec v) {
  return (Vec)((Mask)v & mask);
}
#endif

/* Asks for the second-level cache to hold an address, which may lie beyond the array. */
INLINE void prefetch(const void* array, size_t bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch((const void*)((uintptr_t)array + bytes), 0, 2);
}

INLINE bool all_lanes(Mask mask) {
  bool all = true;
  for (int l = 0; l < LANES; l++) all &= LANE(mask, l) != 0;
  return all;
}

/* Lane l of the result is number from[l] of a and b laid end to end. */
INLINE Vec shuffle(Vec a, Vec b, const int* from) {
#if LANES > 1 && !defined(__clang__)
  Mask index;
  UNROLLED for (int l = 0; l < LANES; l++) index[l] = from[l];
  return __builtin_shuffle(a, b, index);
#else
  Vec v = a;
  UNROLLED for (int l = 0; l < LANES; l++) {
    LANE(v, l) = from[l] < LANES ? LANE(a, from[l] % LANES) : LANE(b, from[l] % LANES);
  }
  return v;
#endif
}

/* Exchanges the off-diagonal quarters of every square of 2 `half` numbers a side. */
INLINE void swap_quarters(Vec* v, int half) {
  int upper[LANES], lower[LANES];
  UNROLLED for (int l = 0; l < LANES; l++) {
    upper[l] = l & half ? LANES + l - half : l;
    lower[l] = l & half ? LANES + l : l + half;
  }
  UNROLLED for (int k = 0; k + half < LANES; k++) {
    if (k & half) continue;
    const Vec a = v[k], b = v[k + half];
    v[k] = shuffle(a, b, upper);
    v[k + half] = shuffle(a, b, lower);
  }
}

INLINE void transpose(Vec* v) {
  swap_quarters(v, 1);
  swap_quarters(v, 2);
  swap_quarters(v, 4);
}

/* Transposes the rows by columns matrix whose numbers fill `count` vectors. */
INLINE void transpose_flat(int count, int rows, int columns, const Vec* in, Vec* out) {
  UNROLLED for (int k = 0; k < count; k++) {
    Vec v = in[0];
    UNROLLED for (int source = 1; source < count; source++) {
      int from[LANES];
      UNROLLED for (int l = 0; l < LANES; l++) {
        const int to = k * LANES + l, at = to % rows * columns + to / rows;
        const int kept = source == 1 ? at % LANES : l;
        from[l] = at / LANES == source ? LANES + at % LANES : kept;
      }
      v = shuffle(v, in[source], from);
    }
    out[k] = v;
  }
}

#endif
