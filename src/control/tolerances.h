/* The user's tolerances, and the weights that follow from them. */
#ifndef GARK_CONTROL_TOLERANCES_H
#define GARK_CONTROL_TOLERANCES_H

#include "problem/problem.h"

#define GARK_DEFAULT_RTOL 1e-4
#define GARK_DEFAULT_ATOL 1e-9

typedef enum {
  GARK_TOLERANCE_UNSET,
  GARK_TOLERANCE_SCALAR,
  GARK_TOLERANCE_VECTOR,
  GARK_TOLERANCE_CALLBACK
} GarkToleranceKind;

typedef struct {
  GarkToleranceKind kind;
  sunrealtype scalar;
  N_Vector vector; /* NULL in all other kinds, and after a resize that lost it */
  ARKEwtFn callback;
} GarkAbsoluteTolerance;

typedef struct {
  sunrealtype relative;
  GarkAbsoluteTolerance state;
  GarkAbsoluteTolerance residual; /* if unset, M's image of the state's serves */
  sunrealtype scale_factor;       /* by which they must grow to be attainable */
} GarkTolerances;

void gark_tolerances_free(GarkTolerances* tolerances);

/* Sets the problem's weights, and under a mass matrix its residual weights, for the state y. */
int gark_tolerances_weigh(GarkTolerances* tolerances, GarkProblem* problem, sunrealtype t,
                          N_Vector y);

#endif
