#include "control/jump.h"

#include <math.h>

/* Roughness, in tolerances, that always passes. */
static const sunrealtype HARMLESS = 4;

/* Roughness that passes unless it is SURPRISE times its forecast, as only a jump's is. */
static const sunrealtype TOLERABLE = 25, SURPRISE = 30;

/* More passes only if it has grown by less than these: itself, and its ratio to the estimate. That
 * ratio wanders more in stiff steps whose estimate has an order below 3. */
static const sunrealtype GROWTH = 4, RATIO_GROWTH = 1.5, LOW_ORDER_RATIO_GROWTH = 2;

/* What each step leaves of the sums over those before it. */
static const sunrealtype FADING = 0.9;

void gark_jump_remember(GarkJump* jump, sunrealtype h, sunrealtype estimate,
                        sunrealtype roughness) {
  const sunrealtype kept = jump->count > 0 ? FADING : 0;
  *jump = (GarkJump){jump->count < GARK_JUMP_MEMORY ? jump->count + 1 : GARK_JUMP_MEMORY,
                     {h, jump->sizes[0]},
                     {roughness, jump->roughness[0]},
                     kept * jump->estimate_sum + estimate,
                     kept * jump->roughness_sum + roughness};
}

/* No more roughness ever passes, as no estimate above 1 does. The ratio is that of many steps,
 * since in one or two it soars where the estimate changes sign. */
static sunrealtype ceiling(const GarkJump* jump, int order) {
  if (jump->count == 0 || !(jump->estimate_sum > 0)) return TOLERABLE;
  const sunrealtype growth = order < 3 ? LOW_ORDER_RATIO_GROWTH : RATIO_GROWTH;
  const sunrealtype usual = growth * jump->roughness_sum / jump->estimate_sum;
  return usual > TOLERABLE ? usual : TOLERABLE;
}

static sunrealtype allowed_roughness(const GarkJump* jump, sunrealtype h, int order) {
  if (jump->count == 0) return TOLERABLE;
  sunrealtype forecast = 0, latest = 0;
  for (int i = 0; i < jump->count; i++) {
    const sunrealtype roughness = jump->roughness[i];
    sunrealtype scaled = roughness;
    for (int power = order; power >= 0; power--) scaled *= h / jump->sizes[i];
    forecast = fmax(forecast, scaled);
    latest = fmax(latest, roughness);
  }
  /* In stiff steps the roughness hardly falls with h. Where steps grow fast the forecast is loose,
   * but the ceiling still holds. */
  const sunrealtype foretold = fmin(GROWTH * fmax(forecast, latest), ceiling(jump, order));
  return fmax(HARMLESS, fmax(fmin(TOLERABLE, SURPRISE * forecast), foretold));
}

sunrealtype gark_jump_weigh(const GarkJump* jump, sunrealtype h, int order,
                            const GarkErrorNorms* norms) {
  const sunrealtype excess =
      norms->roughness > HARMLESS ? norms->roughness / allowed_roughness(jump, h, order) : 0;
  const sunrealtype error = excess > 1 ? excess : norms->roughness / ceiling(jump, order);
  return error > norms->total ? error : norms->total;
}
