/* The heat equation on the unit square, split by direction, with no Jacobian written by hand.
 * Try: diffusion2d gark.linsol klu gark.method imim3 gark.stats */
#include <math.h>
#include <stdio.h>

#include <gark/gark.h>
#include <nvector/nvector_serial.h>

#ifndef SUN_COMM_NULL /* before SUNDIALS 7 */
#define SUN_COMM_NULL NULL
#endif

enum { N = 100 }; /* inner points a side; u = 0 on the boundary */
static const double DX = 1.0 / (N + 1);

/* Second differences between the points that lie `stride` apart. */
static int diffuse(int stride, N_Vector y, N_Vector f) {
  const sunrealtype* u = N_VGetArrayPointer(y);
  sunrealtype* slope = N_VGetArrayPointer(f);
  for (int i = 0; i < N * N; i++) {
    const int position = i / stride % N;
    const double before = position > 0 ? u[i - stride] : 0;
    const double after = position < N - 1 ? u[i + stride] : 0;
    slope[i] = (before - 2 * u[i] + after) / (DX * DX);
  }
  return 0;
}

static int along_x(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)t, (void)data;
  return diffuse(1, y, f);
}

static int along_y(sunrealtype t, N_Vector y, N_Vector f, void* data) {
  (void)t, (void)data;
  return diffuse(N, y, f);
}

/* Initial data that keeps its shape: an eigenvector of both differences. */
static double mode(int i) {
  const int column = i % N + 1, row = i / N + 1;
  return sin(M_PI * column * DX) * sin(M_PI * row * DX);
}

int main(int argc, char* argv[]) {
  SUNContext context = NULL;
  SUNContext_Create(SUN_COMM_NULL, &context);
  N_Vector y = N_VNew_Serial(N * N, context);
  for (int i = 0; i < N * N; i++) NV_Ith_S(y, i) = mode(i);

  const GARKPartition partitions[] = {{along_x, GARK_IMPLICIT}, {along_y, GARK_IMPLICIT}};
  GARKStep step = GARKStepCreate(2, partitions, 0, y, context);
  GARKStepSStolerances(step, 1e-6, 1e-9);
  for (int part = 0; part < 2; part++) {
    GARKStepSetLinearity(step, part, GARK_LINEAR_CONSTANT);
    /* The stepper finds the pattern. */
    GARKStepSetLinearSolverByName(step, part, "lines");
  }

  sunrealtype t = 0;
  int flag = GARKStepSetOptions(step, argc, argv);
  if (flag == ARK_SUCCESS) flag = GARKStepEvolve(step, 0.1, y, &t, ARK_NORMAL);

  const double decay = exp(-8 * pow(sin(M_PI * DX / 2) / DX, 2) * t);
  double error = 0;
  for (int i = 0; i < N * N; i++) error = fmax(error, fabs(NV_Ith_S(y, i) - decay * mode(i)));
  printf("t = %g, with a largest error of %.1e\n", t, error);

  GARKStepFree(&step);
  N_VDestroy(y);
  SUNContext_Free(&context);
  return flag == ARK_SUCCESS && error < 1e-5 ? 0 : 1;
}
