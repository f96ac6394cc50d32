#include "solve/linear/state.h"

void gark_linear_free_slots(GarkLinear* linear, int first) {
  for (int k = first; k < GARK_MOST_SLOTS; k++) {
    gark_factors_free(&linear->slots[k].factors);
    linear->slots[k].valid = false;
  }
}

void gark_linear_release(GarkLinear* linear) {
  gark_linear_free_slots(linear, 0);
  gark_driver_free(&linear->driver);
  if (linear->plan.krylov) SUNLinSolFree(linear->plan.krylov);
  linear->plan = (GarkLinearPlan){0};
  linear->slot_count = 0;
  linear->evaluation.valid = false;
  linear->prepared = false;
  linear->generation++;
  linear->watch = (GarkWatch){0};
}

const char* gark_linear_name(const GarkLinear* linear) {
  const GarkSolverKind kind = linear->plan.solver;
  return gark_solver_name(kind == GARK_SOLVER_DEFAULT ? GARK_SOLVER_NONE : kind);
}

int gark_linear_blame(const GarkLinear* linear, int status) {
  if (status != 0)
    gark_error_append(&linear->term->problem->error, " (%s, %s solver)", linear->term->name,
                      gark_linear_name(linear));
  return status;
}
