/* A table compiled into the sums and solves of one step. No vectors are involved yet.
 *
 * Stages come in dependency order, and each makes one slope. Their known parts are built in a
 * single work vector, from the step's start or from what the work vector holds already. A stage
 * whose row equals the one before thus costs no sum at all. */
#ifndef GARK_SCHEME_PLAN_H
#define GARK_SCHEME_PLAN_H

#include "table/table.h"

typedef struct {
  int slope; /* a stage of the plan */
  double coefficient;
} GarkPlanTerm;

/* The start of the step, or the work vector, plus h times the terms. None of them is zero. */
typedef struct {
  bool from_work;
  int count;
  GarkPlanTerm* terms;
} GarkPlanSum;

typedef struct {
  int part;
  int row; /* in the table */
  double time, diagonal;
  GarkPlanSum known; /* without the stage's own slope, or those of its coupled group */
  int group;         /* how many stages from this one on are solved together; 0 inside a group */
  bool at_start;     /* the value is the step's start, whatever h is */
  int carried_from;  /* the stage whose slope serves for this one in the next step, or -1 */
} GarkPlanStage;

typedef struct {
  bool with_estimate; /* the table must have embedded weights */
  bool stages_change; /* a hook alters stage values, so no sum may build on another */
} GarkPlanOptions;

typedef struct {
  int count;
  GarkPlanStage* stages;
  int diagonals[GARK_MAX_PARTITIONS]; /* how many different ones each partition solves with */
  int end_stage[GARK_MAX_PARTITIONS]; /* each one's last implicit stage at time 1, or -1 */

  /* Without an estimate the solution is one more sum. */
  GarkPlanSum solution;

  /* With one, these slopes enter solution, error and roughness; partition q's end before
   * share_end[q]. */
  int* final_slopes;
  double *solution_weights, *error_weights, *roughness_weights;
  int share_end[GARK_MAX_PARTITIONS];

  GarkPlanTerm* term_storage;
} GarkPlan;

#endif
