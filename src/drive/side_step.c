#include "drive/side_step.h"

#include <math.h>

#include "drive/attempt.h"

enum { MAX_PIECES = 16, MAX_SIDE_FAILURES = 100 };

/* The estimate, in tolerances, up to which a side step serves. Above 1, so that one nearly as long
 * as the step itself is not split by chance. */
static const sunrealtype SIDE_ERROR = 2;

static GarkLeg leg_to(GARKStep step, sunrealtype t) {
  const sunrealtype start = step->history.times[step->dense.start];
  return (GarkLeg){start, t - start, t, step->history.states[step->dense.start]};
}

static int retry_without_nan(GARKStep step) {
  gark_step_invalidate(step);
  return gark_retry(&step->problem.error, ARK_ERR_FAILURE, "a step gave a NaN or an infinity");
}

static int try_side_step(GARKStep step, sunrealtype t, int pieces, N_Vector out) {
  const GarkLeg leg = leg_to(step, t);
  step->counters.side_steps++;
  gark_step_forget_slopes(step);
  GARK_TRY(gark_take_pieces(step, step->dense.scheme, &leg, pieces, out));
  return gark_solution_is_finite(step, out) ? 0 : retry_without_nan(step);
}

static int side_step_in_pieces(GARKStep step, sunrealtype t, N_Vector out) {
  const bool halves = step->dense.scheme == &step->damping;
  int status = GARK_RETRY;
  for (int pieces = halves ? 2 : 1; pieces <= MAX_PIECES && status > 0; pieces *= 2)
    status = try_side_step(step, t, pieces, out);
  return status;
}

static int take_estimated_leg(GARKStep step, const GarkLeg* leg, N_Vector out, sunrealtype* error) {
  GarkScheme* scheme = step->dense.scheme;
  if (!scheme->options.with_estimate) {
    GARK_TRY(gark_take_pieces(step, scheme, leg, 2, out));
    *error = gark_solution_is_finite(step, out) ? 0 : NAN;
    return 0;
  }
  GarkErrorNorms norms;
  GARK_TRY(gark_scheme_stages(scheme, leg));
  gark_scheme_finish(scheme, leg, out, scheme->guess, &norms);
  *error = gark_jump_weigh(step, fabs(leg->h), &norms, 0);
  return 0;
}

/* Puts a leg to a step's error tests, and leaves the run's estimate as it is. */
static int try_tested_leg(GARKStep step, const GarkLeg* leg, N_Vector out) {
  GarkScheme* scheme = step->dense.scheme;
  GarkFinding finding = {0};
  step->counters.side_steps++;
  gark_step_forget_slopes(step);
  GARK_TRY(take_estimated_leg(step, leg, out, &finding.error));
  if (finding.error <= SIDE_ERROR && gark_audit_applies(scheme)) {
    GarkAudited audited = {scheme, leg, out, NULL, SIDE_ERROR, false};
    GARK_TRY(gark_find_midpoint(step, scheme, leg, &audited.midpoint));
    GARK_TRY(gark_audit_step(&step->audit, &audited, &finding));
  }
  if (finding.error <= SIDE_ERROR) return 0;
  if (!isfinite(finding.error)) return retry_without_nan(step);
  return gark_retry(&step->problem.error, ARK_ERR_FAILURE,
                    "the error at t = %g is %.3g times the tolerance", leg->t, finding.error);
}

static int keep_waypoint(GARKStep step, N_Vector y) {
  GarkProblem* problem = &step->problem;
  const int status = gark_vector_ensure(&problem->space, &step->waypoint, &problem->error);
  GARK_TRY(gark_agree(&problem->space, status, &problem->error));
  gark_scale(&problem->space, 1, y, step->waypoint);
  return 0;
}

/* Nearly always one leg. But a step may have passed over a jump in f whose effect had settled by
 * its end, and then a leg that ends soon after the jump is not accurate. */
static int side_step_with_tests(GARKStep step, sunrealtype t, N_Vector out) {
  GarkLeg leg = leg_to(step, t);
  for (int failures = 0; failures < MAX_SIDE_FAILURES && leg.end != leg.t;) {
    const int status = try_tested_leg(step, &leg, out);
    if (status < 0 || (status == 0 && leg.end == t)) return status;
    if (status == 0) {
      GARK_TRY(keep_waypoint(step, out));
      leg = (GarkLeg){leg.end, 2 * leg.h, t, step->waypoint};
    } else {
      leg.h /= 4;
      failures++;
    }
    leg.end = fabs(leg.h) < fabs(t - leg.t) ? leg.t + leg.h : t;
    leg.h = leg.end - leg.t;
  }
  return GARK_RETRY;
}

int gark_side_step(GARKStep step, sunrealtype t, N_Vector out) {
  GARK_TRY(gark_step_prepare(step));
  const bool tested = step->dense.scheme != &step->damping && !step->problem.fixed_step;
  step->busy = step->dense.scheme->aside = true;
  const int status =
      tested ? side_step_with_tests(step, t, out) : side_step_in_pieces(step, t, out);
  gark_step_forget_slopes(step);
  step->busy = step->dense.scheme->aside = false;
  step->dense.side_steps++;
  if (status == 0) return 0;
  gark_error_append(&step->problem.error, "; this was on the way to the output at t = %g", t);
  return step->problem.error.code;
}
