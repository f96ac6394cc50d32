/* One step of a W-method (table/w_method.h). P is the product of the implicit partitions' matrices,
 * or of what their solvers put in their place. */
#ifndef GARK_SCHEME_W_STEP_H
#define GARK_SCHEME_W_STEP_H

#include "problem/partitions.h"
#include "scheme/leg.h"
#include "table/w_method.h"
#include "vector/block.h"
#include "vector/finish.h"

/* A partition's f at the state from which the step starts. */
typedef struct {
  N_Vector start; /* at the start's time */
  N_Vector rate;  /* its derivative in time, if it is `timed` */
  bool timed;     /* it changes during the step */
} GarkWPart;

/* The norm of an attempt's kink before any solve, and the attempt's size. */
typedef struct {
  sunrealtype norm, h;
} GarkKink;

/* Start from zeros and the first three fields. */
typedef struct {
  const GarkWMethod* method;
  GarkProblem* problem;
  GarkPartitions* partitions;

  bool estimates;
  GarkVectorBlock block; /* owns all the vectors */
  N_Vector u[GARK_W_STAGES];
  N_Vector value, memory; /* the two sums of a stage */
  N_Vector addend;
  N_Vector defect; /* P times the estimate */
  N_Vector kink;   /* what a smooth f would not do in time */
  GarkWPart parts[GARK_MAX_PARTITIONS];
  bool known; /* `start` already belongs to the next step */
  sunrealtype roughness;
  GarkKink tried_kink, past_kinks[2]; /* of the last attempt, and of the steps before it */

  sunrealtype tried_time; /* the start of the last attempt that advanced the run */
  int retries;            /* from there */
  sunrealtype smooth_end; /* that attempt's end, or a NaN if f may have jumped by then */
} GarkWStep;

int gark_w_allocate(GarkWStep* step, bool estimates);

/* Keeps the first three fields. */
void gark_w_release(GarkWStep* step);

/* Says that f may be another from the end of the last step on. */
void gark_w_expect_jump(GarkWStep* step);

/* Computes the u_i. A leg `aside` serves an output, and leaves the Jacobians as they are. */
int gark_w_stages(GarkWStep* step, const GarkLeg* leg, bool aside);

/* Then these are as gark_scheme_solution and gark_scheme_finish. */
void gark_w_solution(GarkWStep* step, const GarkLeg* leg, N_Vector solution);
void gark_w_finish(GarkWStep* step, const GarkLeg* leg, N_Vector solution, N_Vector error,
                   GarkErrorNorms* norms);

/* After those, and once: turns `defect` into M^-1 P times the estimate. */
int gark_w_finish_defect(GarkWStep* step, const GarkLeg* leg);

#endif
