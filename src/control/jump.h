/* A stricter error test where f jumps in time.
 *
 * The estimate of a step across a jump can be hundreds of times too small, so shrinking the step
 * until it just passes leaves that many tolerances of error. The roughness (scheme/roughness.h) is
 * not too small, but for a smooth solution it is far too large. So a step fails only if its
 * roughness is large and the last steps do not foretell it.
 *
 * In a step that passes, the roughness still bounds the next size. Otherwise steps would grow where
 * the estimate happens to be small, until their own roughness could cancel that of a jump. */
#ifndef GARK_CONTROL_JUMP_H
#define GARK_CONTROL_JUMP_H

#include "vector/finish.h"

/* Two steps, since the roughness of one may be near a change of sign. */
enum { GARK_JUMP_MEMORY = 2 };

/* The latest accepted steps, newest first. */
typedef struct {
  int count;
  sunrealtype sizes[GARK_JUMP_MEMORY], roughness[GARK_JUMP_MEMORY];
  sunrealtype estimate_sum, roughness_sum; /* over all steps, the older ones fading */
} GarkJump;

void gark_jump_remember(GarkJump* jump, sunrealtype h, sunrealtype estimate, sunrealtype roughness);

/* The error, in tolerances, of an attempt of size h > 0 whose estimate has this order. */
sunrealtype gark_jump_weigh(const GarkJump* jump, sunrealtype h, int order,
                            const GarkErrorNorms* norms);

#endif
