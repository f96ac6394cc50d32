#include "drive/retry.h"

#include <math.h>

#include "drive/attempt.h"
#include "drive/restart.h"
#include "solve/implicit.h"

/* Failed audits in one step after which merging is worth any price. */
enum { HOPELESS_AUDITS = 4 };

GarkOutcome gark_outcome_of(GarkRun* run, const GarkTrial* trial) {
  GarkOutcome outcome = {
      .h = fabs(trial->leg.h),
      .norm = trial->norms.total,
      .order = gark_estimate_order(run),
      .error_failures = trial->error_failures,
      .troubled = trial->error_failures + trial->solve_failures + trial->constraint_failures > 0};
  const GarkPartitions* partitions = gark_next_scheme(run)->partitions;
  for (int part = 0; part < partitions->count; part++) {
    const GarkImplicit* implicit = partitions->implicit[part];
    if (implicit && gark_nonlinear_uses_linear_solver(&implicit->nonlinear))
      outcome.expensive_setup |= gark_linear_setup_is_expensive(implicit->linear);
  }
  return outcome;
}

static bool is_on_trial(GarkRun* run) {
  return run->merging.ledger.on_trial;
}

/* A trial of the other way is no attempt that failed, and is counted apart. */
static int end_trial(GarkRun* run, const GarkTrial* trial, sunrealtype error) {
  gark_merging_end_trial(&run->merging, fabs(trial->leg.h), error);
  run->counters.attempts--;
  gark_run_forget_slopes(run);
  return GARK_RETRY;
}

/* GARK_RETRY if the same step is now to be taken merged, and 0 if not. */
static int rescue(GarkRun* run, GarkTrial* trial, bool urgent) {
  const GarkError cause = run->problem.error;
  bool merges = false;
  GARK_TRY(gark_merging_rescue(&run->merging, &trial->leg, urgent, &merges));
  run->problem.error = cause;
  if (!merges) return 0;
  run->size.next = gark_step_size_bounded(&run->size, fabs(trial->leg.h));
  trial->error_failures = trial->solve_failures = trial->constraint_failures = 0;
  return GARK_RETRY;
}

/* After a failure whose cause is recorded and whose new size is chosen. */
static int retry_if_allowed(GarkRun* run, GarkTrial* trial, int failures, int limit) {
  GarkError* error = &run->problem.error;
  const sunrealtype h = fabs(trial->leg.h);
  if (!run->problem.fixed_step && h > run->size.options.min && failures < limit) {
    run->size.next = gark_step_size_bounded(&run->size, run->size.next);
    return GARK_RETRY;
  }
  GARK_TRY(rescue(run, trial, true));
  if (run->problem.fixed_step)
    gark_error_append(error, "; the fixed step of %g leaves no smaller one to try", h);
  else if (h <= run->size.options.min)
    gark_error_append(error, "; the step of %g may not shrink further (GARKStepSetMinStep)", h);
  else
    gark_error_append(error, "; that made %d failures in one step, the last with h = %g", failures,
                      h);
  return error->code;
}

int gark_after_failed_solve(GarkRun* run, GarkTrial* trial) {
  const GarkStepOptions* options = &run->size.options;
  if (is_on_trial(run)) return end_trial(run, trial, INFINITY);
  run->counters.solve_failures++;
  gark_run_forget_slopes(run);
  /* Merged steps take a member's word that its Jacobian is constant, and nothing else tests it. */
  if (gark_is_merged(&run->merging.ledger)) {
    GARK_TRY(gark_sum_drop_false_claims(&run->merging.merged.implicit_sum));
    gark_run_invalidate(run);
  }
  run->size.next = options->solve_reduction * fabs(trial->leg.h);
  return retry_if_allowed(run, trial, ++trial->solve_failures, options->max_solve_failures);
}

static int shrink_for_error(GarkRun* run, GarkTrial* trial, const char* what) {
  GarkError* error = &run->problem.error;
  trial->error_failures++;
  if (isfinite(trial->norms.total)) {
    const GarkOutcome outcome = gark_outcome_of(run, trial);
    GARK_TRY(gark_step_size_reject(&run->size, &outcome, error));
    gark_retry(error, ARK_ERR_FAILURE, "%s at t = %g is %.3g times the tolerance", what,
               trial->leg.t, trial->norms.total);
  } else {
    /* The NaN may sit in a cached slope or in a Jacobian. */
    gark_run_invalidate(run);
    run->size.next = run->size.options.solve_reduction * fabs(trial->leg.h);
    gark_retry(error, ARK_ERR_FAILURE, "the step from t = %g gave a NaN or an infinity",
               trial->leg.t);
  }
  return retry_if_allowed(run, trial, trial->error_failures, run->size.options.max_error_failures);
}

int gark_after_large_error(GarkRun* run, GarkTrial* trial) {
  run->counters.error_failures += !is_on_trial(run);
  if (!is_on_trial(run)) return shrink_for_error(run, trial, "the error");
  if (!isfinite(trial->norms.total)) gark_run_invalidate(run);
  return end_trial(run, trial, trial->norms.total);
}

int gark_after_failed_audit(GarkRun* run, GarkTrial* trial) {
  const GarkFinding* finding = &trial->finding;
  if (is_on_trial(run)) return end_trial(run, trial, INFINITY);
  run->counters.error_failures++;
  const bool too_large = !(finding->error <= 1);
  const bool urgent = ++trial->audit_failures >= HOPELESS_AUDITS || !too_large;
  GARK_TRY(rescue(run, trial, urgent));
  if (too_large) {
    trial->norms.total = finding->error;
    return shrink_for_error(run, trial, "the error that the split hides from the estimate");
  }
  GARK_TRY(gark_audit_tighten(&run->audit, trial->leg.t, &run->problem.error));
  return GARK_RETRY;
}

int gark_after_violation(GarkRun* run, GarkTrial* trial) {
  const GarkStepOptions* options = &run->size.options;
  if (is_on_trial(run)) return end_trial(run, trial, INFINITY);
  sunrealtype factor = trial->remedy.factor;
  run->counters.constraint_failures++;
  /* A stiff component overshoots by little however long the step, so the factor stays near 1. */
  if (++trial->constraint_failures >= options->repeated_failures)
    factor = fmin(factor, options->repeated_reduction);
  run->size.next = factor * fabs(trial->leg.h);
  return retry_if_allowed(run, trial, trial->constraint_failures, options->max_constraint_failures);
}
