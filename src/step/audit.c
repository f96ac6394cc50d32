#include "step/audit.h"

#include <math.h>

/* From this sum of unseen errors on, each step must show that it adds none. At twice as much, the
 * split drifts. */
static const sunrealtype DOUBT = 10;

/* The unseen error that may add up while the solution changes by its own size. */
static const sunrealtype PER_CHANGE = 10;

static const sunrealtype TIGHTENING = 0.1;
enum { MOST_STRIKES = 3 };

/* Gamma over h for a step in two halves. */
static const sunrealtype HALVES_DIAGONAL = 0.25;

static int count_implicit(const GarkPartitions* partitions) {
  int count = 0;
  for (int part = 0; part < partitions->count; part++) count += partitions->implicit[part] != NULL;
  return count;
}

/* Doubling is blind even in one partition, if the method's factor there tends to +1. */
bool gark_audit_applies(const GarkScheme* scheme) {
  return count_implicit(scheme->partitions) >= (scheme->table->embedded ? 2 : 1);
}

bool gark_audit_reads_stages(const GarkScheme* scheme) {
  if (count_implicit(scheme->partitions) < 2) return true;
  for (int part = 0; part < scheme->partitions->count; part++)
    if (scheme->partitions->implicit[part] && scheme->plan.end_stage[part] < 0) return false;
  return true;
}

int gark_audit_prepare(GarkAudit* audit, GarkPartitions* partitions) {
  GarkTermSum* sum = &audit->unsplit.sum;
  const bool is_new = sum->count == 0;
  for (int part = 0; is_new && part < partitions->count; part++)
    if (partitions->implicit[part])
      gark_sum_add(sum, &partitions->terms[part], partitions->implicit[part]);
  return gark_unsplit_prepare(&audit->unsplit);
}

void gark_audit_clear(GarkAudit* audit) {
  audit->drift = (GarkDrift){0};
  audit->rejections = audit->unsplit.solves = audit->unsplit.iterations = 0;
}

static sunrealtype diagonal_of(const GarkAudited* step) {
  const GarkPlan* plan = &step->scheme->plan;
  sunrealtype largest = 0;
  for (int part = 0; !step->midpoint && part < step->scheme->partitions->count; part++)
    if (plan->end_stage[part] >= 0)
      largest = fmax(largest, plan->stages[plan->end_stage[part]].diagonal);
  return largest > 0 ? largest : HALVES_DIAGONAL;
}

/* A stage that is the solution itself leaves no defect but Newton's. */
static bool is_solution(const GarkPlan* plan, int stage) {
  for (int i = 0; i < plan->count; i++)
    if (plan->stages[i].carried_from == stage) return true;
  return false;
}

/* The slope of a partition's last stage stands in for its part of y'. Its slope at the solution
 * costs nothing if the next step begins with it. */
static int defect_of_stages(const GarkAudited* step, sunrealtype gamma, N_Vector defect) {
  GarkScheme* scheme = step->scheme;
  sunrealtype coefficients[2 * GARK_MAX_PARTITIONS + 1];
  N_Vector vectors[2 * GARK_MAX_PARTITIONS + 1];
  GarkSum sum = {0, coefficients, vectors};
  for (int part = 0; part < scheme->partitions->count; part++) {
    const int stage = scheme->plan.end_stage[part];
    if (stage < 0 || is_solution(&scheme->plan, stage)) continue;
    N_Vector kept = gark_scheme_look_ahead(scheme, part);
    N_Vector slope = kept ? kept : scheme->work;
    GARK_TRY(
        gark_term_slope(&scheme->partitions->terms[part], step->leg->end, step->solution, slope));
    coefficients[sum.count] = gamma, vectors[sum.count++] = slope;
    coefficients[sum.count] = -gamma, vectors[sum.count++] = scheme->slopes[stage].vector;
    if (kept) continue;
    gark_combine(&scheme->problem->space, &sum, defect);
    sum.count = 1, coefficients[0] = 1, vectors[0] = defect;
  }
  if (sum.count == 0) N_VConst(0, defect);
  if (sum.count > 1) gark_combine(&scheme->problem->space, &sum, defect);
  return 0;
}

/* The miss of Simpson's rule, which is of higher order than the step's own error. */
static int defect_of_halves(const GarkAudited* step, sunrealtype gamma, N_Vector defect) {
  GarkScheme* scheme = step->scheme;
  const GarkSpace* space = &scheme->problem->space;
  const GarkLeg* leg = step->leg;
  const sunrealtype times[] = {leg->t, leg->t + leg->h / 2, leg->end}, weights[] = {1, 4, 1};
  N_Vector states[] = {leg->y, step->midpoint, step->solution};
  gark_add(space, gamma / leg->h, leg->y, -gamma / leg->h, step->solution, defect);
  for (int node = 0; node < 3; node++)
    for (int part = 0; part < scheme->partitions->count; part++) {
      GARK_TRY(gark_term_slope(&scheme->partitions->terms[part], times[node], states[node],
                               scheme->work));
      gark_add(space, 1, defect, gamma * weights[node] / 6, scheme->work, defect);
    }
  return 0;
}

/* The local error that is no worse than any integrator's. */
static sunrealtype allowance_of(const GarkAudited* step) {
  const GarkProblem* problem = step->scheme->problem;
  N_Vector change = step->scheme->work;
  gark_add(&problem->space, 1, step->solution, -1, step->leg->y, change);
  const sunrealtype size = gark_norm(&problem->space, step->solution, problem->weights);
  return step->estimate +
         PER_CHANGE * gark_norm(&problem->space, change, problem->weights) / (1 + size);
}

static GarkDrift gather(GarkDrift drift, sunrealtype unseen, sunrealtype h) {
  drift.unseen += unseen;
  if (unseen > 0) drift.h += (h - drift.h) * unseen / drift.unseen;
  return drift;
}

/* A step that adds nothing speaks for those before it only if it is about as long as they were:
 * any split is right at a step that is short enough. */
static GarkDrift acquit(GarkDrift drift, sunrealtype h) {
  if (2 * h >= drift.h) return (GarkDrift){0};
  drift.unseen *= 1 - 2 * h / drift.h;
  return drift;
}

int gark_audit_step(GarkAudit* audit, const GarkAudited* step, GarkFinding* finding) {
  const GarkProblem* problem = step->scheme->problem;
  const sunrealtype diagonal = diagonal_of(step);
  const GarkPoint at = {step->leg->end, diagonal * step->leg->h, step->solution, NULL};
  N_Vector defect = gark_unsplit_defect(&audit->unsplit);
  GARK_TRY((step->midpoint ? defect_of_halves : defect_of_stages)(step, at.gamma, defect));

  const bool doubts = step->wary || audit->drift.unseen > DOUBT;
  const sunrealtype allowance = doubts ? allowance_of(step) : step->estimate;
  const sunrealtype limit = pow(TIGHTENING, audit->drift.strikes);
  const sunrealtype aim = doubts ? fmin(limit, diagonal * allowance) : limit;
  sunrealtype bound = gark_norm(&problem->space, defect, problem->weights);
  if (bound > aim && isfinite(bound))
    GARK_TRY(gark_unsplit_bound(&audit->unsplit, &at, aim, &bound));

  /* x holds the error that a slow mode gathers in a time of gamma. */
  const sunrealtype unseen = fmax(bound / diagonal - allowance, 0);
  finding->error = bound / limit;
  const sunrealtype h = fabs(step->leg->h);
  finding->drift =
      doubts && unseen == 0 ? acquit(audit->drift, h) : gather(audit->drift, unseen, h);
  finding->drifts = step->wary ? unseen > 0 : finding->drift.unseen > 2 * DOUBT;
  audit->rejections += finding->error > 1;
  return 0;
}

int gark_audit_tighten(GarkAudit* audit, sunrealtype t, GarkError* error) {
  if (audit->drift.strikes < MOST_STRIKES) {
    audit->drift = (GarkDrift){.strikes = audit->drift.strikes + 1};
    return 0;
  }
  return gark_fail(
      error, ARK_ERR_FAILURE,
      "at t = %g the split gets a slow mode wrong that its stiff partitions share, and "
      "smaller steps do not help. Merge the partitions, or let the stepper do so: "
      "that takes a built-in method, and GARKStepSetMerging on",
      t);
}
