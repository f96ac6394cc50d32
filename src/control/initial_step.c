#include "control/initial_step.h"

#include <math.h>

enum { MAX_TRIES = 5 };

/* The probe changes the state by at most this fraction, and covers at most this of the span. */
static const sunrealtype PROBE_FRACTION = 1e-3;

/* The curvature is not trusted further than this many probes ahead. */
static const sunrealtype REACH = 100;

/* Shortens *probe to what the slope allows, and gives the norm of y'' over it. */
static int curvature(GARKStep step, sunrealtype* probe, sunrealtype* norm) {
  GarkProblem* problem = &step->problem;
  const GarkSpace* space = &problem->space;
  N_Vector slope = step->method.work;
  N_Vector ahead = step->method.guess;
  N_Vector change = problem->spare[1];
  problem->h = *probe;
  GARK_TRY(gark_step_total_slope(step, gark_now(step), gark_state(step), slope));
  const sunrealtype size = gark_norm(space, gark_state(step), problem->weights);
  const sunrealtype speed = gark_norm(space, slope, problem->weights);
  if (!isfinite(speed)) return GARK_RETRY;
  *probe = fmin(*probe, fmax(1, PROBE_FRACTION * size) / speed);

  const sunrealtype h = step->direction * *probe;
  gark_add(space, 1, gark_state(step), h, slope, ahead);
  GARK_TRY(gark_step_total_slope(step, gark_now(step) + h, ahead, change));
  gark_add(space, 1, change, -1, slope, change);
  *norm = gark_norm(space, change, problem->weights) / *probe;
  return isfinite(*norm) ? 0 : GARK_RETRY;
}

int gark_initial_step(GARKStep step, sunrealtype tout, sunrealtype* h) {
  sunrealtype span = fabs(tout - gark_now(step));
  /* In the middle of a run tout may be anywhere, the current time included. */
  if (gark_steps_since_restart(step) > 0) span = fmax(span, fabs(step->last_h));
  if (step->has_stop_time) span = fmin(span, fabs(step->stop_time - gark_now(step)));
  sunrealtype probe = PROBE_FRACTION * span;
  sunrealtype norm = 0;
  int status = curvature(step, &probe, &norm);
  for (int tries = 1; status > 0 && tries < MAX_TRIES; tries++) {
    probe /= 10;
    status = curvature(step, &probe, &norm);
  }
  if (status < 0) return status;
  /* If f keeps failing, the step itself will say so. */
  *h = status == 0 ? fmin(sqrt(0.5 / norm), REACH * probe) : probe;
  return 0;
}
