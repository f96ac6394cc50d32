#include "control/initial_step.h"

#include <math.h>

#include "solve/slope.h"

enum { MAX_TRIES = 5 };

/* The probe changes the state by at most this fraction, and covers at most this of the span. */
static const sunrealtype PROBE_FRACTION = 1e-3;

/* The curvature is not trusted further than this many probes ahead. */
static const sunrealtype REACH = 100;

/* Shortens *probe to what the slope allows, and gives the norm of y'' over it. */
static int curvature(const GarkTimeline* timeline, GarkScheme* method, sunrealtype* probe,
                     sunrealtype* norm) {
  GarkProblem* problem = method->problem;
  const GarkSpace* space = &problem->space;
  N_Vector slope = method->work;
  N_Vector ahead = method->guess;
  N_Vector change = problem->spare[1];
  problem->h = *probe;
  GARK_TRY(gark_total_slope(method->partitions, gark_now(timeline), gark_state(timeline), slope));
  const sunrealtype size = gark_norm(space, gark_state(timeline), problem->weights);
  const sunrealtype speed = gark_norm(space, slope, problem->weights);
  if (!isfinite(speed)) return GARK_RETRY;
  *probe = fmin(*probe, fmax(1, PROBE_FRACTION * size) / speed);

  const sunrealtype h = timeline->direction * *probe;
  gark_add(space, 1, gark_state(timeline), h, slope, ahead);
  GARK_TRY(gark_total_slope(method->partitions, gark_now(timeline) + h, ahead, change));
  gark_add(space, 1, change, -1, slope, change);
  *norm = gark_norm(space, change, problem->weights) / *probe;
  return isfinite(*norm) ? 0 : GARK_RETRY;
}

int gark_initial_step(const GarkTimeline* timeline, GarkScheme* method, sunrealtype tout,
                      sunrealtype* h) {
  sunrealtype span = fabs(tout - gark_now(timeline));
  /* In the middle of a run tout may be anywhere, the current time included. */
  if (timeline->steps > 0) span = fmax(span, fabs(timeline->last_h));
  if (timeline->has_stop_time) span = fmin(span, fabs(timeline->stop_time - gark_now(timeline)));
  sunrealtype probe = PROBE_FRACTION * span;
  sunrealtype norm = 0;
  int status = curvature(timeline, method, &probe, &norm);
  for (int tries = 1; status > 0 && tries < MAX_TRIES; tries++) {
    probe /= 10;
    status = curvature(timeline, method, &probe, &norm);
  }
  if (status < 0) return status;
  /* If f keeps failing, the step itself will say so. */
  *h = status == 0 ? fmin(sqrt(0.5 / norm), REACH * probe) : probe;
  return 0;
}
