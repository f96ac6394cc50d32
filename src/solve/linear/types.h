/* What a partition's linear solver is used for, and what it counts. */
#ifndef GARK_SOLVE_LINEAR_TYPES_H
#define GARK_SOLVE_LINEAR_TYPES_H

/* What the solves are for. A W-method needs its exact gamma, but any matrix in J's place. */
typedef enum { GARK_FOR_NEWTON, GARK_FOR_W, GARK_FOR_NEWTON_AND_W } GarkLinearUse;

typedef struct {
  long setups, jacobians, rhs_evaluations, solves;
  long pattern_evaluations; /* those among rhs_evaluations that searched for, or checked, a pattern
                             */
  long iterations, failures, products, product_setups;
  long preconditioner_setups, preconditioner_solves;
  long last_flag; /* of the SUNLinearSolver */
} GarkLinearCounters;

#endif
