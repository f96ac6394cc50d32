/* MRIStep with an IMIM-GARK stepper for two fast terms. */
#include <arkode/arkode_mristep.h>
#include <sunlinsol/sunlinsol_dense.h>

#include "api/stepper.h"
#include "inner.h"

#if GARK_SUNDIALS_AT_LEAST(7, 2)
#include <sunadaptcontroller/sunadaptcontroller_mrihtol.h>
#include <sunadaptcontroller/sunadaptcontroller_soderlind.h>
#endif

/* SUNDIALS 7.1 renames MRIStep's functions; the old names work with every release. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

typedef struct {
  const char* name;
  ARKODE_MRITableID id;
  int order;
  bool has_explicit, has_implicit;
} Method;

#define METHOD(name, order, has_explicit, has_implicit)                                            \
  { #name, ARKODE_##name, order, has_explicit, has_implicit }

static const Method METHODS[] = {
    METHOD(MIS_KW3, 3, true, false),
    METHOD(MRI_GARK_ERK33a, 3, true, false),
    METHOD(MRI_GARK_ERK45a, 4, true, false),
    METHOD(MRI_GARK_IRK21a, 2, false, true),
    METHOD(MRI_GARK_ESDIRK34a, 3, false, true),
    METHOD(MRI_GARK_ESDIRK46a, 4, false, true),
    METHOD(IMEX_MRI_GARK3a, 3, true, true),
    METHOD(IMEX_MRI_GARK4, 4, true, true),
#if GARK_SUNDIALS_AT_LEAST(7, 2)
    /* These take the inner stepper back in time at each stage. */
    METHOD(MERK32, 3, true, false),
    METHOD(MERK54, 5, true, false),
    METHOD(IMEX_MRI_SR21, 2, true, true),
    METHOD(IMEX_MRI_SR32, 3, true, true),
#endif
};
static const Method* const ERK33 = &METHODS[1];

typedef struct {
  Ode fast;
  OdeTerm slow[2]; /* explicit, implicit */
  MRIStepInnerStepper inner;
  void* outer;
  SUNMatrix matrix;
  SUNLinearSolver solver;
} Multirate;

static int slow_explicit(sunrealtype t, N_Vector y, N_Vector out, void* slow) {
  return ode_term(t, y, out, slow);
}

static int slow_implicit(sunrealtype t, N_Vector y, N_Vector out, void* slow) {
  return ode_term(t, y, out, (OdeTerm*)slow + 1);
}

static void start_fast(Multirate* run, const Method* method) {
  const int count = 2 + method->has_explicit + method->has_implicit;
  *run = (Multirate){.slow = {{2, count}, {count - 1, count}}};
  start_inner(&run->fast, 0, count);
}

static void start_slow(Multirate* run, const Method* method) {
  run->outer = MRIStepCreate(method->has_explicit ? slow_explicit : NULL,
                             method->has_implicit ? slow_implicit : NULL, 0, run->fast.y,
                             run->inner, test_context());
  assert_ok(MRIStepSetUserData(run->outer, run->slow));
  MRIStepCoupling coupling = MRIStepCoupling_LoadTable(method->id);
  assert_ok(MRIStepSetCoupling(run->outer, coupling));
  MRIStepCoupling_Free(coupling);
  assert_ok(MRIStepSStolerances(run->outer, 1e-12, 1e-12));
  if (!method->has_implicit) return;
  run->matrix = SUNDenseMatrix(ODE_SIZE, ODE_SIZE, test_context());
  run->solver = SUNLinSol_Dense(run->fast.y, run->matrix, test_context());
  assert_ok(MRIStepSetLinearSolver(run->outer, run->solver, run->matrix));
  assert_ok(MRIStepSetMaxNonlinIters(run->outer, 50));
}

static void start(Multirate* run, const Method* method) {
  start_fast(run, method);
  assert_ok(GARKStepCreateMRIStepInnerStepper(run->fast.step, &run->inner));
  start_slow(run, method);
}

static void finish(Multirate* run) {
  MRIStepFree(&run->outer);
  ode_free(&run->fast);
  MRIStepInnerStepper_Free(&run->inner);
  SUNLinSolFree(run->solver);
  if (run->matrix) SUNMatDestroy(run->matrix);
}

static int evolve(Multirate* run, double end) {
  return MRIStepEvolve(run->outer, end, run->fast.y, &run->fast.t, ARK_NORMAL);
}

/* Steps by h, or adaptively if h is 0, and ends the run. */
static double final_error(Multirate* run, double h, double end) {
  if (h != 0) assert_ok(MRIStepSetFixedStep(run->outer, h));
  assert_ok(MRIStepSetStopTime(run->outer, end));
  assert_true(evolve(run, end) >= 0);
  const double error = ode_error(&run->fast);
  finish(run);
  return error;
}

static double error_of(const Method* method, double h) {
  Multirate run;
  start(&run, method);
  return final_error(&run, h, copysign(1, h));
}

static void each_method_reaches_its_order(void** state) {
  (void)state;
  for (const Method* method = METHODS; method < METHODS + COUNT_OF(METHODS); method++)
    check_order(method->name, method->order, error_of(method, 1. / 16), error_of(method, 1. / 32));
}

static void the_order_holds_backwards_in_time(void** state) {
  (void)state;
  check_order("backwards", ERK33->order, error_of(ERK33, -1. / 32), error_of(ERK33, -1. / 64));
}

/* MRIStep interpolates with the inner stepper's slope, so a term left out of it would show. */
static void output_between_slow_steps_is_accurate(void** state) {
  (void)state;
  Multirate run;
  start(&run, ERK33);
  assert_ok(MRIStepSetFixedStep(run.outer, 0.02));
  assert_ok(evolve(&run, 0.505));
  assert_between(ode_error(&run.fast), 0, 1e-6);
  finish(&run);
}

static int crossing(sunrealtype t, N_Vector y, sunrealtype* g, void* data) {
  (void)y;
  (void)data;
  *g = t - 0.31;
  return 0;
}

static void a_root_does_not_cut_a_stage_short(void** state) {
  (void)state;
  Multirate run;
  start(&run, ERK33);
  assert_ok(GARKStepRootInit(run.fast.step, 1, crossing));
  assert_near(final_error(&run, 0.125, 1), error_of(ERK33, 0.125), 1e-10);
}

static void a_failure_stops_the_outer_integrator(void** state) {
  (void)state;
  Multirate run;
  start(&run, ERK33);
  assert_ok(GARKStepSetMaxNumSteps(run.fast.step, 2));
  assert_ok(MRIStepSetFixedStep(run.outer, 1));
  assert_true(evolve(&run, 1) < 0);
  assert_contains(GARKStepGetLastErrorMessage(run.fast.step), "2 steps");
  finish(&run);
}

static void a_stepper_at_another_time_is_refused(void** state) {
  (void)state;
  Multirate run;
  start(&run, ERK33);
  assert_ok(GARKStepReset(run.fast.step, -1, run.fast.y));
  assert_ok(MRIStepSetFixedStep(run.outer, 0.125));
  assert_true(evolve(&run, 1) < 0);
  assert_contains(GARKStepGetLastErrorMessage(run.fast.step), "same time and state");
  finish(&run);
}

static void the_outer_reset_reaches_the_stepper(void** state) {
  (void)state;
  Multirate run;
  start(&run, ERK33);
  assert_ok(MRIStepSetFixedStep(run.outer, 0.125));
  assert_ok(evolve(&run, 0.5));
  ode_set_exact(&run.fast, 0);
  assert_ok(MRIStepReset(run.outer, 0, run.fast.y));
  assert_near(final_error(&run, 0.125, 1), error_of(ERK33, 0.125), 1e-10);
}

#if GARK_SUNDIALS_AT_LEAST(7, 2)
static double error_through_sunstepper(double h) {
  Multirate run;
  SUNStepper stepper = NULL;
  start_fast(&run, ERK33);
  assert_ok(GARKStepCreateSUNStepper(run.fast.step, &stepper));
  assert_ok(MRIStepInnerStepper_CreateFromSUNStepper(stepper, &run.inner));
  start_slow(&run, ERK33);
  const double error = final_error(&run, h, 1);
  SUNStepper_Destroy(&stepper);
  return error;
}

static void a_sunstepper_serves_too(void** state) {
  (void)state;
  check_order("through a SUNStepper", ERK33->order, error_through_sunstepper(1. / 16),
              error_through_sunstepper(1. / 32));
}

typedef struct {
  double error, slow_steps;
} Outcome;

/* The stepper's own rtol is useless, so only the one that MRIStep sets can give an accurate run. */
static Outcome run_adaptively(double tolerance) {
  Multirate run;
  start(&run, ERK33);
  SUNAdaptController slow = SUNAdaptController_I(test_context());
  SUNAdaptController fast = SUNAdaptController_I(test_context());
  SUNAdaptController both = SUNAdaptController_MRIHTol(slow, fast, test_context());
  assert_ok(GARKStepSetMethod(run.fast.step, "imim2"));
  assert_ok(GARKStepSStolerances(run.fast.step, 0.1, 1e-14));
  assert_ok(ARKodeSetAdaptController(run.outer, both));
  assert_ok(ARKodeSStolerances(run.outer, tolerance, 1e-14));
  assert_ok(ARKodeSetMaxNumSteps(run.outer, -1));
  assert_ok(ARKodeSetStopTime(run.outer, 2));
  assert_true(evolve(&run, 2) >= 0);
  long steps = 0;
  assert_ok(ARKodeGetNumSteps(run.outer, &steps));
  const Outcome outcome = {ode_error(&run.fast), (double)steps};
  assert_between(outcome.error, 0, 3 * tolerance);
  /* The errors of many fast steps add up, and the controller has heard of it. */
  assert_between(run.fast.step->run.tolerances.relative, 0, tolerance / 2);
  finish(&run);
  SUNAdaptController_Destroy(both);
  SUNAdaptController_Destroy(fast);
  SUNAdaptController_Destroy(slow);
  return outcome;
}

static void multirate_adaptivity_holds_tolerance_and_order(void** state) {
  (void)state;
  const Outcome loose = run_adaptively(1e-5), tight = run_adaptively(1e-8);
  const double halvings = log2(tight.slow_steps / loose.slow_steps);
  check_order("under the H-Tol controller", ERK33->order,
              tight.error * pow(loose.error / tight.error, 1 / halvings), tight.error);
}

static void too_much_fast_work_shortens_the_slow_step(void** state) {
  (void)state;
  Multirate run;
  start(&run, ERK33);
  assert_ok(GARKStepSetMaxNumSteps(run.fast.step, 8));
  assert_ok(ARKodeSStolerances(run.outer, 1e-4, 1e-4));
  assert_ok(ARKodeSetInitStep(run.outer, 0.5));
  assert_ok(evolve(&run, 0.5));
  long failures = 0;
  assert_ok(MRIStepGetNumInnerStepperFails(run.outer, &failures));
  assert_true(failures > 0);
  assert_between(ode_error(&run.fast), 0, 1e-4);
  finish(&run);
}
#endif

int main(void) {
  const struct CMUnitTest tests[] = {
    cmocka_unit_test(each_method_reaches_its_order),
    cmocka_unit_test(the_order_holds_backwards_in_time),
    cmocka_unit_test(output_between_slow_steps_is_accurate),
    cmocka_unit_test(a_root_does_not_cut_a_stage_short),
    cmocka_unit_test(a_failure_stops_the_outer_integrator),
    cmocka_unit_test(a_stepper_at_another_time_is_refused),
    cmocka_unit_test(the_outer_reset_reaches_the_stepper),
#if GARK_SUNDIALS_AT_LEAST(7, 2)
    cmocka_unit_test(a_sunstepper_serves_too),
    cmocka_unit_test(multirate_adaptivity_holds_tolerance_and_order),
    cmocka_unit_test(too_much_fast_work_shortens_the_slow_step),
#endif
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
