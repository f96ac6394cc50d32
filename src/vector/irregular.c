#include "vector/irregular.h"

#include <stdint.h>

/* Enough for a chaotic map to spread a difference in the last digit over its whole range. */
enum { MIXING_ROUNDS = 64 };

static void scatter_on_host(const GarkSpace* space, N_Vector sizes, int seed, N_Vector out) {
  const sunrealtype* size = N_VGetArrayPointer(sizes);
  sunrealtype* value = N_VGetArrayPointer(out);
  uint64_t state = (uint64_t)seed + 1;
  for (sunindextype i = -2; i < space->local_length; i++) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    if (i >= 0) value[i] = size[i] * (((double)(state >> 12) + 0.5) * 0x1p-51 - 1);
  }
}

/* The tent map needs only the operations that every vector has. */
static void scatter_by_operations(N_Vector sizes, N_Vector hint, int seed, N_Vector out) {
  const sunrealtype largest = N_VMaxNorm(hint);
  N_VScale(largest > 0 ? 0.4 / largest : 0, hint, out);
  N_VAddConst(out, 0.5 / (seed + 1.1), out);
  for (int round = 0; round < MIXING_ROUNDS; round++) {
    N_VAbs(out, out);
    N_VScale(-1.99, out, out);
    N_VAddConst(out, 1, out);
  }
  N_VInv(out, out);
  N_VDiv(sizes, out, out);
}

void gark_scatter(const GarkSpace* space, N_Vector sizes, N_Vector hint, int seed, N_Vector out) {
  if (space->contiguous)
    scatter_on_host(space, sizes, seed, out);
  else
    scatter_by_operations(sizes, hint, seed, out);
}
