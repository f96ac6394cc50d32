/* The named controllers for SUNDIALS before 6.7, with the gains that later releases give them. */
#include "control/controller.h"

#if !GARK_HAVE_CONTROLLERS

#include <math.h>

/* Exponents of the last three error norms, times order + 1, and of the last ratio of steps. */
typedef struct {
  sunrealtype errors[3], ratio;
} Gains;

static const Gains GAINS[] = {[GARK_CONTROLLER_I] = {{1, 0, 0}, 0},
                              [GARK_CONTROLLER_PI] = {{0.8, -0.31, 0}, 0},
                              [GARK_CONTROLLER_PID] = {{0.58, -0.21, 0.1}, 0},
                              [GARK_CONTROLLER_EXPGUS] = {{0.635, -0.268, 0}, 0},
                              [GARK_CONTROLLER_IMPGUS] = {{1.93, -0.95, 0}, 1}};

int gark_controller_select(GarkController* controller, GarkControllerKind kind, SUNContext context,
                           GarkError* error) {
  (void)context;
  (void)error;
  if (controller->kind != kind) *controller = (GarkController){.kind = kind};
  return 0;
}

void gark_controller_free(GarkController* controller) {
  (void)controller;
}

static sunrealtype factor_of(const GarkController* controller, GarkControllerKind kind,
                             sunrealtype h, int order, sunrealtype norm) {
  const Gains* gains = &GAINS[kind];
  const int needed = (gains->errors[1] != 0) + (gains->errors[2] != 0);
  const sunrealtype scale = -1.0 / (order + 1);
  if (needed == 0 || controller->remembered < needed) return pow(norm, scale);
  sunrealtype factor =
      pow(norm, scale * gains->errors[0]) * pow(h / controller->last_h, gains->ratio);
  for (int i = 0; i < needed; i++)
    factor *= pow(controller->errors[i], scale * gains->errors[i + 1]);
  return factor;
}

int gark_controller_propose(GarkController* controller, sunrealtype h, int order, sunrealtype norm,
                            sunrealtype* factor, GarkError* error) {
  (void)error;
  if (controller->kind == GARK_CONTROLLER_IMEXGUS)
    *factor = fmin(factor_of(controller, GARK_CONTROLLER_EXPGUS, h, order, norm),
                   factor_of(controller, GARK_CONTROLLER_IMPGUS, h, order, norm));
  else
    *factor = factor_of(controller, controller->kind, h, order, norm);
  return 0;
}

int gark_controller_accept(GarkController* controller, sunrealtype h, sunrealtype norm,
                           GarkError* error) {
  (void)error;
  controller->errors[1] = controller->errors[0];
  controller->errors[0] = norm;
  controller->last_h = h;
  if (controller->remembered < 2) controller->remembered++;
  return 0;
}

void gark_controller_reset(GarkController* controller) {
  controller->remembered = 0;
}

#endif
