/* A partition's f at one time, as the function of plain arrays that src/pattern/ works on. Uses the
 * problem's first two scratch vectors. */
#ifndef GARK_JACOBIAN_TERM_PROBE_H
#define GARK_JACOBIAN_TERM_PROBE_H

#include "pattern/probe.h"
#include "problem/problem.h"

typedef struct {
  GarkProbe probe;
  GarkTerm* term;
  sunrealtype t;
  long calls;
  /* The states may be far from any solution, so that f may fail for good at them. */
  bool roams;
} GarkTermProbe;

/* The vector must have N_VGetArrayPointer. The probe must not move afterwards. */
void gark_term_probe_init(GarkTermProbe* self, GarkTerm* term, sunrealtype t, N_Vector y);

#endif
