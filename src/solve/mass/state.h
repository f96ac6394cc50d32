/* The inside of GarkMass, for the partitions' solvers and for the public setters. */
#ifndef GARK_SOLVE_MASS_STATE_H
#define GARK_SOLVE_MASS_STATE_H

#include <arkode/arkode.h> /* which the next header needs, and does not include */
#include <arkode/arkode_ls.h>

#include "backend/driver.h"
#include "backend/factors.h"
#include "vector/block.h"

typedef struct {
  long evaluations, setups, products, product_setups, solves;
  long iterations, failures, preconditioner_setups, preconditioner_solves;
  long last_flag; /* of the SUNLinearSolver */
} GarkMassCounters;

/* The time for which something was computed. */
typedef struct {
  bool valid;
  sunrealtype t;
} GarkStamp;

enum { GARK_RANK_VECTORS = 6 };

/* The last test of M's rank. */
typedef struct {
  GarkVectorBlock work;
  bool passed;
  long step;
  sunrealtype longest_h; /* since then */
  int failures;
} GarkRankRecord;

struct GarkMass {
  GarkProblem* problem;

  /* The user's choices. A change needs gark_mass_release. */
  SUNLinearSolver solver;
  SUNMatrix matrix; /* holds M itself; the factors go into a clone */
  bool varies;
  ARKLsMassFn callback;
  ARKLsMassTimesSetupFn times_setup;
  ARKLsMassTimesVecFn times;
  void* times_data;
  ARKLsMassPrecSetupFn preconditioner_setup;
  ARKLsMassPrecSolveFn preconditioner_solve;

  sunrealtype tolerance_factor, norm_factor; /* 0 stands for the default */
  GarkMassCounters counters;

  bool prepared;
  GarkDriver driver;
  GarkFactors factors;
  GarkStamp evaluated, set_up;
  GarkRankRecord rank;
};

static inline bool gark_mass_is_viewable(const GarkMass* mass) {
  return !mass->times && mass->problem->space.contiguous && gark_is_viewable(mass->matrix);
}

static inline bool gark_mass_holds_at(const GarkMass* mass, GarkStamp stamp, sunrealtype t) {
  return stamp.valid && (!mass->varies || stamp.t == t);
}

#endif
