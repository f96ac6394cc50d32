/* Prothero and Robinson's equation in one partition, for every component of a vector:
 *
 *   y' = cos t - stiffness (y - sin t) + source,
 *
 * whose solution is sin t if it starts there and has no source. */
#ifndef GARK_TEST_WAVE_H
#define GARK_TEST_WAVE_H

#include <math.h>

#include "support/ode.h"

typedef struct {
  double stiffness, source;
  bool is_explicit;
  /* If `ends`, f is undefined past `end`: it returns `flag` there, or a NaN for a flag of 0. */
  bool ends;
  double end;
  int flag;

  long calls;
  double earliest, latest; /* of the times at which f was called */

  GARKStep step;
  N_Vector y;
  double t;
} Wave;

int wave_slope(sunrealtype t, N_Vector y, N_Vector out, void* wave);

/* Another right-hand side: y' = -y. */
int wave_decay(sunrealtype t, N_Vector y, N_Vector out, void* data);

/* Creates the stepper for one component on the solution at wave->t, with tolerances of 1e-6. */
void wave_start(Wave* wave);
void wave_free(Wave* wave);

/* A test that gets a started Wave of stiffness 1 as its state. */
#define wave_test(test) cmocka_unit_test_setup_teardown(test, wave_set_up, wave_tear_down)
int wave_set_up(void** state);
int wave_tear_down(void** state);

/* Starts again with an explicit partition and Heun's method, with or without Euler's embedded. */
void wave_use_heun(Wave* wave, bool embedded);

/* Gives the stepper the solution at t. */
void wave_reset(Wave* wave, double t);

/* Both return the flag. They fill the output with NaN first, since it must only be written. */
int wave_evolve(Wave* wave, double tout);
int wave_step(Wave* wave, double tout);

/* The result of a getter such as GARKStepGetLastStep. */
double real_of(int (*getter)(GARKStep, sunrealtype*), GARKStep step);

/* The first component of a vector, and of the stepper's own state. */
double first_of(N_Vector v);
double state_of(GARKStep step);

#define assert_on_wave(wave, tolerance) assert_near(first_of((wave).y), sin((wave).t), tolerance)
#define assert_same(value, expected) assert_between(value, expected, expected)

/* The call fails with this code, and its message holds `part`. */
#define assert_fails(step, call, code, part)                                                       \
  do {                                                                                             \
    assert_int_equal(call, code);                                                                  \
    assert_contains(GARKStepGetLastErrorMessage(step), part);                                      \
  } while (0)

#endif
