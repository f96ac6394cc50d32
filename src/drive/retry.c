#include "drive/retry.h"

#include <math.h>

#include "drive/attempt.h"
#include "solve/implicit.h"

/* Failed audits in one step after which merging is worth any price. */
enum { HOPELESS_AUDITS = 4 };

GarkOutcome gark_outcome_of(GARKStep step, const GarkTrial* trial) {
  GarkOutcome outcome = {
      .h = fabs(trial->leg.h),
      .norm = trial->norms.total,
      .order = gark_estimate_order(step),
      .error_failures = trial->error_failures,
      .troubled = trial->error_failures + trial->solve_failures + trial->constraint_failures > 0};
  const GarkPartitions* partitions = gark_next_scheme(step)->partitions;
  for (int part = 0; part < partitions->count; part++) {
    const GarkImplicit* implicit = partitions->implicit[part];
    if (implicit && gark_nonlinear_uses_linear_solver(&implicit->nonlinear))
      outcome.expensive_setup |= gark_linear_setup_is_expensive(implicit->linear);
  }
  return outcome;
}

static bool is_on_trial(GARKStep step) {
  return step->merging.ledger.on_trial;
}

/* A trial of the other way is no attempt that failed, and is counted apart. */
static int end_trial(GARKStep step, const GarkTrial* trial, sunrealtype error) {
  gark_merging_end_trial(&step->merging, fabs(trial->leg.h), error);
  step->counters.attempts--;
  gark_step_forget_slopes(step);
  return GARK_RETRY;
}

/* GARK_RETRY if the same step is now to be taken merged, and 0 if not. */
static int rescue(GARKStep step, GarkTrial* trial, bool urgent) {
  const GarkError cause = step->problem.error;
  bool merges = false;
  GARK_TRY(gark_merging_rescue(&step->merging, &trial->leg, urgent, &merges));
  step->problem.error = cause;
  if (!merges) return 0;
  step->size.next = gark_step_size_bounded(&step->size, fabs(trial->leg.h));
  trial->error_failures = trial->solve_failures = trial->constraint_failures = 0;
  return GARK_RETRY;
}

/* After a failure whose cause is recorded and whose new size is chosen. */
static int retry_if_allowed(GARKStep step, GarkTrial* trial, int failures, int limit) {
  GarkError* error = &step->problem.error;
  const sunrealtype h = fabs(trial->leg.h);
  if (!step->problem.fixed_step && h > step->size.options.min && failures < limit) {
    step->size.next = gark_step_size_bounded(&step->size, step->size.next);
    return GARK_RETRY;
  }
  GARK_TRY(rescue(step, trial, true));
  if (step->problem.fixed_step)
    gark_error_append(error, "; the fixed step of %g leaves no smaller one to try", h);
  else if (h <= step->size.options.min)
    gark_error_append(error, "; the step of %g may not shrink further (GARKStepSetMinStep)", h);
  else
    gark_error_append(error, "; that made %d failures in one step, the last with h = %g", failures,
                      h);
  return error->code;
}

int gark_after_failed_solve(GARKStep step, GarkTrial* trial) {
  const GarkStepOptions* options = &step->size.options;
  if (is_on_trial(step)) return end_trial(step, trial, INFINITY);
  step->counters.solve_failures++;
  gark_step_forget_slopes(step);
  /* Merged steps take a member's word that its Jacobian is constant, and nothing else tests it. */
  if (gark_is_merged(&step->merging.ledger)) {
    GARK_TRY(gark_sum_drop_false_claims(&step->merging.merged.implicit_sum));
    gark_step_invalidate(step);
  }
  step->size.next = options->solve_reduction * fabs(trial->leg.h);
  return retry_if_allowed(step, trial, ++trial->solve_failures, options->max_solve_failures);
}

static int shrink_for_error(GARKStep step, GarkTrial* trial, const char* what) {
  GarkError* error = &step->problem.error;
  trial->error_failures++;
  if (isfinite(trial->norms.total)) {
    const GarkOutcome outcome = gark_outcome_of(step, trial);
    GARK_TRY(gark_step_size_reject(&step->size, &outcome, error));
    gark_retry(error, ARK_ERR_FAILURE, "%s at t = %g is %.3g times the tolerance", what,
               trial->leg.t, trial->norms.total);
  } else {
    /* The NaN may sit in a cached slope or in a Jacobian. */
    gark_step_invalidate(step);
    step->size.next = step->size.options.solve_reduction * fabs(trial->leg.h);
    gark_retry(error, ARK_ERR_FAILURE, "the step from t = %g gave a NaN or an infinity",
               trial->leg.t);
  }
  return retry_if_allowed(step, trial, trial->error_failures,
                          step->size.options.max_error_failures);
}

int gark_after_large_error(GARKStep step, GarkTrial* trial) {
  step->counters.error_failures += !is_on_trial(step);
  if (!is_on_trial(step)) return shrink_for_error(step, trial, "the error");
  if (!isfinite(trial->norms.total)) gark_step_invalidate(step);
  return end_trial(step, trial, trial->norms.total);
}

int gark_after_failed_audit(GARKStep step, GarkTrial* trial) {
  const GarkFinding* finding = &trial->finding;
  if (is_on_trial(step)) return end_trial(step, trial, INFINITY);
  step->counters.error_failures++;
  const bool too_large = !(finding->error <= 1);
  const bool urgent = ++trial->audit_failures >= HOPELESS_AUDITS || !too_large;
  GARK_TRY(rescue(step, trial, urgent));
  if (too_large) {
    trial->norms.total = finding->error;
    return shrink_for_error(step, trial, "the error that the split hides from the estimate");
  }
  GARK_TRY(gark_audit_tighten(&step->audit, trial->leg.t, &step->problem.error));
  return GARK_RETRY;
}

int gark_after_violation(GARKStep step, GarkTrial* trial) {
  const GarkStepOptions* options = &step->size.options;
  if (is_on_trial(step)) return end_trial(step, trial, INFINITY);
  sunrealtype factor = trial->remedy.factor;
  step->counters.constraint_failures++;
  /* A stiff component overshoots by little however long the step, so the factor stays near 1. */
  if (++trial->constraint_failures >= options->repeated_failures)
    factor = fmin(factor, options->repeated_reduction);
  step->size.next = factor * fabs(trial->leg.h);
  return retry_if_allowed(step, trial, trial->constraint_failures,
                          options->max_constraint_failures);
}
