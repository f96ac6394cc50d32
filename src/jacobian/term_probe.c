#include "jacobian/term_probe.h"

#include <string.h>

#include <nvector/nvector_serial.h>

#include "backend/solver_kind.h"

static int call_in_place(const GarkTermProbe* self, const double* y, double* out) {
  N_Vector* scratch = self->term->problem->scratch;
  sunrealtype *own_y = NV_DATA_S(scratch[0]), *own_out = NV_DATA_S(scratch[1]);
  NV_DATA_S(scratch[0]) = (sunrealtype*)y;
  NV_DATA_S(scratch[1]) = out;
  const int status = gark_term_call(self->term, self->t, scratch[0], scratch[1]);
  NV_DATA_S(scratch[0]) = own_y;
  NV_DATA_S(scratch[1]) = own_out;
  return status;
}

static int call_on_copies(const GarkTermProbe* self, const double* y, double* out) {
  N_Vector* scratch = self->term->problem->scratch;
  const size_t bytes = (size_t)self->probe.n * sizeof *y;
  memcpy(N_VGetArrayPointer(scratch[0]), y, bytes);
  GARK_TRY(gark_term_call(self->term, self->t, scratch[0], scratch[1]));
  memcpy(out, N_VGetArrayPointer(scratch[1]), bytes);
  return 0;
}

static int call_once(GarkTermProbe* self, const double* y, double* out) {
  self->calls++;
  return (self->term->problem->space.serial ? call_in_place : call_on_copies)(self, y, out);
}

static int call(void* data, const double* y, double* out) {
  GarkTermProbe* self = data;
  const int status = call_once(self, y, out);
  if (status >= 0 || !self->roams) return status;
  /* A failure that comes again is put down to the state, which we chose and the user did not. */
  return call_once(self, y, out) != 0 ? GARK_RETRY : status;
}

void gark_term_probe_init(GarkTermProbe* self, GarkTerm* term, sunrealtype t, N_Vector y) {
  const GarkProblem* problem = term->problem;
  *self = (GarkTermProbe){.term = term, .t = t};
  self->probe =
      (GarkProbe){.n = gark_matrix_order(&problem->space),
                  .f = call,
                  .data = self,
                  .y = N_VGetArrayPointer(y),
                  .weights = N_VGetArrayPointer(problem->weights),
                  .signs = problem->constraints ? N_VGetArrayPointer(problem->constraints) : NULL};
}
