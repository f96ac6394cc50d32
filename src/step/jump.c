#include "step/jump.h"

#include <math.h>

#include "step/attempt.h"
#include "step/rounding.h"

/* A smooth solution's estimate exceeds its forecast by less than this factor. */
static const sunrealtype SURPRISE = 200;

static const sunrealtype MAGNIFICATION = 50;

/* Roughness up to this many tolerances is let through, and so is this multiple of its forecast. */
static const sunrealtype LEAST_ROUGHNESS = 15, ROUGHNESS_GROWTH = 2;

void gark_jump_remember(GarkJump* jump, sunrealtype h, sunrealtype estimate,
                        sunrealtype roughness) {
  *jump = (GarkJump){jump->count < GARK_JUMP_MEMORY ? jump->count + 1 : GARK_JUMP_MEMORY,
                     {h, jump->sizes[0]},
                     {estimate, jump->estimates[0]},
                     {roughness, jump->roughness[0]}};
}

static bool is_surprising(GARKStep step, sunrealtype h, sunrealtype estimate) {
  const GarkJump* jump = &step->jump;
  for (int i = 0; i < jump->count; i++) {
    sunrealtype forecast = jump->estimates[i];
    for (int power = gark_estimate_order(step); power >= 0; power--) forecast *= h / jump->sizes[i];
    if (estimate <= SURPRISE * forecast) return false;
  }
  return jump->count > 0;
}

/* Caution must not end a run that the plain test would let go on. */
static bool has_room_to_shrink(GARKStep step, sunrealtype h, int failures) {
  const GarkStepOptions* options = &step->size.options;
  return failures + 1 < options->max_error_failures &&
         h > fmax(options->min, gark_shortest_step(step));
}

static sunrealtype allowed_roughness(GARKStep step, sunrealtype h) {
  const GarkJump* jump = &step->jump;
  sunrealtype allowed = LEAST_ROUGHNESS;
  for (int i = 0; i < jump->count; i++) {
    const sunrealtype forecast =
        jump->roughness[i] * pow(h / jump->sizes[i], gark_estimate_order(step) + 1);
    allowed = fmax(allowed, ROUGHNESS_GROWTH * forecast);
  }
  return allowed;
}

sunrealtype gark_jump_weigh(GARKStep step, sunrealtype h, const GarkErrorNorms* norms,
                            int failures) {
  const sunrealtype estimate =
      is_surprising(step, h, norms->total) ? MAGNIFICATION * norms->total : norms->total;
  const bool rough =
      norms->roughness > LEAST_ROUGHNESS && norms->roughness > allowed_roughness(step, h);
  const sunrealtype error = rough && estimate < norms->roughness ? norms->roughness : estimate;
  return error > norms->total && has_room_to_shrink(step, h, failures) ? error : norms->total;
}
