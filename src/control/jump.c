#include "control/jump.h"

#include <math.h>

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

static sunrealtype allowed_roughness(const GarkJump* jump, sunrealtype h, int order) {
  if (jump->count == 0) return TOLERABLE;
  sunrealtype forecast = 0, latest = 0, ratio = 0;
  for (int i = 0; i < jump->count; i++) {
    const sunrealtype roughness = jump->roughness[i];
    sunrealtype scaled = roughness;
    for (int power = order; power >= 0; power--) scaled *= h / jump->sizes[i];
    forecast = fmax(forecast, scaled);
    latest = fmax(latest, roughness);
    if (jump->estimates[i] > 0) ratio = fmax(ratio, roughness / jump->estimates[i]);
  }
  /* In stiff steps the roughness hardly falls with h. Where steps grow fast the forecast is loose,
   * but the ratio still holds, and an estimate that passes is at most 1. */
  const sunrealtype foretold = fmin(GROWTH * fmax(forecast, latest), RATIO_GROWTH * ratio);
  return fmax(fmax(HARMLESS, fmin(TOLERABLE, SURPRISE * forecast)), foretold);
}

sunrealtype gark_jump_weigh(const GarkJump* jump, sunrealtype h, int order,
                            const GarkErrorNorms* norms) {
  if (!(norms->roughness > HARMLESS)) return norms->total;
  const sunrealtype excess = norms->roughness / allowed_roughness(jump, h, order);
  return excess > 1 && excess > norms->total ? excess : norms->total;
}
