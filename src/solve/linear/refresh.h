/* Keeping a partition's matrix fit for a W-method. An old Jacobian costs such a method steps but
 * not its order, so only what has changed, and is stiff, is worth renewing. */
#ifndef GARK_SOLVE_LINEAR_REFRESH_H
#define GARK_SOLVE_LINEAR_REFRESH_H

#include "solve/linear/linear.h"

typedef struct {
  bool aside;     /* the step serves an output, and must not change the run */
  bool timed;     /* f depends on time */
  bool continues; /* from an attempt that stood, and f cannot have jumped since that began */
  int retries;    /* earlier attempts from this state */
} GarkOccasion;

/* Before each attempt: renews what is due, and factors for at->gamma. */
int gark_linear_refresh(GarkLinear* linear, const GarkPoint* at, GarkOccasion occasion);

#endif
