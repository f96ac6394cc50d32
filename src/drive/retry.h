/* What follows an attempt that has failed: a smaller step, the other way to take it, or the end. */
#ifndef GARK_DRIVE_RETRY_H
#define GARK_DRIVE_RETRY_H

#include "drive/run.h"

/* A step in the making. */
typedef struct {
  GarkLeg leg;
  sunrealtype carry; /* the time's, if the leg is accepted */
  sunrealtype tout;
  N_Vector solution;
  GarkRemedy remedy;
  GarkErrorNorms norms;
  sunrealtype estimate; /* norms.total, before any further test raised it */
  GarkFinding finding;
  int error_failures, solve_failures, constraint_failures;
  int audit_failures; /* these are error failures too */
} GarkTrial;

GarkOutcome gark_outcome_of(GarkRun* run, const GarkTrial* trial);

/* Each gives GARK_RETRY with the next attempt chosen, or a negative code. */
int gark_after_failed_solve(GarkRun* run, GarkTrial* trial);
int gark_after_large_error(GarkRun* run, GarkTrial* trial);
int gark_after_failed_audit(GarkRun* run, GarkTrial* trial);
int gark_after_violation(GarkRun* run, GarkTrial* trial);

#endif
