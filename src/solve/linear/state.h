/* The inside of GarkLinear, for the files that implement it and for the public setters. */
#ifndef GARK_SOLVE_LINEAR_STATE_H
#define GARK_SOLVE_LINEAR_STATE_H

#include "backend/driver.h"
#include "backend/factor_work.h"
#include "jacobian/jacobian.h"
#include "linsol/split/description.h"
#include "solve/linear/types.h"

enum { GARK_MOST_SLOTS = 6 };

/* The factors, or the preconditioner, for one value of gamma. */
typedef struct {
  GarkFactors factors;
  GarkFactorWork work;
  bool valid;
  sunrealtype t, gamma;
  long step;     /* at which it was set up */
  long last_use; /* the count of solves then */
} GarkSlot;

/* What the user has asked for. A change needs gark_linear_release. */
typedef struct {
  GarkSolverKind solver, preconditioner;
  SUNLinearSolver attached;
  SUNMatrix attached_matrix;
  ARKLsJacTimesSetupFn times_setup;
  ARKLsJacTimesVecFn times;
  ARKLsPrecSetupFn preconditioner_setup;
  ARKLsPrecSolveFn preconditioner_solve;
} GarkLinearChoice;

/* May change at any time. 0 stands for the default. */
typedef struct {
  sunrealtype gamma_drift, tolerance_factor, norm_factor;
  long setup_frequency, jacobian_frequency;
  bool no_solution_scaling;
} GarkLinearTuning;

/* What gark_linear_prepare has made of the choice. */
typedef struct {
  GarkSolverKind solver;
  GarkSolverKind factors; /* in the slots; ATTACHED for the user's solver or preconditioner */
  SUNLinearSolver_Type type;
  bool evaluates_jacobian;
  bool multiplies_by_jacobian;
  SUNLinearSolver krylov; /* a named one */
} GarkLinearPlan;

/* What gark_linear_refresh has learnt, and the counts of steps at which it looks again. */
typedef struct {
  bool started, affine;
  bool timed; /* f has changed with time in some step */
  long lines_due, increments_due;
  long blocks_step;  /* of their last renewal */
  double drift_rate; /* of the lines at the last look, per unit of gamma */
  int rest;          /* steps between two looks at the lines */
  double increments[GARK_SPLIT_MAX_SPECIES];
} GarkWatch;

struct GarkLinear {
  GarkTerm* term;
  GarkLinearChoice choice;
  GarkLinearTuning tuning;
  GarkLinearCounters counters;
  GarkJacobian jacobian;

  GarkLinearUse use;
  struct {
    bool seen, absent;
  } lines; /* in the Jacobian's present pattern */
  GarkWatch watch;

  bool prepared;
  long generation;
  GarkLinearPlan plan;
  GarkDriver driver;
  GarkSlot slots[GARK_MOST_SLOTS];
  int slot_count;

  /* The last evaluation of J, whether by us or inside a user's setup callback. */
  struct {
    bool valid;
    bool slow; /* Newton has converged slowly with it */
    long version, step;
    sunrealtype t;
    GARKLinearity linearity;
  } evaluation;

  /* For the callbacks of the setup or solve in progress. */
  const GarkPoint* at;
  GarkSlot* slot;
  bool updating;
};

/* Frees the solvers, and has the next gark_linear_prepare choose again. */
void gark_linear_release(GarkLinear* linear);

/* Adds the partition and the solver to the text of a failure, and returns `status`. */
int gark_linear_blame(const GarkLinear* linear, int status);

/* Frees the factors of the slots from `first` on. */
void gark_linear_free_slots(GarkLinear* linear, int first);

/* The solver in use, for messages and statistics: "lines", "attached", "none" before prepare. */
const char* gark_linear_name(const GarkLinear* linear);

#endif
