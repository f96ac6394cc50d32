#ifndef GARK_SCHEME_LEG_H
#define GARK_SCHEME_LEG_H

#include <gark/types.h>

/* From y at t to t + h. `end` is that time as the driver rounds it. */
typedef struct {
  sunrealtype t, h, end;
  N_Vector y;
} GarkLeg;

#endif
