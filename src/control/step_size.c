#include "control/step_size.h"

#include <math.h>

const GarkStepOptions GARK_STEP_DEFAULTS = {.max = INFINITY,
                                            .max_steps = 500,
                                            .safety = 0.8,
                                            .bias = 1,
                                            .first_growth = 1e4,
                                            .growth = 20,
                                            .min_reduction = 0.1,
                                            .repeated_reduction = 0.3,
                                            .solve_reduction = 0.25,
                                            .repeated_failures = 2,
                                            .max_error_failures = 20,
                                            .max_solve_failures = 10,
                                            .max_constraint_failures = 10,
                                            .stability_fraction = 0.5};

/* Controllers raise the norm to negative powers. */
static const sunrealtype SMALLEST_NORM = 1e-16;

/* Changes that are not worth an expensive factorisation. */
static const sunrealtype HOLD_REDUCTION = 0.9, HOLD_GROWTH = 1.5;

/* A rejected step shrinks whatever the controller proposes. */
static const sunrealtype LEAST_REDUCTION = 0.9;

void gark_step_size_restart(GarkStepSize* size) {
  size->next = size->options.initial;
  size->first = true;
  gark_controller_reset(&size->controller);
}

sunrealtype gark_step_size_bounded(const GarkStepSize* size, sunrealtype h) {
  return fmin(fmax(h, size->options.min), size->options.max);
}

static sunrealtype biased_norm(const GarkStepSize* size, const GarkOutcome* outcome) {
  return fmax(size->options.bias * outcome->norm, SMALLEST_NORM);
}

static int propose(GarkStepSize* size, const GarkOutcome* outcome, sunrealtype* factor,
                   GarkError* error) {
  GARK_TRY(gark_controller_propose(&size->controller, outcome->h, outcome->order,
                                   biased_norm(size, outcome), factor, error));
  if (!(*factor >= 0))
    return gark_fail(error, ARK_CONTROLLER_ERR,
                     "the step controller proposed %g times the last step", *factor);
  *factor = fmax(size->options.safety * *factor, size->options.min_reduction);
  return 0;
}

static bool should_hold(const GarkStepOptions* options, const GarkOutcome* outcome,
                        sunrealtype factor) {
  if (options->hold_upper > 0)
    return factor >= options->hold_lower && factor <= options->hold_upper;
  return outcome->expensive_setup && factor >= HOLD_REDUCTION && factor <= HOLD_GROWTH;
}

int gark_step_size_accept(GarkStepSize* size, const GarkOutcome* outcome, GarkError* error) {
  const GarkStepOptions* options = &size->options;
  /* A sliver before a stop time says nothing about the steps that follow. */
  if (outcome->h < size->next / 2) return 0;

  sunrealtype factor = 1;
  GARK_TRY(propose(size, outcome, &factor, error));
  factor = fmin(factor, size->first ? options->first_growth : options->growth);
  if (outcome->troubled) factor = fmin(factor, 1);
  if (should_hold(options, outcome, factor)) factor = 1;
  /* Nor does a step that was cut short and went well speak against the planned size. */
  size->next = factor >= 1 ? fmax(size->next, factor * outcome->h) : factor * outcome->h;
  size->next = gark_step_size_bounded(size, size->next);
  size->first = false;
  return gark_controller_accept(&size->controller, outcome->h, biased_norm(size, outcome), error);
}

int gark_step_size_reject(GarkStepSize* size, const GarkOutcome* outcome, GarkError* error) {
  sunrealtype factor = 1;
  GARK_TRY(propose(size, outcome, &factor, error));
  const bool repeated = outcome->error_failures >= size->options.repeated_failures;
  size->next =
      outcome->h * fmin(factor, repeated ? size->options.repeated_reduction : LEAST_REDUCTION);
  return 0;
}
