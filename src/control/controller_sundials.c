#include "control/controller.h"

#if GARK_HAVE_CONTROLLERS

#include <sunadaptcontroller/sunadaptcontroller_imexgus.h>
#include <sunadaptcontroller/sunadaptcontroller_soderlind.h>

static SUNAdaptController (*const CONSTRUCTORS[GARK_CONTROLLER_KINDS])(SUNContext) = {
    SUNAdaptController_I,      SUNAdaptController_PI,     SUNAdaptController_PID,
    SUNAdaptController_ExpGus, SUNAdaptController_ImpGus, SUNAdaptController_ImExGus};

int gark_controller_select(GarkController* controller, GarkControllerKind kind, SUNContext context,
                           GarkError* error) {
  if (controller->owned && controller->kind == kind) return 0;
  SUNAdaptController created = CONSTRUCTORS[kind](context);
  if (!created) return gark_out_of_memory(error);
  /* The default bias differs between SUNDIALS' releases; the stepper applies its own. */
  SUNAdaptController_SetErrorBias(created, 1);
  gark_controller_free(controller);
  *controller = (GarkController){kind, created, created};
  return 0;
}

void gark_controller_free(GarkController* controller) {
  if (controller->owned) SUNAdaptController_Destroy(controller->owned);
  controller->owned = controller->object = NULL;
}

static int status_of(SUNErrCode code, GarkError* error) {
  if (code == SUN_SUCCESS) return 0;
  return gark_fail(error, ARK_CONTROLLER_ERR, "the step controller returned %d", code);
}

int gark_controller_propose(GarkController* controller, sunrealtype h, int order, sunrealtype norm,
                            sunrealtype* factor, GarkError* error) {
  sunrealtype proposed = h;
  const SUNErrCode code =
      SUNAdaptController_EstimateStep(controller->object, h, order, norm, &proposed);
  *factor = proposed / h;
  return status_of(code, error);
}

int gark_controller_accept(GarkController* controller, sunrealtype h, sunrealtype norm,
                           GarkError* error) {
  return status_of(SUNAdaptController_UpdateH(controller->object, h, norm), error);
}

void gark_controller_reset(GarkController* controller) {
  SUNAdaptController_Reset(controller->object);
}

#endif
