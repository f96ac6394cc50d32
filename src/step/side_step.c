#include "step/side_step.h"

#include <math.h>

#include "step/attempt.h"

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
  const GarkScheme* scheme = step->dense.scheme;
  const bool halves =
      scheme == &step->damping || (!step->problem.fixed_step && !scheme->table->embedded);
  int status = GARK_RETRY;
  for (int pieces = halves ? 2 : 1; pieces <= MAX_PIECES && status > 0; pieces *= 2)
    status = try_side_step(step, t, pieces, out);
  return status;
}

/* Puts a leg to a step's error tests, and leaves the run's estimate and its guard as they are. */
static int try_tested_leg(GARKStep step, const GarkLeg* leg, N_Vector out) {
  const GarkGuard guard = step->guard;
  GarkErrorNorms norms;
  step->counters.side_steps++;
  gark_step_forget_slopes(step);
  GARK_TRY(gark_scheme_stages(&step->method, leg));
  gark_scheme_finish(&step->method, leg, out, step->method.guess, &norms);
  norms.total = gark_jump_weigh(step, fabs(leg->h), &norms, 0);
  const int status = norms.total <= SIDE_ERROR ? gark_guard_test(step, leg, out, &norms) : 0;
  step->guard = guard;
  if (status != 0 || norms.total <= SIDE_ERROR) return status;
  if (!isfinite(norms.total)) return retry_without_nan(step);
  return gark_retry(&step->problem.error, ARK_ERR_FAILURE,
                    "the error at t = %g is %.3g times the tolerance", leg->t, norms.total);
}

/* Nearly always one leg. But a step may have passed over a jump in f whose effect had settled by
 * its end, and then a leg that ends soon after the jump is not accurate. */
static int side_step_with_tests(GARKStep step, sunrealtype t, N_Vector out) {
  GarkLeg leg = leg_to(step, t);
  for (int failures = 0; failures < MAX_SIDE_FAILURES && leg.end != leg.t;) {
    const int status = try_tested_leg(step, &leg, out);
    if (status < 0 || (status == 0 && leg.end == t)) return status;
    if (status == 0) {
      gark_scale(&step->problem.space, 1, out, step->midpoint);
      leg = (GarkLeg){leg.end, 2 * leg.h, t, step->midpoint};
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
  const bool tested = step->dense.scheme == &step->method && !step->problem.fixed_step &&
                      step->method.table->embedded;
  step->busy = true;
  const int status =
      tested ? side_step_with_tests(step, t, out) : side_step_in_pieces(step, t, out);
  gark_step_forget_slopes(step);
  step->busy = false;
  step->dense.side_steps++;
  if (status == 0) return 0;
  gark_error_append(&step->problem.error, "; this was on the way to the output at t = %g", t);
  return step->problem.error.code;
}
