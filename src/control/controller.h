/* The step controller: SUNDIALS' object, or a stand-in where SUNDIALS has none. */
#ifndef GARK_CONTROL_CONTROLLER_H
#define GARK_CONTROL_CONTROLLER_H

#include <gark/control.h>

#include "base/bridge.h"
#include "base/error.h"

typedef enum {
  GARK_CONTROLLER_I,
  GARK_CONTROLLER_PI,
  GARK_CONTROLLER_PID,
  GARK_CONTROLLER_EXPGUS,
  GARK_CONTROLLER_IMPGUS,
  GARK_CONTROLLER_IMEXGUS,
  GARK_CONTROLLER_KINDS
} GarkControllerKind;

typedef struct {
  GarkControllerKind kind;
#if GARK_HAVE_CONTROLLERS
  SUNAdaptController owned;
  SUNAdaptController object; /* the owned one, or the user's */
#else
  int remembered; /* accepted steps, up to two */
  sunrealtype errors[2], last_h;
#endif
} GarkController;

/* Replaces the controller, unless that fails or it is of this kind already. */
int gark_controller_select(GarkController* controller, GarkControllerKind kind, SUNContext context,
                           GarkError* error);
void gark_controller_free(GarkController* controller);

/* The factor on h after a step with this error norm, whose estimate has the given order. */
int gark_controller_propose(GarkController* controller, sunrealtype h, int order, sunrealtype norm,
                            sunrealtype* factor, GarkError* error);

/* Remembers an accepted step, after the proposal that follows from it. */
int gark_controller_accept(GarkController* controller, sunrealtype h, sunrealtype norm,
                           GarkError* error);

/* Forgets all steps. */
void gark_controller_reset(GarkController* controller);

#endif
