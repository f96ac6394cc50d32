#include "step/jump.h"

#include <math.h>

#include "step/attempt.h"
#include "step/rounding.h"

/* A smooth solution's estimate exceeds its forecast by less than this factor. */
static const sunrealtype SURPRISE = 200;

static const sunrealtype MAGNIFICATION = 50;

void gark_jump_remember(GarkJump* jump, sunrealtype h, sunrealtype estimate) {
  *jump = (GarkJump){jump->count < GARK_JUMP_MEMORY ? jump->count + 1 : GARK_JUMP_MEMORY,
                     {h, jump->sizes[0]},
                     {estimate, jump->estimates[0]}};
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

sunrealtype gark_jump_weigh(GARKStep step, sunrealtype h, sunrealtype estimate, int failures) {
  const bool doubted = is_surprising(step, h, estimate) && has_room_to_shrink(step, h, failures);
  return doubted ? MAGNIFICATION * estimate : estimate;
}
