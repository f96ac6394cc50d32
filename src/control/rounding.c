#include "control/rounding.h"

#include <math.h>

#include "solve/slope.h"

/* A stable transient takes fewer steps than this, unless the user expects more. */
enum { MAX_SHORT_STEPS = 10000 };

/* A switch in f is one leap, and a pulse two. A singularity in time is a run of them. */
enum { MAX_LEAPS = 2 };

static sunrealtype spacing_at(sunrealtype t) {
  return nextafter(fabs(t), INFINITY) - fabs(t);
}

sunrealtype gark_time_rounding(const GarkTimeline* timeline, const GarkStepSize* size) {
  /* Fixed steps inherit the rounding of h over the whole run. */
  const sunrealtype origin = size->options.fixed > 0 ? fabs(timeline->start_time) : 0;
  return 8 * SUN_UNIT_ROUNDOFF * fmax(fabs(gark_now(timeline)), origin);
}

sunrealtype gark_time_fuzz(const GarkTimeline* timeline, const GarkStepSize* size) {
  const sunrealtype rounding = gark_time_rounding(timeline, size);
  if (size->options.fixed > 0 || timeline->steps == 0) return rounding;
  /* Times that are a good part of a step apart have different solutions. */
  return fmin(rounding, size->next / 16);
}

sunrealtype gark_shortest_step(const GarkTimeline* timeline, const GarkStepSize* size) {
  return fmax(16 * gark_time_rounding(timeline, size), SUN_SMALL_REAL / SUN_UNIT_ROUNDOFF);
}

int gark_rounding_check(const GarkTimeline* timeline, const GarkStepSize* size, const GarkLeg* leg,
                        GarkError* error) {
  const bool shows = leg->t + leg->h != leg->t && (leg->end - leg->t) * timeline->direction > 0;
  if (shows && isfinite(leg->end)) return 0;
  const bool gathers = size->options.fixed == 0 && timeline->carry + leg->h != timeline->carry;
  if (!gathers || !isfinite(leg->end))
    return gark_fail(error, ARK_ERR_FAILURE, "at t = %.17g a step of %g does not advance the time",
                     leg->t, leg->h);
  if (size->leaps > MAX_LEAPS)
    return gark_fail(error, ARK_ERR_FAILURE,
                     "at t = %.17g f changes too much from one time to the next", leg->t);
  if (size->short_steps > MAX_SHORT_STEPS && size->short_steps > size->options.max_steps)
    return gark_fail(error, ARK_ERR_FAILURE,
                     "at t = %.17g the solution has not settled in %ld steps", leg->t,
                     size->short_steps);
  return 0;
}

/* Counts the leg if the rounding of t alone can move its solution by a tolerance. */
static int count_leap(GarkStepSize* size, GarkScheme* method, const GarkLeg* leg) {
  const GarkProblem* problem = method->problem;
  N_Vector before = method->work;
  N_Vector after = method->guess;
  GARK_TRY(gark_total_slope(method->partitions, leg->t, leg->y, before));
  GARK_TRY(gark_total_slope(method->partitions, leg->end, leg->y, after));
  gark_add(&problem->space, 1, after, -1, before, after);
  const sunrealtype change = gark_norm(&problem->space, after, problem->weights);
  size->leaps += !(change * spacing_at(leg->t) <= 1);
  return 0;
}

int gark_rounding_observe(const GarkTimeline* timeline, GarkStepSize* size, GarkScheme* method,
                          const GarkLeg* leg) {
  if (fabs(leg->h) > gark_time_rounding(timeline, size)) {
    size->short_steps = size->leaps = 0;
    return 0;
  }
  size->short_steps++;
  const int status = leg->end != leg->t ? count_leap(size, method, leg) : 0;
  return status < 0 ? status : 0;
}

void gark_rounding_explain(const GarkTimeline* timeline, const GarkStepSize* size, sunrealtype h,
                           GarkError* error) {
  const sunrealtype t = gark_now(timeline);
  if (t == 0 || fabs(h) > gark_shortest_step(timeline, size)) return;
  gark_error_append(error,
                    "; t is so large that times lie %.2g apart, against a step of %.2g: unless "
                    "the solution is singular there, count the time from an origin nearer to %g",
                    spacing_at(t), fabs(h), t);
}
