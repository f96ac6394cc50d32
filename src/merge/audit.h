/* A second error test, against the Jacobian of all implicit partitions together.
 *
 * A split method neither damps a mode that is stiff in two partitions nor shows it in its estimate,
 * and it can get a slow mode wrong that stiff partitions share. Either leaves a defect
 * r = gamma (f(y) - y') at the end of the step, and x = (I - gamma J)^-1 r is what an unsplit solve
 * would add to the solution. x is no larger than r, so a small r needs no solve. */
#ifndef GARK_MERGE_AUDIT_H
#define GARK_MERGE_AUDIT_H

#include "scheme/scheme.h"
#include "solve/unsplit.h"

/* An error in a slow mode stays, so small ones that the estimate misses add up over the steps. */
typedef struct {
  sunrealtype unseen; /* their sum, in tolerances, since they last proved harmless */
  sunrealtype h;      /* the mean size of the steps, weighted by what each added */
  int strikes;        /* times that it grew too large since then; each makes the test stricter */
  int acquittals;     /* times in a row that they proved harmless */
} GarkDrift;

typedef struct {
  GarkUnsplit unsplit;
  GarkDrift drift;
  /* A split that cannot merge may take very many steps, so it gets no benefit of any doubt. */
  bool strict;
  long rejections;
} GarkAudit;

/* An attempt that has passed the first test with this estimate. */
typedef struct {
  GarkScheme* scheme;
  const GarkLeg* leg;
  N_Vector solution;
  N_Vector midpoint; /* the solution after half the leg, unless the stages are to be read */
  sunrealtype estimate;
  bool wary; /* any drift counts, however little has added up */
} GarkAudited;

typedef struct {
  sunrealtype error; /* in tolerances; the step fails above 1 */
  GarkDrift drift;   /* if the step is accepted */
  bool drifts;       /* too much has added up, or with `wary` anything */
  bool ripples;      /* the error is mostly in stiff modes, which the split would carry for ever */
} GarkFinding;

/* Whether adaptive steps of the scheme need the audit. */
bool gark_audit_applies(const GarkScheme* scheme);

/* Whether a compiled scheme's stages give y' at the end of a step. If not, the audit needs a
 * midpoint. */
bool gark_audit_reads_stages(const GarkScheme* scheme);

int gark_audit_prepare(GarkAudit* audit, GarkPartitions* partitions);

/* Forgets the run so far, counters included. */
void gark_audit_clear(GarkAudit* audit);

/* Changes nothing in the audit but its counters. The step's slopes are spent. */
int gark_audit_step(GarkAudit* audit, const GarkAudited* step, GarkFinding* finding);

/* Takes the ripples that the last audit found out of the step's solution. `estimate` is its error
 * estimate. */
void gark_audit_smooth(const GarkAudit* audit, const GarkAudited* step, N_Vector estimate);

/* The split goes on though it drifts: tightens the test, or fails if that has not helped. */
int gark_audit_tighten(GarkAudit* audit, sunrealtype t, GarkError* error);

#endif
