#include "drive/advance.h"

#include <math.h>

#include "control/initial_step.h"
#include "control/rounding.h"
#include "drive/attempt.h"
#include "drive/retry.h"

/* The factor by which a step may grow to meet a stop time. A failed step shrinks by more. */
static const sunrealtype LONGEST_STRETCH = 1.1;

static int limit_by_stability(GARKStep step, sunrealtype* longest) {
  const GarkStepOptions* options = &step->size.options;
  GarkProblem* problem = &step->problem;
  sunrealtype stable = 0;
  const int flag =
      options->stability(gark_state(step), gark_now(step), &stable, options->stability_data);
  int status = 0;
  if (flag != 0 || isnan(stable))
    status = gark_fail(&problem->error, ARK_ILL_INPUT,
                       "the stability function returned %d and a step of %g at t = %g", flag,
                       stable, gark_now(step));
  GARK_TRY(gark_agree(&problem->space, status, &problem->error));
  stable = options->stability_fraction * fabs(stable);
  if (stable > 0) *longest = fmin(*longest, stable);
  if (stable == 0 || stable >= step->size.next) return 0;
  step->size.next = stable;
  step->counters.stability_limited++;
  return 0;
}

static int plan_size(GARKStep step, sunrealtype tout, sunrealtype room) {
  GarkStepSize* size = &step->size;
  if (step->problem.fixed_step) {
    size->next = size->options.fixed;
    return 0;
  }
  if (size->next == 0) GARK_TRY(gark_initial_step(step, tout, &size->next));
  /* A size from another time, or from a step that failed, may be lost in the rounding of t. */
  if (size->first || gark_steps_since_restart(step) == 0) {
    size->next = fmax(size->next, gark_shortest_step(step));
    size->short_steps = size->leaps = 0;
  }
  /* A trial looks no farther ahead than the output, or than any step might. */
  const sunrealtype reach = fmax(fabs(tout - gark_now(step)), size->options.growth * size->next);
  sunrealtype longest = fmin(fmin(room, reach), size->options.max);
  if (size->options.stability) GARK_TRY(limit_by_stability(step, &longest));
  size->next = gark_step_size_bounded(size, size->next);
  return gark_merging_plan(&step->merging, step->direction, longest);
}

static void stop_in_time(GARKStep step, GarkTrial* trial) {
  GarkLeg* leg = &trial->leg;
  const sunrealtype fuzz = fmax(gark_time_rounding(step), 8 * SUN_UNIT_ROUNDOFF * fabs(leg->end));
  const sunrealtype excess = (leg->end - step->stop_time) * step->direction;
  /* A step that is itself within rounding must not be stretched. */
  const bool stretches = fabs(step->stop_time - leg->t) > LONGEST_STRETCH * fabs(leg->h);
  if (excess < (stretches ? 0 : -fuzz)) return;
  /* Within rounding h stays as it is, and with it the factorisations. */
  if (!stretches && (excess > fuzz || fuzz > 1e-9 * fabs(leg->h)))
    leg->h = step->stop_time - leg->t;
  leg->end = step->stop_time;
  trial->carry = 0;
}

static int lay_out_leg(GARKStep step, GarkTrial* trial) {
  const sunrealtype t = gark_now(step);
  const sunrealtype h = step->direction * step->size.next;
  /* Compensated summation keeps the time from drifting over many steps. */
  const sunrealtype advance = h + step->time_carry;
  trial->leg = (GarkLeg){t, h, t + advance, gark_state(step)};
  trial->carry = advance - (trial->leg.end - t);
  if (step->has_stop_time) stop_in_time(step, trial);
  return gark_rounding_check(step, &trial->leg);
}

static int process_solution(GARKStep step, GarkTrial* trial) {
  GarkProblem* problem = &step->problem;
  const char* name = "the step post-processing function";
  const int flag = step->process_step(trial->leg.end, trial->solution, problem->user_data);
  int status = gark_callback_status(problem, flag, ARK_POSTPROCESS_STEP_FAIL, name, trial->leg.end);
  if (status == 0 && !gark_solution_is_finite(step, trial->solution))
    status = gark_retry(&problem->error, ARK_POSTPROCESS_STEP_FAIL,
                        "%s left a NaN or an infinity at t = %g", name, trial->leg.end);
  return status > 0 ? gark_after_failed_solve(step, trial) : status;
}

/* A reset keeps the size, which after a quiet spell may be too large by more than all the retries
 * can take off. So may the shortest first step, far from t = 0. Either gives way to an estimate
 * once it has failed repeatedly. */
static int shed_unfounded_size(GARKStep step, const GarkTrial* trial) {
  if (gark_steps_since_restart(step) > 0) return 0;
  const int repeated = step->size.options.repeated_failures;
  const bool inherited = step->problem.steps > 0 && trial->solve_failures >= repeated;
  const bool shortest = fabs(trial->leg.h) <= gark_shortest_step(step) &&
                        trial->solve_failures + trial->error_failures >= repeated;
  if (!inherited && !shortest) return 0;
  sunrealtype estimate = 0;
  GARK_TRY(gark_initial_step(step, trial->tout, &estimate));
  step->size.next = gark_step_size_bounded(&step->size, fmin(step->size.next, estimate));
  return 0;
}

/* Raises the error where the estimate may have missed some of it. */
static int test_further(GARKStep step, GarkTrial* trial) {
  GarkErrorNorms* norms = &trial->norms;
  GarkScheme* scheme = gark_next_scheme(step);
  trial->estimate = norms->total;
  norms->total = gark_jump_weigh(step, fabs(trial->leg.h), norms, trial->error_failures);
  if (!(norms->total <= 1) || !gark_audit_applies(scheme)) return 0;
  GarkAudited audited = {scheme, &trial->leg,     trial->solution,
                         NULL,   trial->estimate, gark_merging_is_wary(&step->merging)};
  GARK_TRY(gark_find_midpoint(step, scheme, &trial->leg, &audited.midpoint));
  GARK_TRY(gark_audit_step(&step->audit, &audited, &trial->finding));
  if (trial->finding.ripples) gark_audit_smooth(&step->audit, &audited, step->error);
  return 0;
}

static int enforce_constraints(GARKStep step, GarkTrial* trial) {
  const int status = gark_constraints_enforce(step, trial->solution, trial->constraint_failures > 0,
                                              &trial->remedy);
  return status > 0 ? gark_after_violation(step, trial) : status;
}

/* 0 if the step stands, GARK_RETRY with another size or way chosen, or a negative code. */
static int try_step(GARKStep step, GarkTrial* trial) {
  GARK_TRY(lay_out_leg(step, trial));
  if (step->counters.attempts++ == 0) step->first_h = trial->leg.h;
  trial->finding = (GarkFinding){0};
  int status = gark_attempt(step, &trial->leg, trial->solution, &trial->norms);
  if (status == 0 && !step->problem.fixed_step) status = test_further(step, trial);
  if (status != 0) return status < 0 ? status : gark_after_failed_solve(step, trial);
  if (!(trial->finding.error <= 1) || trial->finding.drifts)
    return gark_after_failed_audit(step, trial);
  if (!(trial->norms.total <= 1)) return gark_after_large_error(step, trial);
  GARK_TRY(enforce_constraints(step, trial));
  return step->process_step ? process_solution(step, trial) : 0;
}

static void commit(GARKStep step, const GarkTrial* trial) {
  GarkScheme* scheme = gark_next_scheme(step);
  gark_history_insert(&step->history, 0, trial->leg.end);
  /* No polynomial passes through two states at one time. */
  if (trial->leg.end == trial->leg.t) step->history.count = 1;
  gark_dense_open(&step->dense, step->history.count > 1, scheme);
  gark_scheme_forget(scheme == &step->method ? &step->damping : &step->method);
  const bool spent = scheme->options.with_estimate && !gark_audit_reads_stages(scheme);
  if (step->process_step || trial->remedy.corrected || trial->finding.ripples || spent)
    gark_scheme_forget(scheme);
  else
    gark_scheme_carry(scheme);
  step->time_carry = trial->carry;
  step->last_h = trial->leg.h;
  step->error_sum += trial->norms.total;
  step->direction_is_set = true;
  step->problem.steps++;
}

/* What an adaptive step that stands says about the next one. */
static int learn(GARKStep step, const GarkTrial* trial) {
  const GarkOutcome outcome = gark_outcome_of(step, trial);
  GARK_TRY(gark_step_size_accept(&step->size, &outcome, &step->problem.error));
  GARK_TRY(gark_diagnosis_observe(step, &trial->norms, outcome.h, trial->audit_failures > 0));
  GARK_TRY(gark_rounding_observe(step, &trial->leg));
  gark_jump_remember(&step->jump, outcome.h, trial->estimate, trial->norms.roughness);
  step->audit.drift = trial->finding.drift;
  return 0;
}

static int try_until_it_stands(GARKStep step, GarkTrial* trial) {
  int status = try_step(step, trial);
  while (status == GARK_RETRY) {
    /* After two half steps the slopes at hand are the midpoint's. */
    if (gark_step_doubles(step)) gark_step_forget_slopes(step);
    status = shed_unfounded_size(step, trial);
    if (status == 0) status = try_step(step, trial);
  }
  if (status == 0) return 0;
  if (step->merging.ledger.on_trial) gark_merging_end_trial(&step->merging, 0, INFINITY);
  /* Once the cause is gone, the size that the retries have left may grow back fast. */
  step->size.first = true;
  gark_rounding_explain(step, trial->leg.h);
  return status;
}

static int take_step(GARKStep step, sunrealtype tout) {
  GarkProblem* problem = &step->problem;
  GARK_TRY(gark_tolerances_weigh(&step->tolerances, problem, gark_now(step), gark_state(step)));
  const sunrealtype room = step->has_stop_time ? fabs(step->stop_time - gark_now(step)) : INFINITY;
  GARK_TRY(plan_size(step, tout, room));
  gark_dense_drop_sliver(step, fmin(step->size.next, room));

  GarkTrial trial = {.tout = tout, .solution = gark_history_vacancy(&step->history)};
  GARK_TRY(try_until_it_stands(step, &trial));
  if (!problem->fixed_step) GARK_TRY(learn(step, &trial));
  commit(step, &trial);
  return gark_merging_observe(&step->merging, &trial.norms, trial.audit_failures > 0);
}

int gark_advance(GARKStep step, sunrealtype tout) {
  const sunrealtype start = gark_now(step);
  while (gark_now(step) == start) GARK_TRY(take_step(step, tout));
  return 0;
}
