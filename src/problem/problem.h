/* The problem M y' = f0 + ... + fN-1, and the state that all its solvers share. */
#ifndef GARK_PROBLEM_PROBLEM_H
#define GARK_PROBLEM_PROBLEM_H

#include <gark/types.h>

#include "base/error.h"
#include "vector/space.h"

typedef struct GarkLinear GarkLinear;
typedef struct GarkMass GarkMass;
typedef struct GarkImplicit GarkImplicit;

/* The index of a term that is a sum of partitions. Its callbacks are ours: they return statuses,
 * and have recorded the cause. */
enum { GARK_SUM_INDEX = GARK_MAX_PARTITIONS };

enum { GARK_SCRATCH_VECTORS = 3, GARK_SPARE_VECTORS = 2 };

/* An outer integrator's polynomial: the sum of vectors[k] * ((t - shift) / scale)^k. */
typedef struct {
  int count;
  N_Vector* vectors;
  sunrealtype shift, scale;
} GarkForcing;

typedef struct {
  const void* tag; /* first, so that an adapter can tell a stepper from ARKODE's objects */
  SUNContext context;
  GarkSpace space;
  GarkError error;
  void* user_data;
  N_Vector weights;
  sunrealtype state_norm;    /* of the state from which the weights were made */
  N_Vector residual_weights; /* NULL when they equal the weights */
  N_Vector constraints;      /* the stepper's, as of its last preparation, or NULL */
  /* Any solver may overwrite these, and Jacobian callbacks receive them. */
  N_Vector scratch[GARK_SCRATCH_VECTORS];
  GarkLinear* linears[GARK_SUM_INDEX + 1]; /* NULL for an explicit partition */
  /* Scratch that the linear and mass solvers leave alone. A stage solve may overwrite it. */
  N_Vector spare[GARK_SPARE_VECTORS];
  long steps;        /* accepted so far; the age of Jacobians is counted in them */
  sunrealtype h;     /* of the step being tried */
  double work;       /* done so far, in the units of work.h */
  double work_limit; /* unless 0, iterative solves give up beyond it */
  bool fixed_step;
  bool busy;            /* the stepper is at work, so any call comes from a callback */
  GarkMass* mass;       /* NULL for the identity */
  GarkForcing forcing;  /* added to the term that is marked `forced` */
  GarkImplicit* active; /* the partition whose stage is being solved, or was last */
  GarkError warning;    /* waits for the driver to report it, if its code is not 0 */
} GarkProblem;

/* One partition's right-hand side. */
typedef struct {
  GarkProblem* problem;
  int index;
  char name[24]; /* for messages */
  ARKRhsFn f;
  GARKLinearity linearity;
  bool forced;
  bool has_own_data;
  void* own_data;
  long evaluations;
} GarkTerm;

/* Where a system is posed: fy = f(t, y), forcing included. Neither vector is changed, and both
 * stay valid until the solve returns. */
typedef struct {
  sunrealtype t, gamma;
  N_Vector y, fy;
} GarkPoint;

static inline bool gark_term_is_sum(const GarkTerm* term) {
  return term->index == GARK_SUM_INDEX;
}

/* The pointer that this partition's callbacks receive. */
static inline void* gark_term_data(const GarkTerm* term) {
  return term->has_own_data ? term->own_data : term->problem->user_data;
}

static inline N_Vector gark_residual_weights(const GarkProblem* problem) {
  return problem->residual_weights ? problem->residual_weights : problem->weights;
}

/* The worst of all ranks' statuses. */
static inline int gark_problem_agree(GarkProblem* problem, int status) {
  return gark_agree(&problem->space, status, &problem->error);
}

/* out = f(t, y) plus any forcing, with one status on all ranks. The caller counts the call. */
int gark_term_call(const GarkTerm* term, sunrealtype t, N_Vector y, N_Vector out);

/* The same, counted in `evaluations`. */
int gark_term_evaluate(GarkTerm* term, sunrealtype t, N_Vector y, N_Vector out);

/* The status, agreed among the ranks, of a callback that returned `flag` at time t. */
int gark_callback_status(GarkProblem* problem, int flag, int code, const char* callback,
                         sunrealtype t);

#endif
