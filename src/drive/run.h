/* The driver's parts. Only drive/ and the layers above it see them together: the modules below take
 * the parts that they work on. */
#ifndef GARK_DRIVE_RUN_H
#define GARK_DRIVE_RUN_H

#include "control/constraints.h"
#include "control/diagnosis.h"
#include "control/jump.h"
#include "control/step_size.h"
#include "control/timeline.h"
#include "control/tolerances.h"
#include "merge/audit.h"
#include "merge/merging.h"
#include "output/dense.h"
#include "output/roots.h"
#include "scheme/auto.h"

typedef struct {
  long attempts, error_failures, solve_failures, constraint_failures, stability_limited;
  long side_steps;
} GarkCounters;

typedef struct {
  GarkProblem problem; /* first: nonlinear solvers get it as `mem`, and hand it to our getters */
  GarkPartitions partitions;
  GarkTimeline timeline;

  GarkScheme method;
  GarkScheme damping; /* has a table only once damping steps are asked for */
  GarkScheme former;  /* has one only if the method was changed after the last step */
  GarkMethodChoice choice;
  bool built_in; /* the method is not the user's own table */
  int damping_steps;
  ARKPostProcessFn process_step;

  GarkVectorBlock block; /* owns the vectors that exist at all times */
  N_Vector error;        /* the last estimate */
  N_Vector midpoint;     /* for steps taken in two halves */
  N_Vector waypoint;     /* for side steps in several legs */

  GarkTolerances tolerances;
  GarkStepSize size;
  GarkConstraints constraints;
  GarkJump jump;
  GarkDiagnosis diagnosis;
  GarkAudit audit;
  GarkMerging merging;

  GarkDense dense;
  GarkRoots roots;

  GarkCounters counters;
  sunrealtype error_sum; /* of the accepted steps' error norms; an adapter may clear it */
} GarkRun;

/* The signed size of the next step to try. */
static inline sunrealtype gark_next_step(const GarkRun* run) {
  const sunrealtype h = run->size.options.fixed > 0 ? run->size.options.fixed : run->size.next;
  return run->timeline.direction < 0 ? -h : h;
}

/* Whether an adaptive step has to estimate its error by two half steps. */
static inline bool gark_run_doubles(const GarkRun* run) {
  return !run->problem.fixed_step && !gark_is_merged(&run->merging.ledger) &&
         !gark_scheme_has_estimate(&run->method);
}

#endif
