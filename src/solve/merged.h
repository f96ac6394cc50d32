/* Several partitions solved as one implicit partition.
 *
 * To the solvers the sum is a partition like any other, whose callbacks happen to be ours. Where
 * the members' Jacobians can be added, the sum is factored, or preconditioned by ILU for as long as
 * that is cheaper. Otherwise it goes to GMRES, preconditioned by the members' own solvers. */
#ifndef GARK_SOLVE_MERGED_H
#define GARK_SOLVE_MERGED_H

#include "solve/term_sum.h"

typedef struct GarkMerged GarkMerged;

/* For a sum that has its members, and outlives it. After a failure, too, *merged must be freed. */
int gark_merged_create(GarkTermSum* sum, GarkMerged** merged);
void gark_merged_free(GarkMerged* merged);

GarkImplicit* gark_merged_implicit(GarkMerged* merged);

/* Whether a sum can be solved at all on this problem's vectors. */
bool gark_can_merge(const GarkProblem* problem);

/* A first guess of the work that gark_merged_survey takes. */
double gark_merged_survey_work(const GarkProblem* problem);

/* Looks at the Jacobians at a point, and chooses the solver. at->fy is overwritten. */
int gark_merged_survey(GarkMerged* merged, const GarkPoint* at);

/* After the survey: the expected work of a step with this many solves. */
double gark_merged_step_work(const GarkMerged* merged, int solves);

/* What the first of a run of steps costs beyond that. */
double gark_merged_first_step_work(const GarkMerged* merged);

/* Between steps: goes over to factors if the iterations have cost more than they would. */
int gark_merged_review(GarkMerged* merged);

/* The members' functions have changed. */
void gark_merged_invalidate(GarkMerged* merged);

#endif
