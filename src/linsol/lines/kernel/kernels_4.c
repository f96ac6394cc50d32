/* The kernels for AVX2. */
#define LANES 4
#define TARGET GARK_SIMD_TARGET_4
#define KERNELS gark_kernels_4
#include "linsol/lines/kernel/all.h"
