/* The stepper's state, shared by the files of the driver. */
#ifndef GARK_API_STEPPER_H
#define GARK_API_STEPPER_H

#include <gark/gark.h>

#include "api/access.h"
#include "control/diagnosis.h"
#include "control/jump.h"
#include "control/step_size.h"
#include "control/tolerances.h"
#include "merge/audit.h"
#include "merge/merging.h"
#include "output/dense.h"
#include "output/roots.h"
#include "scheme/auto.h"
#include "scheme/scheme.h"

enum { GARK_DEFAULT_MAX_STEPS = 500 };
#define GARK_DEFAULT_METHOD "auto"
#define GARK_DEFAULT_RTOL 1e-4
#define GARK_DEFAULT_ATOL 1e-9

typedef enum { GARK_EXIT_SILENT, GARK_EXIT_TABLE, GARK_EXIT_CSV } GarkExitStatistics;

typedef struct {
  long attempts, error_failures, solve_failures, constraint_failures, stability_limited;
  long side_steps;
} GarkCounters;

struct GARKStep_ {
  GarkProblem problem; /* first: nonlinear solvers get it as `mem`, and hand it to our getters */
  GarkPartitions partitions;

  GarkScheme method;
  GarkScheme damping; /* has a table only once damping steps are asked for */
  GarkScheme former;  /* has one only if the method was changed after the last step */
  GarkMethodChoice choice;
  bool built_in; /* the method is not the user's own table */
  int damping_steps;
  long steps_at_restart;

  GarkVectorBlock block; /* owns the vectors that exist at all times */
  GarkHistory history;   /* its newest node is the current state */
  GarkDense dense;
  sunrealtype time_carry; /* what rounding has dropped from the current time */
  sunrealtype start_time;
  sunrealtype returned_time; /* of the last output, or the start of a later step */
  int direction;             /* 1 or -1; 0 before it is known */
  bool direction_is_set;     /* by a step or by the user, since the last restart */
  bool has_stop_time;
  sunrealtype stop_time;
  long max_steps; /* negative for no limit */

  GarkTolerances tolerances;
  GarkStepSize size;
  sunrealtype first_h, last_h; /* signed */
  sunrealtype error_sum;       /* of the accepted steps' error norms; an adapter may clear it */
  N_Vector error;              /* the last estimate */
  N_Vector midpoint;           /* for steps taken in two halves */
  N_Vector waypoint;           /* for side steps in several legs */
  N_Vector probe;              /* scratch that survives a side step */

  GarkRoots roots;
  bool constrained;
  N_Vector constraints;       /* NULL if a resize lost them */
  sunrealtype correction_sum; /* in tolerances, since the last step that kept them unaided */
  ARKPostProcessFn process_step;

  GarkCounters counters;
  GarkAudit audit;
  GarkMerging merging;
  GarkJump jump;
  GarkDiagnosis diagnosis;

  GarkExitStatistics exit_statistics;
  bool help_printed;

  GARKErrHandlerFn handler;
  void* handler_data;
  char last_message[GARK_ERROR_SIZE];
  bool modified; /* by a setter, since GARK_OPTIONS was last applied */
  bool busy;     /* the stepper is at work, so any call comes from a callback */
};

/* Its address is the problem's tag. */
extern const char GARK_STEP_TAG;

static inline sunrealtype gark_now(GARKStep step) {
  return step->history.times[0];
}

static inline N_Vector gark_state(GARKStep step) {
  return step->history.states[0];
}

static inline long gark_steps_since_restart(GARKStep step) {
  return step->problem.steps - step->steps_at_restart;
}

/* The signed size of the next step to try. */
static inline sunrealtype gark_next_step(GARKStep step) {
  const sunrealtype h = step->size.options.fixed > 0 ? step->size.options.fixed : step->size.next;
  return step->direction < 0 ? -h : h;
}

/* Whether an adaptive step has to estimate its error by two half steps. */
static inline bool gark_step_doubles(GARKStep step) {
  return !step->problem.fixed_step && !gark_is_merged(&step->merging.ledger) &&
         !gark_scheme_has_estimate(&step->method);
}

/* Times that differ by no more than this count as the same. */
sunrealtype gark_time_fuzz(GARKStep step);

/* Continues from (t, y) as GARKStepReset does, but keeps the Jacobians: f itself is unchanged. */
void gark_step_restart(GARKStep step, sunrealtype t, N_Vector y);

/* Drops cached slopes, because f or the state may have changed. */
void gark_step_forget_slopes(GARKStep step);

/* Adds an outer integrator's forcing to f, or with a count of 0 removes it. */
void gark_step_set_forcing(GARKStep step, GarkForcing forcing);

/* Turns time forwards (1) or backwards (-1). */
void gark_step_turn(GARKStep step, int direction);

/* out = M^-1 (f0 + ... + fN-1), forcing included. Overwrites spare[0], which y and out are not. */
int gark_step_total_slope(GARKStep step, sunrealtype t, N_Vector y, N_Vector out);

/* Refuses a list that has a NULL function or an unknown kind. */
int gark_check_partitions(int count, const GARKPartition* partitions, GarkError* error);

/* Selects the method of that name or path. */
int gark_step_select(GARKStep step, const char* name);

/* Allocates and initialises whatever the present options need. */
int gark_step_prepare(GARKStep step);

/* gark_step_check, and then that `part` exists. */
int gark_step_check_part(GARKStep step, const char* function, int part);

/* gark_step_modify_idle, and then the solvers of `part`, which must be an implicit partition. */
int gark_step_implicit(GARKStep step, const char* function, int part, GarkImplicit** implicit);

/* Refuses a vector that is not of the state's kind and length; `name` is the argument's. */
int gark_step_check_vector(GARKStep step, const char* function, const char* name, N_Vector v);

/* Replaces *copy by a copy of v, which has been checked. */
int gark_step_keep_vector(GARKStep step, const char* function, N_Vector v, N_Vector* copy);

/* The index of `name` in `names`, or a refusal that names the nearest one. */
int gark_step_choose(GARKStep step, const char* function, const char* what, const char* name,
                     const char* const* names, int count, int* index);

#endif
