/* The kernels for pieces that have no like to share a register with. */
#define LANES 1
#define TARGET
#define KERNELS gark_kernels_1
#include "linsol/lines/kernel/all.h"
