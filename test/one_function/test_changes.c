/* Sources and coefficients that change without notice. A rod of cells with closed ends has the
 * cosines as its modes, so
 *
 *   y' = D(t) (left - 2 y + right) - decay(t) y + source(t)
 *
 * has a known solution if all three are constant on either side of a switch. */
#include <math.h>

#include <nvector/nvector_serial.h>

#include "one_function/tile.h"

typedef struct {
  double diffusion, decay, source;
} Phase;

typedef struct {
  int side; /* of a square of cells */
  Phase before, after;
  double switch_time;
  bool stops; /* a stop time marks the switch */
  GARKStep step;
  N_Vector y;
} Plate;

static int plate_rhs(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  const Plate* plate = data;
  const Phase* phase = t >= plate->switch_time ? &plate->after : &plate->before;
  const double* u = N_VGetArrayPointer(y);
  const int side = plate->side;
  for (int i = 0; i < side * side; i++) {
    double sum = 0;
    if (i % side > 0) sum += u[i - 1] - u[i];
    if (i % side < side - 1) sum += u[i + 1] - u[i];
    if (i >= side) sum += u[i - side] - u[i];
    if (i < side * (side - 1)) sum += u[i + side] - u[i];
    N_VGetArrayPointer(f)[i] = phase->diffusion * sum - phase->decay * u[i] + phase->source;
  }
  return 0;
}

static double plate_exact(const Plate* plate, double t, int i) {
  const double angle = acos(-1) / plate->side, eigenvalue = 4 * (1 - cos(angle));
  const double spans[] = {fmin(t, plate->switch_time), fmax(t - plate->switch_time, 0)};
  const Phase* phases[] = {&plate->before, &plate->after};
  double mean = 1, wave = 0.5;
  for (int k = 0; k < 2; k++) {
    const double decay = phases[k]->decay;
    mean += (phases[k]->source - decay * mean) *
            (decay > 0 ? -expm1(-decay * spans[k]) / decay : spans[k]);
    wave *= exp(-(decay + phases[k]->diffusion * eigenvalue) * spans[k]);
  }
  const int row = i / plate->side;
  return mean + wave * cos(angle * (i % plate->side + 0.5)) * cos(angle * (row + 0.5));
}

static void plate_start(Plate* plate, const char* options) {
  plate->y = N_VNew_Serial((sunindextype)plate->side * plate->side, test_context());
  for (int i = 0; i < plate->side * plate->side; i++)
    N_VGetArrayPointer(plate->y)[i] = plate_exact(plate, 0, i);
  plate->step =
      GARKStepCreate(1, &(GARKPartition){plate_rhs, GARK_IMPLICIT}, 0, plate->y, test_context());
  assert_ok(GARKStepSetUserData(plate->step, plate));
  assert_ok(GARKStepSStolerances(plate->step, 1e-6, 1e-6));
  assert_ok(set_options(plate->step, options));
}

static void plate_free(Plate* plate) {
  GARKStepFree(&plate->step);
  N_VDestroy(plate->y);
}

/* The largest, in tolerances. */
static double error_at(Plate* plate, double tout) {
  sunrealtype t = 0;
  assert_true(GARKStepEvolve(plate->step, tout, plate->y, &t, ARK_NORMAL) >= 0);
  double largest = 0;
  for (int i = 0; i < plate->side * plate->side; i++) {
    const double exact = plate_exact(plate, t, i);
    largest = fmax(largest, fabs(N_VGetArrayPointer(plate->y)[i] - exact) / (1 + fabs(exact)));
  }
  return largest / 1e-6;
}

static void check_switch(Plate plate, double limit) {
  plate_start(&plate, "gark.method rosw4");
  if (plate.stops) {
    assert_ok(GARKStepSetStopTime(plate.step, plate.switch_time));
    assert_between(error_at(&plate, plate.switch_time), 0, 50);
  }
  for (int power = -3; power <= 0; power++) {
    const double wait = pow(10, power);
    const double error = error_at(&plate, plate.switch_time + wait);
    if (!(error < limit))
      fail_msg("%g tolerances at %g after %.17g: side %d, from %g %g %g to %g %g %g", error, wait,
               plate.switch_time, plate.side, plate.before.diffusion, plate.before.decay,
               plate.before.source, plate.after.diffusion, plate.after.decay, plate.after.source);
  }
  assert_between(count_of(GARKStepGetNumStepAttempts, plate.step), 1, 400);
  plate_free(&plate);
}

static void a_source_jumps(void** state) {
  (void)state;
  uint64_t random = 1;
  for (int k = 0; k < 1000; k++) {
    Plate plate = {.side = k % 20 ? 2 : LARGE_SIDE, .switch_time = test_random(&random, 0.1, 1)};
    const double decay = pow(10, test_random(&random, -1, 6));
    const double height = pow(10, test_random(&random, -5, 1));
    plate.before = (Phase){1, decay, decay};
    plate.after = (Phase){1, decay, decay + (1 + decay) * height};
    check_switch(plate, 50);
  }
}

static void a_coefficient_jumps(void** state) {
  (void)state;
  uint64_t random = 2;
  for (int k = 0; k < 1000; k++) {
    Plate plate = {.side = k % 20 ? 2 : LARGE_SIDE, .switch_time = test_random(&random, 0.1, 1)};
    Phase* phases[] = {&plate.before, &plate.after};
    for (int j = 0; j < 2; j++) {
      phases[j]->diffusion = pow(10, test_random(&random, -2, 4));
      phases[j]->decay = pow(10, test_random(&random, -3, 7));
      phases[j]->source = phases[j]->decay + test_random(&random, 0, 1);
    }
    check_switch(plate, 50);
  }
}

/* The old Jacobian is then far too stiff, which the estimate does not show. Where a stop time
 * marks the switch, no step sees f change. */
static void diffusion_all_but_ends(void** state) {
  (void)state;
  uint64_t random = 3;
  for (int k = 0; k < 200; k++) {
    Plate plate = {.side = LARGE_SIDE, .before.diffusion = pow(10, test_random(&random, 1, 5))};
    plate.switch_time = test_random(&random, 10, 100) / plate.before.diffusion;
    plate.after.diffusion = pow(10, test_random(&random, -3, 0));
    plate.after.decay = pow(10, test_random(&random, -3, 0));
    plate.stops = k % 2;
    check_switch(plate, 25);
  }
}

/* With the first Jacobian, each later step would multiply the error by millions. */
static void fixed_steps_follow_a_linear_f_that_turns_stiff(void** state) {
  (void)state;
  const char* options[] = {"gark.method rosw4", "gark.method rosw4 gark.linsol split"};
  for (int k = 0; k < COUNT_OF(options); k++) {
    Plate plate = {LARGE_SIDE, {1, 1, 1}, {1, 1e4, 1e4}, .switch_time = 0.25 + 1e-9};
    plate_start(&plate, options[k]);
    assert_ok(GARKStepSetFixedStep(plate.step, 1.0 / 64));
    assert_between(error_at(&plate, 1), 0, 50);
    plate_free(&plate);
  }
}

static void the_mean_is_conserved(void** state) {
  (void)state;
  for (int power = 0; power < 7; power++) {
    Plate plate = {.side = LARGE_SIDE, .before = {.diffusion = pow(10, power)}, .switch_time = 9};
    plate_start(&plate, "gark.rtol 1e-3 gark.atol 1e-3");
    assert_between(error_at(&plate, 1), 0, 1e4);
    assert_near(N_VL1Norm(plate.y) / (LARGE_SIDE * LARGE_SIDE), 1, 1e-9);
    plate_free(&plate);
  }
}

/* Without the constraints, the decay overshoots zero by a part of the tolerance. */
static void constraints_hold_after_each_step(void** state) {
  (void)state;
  Plate plate = {.side = LARGE_SIDE, .before = {100, 1e3, 0}, .switch_time = 9};
  plate_start(&plate, "gark.rtol 1e-2 gark.atol 1e-3");
  N_VConst(1, plate.y);
  assert_ok(GARKStepSetConstraints(plate.step, plate.y));
  for (sunrealtype t = 0; t < 1;) {
    assert_ok(GARKStepEvolve(plate.step, 1, plate.y, &t, ARK_ONE_STEP));
    assert_true(N_VMin(plate.y) >= 0);
    assert_between(count_of(GARKStepGetNumSteps, plate.step), 1, 200);
  }
  assert_between(N_VMaxNorm(plate.y), 0, 1e-3);
  plate_free(&plate);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_source_jumps),
      cmocka_unit_test(a_coefficient_jumps),
      cmocka_unit_test(diffusion_all_but_ends),
      cmocka_unit_test(fixed_steps_follow_a_linear_f_that_turns_stiff),
      cmocka_unit_test(the_mean_is_conserved),
      cmocka_unit_test(constraints_hold_after_each_step)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
