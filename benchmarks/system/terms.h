/* Terms that several problems share. */
#ifndef BENCH_SYSTEM_TERMS_H
#define BENCH_SYSTEM_TERMS_H

#include "system/problem.h"

/* lower (y[i-1] - y[i]) + upper (y[i+1] - y[i]) along one axis, with no flux through its ends
 * unless it is periodic or has walls. */
typedef struct {
  int axis;
  bool periodic, symmetric;
  double lower, upper;
  const double *lowers, *uppers; /* per unknown, in place of the constants */
  double decay;                  /* with those: adds -decay y[i] */
  const double* walls;           /* adds -walls[i] y[i] in the first and the last cell */
} Stencil;

void add_stencil(Problem* problem, int part, Stencil stencil);

/* The distance between neighbouring unknowns along an axis. */
Index axis_stride(const Problem* problem, int axis);

/* One partition of constant diffusion per axis, from `first_part` on. */
void add_diffusion(Problem* problem, int first_part, double diffusivity, bool periodic);

/* The same with zero on the walls. */
void add_walled_diffusion(Problem* problem, int first_part, double diffusivity);

/* amplitude(parameter, t) shape[i], for a shape that is mostly zero. Keeps only the nonzeros. */
void add_sparse_source(Problem* problem, int part, const double* shape,
                       double (*amplitude)(double parameter, double t), double parameter);

/* An amplitude: exp(-rate t). */
double exponential_decay(double rate, double t);

#endif
