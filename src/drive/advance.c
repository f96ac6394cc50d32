#include "drive/advance.h"

#include <math.h>

#include "control/initial_step.h"
#include "control/rounding.h"
#include "drive/attempt.h"
#include "drive/prepare.h"
#include "drive/restart.h"
#include "drive/retry.h"

/* The factor by which a step may grow to meet a stop time. A failed step shrinks by more. */
static const sunrealtype LONGEST_STRETCH = 1.1;

static int limit_by_stability(GarkRun* run, sunrealtype* longest) {
  const GarkStepOptions* options = &run->size.options;
  GarkProblem* problem = &run->problem;
  sunrealtype stable = 0;
  const int flag = options->stability(gark_state(&run->timeline), gark_now(&run->timeline), &stable,
                                      options->stability_data);
  int status = 0;
  if (flag != 0 || isnan(stable))
    status = gark_fail(&problem->error, ARK_ILL_INPUT,
                       "the stability function returned %d and a step of %g at t = %g", flag,
                       stable, gark_now(&run->timeline));
  GARK_TRY(gark_agree(&problem->space, status, &problem->error));
  stable = options->stability_fraction * fabs(stable);
  if (stable > 0) *longest = fmin(*longest, stable);
  if (stable == 0 || stable >= run->size.next) return 0;
  run->size.next = stable;
  run->counters.stability_limited++;
  return 0;
}

static int plan_size(GarkRun* run, sunrealtype tout, sunrealtype room) {
  GarkStepSize* size = &run->size;
  if (run->problem.fixed_step) {
    size->next = size->options.fixed;
    return 0;
  }
  if (size->next == 0) GARK_TRY(gark_initial_step(&run->timeline, &run->method, tout, &size->next));
  /* A size from another time, or from a step that failed, may be lost in the rounding of t. */
  if (size->first || run->timeline.steps == 0) {
    size->next = fmax(size->next, gark_shortest_step(&run->timeline, &run->size));
    size->short_steps = size->leaps = 0;
  }
  /* A trial looks no farther ahead than the output, or than any step might. */
  const sunrealtype reach =
      fmax(fabs(tout - gark_now(&run->timeline)), size->options.growth * size->next);
  sunrealtype longest = fmin(fmin(room, reach), size->options.max);
  if (size->options.stability) GARK_TRY(limit_by_stability(run, &longest));
  size->next = gark_step_size_bounded(size, size->next);
  return gark_merging_plan(&run->merging, run->timeline.direction, longest);
}

static void stop_in_time(GarkRun* run, GarkTrial* trial) {
  GarkLeg* leg = &trial->leg;
  const sunrealtype fuzz =
      fmax(gark_time_rounding(&run->timeline, &run->size), 8 * SUN_UNIT_ROUNDOFF * fabs(leg->end));
  const sunrealtype excess = (leg->end - run->timeline.stop_time) * run->timeline.direction;
  /* A step that is itself within rounding must not be stretched. */
  const bool stretches = fabs(run->timeline.stop_time - leg->t) > LONGEST_STRETCH * fabs(leg->h);
  if (excess < (stretches ? 0 : -fuzz)) return;
  /* Within rounding h stays as it is, and with it the factorisations. */
  if (!stretches && (excess > fuzz || fuzz > 1e-9 * fabs(leg->h)))
    leg->h = run->timeline.stop_time - leg->t;
  leg->end = run->timeline.stop_time;
  trial->carry = 0;
}

static int lay_out_leg(GarkRun* run, GarkTrial* trial) {
  const sunrealtype t = gark_now(&run->timeline);
  const sunrealtype h = run->timeline.direction * run->size.next;
  /* Compensated summation keeps the time from drifting over many steps. */
  const sunrealtype advance = h + run->timeline.carry;
  trial->leg = (GarkLeg){t, h, t + advance, gark_state(&run->timeline)};
  trial->carry = advance - (trial->leg.end - t);
  if (run->timeline.has_stop_time) stop_in_time(run, trial);
  return gark_rounding_check(&run->timeline, &run->size, &trial->leg, &run->problem.error);
}

static int process_solution(GarkRun* run, GarkTrial* trial) {
  GarkProblem* problem = &run->problem;
  const char* name = "the step post-processing function";
  const int flag = run->process_step(trial->leg.end, trial->solution, problem->user_data);
  int status = gark_callback_status(problem, flag, ARK_POSTPROCESS_STEP_FAIL, name, trial->leg.end);
  if (status == 0 && !gark_solution_is_finite(run, trial->solution))
    status = gark_retry(&problem->error, ARK_POSTPROCESS_STEP_FAIL,
                        "%s left a NaN or an infinity at t = %g", name, trial->leg.end);
  return status > 0 ? gark_after_failed_solve(run, trial) : status;
}

/* A reset keeps the size, which after a quiet spell may be too large by more than all the retries
 * can take off. So may the shortest first step, far from t = 0. Either gives way to an estimate
 * once it has failed repeatedly. */
static int shed_unfounded_size(GarkRun* run, const GarkTrial* trial) {
  if (run->timeline.steps > 0) return 0;
  const int repeated = run->size.options.repeated_failures;
  const bool inherited = run->problem.steps > 0 && trial->solve_failures >= repeated;
  const bool shortest = fabs(trial->leg.h) <= gark_shortest_step(&run->timeline, &run->size) &&
                        trial->solve_failures + trial->error_failures >= repeated;
  if (!inherited && !shortest) return 0;
  sunrealtype estimate = 0;
  GARK_TRY(gark_initial_step(&run->timeline, &run->method, trial->tout, &estimate));
  run->size.next = gark_step_size_bounded(&run->size, fmin(run->size.next, estimate));
  return 0;
}

/* Raises the error where the estimate may have missed some of it. */
static int test_further(GarkRun* run, GarkTrial* trial) {
  GarkErrorNorms* norms = &trial->norms;
  GarkScheme* scheme = gark_next_scheme(run);
  trial->estimate = norms->total;
  norms->total = gark_weigh_error(run, &trial->leg, norms, trial->error_failures);
  if (!(norms->total <= 1) || !gark_audit_applies(scheme)) return 0;
  GarkAudited audited = {scheme, &trial->leg,     trial->solution,
                         NULL,   trial->estimate, gark_merging_is_wary(&run->merging)};
  GARK_TRY(gark_find_midpoint(run, scheme, &trial->leg, &audited.midpoint));
  GARK_TRY(gark_audit_step(&run->audit, &audited, &trial->finding));
  if (trial->finding.ripples) gark_audit_smooth(&run->audit, &audited, run->error);
  return 0;
}

static int enforce_constraints(GarkRun* run, GarkTrial* trial) {
  const int status =
      gark_constraints_enforce(&run->constraints, &run->problem, &trial->leg, trial->solution,
                               trial->constraint_failures > 0, &trial->remedy);
  return status > 0 ? gark_after_violation(run, trial) : status;
}

/* 0 if the step stands, GARK_RETRY with another size or way chosen, or a negative code. */
static int try_step(GarkRun* run, GarkTrial* trial) {
  GARK_TRY(lay_out_leg(run, trial));
  if (run->counters.attempts++ == 0) run->timeline.first_h = trial->leg.h;
  trial->finding = (GarkFinding){0};
  int status = gark_attempt(run, &trial->leg, trial->solution, &trial->norms);
  if (status == 0 && !run->problem.fixed_step) status = test_further(run, trial);
  if (status != 0) return status < 0 ? status : gark_after_failed_solve(run, trial);
  if (!(trial->finding.error <= 1) || trial->finding.drifts)
    return gark_after_failed_audit(run, trial);
  if (!(trial->norms.total <= 1)) return gark_after_large_error(run, trial);
  GARK_TRY(enforce_constraints(run, trial));
  return run->process_step ? process_solution(run, trial) : 0;
}

static void commit(GarkRun* run, const GarkTrial* trial) {
  GarkScheme* scheme = gark_next_scheme(run);
  gark_history_insert(&run->timeline.history, 0, trial->leg.end);
  /* No polynomial passes through two states at one time. */
  if (trial->leg.end == trial->leg.t) run->timeline.history.count = 1;
  gark_dense_open(&run->dense, run->timeline.history.count > 1, scheme);
  gark_scheme_forget(scheme == &run->method ? &run->damping : &run->method);
  const bool spent = scheme->options.with_estimate && !gark_audit_reads_stages(scheme);
  if (run->process_step || trial->remedy.corrected || trial->finding.ripples || spent)
    gark_scheme_forget(scheme);
  else
    gark_scheme_carry(scheme);
  if (run->timeline.has_stop_time && trial->leg.end == run->timeline.stop_time)
    gark_w_expect_jump(&scheme->w);
  run->timeline.carry = trial->carry;
  run->timeline.last_h = trial->leg.h;
  run->error_sum += trial->norms.total;
  run->timeline.direction_is_set = true;
  run->timeline.steps++;
  run->problem.steps++;
}

/* What an adaptive step that stands says about the next one. */
static int learn(GarkRun* run, const GarkTrial* trial) {
  const GarkOutcome outcome = gark_outcome_of(run, trial);
  GARK_TRY(gark_step_size_accept(&run->size, &outcome, &run->problem.error));
  if (gark_is_merged(&run->merging.ledger))
    run->diagnosis = (GarkDiagnosis){0};
  else
    GARK_TRY(gark_diagnosis_observe(&run->diagnosis, &run->method, run->error, &trial->norms,
                                    outcome.h, trial->audit_failures > 0));
  GARK_TRY(gark_rounding_observe(&run->timeline, &run->size, &run->method, &trial->leg));
  gark_jump_remember(&run->jump, outcome.h, trial->estimate, trial->norms.roughness);
  run->audit.drift = trial->finding.drift;
  return 0;
}

static int try_until_it_stands(GarkRun* run, GarkTrial* trial) {
  int status = try_step(run, trial);
  while (status == GARK_RETRY) {
    /* After two half steps the slopes at hand are the midpoint's. */
    if (gark_run_doubles(run)) gark_run_forget_slopes(run);
    status = shed_unfounded_size(run, trial);
    if (status == 0) status = try_step(run, trial);
  }
  if (status == 0) return 0;
  if (run->merging.ledger.on_trial) gark_merging_end_trial(&run->merging, 0, INFINITY);
  /* Once the cause is gone, the size that the retries have left may grow back fast. */
  run->size.first = true;
  gark_rounding_explain(&run->timeline, &run->size, trial->leg.h, &run->problem.error);
  return status;
}

static int take_step(GarkRun* run, sunrealtype tout) {
  GarkProblem* problem = &run->problem;
  GARK_TRY(gark_tolerances_weigh(&run->tolerances, problem, gark_now(&run->timeline),
                                 gark_state(&run->timeline)));
  const sunrealtype room = run->timeline.has_stop_time
                               ? fabs(run->timeline.stop_time - gark_now(&run->timeline))
                               : INFINITY;
  GARK_TRY(gark_run_notice_split(run));
  GARK_TRY(plan_size(run, tout, room));
  gark_dense_drop_sliver(&run->dense, fmin(run->size.next, room));

  GarkTrial trial = {.tout = tout, .solution = gark_history_vacancy(&run->timeline.history)};
  GARK_TRY(try_until_it_stands(run, &trial));
  if (!problem->fixed_step) GARK_TRY(learn(run, &trial));
  commit(run, &trial);
  return gark_merging_observe(&run->merging, &trial.norms,
                              trial.audit_failures + trial.solve_failures > 0);
}

int gark_advance(GarkRun* run, sunrealtype tout) {
  const sunrealtype start = gark_now(&run->timeline);
  while (gark_now(&run->timeline) == start) GARK_TRY(take_step(run, tout));
  return 0;
}
