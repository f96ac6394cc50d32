#include "pattern/probe.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "base/simd.h"

GARK_SIMD_CLONES static bool all_finite(sunindextype n, const double* values) {
  int64_t faults = 0;
  for (sunindextype i = 0; i < n; i++) faults += !(fabs(values[i]) <= DBL_MAX);
  return faults == 0;
}

int gark_probe_call(const GarkProbe* probe, const double* y, double* out, GarkError* error) {
  GARK_TRY(probe->f(probe->data, y, out));
  if (all_finite(probe->n, out)) return 0;
  return gark_retry(error, ARK_LSETUP_FAIL, "f is not finite near the solution");
}
