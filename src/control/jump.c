#include "control/jump.h"

#include <math.h>

#include "control/rounding.h"
#include "drive/attempt.h"

/* Roughness, in tolerances, that always passes. */
static const sunrealtype HARMLESS = 4;

/* Roughness that passes unless it is SURPRISE times its forecast, as only a jump's is. */
static const sunrealtype TOLERABLE = 35, SURPRISE = 30;

/* More passes only if it has grown by less than these: itself, and its ratio to the estimate. */
static const sunrealtype GROWTH = 4, RATIO_GROWTH = 2;

void gark_jump_remember(GarkJump* jump, sunrealtype h, sunrealtype estimate,
                        sunrealtype roughness) {
  *jump = (GarkJump){jump->count < GARK_JUMP_MEMORY ? jump->count + 1 : GARK_JUMP_MEMORY,
                     {h, jump->sizes[0]},
                     {estimate, jump->estimates[0]},
                     {roughness, jump->roughness[0]}};
}

/* Caution must not end a run that the plain test would let go on. */
static bool has_room_to_shrink(GARKStep step, sunrealtype h, int failures) {
  const GarkStepOptions* options = &step->size.options;
  return failures + 1 < options->max_error_failures &&
         h > fmax(options->min, gark_shortest_step(step));
}

static sunrealtype allowed_roughness(GARKStep step, sunrealtype h) {
  const GarkJump* jump = &step->jump;
  if (jump->count == 0) return TOLERABLE;
  sunrealtype forecast = 0, latest = 0, ratio = 0;
  for (int i = 0; i < jump->count; i++) {
    const sunrealtype roughness = jump->roughness[i];
    sunrealtype scaled = roughness;
    for (int power = gark_estimate_order(step); power >= 0; power--) scaled *= h / jump->sizes[i];
    forecast = fmax(forecast, scaled);
    latest = fmax(latest, roughness);
    if (jump->estimates[i] > 0) ratio = fmax(ratio, roughness / jump->estimates[i]);
  }
  /* In stiff steps the roughness hardly falls with h. Where steps grow fast the forecast is loose,
   * but the ratio still holds, and an estimate that passes is at most 1. */
  const sunrealtype foretold = fmin(GROWTH * fmax(forecast, latest), RATIO_GROWTH * ratio);
  return fmax(fmax(HARMLESS, fmin(TOLERABLE, SURPRISE * forecast)), foretold);
}

sunrealtype gark_jump_weigh(GARKStep step, sunrealtype h, const GarkErrorNorms* norms,
                            int failures) {
  if (!(norms->roughness > HARMLESS)) return norms->total;
  const sunrealtype excess = norms->roughness / allowed_roughness(step, h);
  const bool fails = excess > 1 && excess > norms->total && has_room_to_shrink(step, h, failures);
  return fails ? excess : norms->total;
}
