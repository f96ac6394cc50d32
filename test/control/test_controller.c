/* A controller of the user's own. SUNDIALS has such objects from 6.7 on. */
#include "base/bridge.h"
#include "drive/wave.h"

#if GARK_HAVE_CONTROLLERS

typedef struct {
  double proposal;
  int estimate_flag, update_flag;
  SUNAdaptController_Type type;
  int order, updates, resets;
} Script;

static SUNAdaptController_Type type_of(SUNAdaptController controller) {
  return ((Script*)controller->content)->type;
}

static SUNErrCode estimate(SUNAdaptController controller, sunrealtype h, int order,
                           sunrealtype norm, sunrealtype* next) {
  Script* script = controller->content;
  assert_true(h > 0 && norm > 0);
  script->order = order;
  *next = script->proposal;
  return script->estimate_flag;
}

static SUNErrCode update(SUNAdaptController controller, sunrealtype h, sunrealtype norm) {
  Script* script = controller->content;
  assert_true(h > 0 && norm <= 1);
  script->updates++;
  return script->update_flag;
}

static SUNErrCode reset(SUNAdaptController controller) {
  ((Script*)controller->content)->resets++;
  return 0;
}

static SUNAdaptController attach(Wave* wave, Script* script) {
  SUNAdaptController controller = SUNAdaptController_NewEmpty(test_context());
  controller->content = script;
  controller->ops->gettype = type_of;
  controller->ops->estimatestep = estimate;
  controller->ops->updateh = update;
  controller->ops->reset = reset;
  script->type = SUN_ADAPTCONTROLLER_NONE;
  assert_fails(wave->step, GARKStepSetAdaptController(wave->step, controller), ARK_ILL_INPUT,
               "type");
  script->type = SUN_ADAPTCONTROLLER_H;
  assert_ok(GARKStepSetAdaptController(wave->step, controller));
  assert_ok(GARKStepSetSafetyFactor(wave->step, 1));
  return controller;
}

static void detach(Wave* wave, SUNAdaptController controller) {
  assert_ok(GARKStepSetAdaptController(wave->step, NULL));
  SUNAdaptController_DestroyEmpty(controller);
  wave_reset(wave, 0);
  assert_ok(wave_evolve(wave, 1));
  assert_on_wave(*wave, 1e-5);
}

static void it_chooses_the_steps_and_hears_of_each(void** state) {
  Wave* wave = *state;
  Script script = {.proposal = 0.02};
  SUNAdaptController controller = attach(wave, &script);
  assert_ok(wave_evolve(wave, 1));
  assert_near(real_of(GARKStepGetLastStep, wave->step), 0.02, 1e-15);
  assert_int_equal(script.order, 3);
  assert_int_equal(script.updates, count_of(GARKStepGetNumSteps, wave->step));

  wave_reset(wave, 1);
  assert_ok(wave_evolve(wave, 0));
  assert_int_equal(script.resets, 1);
  assert_near(real_of(GARKStepGetLastStep, wave->step), -0.02, 1e-15);
  detach(wave, controller);
}

static void it_cannot_force_a_wrong_step(void** state) {
  Wave* wave = *state;
  Script script = {.proposal = INFINITY};
  SUNAdaptController controller = attach(wave, &script);
  assert_ok(wave_evolve(wave, 5));
  assert_on_wave(*wave, 1e-5);
  detach(wave, controller);
}

static void its_failures_are_errors(void** state) {
  Wave* wave = *state;
  Script scripts[] = {{.proposal = NAN},
                      {.proposal = -1},
                      {.proposal = 0.02, .estimate_flag = SUN_ERR_OP_FAIL},
                      {.proposal = 0.02, .update_flag = SUN_ERR_OP_FAIL}};
  for (int i = 0; i < COUNT_OF(scripts); i++) {
    SUNAdaptController controller = attach(wave, &scripts[i]);
    assert_fails(wave->step, wave_evolve(wave, 5), ARK_CONTROLLER_ERR, "controller");
    assert_on_wave(*wave, 1e-5);
    detach(wave, controller);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {wave_test(it_chooses_the_steps_and_hears_of_each),
                                     wave_test(it_cannot_force_a_wrong_step),
                                     wave_test(its_failures_are_errors)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

int main(void) {
  return 77;
}

#endif
