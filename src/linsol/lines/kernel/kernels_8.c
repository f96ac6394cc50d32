/* The kernels for AVX-512. */
#define LANES 8
#define TARGET GARK_SIMD_TARGET_8
#define KERNELS gark_kernels_8
#include "linsol/lines/kernel/all.h"
