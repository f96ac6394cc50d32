/* The kernels for the vector registers that every processor has. */
#define LANES 2
#define TARGET
#define KERNELS gark_kernels_2
#include "linsol/lines/kernel/all.h"
