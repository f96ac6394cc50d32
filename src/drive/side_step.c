#include "drive/side_step.h"

#include <math.h>

#include "drive/attempt.h"
#include "drive/prepare.h"
#include "drive/restart.h"

enum { MAX_PIECES = 16, MAX_SIDE_FAILURES = 100 };

/* The estimate, in tolerances, up to which a side step serves. Above 1, so that one nearly as long
 * as the step itself is not split by chance. */
static const sunrealtype SIDE_ERROR = 2;

static GarkLeg leg_to(GarkRun* run, sunrealtype t) {
  const sunrealtype start = run->timeline.history.times[run->dense.start];
  return (GarkLeg){start, t - start, t, run->timeline.history.states[run->dense.start]};
}

static int retry_without_nan(GarkRun* run) {
  gark_run_invalidate(run);
  return gark_retry(&run->problem.error, ARK_ERR_FAILURE, "a step gave a NaN or an infinity");
}

static int try_side_step(GarkRun* run, sunrealtype t, int pieces, N_Vector out) {
  const GarkLeg leg = leg_to(run, t);
  run->counters.side_steps++;
  gark_run_forget_slopes(run);
  GARK_TRY(gark_take_pieces(run, run->dense.scheme, &leg, pieces, out));
  return gark_solution_is_finite(run, out) ? 0 : retry_without_nan(run);
}

static int side_step_in_pieces(GarkRun* run, sunrealtype t, N_Vector out) {
  const bool halves = run->dense.scheme == &run->damping;
  int status = GARK_RETRY;
  for (int pieces = halves ? 2 : 1; pieces <= MAX_PIECES && status > 0; pieces *= 2)
    status = try_side_step(run, t, pieces, out);
  return status;
}

static int take_estimated_leg(GarkRun* run, const GarkLeg* leg, N_Vector out, sunrealtype* error) {
  GarkScheme* scheme = run->dense.scheme;
  if (!scheme->options.with_estimate) {
    GARK_TRY(gark_take_pieces(run, scheme, leg, 2, out));
    *error = gark_solution_is_finite(run, out) ? 0 : NAN;
    return 0;
  }
  GarkErrorNorms norms;
  GARK_TRY(gark_scheme_stages(scheme, leg));
  gark_scheme_finish(scheme, leg, out, scheme->guess, &norms);
  *error = gark_weigh_error(run, leg, &norms, 0);
  return 0;
}

/* Puts a leg to a step's error tests, and leaves the run's estimate as it is. */
static int try_tested_leg(GarkRun* run, const GarkLeg* leg, N_Vector out) {
  GarkScheme* scheme = run->dense.scheme;
  GarkFinding finding = {0};
  run->counters.side_steps++;
  gark_run_forget_slopes(run);
  GARK_TRY(take_estimated_leg(run, leg, out, &finding.error));
  if (finding.error <= SIDE_ERROR && gark_audit_applies(scheme)) {
    GarkAudited audited = {scheme, leg, out, NULL, SIDE_ERROR, false};
    GARK_TRY(gark_find_midpoint(run, scheme, leg, &audited.midpoint));
    GARK_TRY(gark_audit_step(&run->audit, &audited, &finding));
  }
  if (finding.error <= SIDE_ERROR) return 0;
  if (!isfinite(finding.error)) return retry_without_nan(run);
  return gark_retry(&run->problem.error, ARK_ERR_FAILURE,
                    "the error at t = %g is %.3g times the tolerance", leg->t, finding.error);
}

static int keep_waypoint(GarkRun* run, N_Vector y) {
  GarkProblem* problem = &run->problem;
  const int status = gark_vector_ensure(&problem->space, &run->waypoint, &problem->error);
  GARK_TRY(gark_agree(&problem->space, status, &problem->error));
  gark_scale(&problem->space, 1, y, run->waypoint);
  return 0;
}

/* Nearly always one leg. But a step may have passed over a jump in f whose effect had settled by
 * its end, and then a leg that ends soon after the jump is not accurate. */
static int side_step_with_tests(GarkRun* run, sunrealtype t, N_Vector out) {
  GarkLeg leg = leg_to(run, t);
  for (int failures = 0; failures < MAX_SIDE_FAILURES && leg.end != leg.t;) {
    const int status = try_tested_leg(run, &leg, out);
    if (status < 0 || (status == 0 && leg.end == t)) return status;
    if (status == 0) {
      GARK_TRY(keep_waypoint(run, out));
      leg = (GarkLeg){leg.end, 2 * leg.h, t, run->waypoint};
    } else {
      leg.h /= 4;
      failures++;
    }
    leg.end = fabs(leg.h) < fabs(t - leg.t) ? leg.t + leg.h : t;
    leg.h = leg.end - leg.t;
  }
  return GARK_RETRY;
}

int gark_side_step(GarkRun* run, sunrealtype t, N_Vector out) {
  GARK_TRY(gark_run_prepare(run));
  const bool tested = run->dense.scheme != &run->damping && !run->problem.fixed_step;
  run->problem.busy = run->dense.scheme->aside = true;
  const int status = tested ? side_step_with_tests(run, t, out) : side_step_in_pieces(run, t, out);
  gark_run_forget_slopes(run);
  run->problem.busy = run->dense.scheme->aside = false;
  run->dense.side_steps++;
  if (status == 0) return 0;
  gark_error_append(&run->problem.error, "; this was on the way to the output at t = %g", t);
  return run->problem.error.code;
}
