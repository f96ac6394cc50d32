/* The choice of h: the controller's proposal within the user's bounds. Sizes are magnitudes. */
#ifndef GARK_CONTROL_STEP_SIZE_H
#define GARK_CONTROL_STEP_SIZE_H

#include <stdbool.h>

#include "control/controller.h"

typedef struct {
  sunrealtype fixed;   /* 0 for adaptive steps */
  sunrealtype initial; /* 0 for an estimate */
  sunrealtype min, max;
  long max_steps; /* in one call; negative for no limit */
  sunrealtype safety, bias;
  sunrealtype first_growth, growth;
  sunrealtype min_reduction, repeated_reduction, solve_reduction;
  int repeated_failures;
  sunrealtype hold_lower, hold_upper; /* both 0 to leave holding to the stepper */
  int max_error_failures, max_solve_failures, max_constraint_failures;
  ARKExpStabFn stability;
  void* stability_data;
  sunrealtype stability_fraction;
} GarkStepOptions;

extern const GarkStepOptions GARK_STEP_DEFAULTS;

typedef struct {
  GarkStepOptions options;
  GarkController controller;
  sunrealtype next; /* 0 until the first step is chosen */
  bool first;       /* no step was accepted since that choice */
  long short_steps; /* in a row, that were within the rounding of t */
  int leaps;        /* of f in time, during those */
} GarkStepSize;

/* An attempted step, as the controller needs to know it. */
typedef struct {
  sunrealtype h, norm;
  int order;            /* of the error estimate */
  int error_failures;   /* in this step so far */
  bool troubled;        /* an earlier attempt failed, for any reason */
  bool expensive_setup; /* a new h costs much */
} GarkOutcome;

/* Starts over from the initial step. */
void gark_step_size_restart(GarkStepSize* size);

sunrealtype gark_step_size_bounded(const GarkStepSize* size, sunrealtype h);

/* Both set size->next. */
int gark_step_size_accept(GarkStepSize* size, const GarkOutcome* outcome, GarkError* error);
int gark_step_size_reject(GarkStepSize* size, const GarkOutcome* outcome, GarkError* error);

#endif
