#include "wave.h"

int wave_slope(sunrealtype t, N_Vector y, N_Vector out, void* wave) {
  Wave* own = wave;
  own->calls++;
  own->earliest = fmin(own->earliest, t);
  own->latest = fmax(own->latest, t);
  if (own->ends && t > own->end) {
    N_VConst(NAN, out);
    return own->flag;
  }
  N_VAddConst(y, -sin(t), out);
  N_VScale(-own->stiffness, out, out);
  N_VAddConst(out, cos(t) + own->source, out);
  return 0;
}

int wave_decay(sunrealtype t, N_Vector y, N_Vector out, void* data) {
  (void)t;
  (void)data;
  N_VScale(-1, y, out);
  return 0;
}

void wave_start(Wave* wave) {
  const GARKPartition partition = {wave_slope, wave->is_explicit ? GARK_EXPLICIT : GARK_IMPLICIT};
  wave->earliest = wave->latest = wave->t;
  wave->y = vector_of(1, (double[]){sin(wave->t)});
  wave->step = GARKStepCreate(1, &partition, wave->t, wave->y, test_context());
  assert_non_null(wave->step);
  assert_ok(GARKStepSetErrHandlerFn(wave->step, ignore_errors, NULL));
  assert_ok(GARKStepSetUserData(wave->step, wave));
  assert_ok(GARKStepSStolerances(wave->step, 1e-6, 1e-6));
}

void wave_free(Wave* wave) {
  GARKStepFree(&wave->step);
  N_VDestroy(wave->y);
}

int wave_set_up(void** state) {
  static Wave wave;
  wave = (Wave){.stiffness = 1};
  wave_start(&wave);
  *state = &wave;
  return 0;
}

int wave_tear_down(void** state) {
  wave_free(*state);
  return 0;
}

void wave_use_heun(Wave* wave, bool embedded) {
  const double a[] = {0, 0, 1, 0}, heun[] = {0.5, 0.5}, euler[] = {1, 0};
  GARKTable table =
      GARKTableCreate("heun", 1, (int[]){2}, a, heun, embedded ? euler : NULL, NULL, 0);
  wave_free(wave);
  wave->is_explicit = true;
  wave_start(wave);
  assert_ok(GARKStepSetTable(wave->step, table));
  GARKTableFree(&table);
}

void wave_reset(Wave* wave, double t) {
  wave->earliest = wave->latest = wave->t = t;
  N_VConst(sin(t), wave->y);
  assert_ok(GARKStepReset(wave->step, t, wave->y));
}

static int advance(Wave* wave, double tout, int task) {
  N_VConst(NAN, wave->y);
  wave->t = NAN;
  return GARKStepEvolve(wave->step, tout, wave->y, &wave->t, task);
}

int wave_evolve(Wave* wave, double tout) {
  return advance(wave, tout, ARK_NORMAL);
}

int wave_step(Wave* wave, double tout) {
  return advance(wave, tout, ARK_ONE_STEP);
}

double real_of(int (*getter)(GARKStep, sunrealtype*), GARKStep step) {
  sunrealtype value = NAN;
  assert_ok(getter(step, &value));
  return value;
}

double first_of(N_Vector v) {
  return N_VGetArrayPointer(v)[0];
}

double state_of(GARKStep step) {
  N_Vector state = NULL;
  assert_ok(GARKStepGetCurrentState(step, &state));
  return first_of(state);
}
