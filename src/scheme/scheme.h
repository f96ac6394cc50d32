/* A table, its plan and its vectors: all that it takes to make one step. */
#ifndef GARK_SCHEME_SCHEME_H
#define GARK_SCHEME_SCHEME_H

#include "scheme/history.h"
#include "scheme/plan.h"
#include "scheme/w_step.h"
#include "solve/coupled.h"
#include "vector/block.h"
#include "vector/finish.h"

typedef struct {
  N_Vector vector;
  bool known;           /* it already belongs to the state that the next step starts from */
  bool ahead;           /* it belongs to the end of the step being tried */
  GarkCoupled* coupled; /* for the first stage of a coupled group */
} GarkSlope;

typedef struct {
  GARKTable table;
  GarkProblem* problem;
  GarkPartitions* partitions;
  const GarkHistory* history; /* for first guesses */

  /* If this has a method, that takes the steps, and the table only stands by. */
  GarkWStep w;
  bool aside; /* the steps serve an output */

  bool compiled;
  GarkPlanOptions options;
  GarkPlan plan;
  GarkVectorBlock block; /* owns the slopes, `work` and `guess` */
  GarkSlope* slopes;
  N_Vector work;
  N_Vector guess;
  GarkVectorBlock recent_blocks[GARK_MAX_PARTITIONS];
  GarkHistory recent[GARK_MAX_PARTITIONS]; /* the latest stage values of this step, for guesses */
  /* Room for the longest sum. */
  sunrealtype* coefficients;
  N_Vector* vectors;
} GarkScheme;

static inline bool gark_is_w(const GarkScheme* scheme) {
  return scheme->w.method != NULL;
}

static inline const char* gark_scheme_name(const GarkScheme* scheme) {
  return gark_is_w(scheme) ? scheme->w.method->name : scheme->table->name;
}

static inline int gark_scheme_order(const GarkScheme* scheme) {
  return gark_is_w(scheme) ? scheme->w.method->order : scheme->table->order;
}

static inline bool gark_scheme_has_estimate(const GarkScheme* scheme) {
  return gark_is_w(scheme) || scheme->table->embedded;
}

/* The order of the estimate, or of the method if it has none. */
int gark_scheme_estimate_order(const GarkScheme* scheme);

/* Has a W-method take the steps, or with NULL the table. A change needs gark_scheme_prepare. */
void gark_scheme_use(GarkScheme* scheme, const GarkWMethod* method);

/* Compiles and allocates, unless that was done for these options. */
int gark_scheme_prepare(GarkScheme* scheme, GarkPlanOptions options);

/* Frees all but the table. */
void gark_scheme_release(GarkScheme* scheme);

/* Computes the slopes of a step. */
int gark_scheme_stages(GarkScheme* scheme, const GarkLeg* leg);

/* Then writes its solution, which is not leg->y. */
void gark_scheme_solution(GarkScheme* scheme, const GarkLeg* leg, N_Vector solution);

/* Or its solution and its embedded error estimate. */
void gark_scheme_finish(GarkScheme* scheme, const GarkLeg* leg, N_Vector solution, N_Vector error,
                        GarkErrorNorms* norms);

/* For the caller to write a partition's slope at the solution into, once the step's own slopes are
 * spent; NULL if the next step would not use it. */
N_Vector gark_scheme_look_ahead(GarkScheme* scheme, int part);

/* The next step starts where this one ended: keeps the slopes that serve there. */
void gark_scheme_carry(GarkScheme* scheme);

/* The next step starts somewhere else, or f has changed. */
void gark_scheme_forget(GarkScheme* scheme);

#endif
