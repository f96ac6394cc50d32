#include "property/field.h"

#include <math.h>
#include <string.h>

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>

#include "support/ode.h"

static double strength(const Field* field, Schedule schedule, double t) {
  const double part = fmin(t / field->times[FIELD_OUTPUTS - 1], 1);
  switch (schedule) {
  case WAVES: return pow(field->depth, 0.5 + 0.5 * sin(9 * part));
  case RISES: return pow(field->depth, 1 - part);
  case FADES: return pow(field->depth, part);
  case SWITCHES_ON: return t > field->switch_time ? 1 : field->depth;
  case SWITCHES_OFF: return t > field->switch_time ? field->depth : 1;
  default: return 1;
  }
}

/* A held axis has the value 1 before its first cell, and 0 after its last. */
static void transport(const Field* field, int axis, int stride, double scale, const double* u,
                      double* out) {
  const int count = field->cells[axis];
  const double* k = field->conductivity;
  scale *= 2 * count * count * field->anisotropy[axis];
  for (int i = 0; count > 1 && i < field->size; i++) {
    const int place = i / stride % count, next = i + stride;
    if (field->held[axis] && place == 0) out[i] += scale * k[i] * (1 - u[i]);
    if (field->held[axis] && place == count - 1) out[i] -= scale * k[i] * u[i];
    if (place == count - 1) continue;
    const double mobility = field->is_porous ? 0.01 + u[i] * u[i] + u[next] * u[next] : 1;
    const double flux = scale * mobility * k[i] * k[next] / (k[i] + k[next]) * (u[i] - u[next]) +
                        count * field->wind[axis] * u[field->wind[axis] > 0 ? i : next];
    out[i] -= flux;
    out[next] += flux;
  }
}

static void convert(double* out, int from, int to, double rate) {
  out[from] -= rate;
  out[to] += rate;
}

static void react(const Field* field, double scale, const double* u, double* out) {
  const double* rates = field->rates;
  const double end = field->times[FIELD_OUTPUTS - 1];
  switch (field->chemistry) {
  case EXCHANGE: convert(out, 0, 1, scale * (rates[0] * u[0] - rates[1] * u[1])); break;
  case PAIRING: convert(out, 0, 1, scale * (rates[0] * u[0] * fabs(u[0]) - rates[1] * u[1])); break;
  case CHAIN:
    convert(out, 0, 1, scale * (u[0] / end - rates[0] * u[1] * u[2]));
    convert(out, 1, 2, scale * rates[1] * u[1] * fabs(u[1]));
    break;
  case BISTABLE: out[0] += scale * 3 / end * u[0] * (1 - u[0]) * (u[0] - 0.3); break;
  case THRESHOLD: out[0] += 2 / end - scale * rates[0] * fmax(u[0] - 1.5, 0); break;
  default: break;
  }
}

int field_rhs(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  const Field* field = data;
  const double* u = N_VGetArrayPointer(y);
  double* out = N_VGetArrayPointer(f);
  N_VConst(0, f);
  const double diffusion = strength(field, field->diffusion_schedule, t);
  const double reaction = strength(field, field->reaction_schedule, t);
  for (int axis = 0, stride = field->species; axis < 3; stride *= field->cells[axis++])
    transport(field, axis, stride, diffusion, u, out);
  for (int i = 0; i < field->size; i += field->species) {
    react(field, reaction, u + i, out + i);
    out[i] += field->source * field->initial[field->size - 1 - i];
  }
  return 0;
}

static bool run_cvode(void* cvode, const Field* field, N_Vector y, FieldSolution* solution) {
  sunrealtype t = 0;
  for (int k = 0; k < FIELD_OUTPUTS; k++) {
    if (t < field->switch_time && field->switch_time < field->times[k]) {
      assert_ok(CVodeSetStopTime(cvode, field->switch_time));
      if (CVode(cvode, field->switch_time, y, &t, CV_NORMAL) < 0) return false;
      assert_ok(CVodeReInit(cvode, nextafter(t, INFINITY), y));
    }
    assert_ok(CVodeSetStopTime(cvode, field->times[k]));
    if (CVode(cvode, field->times[k], y, &t, CV_NORMAL) < 0) return false;
    memcpy(solution->at[k], N_VGetArrayPointer(y), (size_t)field->size * sizeof(double));
  }
  return true;
}

bool field_reference(const Field* field, double tightening, FieldSolution* solution) {
  int width = field->species;
  for (int axis = 1; axis < 3 && field->cells[axis] > 1; axis++) width *= field->cells[axis - 1];
  N_Vector y = vector_of(field->size, field->initial);
  SUNMatrix band = SUNBandMatrix(field->size, width, width, test_context());
  SUNLinearSolver solver = SUNLinSol_Band(y, band, test_context());
  void* cvode = CVodeCreate(CV_BDF, test_context());
  assert_ok(CVodeInit(cvode, field_rhs, 0, y));
  assert_ok(CVodeSetUserData(cvode, (void*)field));
  assert_ok(CVodeSStolerances(cvode, tightening * field->rtol, tightening * field->atol));
  assert_ok(CVodeSetLinearSolver(cvode, solver, band));
  assert_ok(CVodeSetMaxNumSteps(cvode, 10000));
  assert_ok(CVodeSetMaxHnilWarns(cvode, -1));
  const bool solved = run_cvode(cvode, field, y, solution);
  CVodeFree(&cvode);
  SUNLinSolFree(solver);
  SUNMatDestroy(band);
  N_VDestroy(y);
  return solved;
}

double field_error(const Field* field, const double* found, const double* right) {
  double sum = 0;
  for (int i = 0; i < field->size; i++)
    sum += pow((found[i] - right[i]) / (field->rtol * fabs(right[i]) + field->atol), 2);
  return sqrt(sum / field->size);
}
